// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-trace.h"

#include "../../model/base/vdb-warning.h"
#include "vdb-formats.h"

#include <boost/random/mersenne_twister.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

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

void
Validate(const VdbWordFormat& format, const VdbTraceOptions& options)
{
    if (options.scale == 0 || !std::isfinite(options.scale) || !std::isfinite(options.offset))
    {
        Fail(Member{"VdbTraceOptions::scale"},
             " must not be 0, and it and ",
             Member{"VdbTraceOptions::offset"},
             " must be finite");
    }
    if (options.wrap && !format.IsSigned())
    {
        Fail(Member{"VdbTraceOptions::wrap"},
             " gives negative values, so it needs ",
             Member{"VdbWordFormat::isSigned"});
    }
    if (!options.timeUnit.empty())
    {
        ParseTimeUnit(options.timeUnit);
        if (options.timeColumn.empty())
        {
            Fail(Member{"VdbTraceOptions::timeUnit"},
                 " needs ",
                 Member{"VdbTraceOptions::timeColumn"});
        }
    }
}

/// These have no mark in their bytes, and a WFDB header would pass for a table of numbers.
void
RefuseByExtension(const InputFile& file)
{
    namespace fs = std::filesystem;
    fs::path path = file.GetName();
    const fs::path extension = path.extension();
    const bool isBinary = file.GetStart().find('\0') != std::string::npos;
    std::error_code ignored;
    if (extension == ".hea" ||
        (extension == ".dat" && fs::exists(path.replace_extension(".hea"), ignored)))
    {
        Fail(file.GetName(),
             " is part of a WFDB record; convert the record with rdsamp -c -r RECORD, or with "
             "mit2edf");
    }
    if (extension == ".mat" && isBinary)
    {
        Fail(file.GetName(),
             " is a MATLAB file, not plain text; save a matrix as CSV with writematrix, or with "
             "scipy.io.loadmat and numpy.savetxt");
    }
}

void
ReadRows(InputFile& file, RowSink& sink)
{
    const std::string& start = file.GetStart();
    if (IsNpy(start))
    {
        ReadNpyRows(file, sink);
    }
    else if (IsWav(start))
    {
        ReadWavRows(file, sink);
    }
    else if (IsEdf(start))
    {
        ReadEdfRows(file, sink);
    }
    else
    {
        RefuseByExtension(file);
        (IsJson(file, sink.GetOptions()) ? ReadJsonRows : ReadTextRows)(file, sink);
    }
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
VdbTrace::Read(const std::string& path, const VdbWordFormat& format, const VdbTraceOptions& options)
{
    Validate(format, options);
    InputFile file(path);
    const auto readRows = [&file](RowSink& sink) { ReadRows(file, sink); };
    try
    {
        RowSink sink(file.GetName(), format, options, false);
        readRows(sink);
        sink.Finish();
        for (const Refusal& doubt : sink.GetDoubts())
        {
            WarnOnce(Advise(doubt, format, options, readRows));
        }
        return sink.TakeTrace();
    }
    catch (const Refusal& refusal)
    {
        throw VdbError(Advise(refusal, format, options, readRows));
    }
}

std::optional<VdbWordFormat>
VdbTrace::FindFormat(const std::string& path)
{
    std::error_code ignored;
    if (path == "-" || std::filesystem::is_other(path, ignored))
    {
        return std::nullopt;
    }
    InputFile file(path);
    if (IsEdf(file.GetStart()))
    {
        return GetEdfFormat(file.GetStart());
    }
    return IsWav(file.GetStart()) ? FindWavFormat(file) : std::nullopt;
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
