// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The plain alternative to a table that needs only the host: it leaves samples out.

#include "../../model/base/vdb-text.h"
#include "../../model/traffic/vdb-gap-filler.h"
#include "vdb-tally.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t SKIP_PERIOD = 60; ///< It makes one in 2, 3, 4, 5 and 6 exact.

/// A sample that is left out cannot be filled in until the next one is taken.
double
GetLongestWaitS(const VdbScenario& scenario, uint64_t kept)
{
    const uint64_t rows = (SKIP_PERIOD - 1) / kept;
    return rows / scenario.rateHz;
}

bool
CanSkip(uint64_t kept, const SampleField& field, const VdbProblem& problem)
{
    const auto fill = [kept](const VdbTrace& trace, uint64_t row, uint32_t column) {
        // The j-th row that is read is the first from j SKIP_PERIOD / kept on.
        const uint64_t j = row * kept / SKIP_PERIOD;
        const uint64_t before = (j * SKIP_PERIOD + kept - 1) / kept;
        const uint64_t after =
            std::min(((j + 1) * SKIP_PERIOD + kept - 1) / kept, trace.GetSamples() - 1);
        const auto get = [&](uint64_t at) {
            return trace.GetValues()[at * trace.GetWordsPerSample() + column];
        };
        return row == before ? get(row)
                             : Interpolate(get(before), get(after), row - before, after - before);
    };
    // The safety bound is for any data, in which a missing word can be wrong by the whole range.
    const VdbWordFormat& format = field.joined.GetFormat();
    return problem.IsConstrained() &&
           problem.safety(format.GetMax() - format.GetMin() - 1) * SKIP_PERIOD >=
               SKIP_PERIOD - kept &&
           KeepsExactly(field, problem, fill);
}

/// Sends so many rows of each period, spread evenly, and both ends of each trace.
VdbResult
SendSome(const StudyLink& link, uint64_t kept, const VdbObserver& observer)
{
    std::vector<uint64_t> chosen;
    uint64_t rows = 0;
    for (const VdbTrace& trace : link.GetFields().front().traces)
    {
        for (uint64_t row = 0; row < trace.GetSamples(); ++row)
        {
            if (row * kept % SKIP_PERIOD < kept || row + 1 == trace.GetSamples())
            {
                chosen.push_back(rows + row);
            }
        }
        rows += trace.GetSamples();
    }
    std::vector<VdbTrace> thinned;
    for (const SampleField& field : link.GetFields())
    {
        const uint32_t words = field.joined.GetWordsPerSample();
        std::vector<int64_t> values;
        for (const uint64_t row : chosen)
        {
            const int64_t* first = &field.joined.GetValues()[row * words];
            values.insert(values.end(), first, first + words);
        }
        thinned.emplace_back(field.joined.GetFormat(), std::move(values), words);
    }
    // The run ends with the first sample that closes the last gap.
    VdbScenario scenario = link.WithTraces(thinned);
    const uint64_t last = scenario.samples - 1;
    const auto closing = std::lower_bound(chosen.begin(), chosen.end(), last % rows);
    scenario.samples = last / rows * chosen.size() + (closing - chosen.begin()) + 1;
    scenario.rateHz *= 1.0 * scenario.samples / (last + 1);
    if (scenario.radio && scenario.radio->maxDelayS)
    {
        *scenario.radio->maxDelayS -= GetLongestWaitS(link.GetScenario(), kept);
    }

    std::vector<int64_t> sent;
    uint64_t row = 0;
    uint64_t rowsWaited = 0; // By samples that were left out, for the next one that is sent
    GapFiller filler([&](uint64_t index, const std::vector<int64_t>& words) {
        if (index <= last)
        {
            rowsWaited += row - index;
            link.GetSample(index, sent);
            observer.onSample(sent, words);
        }
    });
    uint64_t count = 0;
    const auto onSample = [&](const auto&, const auto& received) {
        row = count / chosen.size() * rows + chosen[count % chosen.size()];
        filler.Add(row, received);
        ++count;
    };
    // A radio still codes what it sends, and a bus needs no hardware for this.
    VdbResult result = StudyLink::Create(scenario)->Send(scenario.radio ? link.MakeZeroTables()
                                                                        : std::vector<VdbTable>(),
                                                         {onSample, observer.onStart});
    if (result.radio)
    {
        result.radio->bitsPerWord *= 1.0 * scenario.samples / (last + 1);
        result.radio->lostSamples =
            std::llround(1.0 * result.radio->lostSamples * (last + 1) / scenario.samples);
        result.radio->meanDelayS += rowsWaited / link.GetScenario().rateHz / (last + 1);
    }
    return result;
}

} // namespace

void
AddSkippingRivals(const StudyLink& link,
                  const std::vector<VdbProblem>& problems,
                  std::vector<Rival>& rivals)
{
    const std::vector<SampleField>& fields = link.GetFields();
    const VdbScenario& scenario = link.GetScenario();
    const auto maxDelayS = scenario.radio ? scenario.radio->maxDelayS : std::nullopt;
    double mostWaitS = maxDelayS.value_or(HUGE_VAL);
    const size_t others = rivals.size();
    for (uint64_t kept = 1; kept <= SKIP_PERIOD && (maxDelayS || rivals.size() == others); ++kept)
    {
        const auto allows = [kept](const SampleField& field, const VdbProblem& problem) {
            return CanSkip(kept, field, problem);
        };
        if (kept == SKIP_PERIOD ||
            (GetLongestWaitS(scenario, kept) < mostWaitS &&
             std::equal(fields.begin(), fields.end(), problems.begin(), allows)))
        {
            mostWaitS = GetLongestWaitS(scenario, kept);
            const uint64_t common = std::gcd(kept, SKIP_PERIOD);
            const std::string share =
                Concat((SKIP_PERIOD - kept) / common, " in ", SKIP_PERIOD / common);
            const char* none = rivals.size() == others ? "No sample can be" : "No sample";
            const std::string name =
                (kept == SKIP_PERIOD ? none : share + " samples") + " left out";
            rivals.push_back({{"skip-samples", name, false, {}}, [&link, kept](const auto& seen) {
                                  return SendSome(link, kept, seen);
                              }});
        }
    }
}

} // namespace ns3::vdb
