// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "../../model/columns/vdb-column-reader.h"
#include "vdb-trace.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ns3
{

namespace
{

using vdb::Concat;
using vdb::FormatExact;

/// The least and the greatest of some numbers.
struct Range
{
    double least{std::numeric_limits<double>::infinity()};
    double most{-std::numeric_limits<double>::infinity()};

    void Add(double number)
    {
        least = std::min(least, number);
        most = std::max(most, number);
    }
};

vdb::ColumnOptions
ToColumnOptions(const VdbTraceOptions& options)
{
    vdb::ColumnOptions result;
    result.columns = options.columns;
    result.firstRow = options.firstRow;
    result.allowsRaggedRows = options.ragged;
    result.skipsBadRows = options.skipBadRows;
    if (!options.separator.empty())
    {
        const std::string separators = {',', ';', '\t', ' ', '|', vdb::NO_SEPARATOR};
        const std::vector<std::string> names =
            {"comma", "semicolon", "tab", "space", "bar", "none"};
        const bool isLiteral = options.separator.size() == 1 &&
                               separators.find(options.separator) != std::string::npos;
        result.separator =
            isLiteral ? options.separator[0]
                      : separators[vdb::ParseChoice(options.separator, "--separator", names)];
    }
    if (!options.decimal.empty())
    {
        const bool isLiteral = options.decimal == "." || options.decimal == ",";
        result.decimalMark =
            isLiteral ? options.decimal[0]
                      : ".,"[vdb::ParseChoice(options.decimal, "--decimal", {"point", "comma"})];
    }
    return result;
}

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
    return vdb::ToNumber(Concat(digits, 'e', exponent)).value_or(0);
}

/// Options under which all of the range fits, or nothing if doubles cannot express them.
std::string
SuggestScale(const Range& range, const VdbWordFormat& format, const VdbTraceOptions& options)
{
    const auto least = static_cast<double>(format.GetMin());
    const auto most = static_cast<double>(format.GetMax());
    const auto allFit = [&](double scale, double offset) {
        return scale != 0 && Fits(Convert(range.least, scale, offset), format) &&
               Fits(Convert(range.most, scale, offset), format);
    };
    const double sign = std::copysign(1.0, options.scale);
    double size = std::abs(options.scale);
    for (const double end : {sign * range.least, sign * range.most})
    {
        size = end == 0 ? size : std::min(size, ((end > 0 ? most : least) - options.offset) / end);
    }
    if (size > 0 && allFit(sign * RoundDown(size), options.offset))
    {
        return "--scale " + FormatExact(sign * RoundDown(size));
    }

    // The numbers lie on the wrong side of the offset, so that must move too.
    const double span = range.most - range.least;
    size = span > 0 ? std::min(std::abs(options.scale), (most - least - 1) / span) : 1;
    const double scale = size > 0 ? sign * RoundDown(size) : 0;
    const double offset = std::round((least + most) / 2 - scale * (range.least + span / 2));
    if (!allFit(scale, offset))
    {
        return "";
    }
    return Concat("--scale ", FormatExact(scale), " --offset ", FormatExact(offset));
}

[[noreturn]] void
FailOutOfRange(const std::string& first,
               const Range& range,
               const VdbWordFormat& format,
               const VdbTraceOptions& options)
{
    const std::string suggestion = SuggestScale(range, format, options);
    const bool needsSign = !format.IsSigned() && range.least < 0;
    vdb::Fail(first,
              Concat(" does not fit a ", format.ToString(), " word"),
              Concat(" (", format.GetMin(), " to ", format.GetMax(), ")"),
              Concat("; the numbers run from ",
                     FormatExact(range.least),
                     " to ",
                     FormatExact(range.most)),
              suggestion.empty() ? "" : ", which fits with " + suggestion,
              needsSign ? "; or give --signed or --clip" : "; or give --clip");
}

std::string
DescribeMisfit(const vdb::ColumnReader& reader,
               size_t column,
               const vdb::Numeral& number,
               double value)
{
    const std::string shown = FormatExact(number.value);
    return Concat(vdb::Locate(reader.GetName(), reader.GetLineNumber()),
                  shown,
                  " in column ",
                  reader.GetColumns()[column].title,
                  value == number.value ? "" : " becomes " + FormatExact(value) + ", which");
}

std::string
Describe(const vdb::ColumnReader& reader, const std::vector<int64_t>& values, uint64_t clipped)
{
    std::vector<std::string> titles;
    for (const vdb::Column& column : reader.GetColumns())
    {
        titles.push_back(column.title);
    }
    const size_t rows = values.size() / titles.size();
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return Concat(Concat(reader.GetName(), ": ", rows, rows == 1 ? " row" : " rows"),
                  titles.size() == 1 ? " of column " : " of columns ",
                  vdb::Join(titles, ", "),
                  Concat("; words from ", *least, " to ", *most),
                  clipped > 0 ? Concat(", ", clipped, " clipped; ") : "; ",
                  reader.DescribeReading());
}

} // namespace

VdbTrace
VdbTrace::Read(const std::string& path, const VdbWordFormat& format, const VdbTraceOptions& options)
{
    if (options.scale == 0 || !std::isfinite(options.scale) || !std::isfinite(options.offset))
    {
        vdb::Fail("--scale must not be 0, and it and --offset must be finite");
    }
    vdb::ColumnReader reader(path, ToColumnOptions(options));
    std::vector<int64_t> values;
    Range range;
    uint64_t misfits = 0;
    std::string firstMisfit;
    // A value that does not fit is reported at the end, when a scale that fits all is known.
    for (std::vector<vdb::Numeral> row; reader.ReadRow(row);)
    {
        for (size_t i = 0; i < row.size(); ++i)
        {
            range.Add(row[i].value);
            const double value = Convert(row[i].value, options.scale, options.offset);
            if (Fits(value, format))
            {
                values.push_back(static_cast<int64_t>(value));
                continue;
            }
            values.push_back(value > 0 ? format.GetMax() : format.GetMin());
            if (misfits++ == 0)
            {
                firstMisfit = DescribeMisfit(reader, i, row[i], value);
            }
        }
    }
    if (misfits > 0 && !options.clip)
    {
        FailOutOfRange(firstMisfit, range, format, options);
    }
    std::string description = Describe(reader, values, misfits);
    const auto wordsPerSample = static_cast<uint32_t>(reader.GetColumns().size());
    VdbTraceOrigin origin{reader.GetName()};
    for (const vdb::Column& column : reader.GetColumns())
    {
        origin.columns.push_back(column.name.empty() ? column.title : column.name);
    }
    return {format, std::move(values), wordsPerSample, std::move(description), std::move(origin)};
}

std::optional<VdbWordFormat>
VdbTrace::FindFormat(const std::string&)
{
    return std::nullopt;
}

} // namespace ns3
