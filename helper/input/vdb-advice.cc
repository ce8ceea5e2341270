// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-formats.h"
#include "vdb-text-fields.h"

#include <map>
#include <set>

namespace ns3::vdb
{

namespace
{

using Tier = Remedy::Tier;
using Settings = std::vector<Remedy::Setting>;

/// Each trial may read the whole file.
constexpr size_t MOST_TRIALS = 40;
/// How many faults, one after another, a piece of advice may mend.
constexpr size_t MOST_STEPS = 4;

const Remedy::Setting SKIP{"skipBadRows", "true"};

bool
Has(const Settings& settings, const std::string& member)
{
    return std::any_of(settings.begin(), settings.end(), [&](const auto& setting) {
        return setting.first == member;
    });
}

void
Apply(const Remedy::Setting& setting, VdbWordFormat& format, VdbTraceOptions& options)
{
    using O = VdbTraceOptions;
    static const std::map<std::string, std::string O::*> texts = {{"columns", &O::columns},
                                                                  {"separator", &O::separator},
                                                                  {"decimal", &O::decimal},
                                                                  {"where", &O::where}};
    static const std::map<std::string, bool O::*> flags = {{"clip", &O::clip},
                                                           {"ragged", &O::ragged},
                                                           {"skipBadRows", &O::skipBadRows},
                                                           {"hex", &O::hex},
                                                           {"bytes", &O::bytes},
                                                           {"wrap", &O::wrap}};
    const auto& [member, value] = setting;
    if (texts.count(member) != 0)
    {
        options.*texts.at(member) = value;
    }
    else if (flags.count(member) != 0)
    {
        options.*flags.at(member) = true;
    }
    else if (member == "firstRow")
    {
        options.firstRow = ParseCount(value, member, 1, UINT64_MAX);
    }
    else if (member == "scale" || member == "offset")
    {
        (member == "scale" ? options.scale : options.offset) = ParseNumber(value, member);
    }
    else
    {
        const uint64_t bits = member == "bits"
                                  ? ParseCount(value, member, 1, VdbWordFormat::MAX_BITS)
                                  : format.GetBits();
        format = {static_cast<uint32_t>(bits),
                  format.IsSigned() || member == "isSigned",
                  format.GetByteOrder(),
                  format.GetShift()};
    }
}

/// "VdbTraceOptions::firstRow = 3", with the quotes that a shell would need.
std::string
Show(const Remedy::Setting& setting)
{
    const auto& [member, value] = setting;
    const bool isPlain = std::all_of(value.begin(), value.end(), [](char c) {
        return IsInWord(c) || std::string_view(",.+-:=/").find(c) != std::string_view::npos;
    });
    std::string quoted = "'";
    for (const char c : value)
    {
        quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    const char* owner =
        member == "bits" || member == "isSigned" ? "VdbWordFormat::" : "VdbTraceOptions::";
    return Concat(Member{owner + member, isPlain ? value : quoted + '\''});
}

/// Tries remedies on one file.
class Adviser
{
  public:
    Adviser(const VdbWordFormat& format,
            const VdbTraceOptions& options,
            const std::function<void(RowSink&)>& readRows)
        : m_format(format),
          m_options(options),
          m_readRows(readRows)
    {
    }

    /// The remedies of the first tier in which any works, each completed. `base` is in force.
    std::vector<Remedy> Choose(const Settings& base, std::vector<Remedy> remedies, size_t steps);

  private:
    struct Outcome
    {
        bool isRead{false};
        RowCounts counts;
        std::vector<Remedy> remedies; ///< For the next fault
    };

    Outcome Try(const Settings& settings);
    void WeighBadRows(const Settings& base, std::vector<Remedy>& remedies);
    std::optional<Remedy> Complete(const Settings& base, Remedy remedy, size_t steps);

    const VdbWordFormat& m_format;
    const VdbTraceOptions& m_options;
    const std::function<void(RowSink&)>& m_readRows;
    std::map<Settings, Outcome> m_outcomes;
};

Adviser::Outcome
Adviser::Try(const Settings& settings)
{
    if (m_outcomes.count(settings) != 0 || m_outcomes.size() == MOST_TRIALS)
    {
        return m_outcomes.count(settings) != 0 ? m_outcomes.at(settings) : Outcome();
    }
    Outcome& outcome = m_outcomes[settings];
    std::optional<RowSink> sink;
    try
    {
        VdbWordFormat format = m_format;
        VdbTraceOptions options = m_options;
        for (const Remedy::Setting& setting : settings)
        {
            Apply(setting, format, options);
        }
        m_readRows(sink.emplace("", format, options, true));
        sink->Finish();
        outcome.isRead = true;
    }
    catch (const Refusal& refusal)
    {
        outcome.remedies = refusal.remedies;
    }
    catch (const VdbError&)
    {
        outcome.isRead = false;
    }
    outcome.counts = sink ? sink->GetCounts() : RowCounts();
    return outcome;
}

/// Where the bad rows lie, and how many there are, shows which remedy is the right one.
void
Adviser::WeighBadRows(const Settings& base, std::vector<Remedy>& remedies)
{
    constexpr uint64_t MOST_HEADER_ROWS = 20;
    Settings skipping = base;
    skipping.push_back(SKIP);
    const RowCounts counts = Try(skipping).counts;
    const bool areFew = counts.bad <= std::max<uint64_t>(1, counts.good / 10);
    if (areFew && remedies.size() > 1 && Has(remedies[remedies.size() - 2].settings, "ragged"))
    {
        std::swap(remedies.back(), remedies[remedies.size() - 2]); // Damage, not a form
    }
    else if (!areFew && !base.empty() && !Has(base, "columns"))
    {
        remedies.pop_back(); // The first remedy did not really work.
    }
    if (counts.good > counts.goodAboveLastBad &&
        counts.goodAboveLastBad <= (counts.isLastBadLikeHeader ? MOST_HEADER_ROWS : 0))
    {
        // Rows that another remedy would read are not a header.
        const bool hasRival = !remedies.empty() && Has(remedies[0].settings, "hex") &&
                              remedies[0].tier != Tier::LAST_RESORT;
        remedies.push_back({{{"firstRow", Concat(counts.lastBadPlace + 1)}},
                            counts.goodAboveLastBad > 0
                                ? "what stands above it seems to be a header"
                                : "leaves out " + CountOf(counts.bad, "bad row"),
                            !hasRival ? Tier::CERTAIN
                            : areFew  ? Tier::POSSIBLE
                                      : Tier::LAST_RESORT});
    }
}

std::optional<Remedy>
Adviser::Complete(const Settings& base, Remedy remedy, size_t steps)
{
    Settings all;
    std::copy_if(base.begin(), base.end(), std::back_inserter(all), [&](const auto& setting) {
        return !Has(remedy.settings, setting.first);
    });
    all.insert(all.end(), remedy.settings.begin(), remedy.settings.end());
    const Outcome outcome = Try(all);
    std::vector<std::string> remarks = {remedy.condition};
    if (outcome.isRead)
    {
        const RowCounts& counts = outcome.counts;
        if (Has(all, SKIP.first))
        {
            remarks.push_back(
                Concat("leaves out ", counts.bad, " of ", counts.bad + counts.good, " rows"));
        }
        if (Has(all, "clip"))
        {
            remarks.push_back("changes " + CountOf(counts.clipped, "value"));
        }
        remedy.settings = all;
    }
    else
    {
        const auto rest =
            steps < MOST_STEPS ? Choose(all, outcome.remedies, steps + 1) : std::vector<Remedy>();
        if (rest.empty())
        {
            return std::nullopt;
        }
        remedy.settings = rest[0].settings;
        remarks.push_back(rest[0].condition);
    }
    remarks.erase(std::remove(remarks.begin(), remarks.end(), ""), remarks.end());
    remedy.condition = Join(remarks, "; ");
    return remedy;
}

std::vector<Remedy>
Adviser::Choose(const Settings& base, std::vector<Remedy> remedies, size_t steps)
{
    if (!remedies.empty() && remedies.back().settings == Settings{SKIP})
    {
        WeighBadRows(base, remedies);
    }
    std::stable_sort(remedies.begin(), remedies.end(), [](const Remedy& a, const Remedy& b) {
        return a.tier < b.tier;
    });
    const bool isFirstStep = base.empty();
    std::vector<Remedy> chosen;
    for (const Remedy& remedy : remedies)
    {
        if ((!chosen.empty() && (!isFirstStep || remedy.tier != chosen[0].tier)) ||
            (isFirstStep && remedy.tier == Tier::EXAMPLE))
        {
            break;
        }
        if (auto complete = Complete(base, remedy, steps))
        {
            chosen.push_back(std::move(*complete));
        }
    }
    // A remedy that needs all of another adds nothing to it.
    std::vector<Remedy> distinct;
    for (const Remedy& remedy : chosen)
    {
        const std::set<Remedy::Setting> own(remedy.settings.begin(), remedy.settings.end());
        const auto isPart = [&](const Remedy& other) {
            return (other.settings.size() < own.size() || &other < &remedy) &&
                   std::all_of(other.settings.begin(),
                               other.settings.end(),
                               [&](const auto& setting) { return own.count(setting) != 0; });
        };
        if (std::none_of(chosen.begin(), chosen.end(), isPart))
        {
            distinct.push_back(remedy);
        }
    }
    return distinct;
}

} // namespace

std::string
Advise(const Refusal& refusal,
       const VdbWordFormat& format,
       const VdbTraceOptions& options,
       const std::function<void(RowSink&)>& readRows)
{
    std::vector<std::string> offers;
    for (const Remedy& remedy : Adviser(format, options, readRows).Choose({}, refusal.remedies, 1))
    {
        std::vector<std::string> settings;
        std::transform(remedy.settings.begin(),
                       remedy.settings.end(),
                       std::back_inserter(settings),
                       Show);
        offers.push_back(Join(settings, " and ") +
                         (remedy.condition.empty() ? "" : " (" + remedy.condition + ')'));
    }
    return refusal.cause + (offers.empty() ? "" : "; give " + Join(offers, ", or "));
}

} // namespace ns3::vdb
