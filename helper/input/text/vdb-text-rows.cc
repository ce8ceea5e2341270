// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text-rows.h"

#include "../vdb-formats.h"

#include <algorithm>
#include <set>

namespace ns3::vdb
{

namespace
{

using Requests = std::vector<Column>;

ColumnOptions
ToColumnOptions(const VdbTraceOptions& options, const Requests& requests)
{
    ColumnOptions result;
    result.leastWidth = std::max<size_t>(requests.size(), 1);
    for (const Column& request : requests)
    {
        result.leastWidth = std::max(result.leastWidth, request.number);
    }
    result.firstRow = options.firstRow;
    result.where = options.where;
    result.isTrace = true;
    if (!options.separator.empty())
    {
        const std::string separators = {',', ';', '\t', ' ', '|', NO_SEPARATOR};
        const std::vector<std::string> names =
            {"comma", "semicolon", "tab", "space", "bar", "none"};
        const bool isLiteral = options.separator.size() == 1 &&
                               separators.find(options.separator) != std::string::npos;
        result.separator =
            isLiteral ? options.separator[0]
                      : separators[ParseChoice(options.separator, TraceOption("separator"), names)];
    }
    const FieldRules rules{false, options.hex, false};
    result.holdsNumber = [rules](std::string_view cell) {
        const std::string_view text = FindOnlyField(cell, rules).value_or(TextField()).number;
        return ReadHex(text, rules.isHex) || ReadNumeral(text, '.', false) ||
               ReadNumeral(text, ',', false);
    };
    if (options.hex)
    {
        // A single letter is more likely the name of a column.
        result.isOtherNumber = [](std::string_view text) {
            return text.size() > 1 && ReadHex(text, true);
        };
    }
    return result;
}

/// Makes the declarations of an ARFF file comments, and its "@data" an ordinary header.
void
RewriteArffHeader(std::vector<TextLine>& head)
{
    std::vector<std::string> names;
    for (TextLine& line : head)
    {
        const std::string_view text = Trim(line.text);
        const std::string keyword = FoldCase(text.substr(0, text.find_first_of(" \t")));
        if (keyword == "@data" && !names.empty())
        {
            line.text = Join(names, ",");
            return;
        }
        if (const std::string_view rest = Trim(text.substr(keyword.size()));
            keyword == "@attribute" && !rest.empty())
        {
            const bool isQuoted = rest[0] == '\'' || rest[0] == '"';
            const std::string_view name = isQuoted ? rest.substr(1, rest.find(rest[0], 1) - 1)
                                                   : rest.substr(0, rest.find_first_of(" \t"));
            names.push_back(Concat('"', name, '"'));
        }
        if (keyword == "@relation" || keyword == "@attribute")
        {
            line = {line.number, "%", true};
        }
    }
}

/// The first row whose only number has a comma in it and no quotes: "21,5" or "10:00:01 -> 21,5".
const GridRow*
FindBareComma(const Grid& grid)
{
    for (const size_t i : grid.body)
    {
        const std::vector<Cell>& cells = grid.rows[i].cells;
        const bool isAlone = grid.separator == NO_SEPARATOR ||
                             (grid.separator == ' ' && cells.size() == 3 && cells[1].text == "->");
        if (isAlone && !cells.back().isQuoted &&
            cells.back().text.find(',') != std::string_view::npos)
        {
            return &grid.rows[i];
        }
    }
    return nullptr;
}

/// Whether what stands before the commas rises from row to row, as an index or a time does.
bool
StartsWithIndex(const Grid& split)
{
    std::optional<double> last;
    for (const size_t i : split.body)
    {
        const auto value = ToNumber(split.rows[i].cells[0].text);
        if (!value || split.rows[i].cells.size() < 2 || (last && *value <= *last))
        {
            return false;
        }
        last = value;
    }
    return true;
}

/// Whether a row such as "3,05", "-0,5" or a lone "3" speaks against two columns. If only column 1
/// is wanted, so do second cells that all have one length.
bool
HasSignOfOneColumn(const Grid& split, size_t leastWidth)
{
    std::set<size_t> lengths;
    for (const GridRow& row : split.rows)
    {
        if (row.HasNumber() && (row.kinds.size() == 1 || row.cells[0].text == "-0" ||
                                (row.cells[1].text.size() > 1 && row.cells[1].text[0] == '0')))
        {
            return true;
        }
        lengths.insert(row.HasNumber() ? row.cells[1].text.size() : 0);
    }
    return leastWidth == 1 && lengths.size() - lengths.count(0) == 1;
}

/// Splits the lines. Throws if "1,5" could as well be one number as two.
Grid
SplitLines(const std::vector<TextLine>& lines, const ColumnOptions& options, const RowSink& sink)
{
    const Requests& requests = sink.requests;
    Grid best = ChooseSeparator(lines, options);
    const GridRow* row = FindBareComma(best);
    if (row == nullptr || GetGivenSeparator(lines, options) || !sink.options.decimal.empty())
    {
        return best;
    }

    // Each line reads as one number and as several. One name above them says which.
    Grid split = MakeGrid(lines, ',', options);
    const size_t leading = best.CountLeadingRows();
    const bool isNamed = !requests.empty() && !requests[0].name.empty();
    const bool hasOneName = best.separator == NO_SEPARATOR && leading > 0 &&
                            leading < lines.size() && split.rows[leading - 1].kinds.size() == 1 &&
                            lines[leading - 1].number + 1 == lines[leading].number;
    const bool isLikeR =
        StartsWithIndex(split) && (!isNamed || row->line->text.compare(0, 2, "1,") == 0);
    if (((hasOneName || isNamed) && !isLikeR) ||
        (best.separator == ' ' && split.width.all < options.leastWidth))
    {
        return best;
    }
    if (requests.empty() || isNamed || HasSignOfOneColumn(split, options.leastWidth))
    {
        Fail(Locate(sink.name, row->line->number) + Quote(row->line->text),
             Spell(" may be one number or several; give {decimal} for one"),
             Concat(", or ", TraceOption("separator", "comma"), " for several"));
    }
    return split;
}

/// The row of text with most of the names asked for; of equals, one that spans the columns.
std::optional<size_t>
FindRowWith(const Grid& grid, const Requests& requests, const RowSink& sink)
{
    std::optional<size_t> best;
    std::pair<size_t, bool> bestScore{0, true};
    std::vector<std::vector<size_t>> bestPlaces;
    const GridRow* rival = nullptr;
    for (size_t i = 0; i < grid.rows.size(); ++i)
    {
        const GridRow& row = grid.rows[i];
        if (grid.IsTypical(row) || (sink.options.firstRow != 0 && !row.isExcluded))
        {
            continue;
        }
        const auto names = GetNames(row);
        std::vector<std::vector<size_t>> places;
        const bool spans = names.size() > 1 || grid.width.filled == 1;
        std::pair<size_t, bool> score(0, spans && grid.CouldBeHeader(row));
        for (const Column& request : requests)
        {
            if (!request.name.empty())
            {
                score.first += places.emplace_back(FindName(names, request.name)).empty() ? 0 : 1;
            }
        }
        if (score > bestScore)
        {
            best = i;
            bestScore = score;
            bestPlaces = places;
            rival = nullptr;
        }
        else if (best && score == bestScore && score.second && places != bestPlaces)
        {
            rival = &row;
        }
    }
    if (best && rival != nullptr)
    {
        Fail(Locate(sink.name, rival->line->number) +
                 "the names stand in other columns than on line ",
             Concat(grid.rows[*best].line->number, "; choose the columns by their numbers"));
    }
    return best;
}

/// A name for each cell of a row of data.
std::vector<std::string>
AlignNames(const Layout& layout, const GridRow& header, RowSink& sink)
{
    const Grid& grid = layout.grid;
    auto names = GetNames(header);
    // A row has such a column only when there is something to say.
    const auto isOptional = [](const std::string& name) {
        const std::string word = FoldCase(name);
        return word.rfind("comment", 0) == 0 || word.rfind("note", 0) == 0 ||
               word.rfind("remark", 0) == 0;
    };
    const bool hasMore = names.size() > grid.width.all &&
                         !std::all_of(names.begin() + grid.width.all, names.end(), isOptional);
    const auto isAsWide = [&](const GridRow& row) {
        return sink.options.ragged && row.HasNumber() && row.kinds.size() == names.size();
    };
    if (layout.SkipsRowNames(header))
    {
        names.insert(names.begin(), "");
        sink.notes.emplace_back("the header is one name short, so column 1 names the rows");
    }
    else if (!grid.width.Fits(header.cells) && (names.size() < grid.width.filled || hasMore) &&
             std::none_of(grid.rows.begin(), grid.rows.end(), isAsWide))
    {
        Fail(Locate(sink.name, header.line->number) + "the header has " +
                 CountOf(names.size(), "name"),
             " for " + CountOf(grid.width.filled, "column") +
                 ", so choose the columns by their numbers: ",
             layout.DescribeColumns());
    }
    return names;
}

std::vector<Column>
FindColumns(const Layout& layout,
            std::optional<size_t> header,
            const std::string& labels,
            RowSink& sink)
{
    auto names = header ? AlignNames(layout, layout.grid.rows[*header], sink) : layout.GuessNames();
    names.resize(std::max(names.size(), layout.grid.width.all));
    const std::string description = layout.DescribeColumns() + (header ? "" : labels);
    const auto find = [&](const Column& request) {
        names.resize(std::max(names.size(), sink.options.ragged ? request.number : 0));
        const size_t place = FindColumn(sink.name, names, request, description);
        return Column{place + 1, names[place], !request.name.empty()};
    };
    const auto time = sink.time.empty() ? std::nullopt : std::optional(find(sink.time[0]));
    std::vector<Column> columns;
    std::transform(sink.requests.begin(), sink.requests.end(), std::back_inserter(columns), find);
    if (columns.empty())
    {
        // The only column of numbers, besides the time
        auto places = layout.FindNumberColumns(1);
        if (places.size() > 1 && time)
        {
            places.erase(std::remove(places.begin(), places.end(), time->number - 1), places.end());
        }
        if (places.size() != 1)
        {
            Fail(sink.name + " has " + CountOf(places.size(), "column") + " of numbers: ",
                 description + Spell("; choose with {columns}"));
        }
        columns.push_back(find({places[0] + 1, "", false}));
    }
    if (time)
    {
        columns.push_back(*time);
    }
    return columns;
}

} // namespace

void
ReadTextRows(TextInput input, RowSink& sink)
{
    const std::string& name = sink.name;
    const VdbTraceOptions& given = sink.options;
    Requests& requests = sink.requests;
    const ColumnOptions options = ToColumnOptions(given, requests);
    LineReader lines(std::move(input), options);
    std::vector<TextLine>& head = lines.head;
    RewriteArffHeader(head);
    const Brackets brackets(head);
    Grid grid = SplitLines(head, options, sink);

    // A name that looks like a range, such as the band 400-500, needs no quotes.
    const Requests literal = ParseColumnRequests(given.columns, false, "columns");
    const auto isName = [&](const auto& one) { return FindRowWith(grid, {one}, sink).has_value(); };
    if (literal.size() != requests.size() && std::all_of(literal.begin(), literal.end(), isName))
    {
        requests = literal;
    }
    Requests all = requests;
    all.insert(all.end(), sink.time.begin(), sink.time.end());

    // A name that labels numbers is no column's, unless they all stand above a header that has it.
    const auto named = std::find_if(requests.begin(), requests.end(), [](const auto& one) {
        return one.number == 0;
    });
    const auto labelled = named == requests.end()
                              ? std::vector<size_t>()
                              : FindLabelledLines(head, named->name, grid.separator, sink);
    const auto isLog = [&] {
        const auto first = FindRowWith(grid, {*named}, sink);
        const bool hasRowsBelow =
            grid.body.size() > 1 || (grid.body.size() == 1 && grid.body[0] > labelled.back());
        return !first || (labelled.back() >= *first && (labelled.size() > 1 || !hasRowsBelow));
    };
    const auto isMarked = [&](size_t i) {
        return head[i].text.find_first_of(":=") != std::string::npos &&
               grid.IsTypical(grid.rows[i]);
    };
    if (!labelled.empty() &&
        (std::count_if(labelled.begin(), labelled.end(), isMarked) > 2 || isLog()))
    {
        ReadLogRows(lines, all, grid.separator, sink);
        return;
    }

    const auto header = FindRowWith(grid, all, sink);
    const std::string labels = DescribeLabels(head, grid.separator);
    const auto isHeader = [&grid](const GridRow& row) { return grid.CouldBeHeader(row); };
    if (named != requests.end() && !header && !labels.empty() &&
        std::none_of(grid.rows.begin(), grid.rows.end(), isHeader))
    {
        Fail(name, " has no column ", Quote(named->name), labels);
    }
    const Layout layout = FindLayout(name, std::move(grid), header, options);
    ReadTableRows(lines, layout, brackets, FindColumns(layout, header, labels, sink), sink);
}

} // namespace ns3::vdb
