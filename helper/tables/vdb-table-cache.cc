// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-cache.h"

#include "../../model/base/vdb-text.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/table/vdb-bound-form.h"
#include "../../model/table/vdb-table-writer.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <mutex>
#include <sys/file.h>
#include <tuple>
#include <unistd.h>
#include <unordered_map>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// Makes processes take turns, so that all get the one table that the first of them solved.
class FileLock
{
  public:
    explicit FileLock(const std::string& path)
        : m_descriptor(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666))
    {
        if (m_descriptor < 0)
        {
            Fail("cannot write ", path, ": ", std::strerror(errno));
        }
        // Where a file system has no locks, work is repeated, but files are still written whole.
        while (flock(m_descriptor, LOCK_EX) != 0 && errno == EINTR)
        {
        }
    }

    ~FileLock()
    {
        close(m_descriptor);
    }

    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

  private:
    int m_descriptor;
};

bool
WasInterrupted(const VdbSolverOptions& options)
{
    return options.interrupt != nullptr && *options.interrupt;
}

/// The options that decide which table is found.
std::string
ToText(const VdbSolverOptions& options)
{
    return Concat(FormatExact(options.gap),
                  ',',
                  FormatExact(options.timeLimitS),
                  ',',
                  options.repeatable,
                  options.trim == 0 ? "" : ',' + FormatExact(options.trim));
}

std::optional<VdbTable>
LoadIfSound(const std::string& path, const VdbProblem& problem)
{
    try
    {
        const VdbTable saved = VdbTable::Load(path);
        VdbTable table(problem, saved.GetProbabilities(), saved.GetProof());
        if (saved.GetProof() && ToCanonicalText(saved.GetProblem()) == ToCanonicalText(problem) &&
            IsProved(table))
        {
            return table;
        }
        return std::nullopt;
    }
    catch (const VdbError&)
    {
        return std::nullopt; // Missing or damaged
    }
}

VdbTable
SolveThroughFolder(const VdbProblem& problem,
                   const VdbSolverOptions& options,
                   const std::string& folder)
{
    const std::string name = Digest(ToCanonicalText(problem) + ToText(options));
    std::error_code ignored; // The lock reports a folder that could not be made.
    std::filesystem::create_directories(folder, ignored);
    const std::string path = Concat(folder, '/', name, ".json");
    if (auto table = LoadIfSound(path, problem))
    {
        return *table;
    }
    const FileLock lock(Concat(folder, '/', name, ".lock"));
    if (auto table = LoadIfSound(path, problem))
    {
        return *table;
    }
    RequireRoomInFile(problem);
    VdbTable table = VdbSolve(problem, options);
    if (!WasInterrupted(options))
    {
        table.Save(path);
    }
    return table;
}

bool
HasSpec(const VdbBound& bound, uint32_t bits)
{
    return !bound.IsSet() || !bound.GetSpec(bits).empty();
}

/**
 * Knows a bound again. A function can change its state, or be equal to another, so it is known by
 * the values that the solver asked of it: they are all that a table and its proof rest on.
 */
class BoundRecord
{
  public:
    explicit BoundRecord(const VdbBound& bound)
        : m_bound(bound),
          m_spec(bound.GetSpec(VdbWordFormat::MAX_BITS))
    {
    }

    /// The bound to solve with. It must not outlive this.
    VdbBound Watch()
    {
        if (!IsFunction())
        {
            return m_bound;
        }
        return VdbBound::FromFunction([this](uint64_t distance) {
            const double value = m_bound(distance);
            const std::lock_guard lock(m_mutex);
            if (m_values.size() < MOST_VALUES)
            {
                m_values.emplace(distance, value);
            }
            return value;
        });
    }

    bool IsCopy(const VdbBound& bound) const
    {
        return &BoundForm::Of(bound) == &BoundForm::Of(m_bound);
    }

    bool Matches(const VdbBound& bound) const
    {
        const bool isSameKind = IsCopy(bound) || (bound.IsSet() && m_bound.IsSet() &&
                                                  bound.GetSpec(VdbWordFormat::MAX_BITS) == m_spec);
        return isSameKind && m_values.size() < MOST_VALUES &&
               std::all_of(m_values.begin(), m_values.end(), [&bound](const auto& asked) {
                   return bound(asked.first) == asked.second;
               });
    }

    bool IsFunction() const
    {
        return m_bound.IsSet() && m_spec.empty();
    }

  private:
    static constexpr size_t MOST_VALUES = size_t{1} << 20; ///< Past this, it matches nothing

    VdbBound m_bound;
    std::string m_spec; ///< Empty for a function
    std::mutex m_mutex; ///< The solver's threads all call the function
    std::unordered_map<uint64_t, double> m_values;
};

/// All that decides a table besides its bounds, in a form that is quick to make and to compare.
struct Request
{
    Request(const Route& route,
            VdbProblem problem,
            const VdbSolverOptions& options,
            const std::string& folder)
        : link(route.link),
          polarity(route.polarity)
    {
        for (const VdbGain& gain : problem.gains)
        {
            std::vector<std::pair<double, double>>& points = gains.emplace_back();
            for (const VdbGain::Point& point : gain.GetPoints())
            {
                points.emplace_back(point.p, point.gain);
            }
        }
        if (problem.source)
        {
            histograms.push_back(std::exchange(*problem.source, {}));
        }
        for (VdbSource& source : problem.sources)
        {
            histograms.push_back(std::exchange(source.histogram, {}));
        }
        problem.gains.clear();
        problem.bound = problem.safety = {};
        // Fitting can change the polarity, and with it the cap that is not given.
        rest = Concat(ToCanonicalText(problem),
                      problem.maxP.has_value(),
                      route.isStretched,
                      ToText(options),
                      ',',
                      folder);
    }

    bool operator==(const Request& other) const
    {
        return std::tie(rest, link, polarity, histograms, gains) ==
               std::tie(other.rest, other.link, other.polarity, other.histograms, other.gains);
    }

    std::optional<VdbLink> link;
    std::optional<VdbPolarity> polarity;
    std::vector<VdbHistogram> histograms;
    std::vector<std::vector<std::pair<double, double>>> gains;
    std::string rest;
};

/// A table that this process has solved.
struct Entry
{
    Entry(Request asked, const VdbProblem& problem)
        : request(std::move(asked)),
          bound(problem.bound),
          safety(problem.safety)
    {
    }

    Request request;
    BoundRecord bound;
    BoundRecord safety;
    std::optional<VdbTable> table;
};

VdbTable
WithBoundsOf(const VdbProblem& asked, const VdbTable& table)
{
    VdbProblem problem = table.GetProblem();
    problem.bound = asked.bound;
    problem.safety = asked.safety;
    return {std::move(problem), table.GetProbabilities(), table.GetProof()};
}

} // namespace

VdbTable
SolveOnce(const Route& route,
          const VdbProblem& problem,
          const VdbSolverOptions& options,
          const std::string& folder)
{
    static std::vector<std::unique_ptr<Entry>> solved;
    const Request request(route, problem, options, folder);
    for (const auto& entry : solved)
    {
        if (entry->table && entry->request == request && entry->bound.Matches(problem.bound) &&
            entry->safety.Matches(problem.safety))
        {
            const bool hasOtherFunction =
                (entry->bound.IsFunction() && !entry->bound.IsCopy(problem.bound)) ||
                (entry->safety.IsFunction() && !entry->safety.IsCopy(problem.safety));
            return hasOtherFunction ? WithBoundsOf(problem, *entry->table) : *entry->table;
        }
    }

    auto entry = std::make_unique<Entry>(request, problem);
    VdbProblem watched = route.Fit(problem);
    watched.bound = entry->bound.Watch();
    watched.safety = entry->safety.Watch();
    watched.Validate();
    const uint32_t bits = problem.format.GetBits();
    const bool isShared =
        !folder.empty() && HasSpec(problem.bound, bits) && HasSpec(problem.safety, bits);
    const auto solver = [&](const VdbProblem& one) {
        return isShared ? SolveThroughFolder(one, options, folder) : VdbSolve(one, options);
    };
    VdbTable table = WithBoundsOf(problem, route.Solve(watched, solver));
    if (!WasInterrupted(options))
    {
        entry->table = table;
        solved.push_back(std::move(entry));
    }
    return table;
}

VdbTable
SolveOnce(const VdbProblem& problem, const VdbSolverOptions& options, const std::string& folder)
{
    return SolveOnce({}, problem, options, folder);
}

} // namespace ns3::vdb
