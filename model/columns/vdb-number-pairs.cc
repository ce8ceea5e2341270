// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-number-pairs.h"

#include "vdb-decimal-mark.h"
#include "vdb-layout.h"
#include "vdb-line-reader.h"
#include "vdb-messages.h"

namespace ns3::vdb
{

namespace
{

/// 0 for the name of a distance, 1 for a probability, 2 for an energy: the order of the columns.
std::optional<int>
RankName(std::string_view name)
{
    const std::string text = FoldCase(name);
    const auto has = [&text](const char* part) { return text.find(part) != std::string::npos; };
    if (has("energy") || has("joule") || has("(j)"))
    {
        return 2;
    }
    if (has("prob") || text == "p" || text == "f" || text == "f(m)" || text == "ber")
    {
        return 1;
    }
    return has("distance") || has("deviation") || text == "m" ? std::optional(0) : std::nullopt;
}

/// The two columns of numbers, in the right order.
std::array<size_t, 2>
FindPair(const std::string& name, const Layout& layout)
{
    const auto columns = layout.FindNumberColumns(2);
    if (columns.size() != 2)
    {
        Fail(Concat(name, " has ", CountOf(columns.size(), "column"), " of numbers: "),
             layout.DescribeColumns(),
             "; it must have 2");
    }
    const auto names = layout.GuessNames();
    const auto rank = [&](size_t column) {
        const GridRow& row = layout.GetTypicalRow();
        const std::string_view cell = column < row.cells.size() ? row.cells[column].text : "";
        const std::string_view before =
            column > 0 && column <= row.cells.size() ? row.cells[column - 1].text : "";
        const std::string_view label = SplitLabel(cell).label;
        return RankName(column < names.size() ? names[column]
                        : label.empty()       ? before.substr(0, before.find_first_of(":="))
                                              : label);
    };
    const bool isReversed = rank(columns[1]) && rank(columns[0]) > rank(columns[1]);
    return {columns[isReversed ? 1 : 0], columns[isReversed ? 0 : 1]};
}

} // namespace

std::vector<NumberPair>
ReadNumberPairs(const std::string& path)
{
    constexpr size_t MOST_ROWS = size_t{1} << 20;
    InputFile file(path);
    const std::string name = file.name;
    ColumnOptions options;
    options.leastWidth = 2;
    LineReader lines(TextInput(std::move(file)), options);
    const Layout layout = FindLayout(name, ChooseSeparator(lines.head, options), {}, options);
    const auto columns = FindPair(name, layout);
    DecimalMark mark(name, std::nullopt, false);
    for (const size_t row : layout.grid.body)
    {
        const std::vector<Cell>& cells = layout.grid.rows[row].cells;
        for (size_t i = 0; i < cells.size(); ++i)
        {
            mark.Observe(SplitLabel(cells[i].text).text, i == columns[0] || i == columns[1]);
        }
    }
    mark.Decide(layout.grid.separator);
    const std::vector<Cell>& typical = layout.GetTypicalRow().cells;

    std::vector<NumberPair> pairs;
    std::vector<Cell> cells;
    for (lines.SkipHeader(layout.firstRow); lines.Next();)
    {
        SplitCells(lines.text, layout.grid.separator, cells);
        NumberPair pair{lines.number, {}, {}};
        std::string fault(lines.FindDamage());
        fault = fault.empty() ? layout.CheckWidth(lines.text, cells) : fault;
        for (size_t i = 0; i < 2 && fault.empty(); ++i)
        {
            const size_t column = columns[i];
            const std::string_view cell = column < cells.size() ? cells[column].text : "";
            const auto [label, text] = SplitLabel(cell);
            const bool isUsual =
                column < typical.size() && label == SplitLabel(typical[column].text).label;
            const auto number = isUsual ? mark.Read(text, pair.line) : std::nullopt;
            if (!number)
            {
                fault = Concat("column ", column + 1, " has ", Quote(cell), mark.Explain(text));
                break;
            }
            pair.value[i] = number->value;
            pair.text[i] = number->text;
        }
        if (pairs.size() == MOST_ROWS)
        {
            Fail(name, " has more than the limit of ", MOST_ROWS, " rows");
        }
        if (fault.empty())
        {
            pairs.push_back(std::move(pair));
        }
        else if (!lines.SkipIfHeader())
        {
            Fail(Locate(name, pair.line), fault, "; correct the row, or start it with #");
        }
    }
    if (pairs.empty())
    {
        Fail(name, " has no rows of numbers below its header");
    }
    return pairs;
}

} // namespace ns3::vdb
