// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-maker.h"

#include "../../model/base/vdb-warning.h"
#include "../../model/columns/vdb-messages.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

WordMaker::WordMaker(const VdbWordFormat& format, const VdbTraceOptions& options, size_t columns)
    : sample(columns),
      m_format(format),
      m_options(options),
      m_limits{static_cast<double>(format.GetMin()), static_cast<double>(format.GetMax())},
      m_ranges(columns)
{
}

double
WordMaker::Wrap(double number) const
{
    for (const uint32_t bits : {m_format.GetBits(), 8U, 16U, 32U})
    {
        const double wrapped = number - static_cast<double>(uint64_t{1} << bits);
        if (bits >= m_format.GetBits() && wrapped >= m_limits.least && wrapped <= -1)
        {
            return wrapped;
        }
    }
    return number;
}

double
WordMaker::Scale(double number) const
{
    // Volatile keeps a compiler from fusing the two steps, which would round otherwise.
    const volatile double scaled = number * m_options.scale;
    return scaled + m_options.offset;
}

std::ptrdiff_t
WordMaker::Make(std::vector<Number>& row)
{
    std::ptrdiff_t misfit = -1;
    for (size_t i = 0, columns = sample.size(); i < columns; ++i)
    {
        double& number = row[i].value;
        if (m_options.wrap || row[i].isHex)
        {
            number = Wrap(number);
        }
        m_ranges[i] = {std::min(m_ranges[i].least, number), std::max(m_ranges[i].most, number)};
        double value = Scale(number);
        if (!(value > m_limits.least - 0.5 && value < m_limits.most + 0.5))
        {
            misfit = misfit < 0 ? static_cast<std::ptrdiff_t>(i) : misfit;
            ++m_misfits;
            value = value > 0 ? m_limits.most : m_limits.least;
        }
        // This is std::round() without the call: it adds the last double below a half.
        sample[i] = static_cast<int64_t>(value + std::copysign(0.5 - 0x1p-54, value));
        m_mostRounding = std::max(m_mostRounding, std::abs(value - static_cast<double>(sample[i])));
    }
    m_areAllHex = m_areAllHex && row[0].isHex;
    return misfit;
}

WordMaker::Range
WordMaker::GetRange() const
{
    Range all;
    for (const Range& range : m_ranges)
    {
        all = {std::min(all.least, range.least), std::max(all.most, range.most)};
    }
    return all;
}

std::string
WordMaker::ExplainMisfit(double number) const
{
    const double value = std::round(Scale(number));
    const bool mayWrap = Wrap(number) != number && !m_options.wrap;
    const Member width{value < 0 && !m_format.IsSigned() ? "VdbWordFormat::isSigned"
                                                         : "VdbWordFormat::bits"};
    const auto [least, most] = GetRange();
    return (value == number ? "" : " becomes " + FormatExact(value) + ", which") +
           Concat(" does not fit the ", m_format.ToString(), " word") +
           Concat(" (", m_format.GetMin(), " to ", m_format.GetMax(), "); the numbers run from ") +
           Concat(FormatExact(least), " to ", FormatExact(most), "; give ") +
           Concat(TraceOption("missing", FormatExact(number)), " if it marks a missing value") +
           Concat(", or else see ", mayWrap ? Spell("{wrap}, ") : "", width) +
           Spell(", {scale} and {clip}");
}

void
WordMaker::RequireCounts(const std::string& name) const
{
    const bool isUnscaled = m_options.scale == 1 && !m_options.isScaleMeant;
    const char* otherwise = ". If they are counts, give --scale 1 (isScaleMeant in C++)";
    if (const auto [least, most] = GetRange();
        isUnscaled && m_areAllHex && least >= 0 && most <= UINT8_MAX && m_format.GetBytes() > 1)
    {
        Fail(name + ": each number is a byte in hexadecimal, but a word is " + m_format.ToString(),
             Concat(Spell("; give {bytes} to join a bus's bytes"), otherwise));
    }
    double span = 0; // Of the widest column, in counts
    for (const Range& range : m_ranges)
    {
        span = std::max(span, (range.most - range.least) * std::abs(m_options.scale));
    }
    // Measurements that were never scaled have fractions, and use a few values of a wide word.
    const double room = m_limits.most - m_limits.least;
    if (span > 0 && m_mostRounding > std::min(span, 1.0) / 100 && 4 * span < room &&
        span < (isUnscaled && room > 1000 ? 64 : 8))
    {
        const std::string loss =
            name + ": rounding loses much of the signal, and leaves " + Describe();
        isUnscaled ? Fail(loss, Spell("; give the sensor's counts per unit as {scale}"), otherwise)
                   : WarnOnce(loss);
    }
}

std::string
WordMaker::Describe() const
{
    const auto toWord = [this](double number) {
        return std::llround(std::clamp(Scale(number), m_limits.least, m_limits.most));
    };
    const auto [least, most] = std::minmax({toWord(GetRange().least), toWord(GetRange().most)});
    return Concat("words from ", least, " to ", most) +
           (m_misfits > 0 ? Concat(", ", m_misfits, " clipped") : "");
}

} // namespace ns3::vdb
