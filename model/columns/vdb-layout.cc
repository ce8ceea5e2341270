// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-layout.h"

#include "../base/vdb-text.h"
#include "vdb-first-row.h"
#include "vdb-header.h"
#include "vdb-separator.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// What some cells show of the decimal mark.
struct MarkEvidence
{
    size_t points{0};        ///< Cells that are numbers only with a decimal point
    size_t commas{0};        ///< Only with a decimal comma
    bool hasHundreds{false}; ///< A bare 987, beside which 1.011 looks like a thousand

    void Add(std::string_view cell, bool allowsFractions)
    {
        const std::string_view text = SplitLabel(cell).text;
        const bool withPoint = ReadNumeral(text, '.', allowsFractions).has_value();
        const bool withComma = ReadNumeral(text, ',', allowsFractions).has_value();
        points += withPoint && !withComma;
        commas += withComma && !withPoint;
        const std::string_view digits = text.substr(!text.empty() && text[0] == '-' ? 1 : 0);
        hasHundreds = hasHundreds || (digits.size() == 3 && IsDigits(digits));
    }
};

/// The columns that are read decide; the others only if they all agree.
void
FindDecimalMark(const Grid& grid, const ColumnOptions& options, Layout& layout)
{
    MarkEvidence read;
    MarkEvidence all;
    for (const size_t i : grid.body)
    {
        const std::vector<Cell>& cells = grid.rows[i].cells;
        for (size_t column = 0; column < cells.size() && i >= layout.firstRow; ++column)
        {
            all.Add(cells[column].text, options.allowsFractions);
        }
        for (const Column& column : layout.columns)
        {
            if (column.index < cells.size() && i >= layout.firstRow)
            {
                read.Add(cells[column.index].text, options.allowsFractions);
            }
        }
    }
    const MarkEvidence& evidence = read.points + read.commas > 0 ? read : all;
    if (&evidence == &read || (all.points == 0) != (all.commas == 0))
    {
        layout.decimalMark = evidence.commas > evidence.points ? ',' : '.';
    }
    layout.pointMayGroup =
        all.commas > 0 || grid.separator == ';' || (grid.separator != ',' && read.hasHundreds);
}

/// Throws for lines without a number, naming the last, which is the least likely to be a title.
[[noreturn]] void
FailWithoutNumbers(const std::string& name, const Grid& grid, const ColumnOptions& options)
{
    const TextLine& last = *grid.rows.back().line;
    Fail(name,
         Concat(" has no rows of numbers up to line ", last.number, ", which is "),
         Quote(last.text),
         options.Advise("if it has, give --separator or --first-row", "it needs at least one"));
}

} // namespace

Layout
FindLayout(const std::string& name,
           const std::vector<TextLine>& lines,
           const ColumnOptions& options)
{
    const auto requests = ParseColumnRequests(options.columns);
    if (lines.empty())
    {
        Fail(name, " is empty");
    }
    Layout layout;
    const Grid grid = ChooseSeparator(name, lines, requests, options, layout.notes);
    if (grid.body.empty())
    {
        FailWithoutNumbers(name, grid, options);
    }
    layout.separator = grid.separator;
    layout.width = grid.width;
    ReadHeader(name, grid, requests, options, layout);
    FindDecimalMark(grid, options, layout);
    if (options.decimalMark)
    {
        layout.decimalMark = options.decimalMark;
    }
    if (layout.firstRow == 0 && options.firstRow == 0 && CountsColumns(grid.rows[0]))
    {
        layout.notes.push_back(Concat(Quote(lines[0].text),
                                      " is read as data (--first-row ",
                                      lines[0].number + 1,
                                      " takes it for a header)"));
    }
    return layout;
}

std::string
Locate(const std::string& name, uint64_t line)
{
    return Concat(name, ", line ", line, ": ");
}

} // namespace ns3::vdb
