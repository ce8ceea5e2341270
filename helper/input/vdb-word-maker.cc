// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-maker.h"

#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t MOST_STRAY_ROWS = 4;
constexpr size_t BLOCK_WORDS = size_t{1} << 18;

double
Convert(double number, double scale, double offset)
{
    // Volatile keeps a compiler from fusing the two steps, which would round otherwise.
    const volatile double scaled = number * scale;
    return std::round(scaled + offset);
}

bool
Fits(double value, const VdbWordFormat& format)
{
    return value >= static_cast<double>(format.GetMin()) &&
           value <= static_cast<double>(format.GetMax());
}

/// The greatest number of two digits that is not above a positive one.
double
RoundDown(double number)
{
    const double exponent = std::floor(std::log10(number)) - 1;
    const double digits = std::floor(number / std::pow(10, exponent));
    return ToNumber(Concat(digits, 'e', exponent)).value_or(0);
}

/// The greatest scale up to `mostSize` at which the range fits with the offset as it is.
std::optional<double>
FindScale(const NumberRange& range,
          const VdbWordFormat& format,
          const VdbTraceOptions& options,
          double mostSize)
{
    const auto least = static_cast<double>(format.GetMin());
    const auto most = static_cast<double>(format.GetMax());
    const double sign = std::copysign(1.0, options.scale);
    double size = mostSize;
    for (const double end : {sign * range.least, sign * range.most})
    {
        size = end == 0 ? size : std::min(size, ((end > 0 ? most : least) - options.offset) / end);
    }
    return size > 0 && std::isfinite(size) ? std::optional(sign * RoundDown(size)) : std::nullopt;
}

/// The greatest scale up to `mostSize` at which the range fits, and the offset that centres it.
std::vector<Remedy::Setting>
FindScaleAndOffset(const NumberRange& range,
                   const VdbWordFormat& format,
                   double sign,
                   double mostSize)
{
    const auto least = static_cast<double>(format.GetMin());
    const auto most = static_cast<double>(format.GetMax());
    const double span = range.most - range.least;
    const double size = span > 0 ? std::min(mostSize, (most - least - 1) / span) : 1;
    const double scale = size > 0 ? std::copysign(RoundDown(size), sign) : 0;
    const double offset = std::round((least + most) / 2 - scale * (range.least + span / 2));
    return {{"scale", FormatExact(scale)}, {"offset", FormatExact(offset)}};
}

} // namespace

WordMaker::WordMaker(const VdbWordFormat& format,
                     const VdbTraceOptions& options,
                     size_t columns,
                     bool keepsWords)
    : m_format(format),
      m_options(options),
      m_keepsWords(keepsWords),
      m_least(static_cast<double>(format.GetMin())),
      m_most(static_cast<double>(format.GetMax())),
      m_columns(columns)
{
}

/// A program may have extended the sign to its own 16 or 32 bits before it printed the word.
double
WordMaker::Wrap(double number) const
{
    for (const uint32_t bits : {m_format.GetBits(), 8U, 16U, 32U})
    {
        const double wrapped = number - static_cast<double>(uint64_t{1} << bits);
        if (m_format.IsSigned() && bits >= m_format.GetBits() && wrapped >= m_least &&
            wrapped <= -1)
        {
            return wrapped;
        }
    }
    return number;
}

void
WordMaker::Add(const std::vector<Number>& row, uint64_t place)
{
    const bool isLeading = m_rows <= MOST_STRAY_ROWS;
    if (isLeading)
    {
        m_leading.push_back({place, {}});
    }
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        const double number = m_options.wrap || row[i].isHex ? Wrap(row[i].value) : row[i].value;
        ColumnSums& column = m_columns[i];
        if (isLeading)
        {
            m_leading.back().numbers.push_back(number);
            column.first = m_leading[0].numbers[i];
        }
        else
        {
            column.later.Add(number);
        }
        m_range.Add(number);
        column.sum += number - column.first;
        column.squares += (number - column.first) * (number - column.first);

        double value = Convert(number, m_options.scale, m_options.offset);
        if (value >= m_least && value <= m_most)
        {
            const double error = value - (number * m_options.scale + m_options.offset);
            m_roundingSquares += error * error;
            m_greatestFit = std::max(m_greatestFit, number);
        }
        else
        {
            if (m_misfits++ == 0)
            {
                m_firstMisfit = number;
                m_firstMisfitPlace = place;
                m_firstMisfitColumn = i;
            }
            m_lastMisfitRow = m_rows;
            m_misfitRange.Add(number);
            value = value > 0 ? m_most : m_least;
        }
        if (m_keepsWords)
        {
            if (m_blocks.empty() || m_blocks.back().size() == BLOCK_WORDS)
            {
                m_blocks.emplace_back().reserve(BLOCK_WORDS);
            }
            m_blocks.back().push_back(static_cast<uint32_t>(value - m_least));
        }
    }
    m_areAllHex = m_areAllHex && row[0].isHex;
    ++m_rows;
}

/// How many rows at the top are a header of numbers: the first lies more than `spans` times the
/// span of the rest away from it, and those after it are far from the rest too.
size_t
WordMaker::CountStrayRows(double spans) const
{
    constexpr double FAR_SPANS = 10;
    constexpr size_t LEAST_OTHER_ROWS = 3;
    const auto isFar = [&](size_t row, size_t from, double factor) {
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            NumberRange rest = m_columns[i].later;
            for (size_t other = from; other < m_leading.size(); ++other)
            {
                rest.Add(m_leading[other].numbers[i]);
            }
            const double number = m_leading[row].numbers[i];
            const double span = std::max(rest.most - rest.least, 1 / std::abs(m_options.scale));
            if (std::max(rest.least - number, number - rest.most) > factor * span)
            {
                return true;
            }
        }
        return false;
    };
    size_t strays = m_rows > LEAST_OTHER_ROWS
                        ? std::min<uint64_t>(m_rows - LEAST_OTHER_ROWS, MOST_STRAY_ROWS)
                        : 0;
    while (strays > 0 && !(isFar(strays - 1, strays, FAR_SPANS) && isFar(0, strays, spans)))
    {
        --strays;
    }
    // Under a start time in seconds since 1970, one whole number for all columns is the rate.
    if (strays == 1 && m_leading[0].numbers[0] > 1e9 && m_leading[0].numbers[0] < 4e9)
    {
        const std::vector<double>& next = m_leading[1].numbers;
        const bool isOne = std::equal(next.begin() + 1, next.end(), next.begin());
        strays += isOne && next[0] >= 1 && next[0] == std::floor(next[0]) ? 1 : 0;
    }
    return strays;
}

/// Those that lose nothing come first.
std::vector<Remedy>
WordMaker::ListRemedies() const
{
    using Tier = Remedy::Tier;
    std::vector<Remedy> remedies;
    if (const size_t strays = CountStrayRows(100); m_lastMisfitRow < strays)
    {
        remedies.push_back({{{"firstRow", Concat(m_leading[strays].place)}},
                            "the rows above it are unlike the rest",
                            Tier::CERTAIN});
    }
    const double wrapped = Wrap(m_misfitRange.least);
    if (m_misfitRange.least > m_most && wrapped < 0 && m_range.least >= 0 && !m_options.wrap &&
        Fits(Convert(wrapped, m_options.scale, m_options.offset), m_format))
    {
        // Numbers at both ends of the unsigned range, and none between, lie around zero.
        const bool hasBothEnds =
            m_range.least <= m_most && m_greatestFit - wrapped < m_most - m_least;
        remedies.push_back({{{"wrap", "true"}},
                            "if they are two's complement, printed unsigned",
                            hasBothEnds && m_misfitRange.least - m_greatestFit > m_most / 4
                                ? Tier::CERTAIN
                                : Tier::POSSIBLE});
    }
    NumberRange words;
    words.Add(Convert(m_range.least, m_options.scale, m_options.offset));
    words.Add(Convert(m_range.most, m_options.scale, m_options.offset));
    const bool isSigned = m_format.IsSigned() || words.least < 0;
    for (uint32_t bits = m_format.GetBits();
         bits <= VdbWordFormat::MAX_BITS && !m_options.fixedFormat;
         ++bits)
    {
        if (Fits(words.least, {bits, isSigned}) && Fits(words.most, {bits, isSigned}))
        {
            Remedy& wider = remedies.emplace_back();
            if (isSigned != m_format.IsSigned())
            {
                wider.settings.emplace_back("isSigned", "true");
            }
            if (bits != m_format.GetBits())
            {
                wider.settings.emplace_back("bits", Concat(bits));
            }
            wider.tier = bits == m_format.GetBits() ? Tier::CERTAIN : Tier::POSSIBLE;
            break;
        }
    }
    const double size = std::abs(m_options.scale);
    const auto scale = FindScale(m_range, m_format, m_options, size);
    remedies.push_back({scale ? std::vector<Remedy::Setting>{{"scale", FormatExact(*scale)}}
                              : FindScaleAndOffset(m_range, m_format, m_options.scale, size),
                        "to fit them into this word"});
    const bool areFew = m_misfits <= std::max<uint64_t>(1, m_rows * m_columns.size() / 20);
    remedies.push_back({{{"clip", "true"}}, "", areFew ? Tier::POSSIBLE : Tier::LAST_RESORT});
    return remedies;
}

void
WordMaker::RequireFit(const std::string& where, const std::vector<std::string>& titles) const
{
    if (m_misfits == 0 || m_options.clip)
    {
        return;
    }
    const double value = Convert(m_firstMisfit, m_options.scale, m_options.offset);
    throw Refusal(
        Concat(where, m_firstMisfitPlace, ": ", FormatExact(m_firstMisfit), " in column ") +
            titles[m_firstMisfitColumn] +
            (value == m_firstMisfit ? "" : " becomes " + FormatExact(value) + ", which") +
            Concat(" does not fit the ", m_format.ToString(), " word") +
            Concat(" (", m_format.GetMin(), " to ", m_format.GetMax(), "); the numbers run from ") +
            Concat(FormatExact(m_range.least), " to ", FormatExact(m_range.most)),
        ListRemedies());
}

std::vector<Refusal>
WordMaker::ListDoubts(const std::string& name) const
{
    std::vector<Refusal> doubts;
    if (const size_t strays = m_options.firstRow == 0 ? CountStrayRows(1e5) : 0; strays > 0)
    {
        doubts.emplace_back(
            name + ": the first row is far from all the data, as a start time would be",
            std::vector<Remedy>{
                {{{"firstRow", Concat(m_leading[strays].place)}}, "if the data begins there"}});
    }

    if (m_areAllHex && m_range.least >= 0 && m_range.most <= UINT8_MAX && m_format.GetBytes() > 1)
    {
        doubts.emplace_back(Concat(name,
                                   ": each number fits a byte, but is read as a whole ",
                                   m_format.ToString(),
                                   " word; ",
                                   Member{"VdbTraceOptions::bytes"},
                                   " joins a bus's bytes"),
                            std::vector<Remedy>());
    }
    double signalSquares = 0;
    for (const ColumnSums& column : m_columns)
    {
        signalSquares += column.squares - column.sum * column.sum / static_cast<double>(m_rows);
    }
    const double size = std::abs(m_options.scale);
    const double share = std::sqrt(m_roundingSquares / signalSquares) / size;
    const double rmsError =
        std::sqrt(m_roundingSquares / static_cast<double>(m_rows * m_columns.size()));
    const double infinity = std::numeric_limits<double>::infinity();
    const double filling = FindScale(m_range, m_format, m_options, infinity).value_or(0);
    const double span = (m_range.most - m_range.least) * size;
    // Measurements that were never scaled, and so use a few values of a wide word.
    const bool isForgotten = size == 1 && rmsError > 0.1 && span < 64 && m_most - m_least > 1000;
    if (signalSquares > 0 && m_misfits == 0 && (share > 0.25 || isForgotten) &&
        4 * span < m_most - m_least)
    {
        const bool keepsOffset = std::abs(filling) >= 4 * size;
        doubts.emplace_back(
            Concat(name,
                   ": rounding has lost much of the signal, so results will not hold for the real "
                   "sensor: ") +
                Concat("it leaves ",
                       Describe(),
                       ", and its error is ",
                       share < 1 ? FormatRounded(100 * share, 2) + "% of" : "more than") +
                " the signal's standard deviation",
            std::vector<Remedy>{
                {keepsOffset ? std::vector<Remedy::Setting>{{"scale", FormatExact(filling)}}
                             : FindScaleAndOffset(m_range, m_format, m_options.scale, infinity),
                 "to fill the word; the sensor's own counts per unit are better still"}});
    }
    return doubts;
}

uint64_t
WordMaker::GetClipped() const
{
    return m_misfits;
}

std::string
WordMaker::Describe() const
{
    NumberRange words;
    for (const double end : {m_range.least, m_range.most})
    {
        words.Add(std::clamp(Convert(end, m_options.scale, m_options.offset), m_least, m_most));
    }
    return Concat("words from ",
                  static_cast<int64_t>(words.least),
                  " to ",
                  static_cast<int64_t>(words.most));
}

std::vector<int64_t>
WordMaker::TakeWords()
{
    const int64_t least = m_format.GetMin();
    std::vector<int64_t> words;
    words.reserve(m_rows * m_columns.size());
    for (std::vector<uint32_t>& block : m_blocks)
    {
        for (const uint32_t word : std::exchange(block, {}))
        {
            words.push_back(least + word);
        }
    }
    return words;
}

} // namespace ns3::vdb
