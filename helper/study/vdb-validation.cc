// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-validation.h"

#include "../../model/codec/vdb-payload.h"
#include "../../model/table/vdb-nested.h"

#include "ns3/random-variable-stream.h"

#include <boost/random/uniform_int_distribution.hpp>

#include <algorithm>
#include <optional>

namespace ns3
{

namespace
{

constexpr uint64_t BATCH_WORDS = 1024;

/// Draws values with exactly the weights of a histogram.
class ValueSource
{
  public:
    ValueSource(const VdbHistogram& source, const VdbWordFormat& format)
        : m_least(format.GetMin()),
          m_rank(0, source.IsUniform() ? format.GetMax() - m_least : source.GetTotal() - 1)
    {
        uint64_t total = 0;
        for (const auto& [value, count] : source.GetCounts())
        {
            m_values.push_back(value);
            m_totals.push_back(total += count);
        }
    }

    int64_t Draw(vdb::Engine& engine) const
    {
        const uint64_t rank = m_rank(engine);
        if (m_values.empty())
        {
            return m_least + static_cast<int64_t>(rank);
        }
        return m_values[std::upper_bound(m_totals.begin(), m_totals.end(), rank) -
                        m_totals.begin()];
    }

  private:
    int64_t m_least;
    boost::random::uniform_int_distribution<uint64_t> m_rank;
    std::vector<int64_t> m_values;  ///< Empty for a uniform source
    std::vector<uint64_t> m_totals; ///< The counts up to and including each value
};

uint64_t
DrawSeed(int64_t stream)
{
    const auto seeds = CreateObject<UniformRandomVariable>();
    if (stream >= 0)
    {
        seeds->SetStream(stream);
    }
    const auto high = static_cast<uint64_t>(seeds->GetValue(0, 0x1p32));
    return high << 32 | static_cast<uint64_t>(seeds->GetValue(0, 0x1p32));
}

/// Sends words through the codec, as consecutive samples from a random number.
VdbStatistics
RunCodec(const VdbTable& table, const ValueSource& values, uint64_t trials, vdb::Engine engine)
{
    VdbProblem unbounded; // The codec would refuse a table that breaks its bound.
    unbounded.format = table.GetFormat();
    unbounded.draws = VdbDraws::DITHERED;
    const vdb::PayloadCode code(VdbSampleLayout({VdbField::Words("word", unbounded.format)}),
                                {{"word", table.WithProblem(unbounded)}});
    VdbStatistics statistics;
    for (uint64_t number = engine(); statistics.GetWords() < trials; ++number)
    {
        const int64_t sent = values.Draw(engine);
        int64_t received = 0;
        code.Deliver(number % vdb::SAMPLE_NUMBERS, &sent, &received);
        statistics.Add(sent, received);
    }
    return statistics;
}

} // namespace

VdbStatistics
VdbRunTrials(const VdbTable& table, const VdbHistogram& source, uint64_t trials, int64_t stream)
{
    const VdbProblem& problem = table.GetProblem();
    const VdbWordFormat& format = problem.format;
    source.Validate(format);
    const ValueSource values(source, format);
    if (problem.draws == VdbDraws::DITHERED)
    {
        return RunCodec(table, values, trials, vdb::Engine(DrawSeed(stream)));
    }
    vdb::Sampler sampler(table);
    sampler.Seed(DrawSeed(stream));
    const vdb::NestedRule receiver(format, problem.polarity);
    std::optional<vdb::NestedSampler> nested;
    if (problem.draws == VdbDraws::NESTED)
    {
        nested.emplace(table, sampler.GetEngine()());
    }
    const auto measure = [&](int64_t value) -> int64_t {
        return problem.IsDeviationSigned() ? value : format.ToWord(value);
    };

    VdbStatistics statistics;
    const size_t wordBytes = format.GetBytes();
    std::vector<int64_t> sent(BATCH_WORDS);
    std::vector<uint8_t> bytes(BATCH_WORDS * wordBytes);
    std::vector<uint8_t> drawn(bytes.size());
    while (statistics.GetWords() < trials)
    {
        const size_t words = std::min(BATCH_WORDS, trials - statistics.GetWords());
        for (size_t i = 0; i < words; ++i)
        {
            sent[i] = values.Draw(sampler.GetEngine());
            format.Write(sent[i], &bytes[i * wordBytes]);
        }
        if (nested)
        {
            nested->Draw(drawn.data(), words);
            vdb::RestoreWords(receiver, bytes.data(), drawn.data(), words);
        }
        else if (sampler.Draw(drawn.data(), words))
        {
            vdb::ApplyErrors(problem.polarity, bytes.data(), drawn.data(), words * wordBytes);
        }
        for (size_t i = 0; i < words; ++i)
        {
            statistics.Add(measure(sent[i]), measure(format.Read(&bytes[i * wordBytes])));
        }
    }
    return statistics;
}

} // namespace ns3
