// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-cache.h"

#include "../../model/base/vdb-descriptor.h"
#include "../../model/base/vdb-text.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/table/vdb-table-writer.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/file.h>
#include <tuple>
#include <utility>

namespace ns3::vdb
{

namespace
{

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
                  ',',
                  FormatExact(options.trim));
}

std::optional<VdbTable>
LoadIfSound(const std::string& path, const VdbProblem& problem)
{
    try
    {
        const VdbTable saved = VdbTable::Load(path);
        VdbTable table = saved.WithProblem(problem, saved.GetProof());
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
    // Processes take turns, so that all get the one table that the first of them solved. Where a
    // file system has no locks, work is repeated, but files are still written whole.
    const std::string lockPath = Concat(folder, '/', name, ".lock");
    const Descriptor lock(open(lockPath.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (lock.Get() < 0)
    {
        Fail("cannot write ", lockPath, ": ", std::strerror(errno));
    }
    while (flock(lock.Get(), LOCK_EX) != 0 && errno == EINTR)
    {
    }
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

/// Whether text tells all of a problem's bounds. It cannot for a function, on over 16 bits.
bool
HasSpecs(const VdbProblem& problem, uint32_t bits)
{
    return (!problem.bound.IsSet() || !problem.bound.GetSpec(bits).empty()) &&
           (!problem.safety.IsSet() || !problem.safety.GetSpec(bits).empty());
}

/// All that decides a table, in a form that is quick to make and to compare.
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

} // namespace

VdbTable
SolveOnce(const VdbProblem& problem,
          const VdbSolverOptions& options,
          const std::string& folder,
          const Route& route)
{
    const auto solve = [&] {
        return route.Solve(route.Fit(problem), [&](const VdbProblem& one) {
            one.Validate();
            return !folder.empty() && HasSpecs(one, one.format.GetBits())
                       ? SolveThroughFolder(one, options, folder)
                       : VdbSolve(one, options);
        });
    };
    if (!HasSpecs(problem, VdbWordFormat::MAX_BITS))
    {
        return solve(); // A function may have changed its state.
    }
    static std::vector<std::pair<Request, VdbTable>> solved;
    Request request(route, problem, options, folder);
    for (const auto& [asked, table] : solved)
    {
        if (asked == request)
        {
            return table;
        }
    }
    VdbTable table = solve();
    if (!WasInterrupted(options))
    {
        solved.emplace_back(std::move(request), table);
    }
    return table;
}

} // namespace ns3::vdb
