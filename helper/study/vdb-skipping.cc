// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The plain alternative to a table that needs only the host: it leaves samples out.

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"
#include "../vdb-gap-filler.h"
#include "vdb-tally.h"

#include <algorithm>
#include <numeric>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t SKIP_PERIOD = 60; ///< It makes one in 2, 3, 4, 5 and 6 exact.

/// The rows of a trace that are read: so many in each period, spread evenly, and both ends.
std::vector<uint64_t>
ChooseRows(uint64_t rows, uint64_t kept)
{
    std::vector<uint64_t> chosen;
    for (uint64_t row = 0; row < rows; ++row)
    {
        if (row * kept % SKIP_PERIOD < kept || row + 1 == rows)
        {
            chosen.push_back(row);
        }
    }
    return chosen;
}

bool
CanSkip(uint64_t kept, const SampleField& field, const VdbProblem& problem)
{
    // The safety bound is for any data, in which a missing word can be wrong by the whole range.
    const VdbWordFormat& format = field.joined.GetFormat();
    if (!problem.IsConstrained() ||
        problem.safety(format.GetMax() - format.GetMin() - 1) * SKIP_PERIOD < SKIP_PERIOD - kept)
    {
        return false;
    }
    FixedDeviations deviations;
    for (const VdbTrace& trace : field.traces)
    {
        const uint64_t rows = trace.GetSamples();
        const uint64_t parts = CountParts(problem);
        const std::vector<uint64_t> chosen = ChooseRows(rows, kept);
        const uint32_t words = trace.GetWordsPerSample();
        for (uint32_t column = 0; column < words; ++column)
        {
            const int64_t* values = &trace.GetValues()[column];
            for (uint64_t row = 0, next = 0; row < rows; ++row)
            {
                int64_t filled = values[row * words];
                if (row == chosen[next])
                {
                    ++next;
                }
                else
                {
                    filled = Interpolate(values[chosen[next - 1] * words],
                                         values[chosen[next] * words],
                                         row - chosen[next - 1],
                                         chosen[next] - chosen[next - 1]);
                }
                deviations.Add(values[row * words], filled);
                const bool isEnd = GetPart(row, rows, parts) != GetPart(row + 1, rows, parts);
                if (isEnd && !IsPooled(problem) && !std::exchange(deviations, {}).Keep(problem))
                {
                    return false;
                }
            }
        }
    }
    return deviations.Keep(problem);
}

VdbResult
SendSome(const StudyLink& link, uint64_t kept, const VdbObserver& observer)
{
    std::vector<uint64_t> chosen;
    uint64_t rows = 0;
    for (const VdbTrace& trace : link.GetFields().front().traces)
    {
        for (const uint64_t row : ChooseRows(trace.GetSamples(), kept))
        {
            chosen.push_back(rows + row);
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

    std::vector<int64_t> sent;
    GapFiller filler([&](uint64_t index, const std::vector<int64_t>& words) {
        if (index <= last)
        {
            link.GetSample(index, sent);
            observer.onSample(sent, words);
        }
    });
    uint64_t count = 0;
    const auto onSample = [&](const auto&, const auto& received) {
        filler.Add(count / chosen.size() * rows + chosen[count % chosen.size()], received);
        ++count;
    };
    return StudyLink::Create(scenario)->Send({}, {onSample, observer.onStart});
}

} // namespace

Rival
SkipSamples(const StudyLink& link, const std::vector<VdbProblem>& problems)
{
    const std::vector<SampleField>& fields = link.GetFields();
    uint64_t kept = 1;
    const auto allows = [&kept](const SampleField& field, const VdbProblem& problem) {
        return CanSkip(kept, field, problem);
    };
    while (kept < SKIP_PERIOD &&
           !std::equal(fields.begin(), fields.end(), problems.begin(), allows))
    {
        ++kept;
    }
    const uint64_t common = std::gcd(kept, SKIP_PERIOD);
    const std::string name = kept == SKIP_PERIOD ? "No sample can be left out"
                                                 : Concat((SKIP_PERIOD - kept) / common,
                                                          " in ",
                                                          SKIP_PERIOD / common,
                                                          " samples left out");
    return {{"skip-samples", name, false, {}},
            [&link, kept](const auto& observer) { return SendSome(link, kept, observer); }};
}

} // namespace ns3::vdb
