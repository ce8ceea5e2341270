// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-trace.h"

#include "../base/vdb-text.h"

#include <boost/random/mersenne_twister.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3
{

namespace
{

using namespace vdb;

/// Synthetic() counts in integers, so that no maths library can change a value.
constexpr int64_t ONE_G = int64_t{1} << 24;

/// A wave from -amplitude to amplitude, made of two parabolas: within 6% of a sine.
int64_t
Wave(int64_t amplitude, uint64_t time, uint64_t period)
{
    const auto half = static_cast<int64_t>(period);
    const auto phase = static_cast<int64_t>(2 * (time % period));
    const int64_t x = phase % half;
    return (phase < half ? 4 : -4) * amplitude * x * (half - x) / (half * half);
}

/// Nearly Gaussian noise with a deviation of 0.02 g.
int64_t
DrawNoise(boost::random::mt19937& engine)
{
    constexpr int64_t SPAN = ONE_G / 29;
    int64_t sum = 0;
    for (int i = 0; i < 4; ++i)
    {
        sum += static_cast<int64_t>(engine() % SPAN) - SPAN / 2;
    }
    return sum;
}

/// Sideways, up and forward. A step takes 10 samples, and its force drifts slowly.
std::array<int64_t, 3>
GetAcceleration(uint64_t time)
{
    const int64_t force = ONE_G * 2 / 5 + Wave(ONE_G / 12, time, 373);
    return {Wave(force / 3, time, 20) + Wave(ONE_G / 10, time, 1201),
            ONE_G + Wave(force, time, 10) + Wave(force / 6, time + 1, 5),
            Wave(force / 2, time + 3, 10) + Wave(ONE_G / 8, time, 787)};
}

} // namespace

VdbTrace::VdbTrace(const VdbWordFormat& format,
                   std::vector<int64_t> values,
                   uint32_t wordsPerSample,
                   std::string description,
                   VdbTraceOrigin origin)
    : m_format(format),
      m_values(std::make_shared<const std::vector<int64_t>>(std::move(values))),
      m_wordsPerSample(wordsPerSample),
      m_description(std::move(description)),
      m_origin(std::move(origin))
{
    if (m_values->empty() || wordsPerSample == 0)
    {
        Fail("a trace needs at least one sample of at least one word");
    }
    if (m_values->size() % wordsPerSample != 0)
    {
        Fail(m_values->size(), " values do not make whole samples of ", wordsPerSample);
    }
    if (m_origin.columns.empty())
    {
        for (uint32_t column = 1; column <= wordsPerSample; ++column)
        {
            m_origin.columns.push_back(std::to_string(column));
        }
    }
    if (m_origin.columns.size() != wordsPerSample)
    {
        Fail(m_origin.columns.size(), " names do not match ", wordsPerSample, " columns");
    }
    if (m_origin.rateHz && !(*m_origin.rateHz > 0 && std::isfinite(*m_origin.rateHz)))
    {
        Fail("the rate of a trace must be above 0, not ", *m_origin.rateHz);
    }
    const auto [least, most] = std::minmax_element(m_values->begin(), m_values->end());
    format.ToWord(*least);
    format.ToWord(*most);
}

VdbTrace
VdbTrace::Synthetic(const VdbWordFormat& format, uint32_t samples)
{
    const int64_t range = int64_t{1} << format.GetBits();
    boost::random::mt19937 engine;
    std::vector<int64_t> values;
    values.reserve(size_t{3} * samples);
    for (uint64_t time = 0; time < samples; ++time)
    {
        for (const int64_t acceleration : GetAcceleration(time))
        {
            // The word spans -2 g to 2 g, and the signal stays inside that.
            const int64_t aboveLeast = acceleration + DrawNoise(engine) + 2 * ONE_G;
            values.push_back(format.GetMin() + aboveLeast * range / (4 * ONE_G));
        }
    }
    return {format,
            std::move(values),
            3,
            Concat("synthetic three-axis accelerometer: ", samples, " samples")};
}

const VdbWordFormat&
VdbTrace::GetFormat() const
{
    return m_format;
}

const std::vector<int64_t>&
VdbTrace::GetValues() const
{
    return *m_values;
}

uint32_t
VdbTrace::GetWordsPerSample() const
{
    return m_wordsPerSample;
}

uint64_t
VdbTrace::GetSamples() const
{
    return m_values->size() / m_wordsPerSample;
}

VdbHistogram
VdbTrace::GetHistogram() const
{
    // Counting in a table, or sorting, is far quicker than a search of the histogram for each.
    constexpr int64_t MOST_TABLE_SIZE = 1 << 20;
    const auto [least, most] = std::minmax_element(m_values->begin(), m_values->end());
    VdbHistogram histogram;
    if (*most - *least <
        std::min<int64_t>(MOST_TABLE_SIZE, 64 * static_cast<int64_t>(m_values->size())))
    {
        std::vector<uint64_t> counts(*most - *least + 1);
        for (const int64_t value : *m_values)
        {
            ++counts[value - *least];
        }
        for (size_t i = 0; i < counts.size(); ++i)
        {
            histogram.Add(*least + static_cast<int64_t>(i), counts[i]);
        }
        return histogram;
    }
    std::vector<int64_t> sorted = *m_values;
    std::sort(sorted.begin(), sorted.end());
    for (const int64_t value : sorted)
    {
        histogram.Add(value);
    }
    return histogram;
}

const std::string&
VdbTrace::GetDescription() const
{
    return m_description;
}

const std::string&
VdbTrace::GetName() const
{
    return m_origin.name;
}

const std::vector<std::string>&
VdbTrace::GetColumnNames() const
{
    return m_origin.columns;
}

std::optional<double>
VdbTrace::GetRateHz() const
{
    return m_origin.rateHz;
}

} // namespace ns3
