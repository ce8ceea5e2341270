// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-cells.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using namespace std::string_view_literals;

constexpr std::string_view BLANKS = " \t\v\f\0"sv;
constexpr std::string_view NO_BREAK_SPACE = "\xC2\xA0";
constexpr std::string_view NARROW_NO_BREAK_SPACE = "\xE2\x80\xAF";
constexpr std::string_view THIN_SPACE = "\xE2\x80\x89";
constexpr std::string_view APOSTROPHE = "\xE2\x80\x99";
constexpr std::string_view MINUS_SIGN = "\xE2\x88\x92";
constexpr std::string_view EN_DASH = "\xE2\x80\x93";

bool
IsBlank(char c)
{
    return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\0';
}

/// Removes `start` from the text, if it starts so.
bool
Take(std::string_view& text, std::string_view start)
{
    const bool isThere = text.substr(0, start.size()) == start;
    text.remove_prefix(isThere ? start.size() : 0);
    return isThere;
}

std::string_view
TakeDigits(std::string_view& text)
{
    const size_t size = std::find_if_not(text.begin(), text.end(), IsDigit) - text.begin();
    const std::string_view digits = text.substr(0, size);
    text.remove_prefix(size);
    return digits;
}

void
TakeSign(std::string_view& text, std::string& plain)
{
    if (Take(text, "-") || Take(text, MINUS_SIGN) || Take(text, EN_DASH))
    {
        plain += '-';
    }
    else
    {
        Take(text, "+");
    }
}

std::string_view
TrimBlanks(std::string_view text)
{
    while (!text.empty() && (IsBlank(text.front()) || text.substr(0, 2) == NO_BREAK_SPACE))
    {
        text.remove_prefix(IsBlank(text.front()) ? 1 : 2);
    }
    while (!text.empty() && (IsBlank(text.back()) ||
                             (text.size() > 1 && text.substr(text.size() - 2) == NO_BREAK_SPACE)))
    {
        text.remove_suffix(IsBlank(text.back()) ? 1 : 2);
    }
    return text;
}

/// Drops a remark after the last number, and a ';' or ',' that only closes the row.
std::string_view
DropTrailer(std::string_view line, char separator)
{
    const size_t mark = line.find("# ");
    if (mark != std::string_view::npos && line.find('"', mark) == std::string_view::npos)
    {
        const std::string_view before = TrimBlanks(line.substr(0, mark));
        if (!before.empty() && IsDigit(before.back()) && IsBlank(line[mark - 1]))
        {
            line = before;
        }
    }
    const size_t last = line.find_last_not_of(BLANKS);
    if (last != std::string_view::npos && line[last] != separator &&
        (line[last] == ';' || line[last] == ','))
    {
        line = line.substr(0, last);
    }
    return line;
}

/// The place of the quote that closes the one at `open`, or the end of the line.
size_t
FindClosingQuote(std::string_view line, size_t open)
{
    size_t close = line.find('"', open + 1);
    while (close != std::string_view::npos && line.substr(close, 2) == "\"\"")
    {
        close = line.find('"', close + 2);
    }
    return std::min(close, line.size());
}

/// Moves the digits before the decimal mark to `plain`. Returns false if they are badly grouped.
bool
TakeWholePart(std::string_view& text, char decimalMark, std::string& plain)
{
    const std::string_view first = TakeDigits(text);
    plain += first.empty() ? "0" : first;
    if (text.empty() || text[0] == decimalMark)
    {
        return true;
    }
    const std::string_view other = decimalMark == '.' ? "," : ".";
    for (const auto mark :
         {other, "'"sv, APOSTROPHE, NO_BREAK_SPACE, NARROW_NO_BREAK_SPACE, THIN_SPACE})
    {
        const size_t size = plain.size();
        while (Take(text, mark))
        {
            const std::string_view group = TakeDigits(text);
            if (group.size() != 3 || first.empty() || first.size() > 3 || first[0] == '0')
            {
                return false;
            }
            plain += group;
        }
        if (plain.size() != size)
        {
            return text.empty() || text[0] == decimalMark; // Nobody groups before an exponent.
        }
    }
    return true;
}

std::optional<Numeral>
ReadDecimal(std::string_view text, char decimalMark)
{
    std::string plain;
    TakeSign(text, plain);
    const size_t firstDigit = !text.empty() && text[0] == decimalMark ? 1 : 0;
    if (firstDigit >= text.size() || !IsDigit(text[firstDigit]) ||
        !TakeWholePart(text, decimalMark, plain))
    {
        return std::nullopt;
    }
    if (Take(text, {&decimalMark, 1}))
    {
        const std::string_view fraction = TakeDigits(text);
        plain.append(fraction.empty() ? "" : ".").append(fraction);
    }
    if (Take(text, "e") || Take(text, "E"))
    {
        plain += 'e';
        TakeSign(text, plain);
        plain += TakeDigits(text);
    }
    const auto value = text.empty() ? ToNumber(plain) : std::nullopt;
    return value ? std::optional(Numeral{*value, std::move(plain)}) : std::nullopt;
}

} // namespace

void
SplitCells(std::string_view line, char separator, std::vector<Cell>& cells)
{
    cells.clear();
    line = DropTrailer(line, separator);
    line = separator == ' ' ? TrimBlanks(line) : line;
    // A NUL never separates: it may stand where the middle of a number was lost.
    const auto separates = [separator](char c) {
        return c == separator || (separator == ' ' && c == '\t');
    };
    for (size_t start = 0; start <= line.size();)
    {
        while (start < line.size() && IsBlank(line[start]) &&
               (separator == ' ' || line[start] != separator))
        {
            ++start;
        }
        const bool opens = start < line.size() && line[start] == '"';
        const size_t close = opens ? FindClosingQuote(line, start) : start;
        const size_t end = std::find_if(line.begin() + close, line.end(), separates) - line.begin();
        const std::string_view text = TrimBlanks(line.substr(start, end - start));
        const bool isQuoted = opens && start + text.size() == close + 1;
        std::string_view inner = isQuoted ? TrimBlanks(text.substr(1, text.size() - 2)) : text;
        if (inner.size() > 1 && inner.back() == ';' && IsDigit(inner[inner.size() - 2]))
        {
            inner.remove_suffix(1); // The ';' that closed a row before a spreadsheet saved it again
        }
        cells.push_back({inner, isQuoted});
        start = end + 1;
    }
}

std::string
Unquote(const Cell& cell)
{
    std::string text;
    for (size_t i = 0; i < cell.text.size(); ++i)
    {
        text += cell.text[i];
        i += cell.isQuoted && cell.text[i] == '"' ? 1 : 0;
    }
    return text;
}

size_t
CountFilled(const std::vector<Cell>& cells)
{
    size_t filled = cells.size();
    while (filled > 0 && cells[filled - 1].text.empty())
    {
        --filled;
    }
    return filled;
}

bool
IsEmptyRow(std::string_view line)
{
    // A lone "" is how a writer of CSV marks a missing value in a single column.
    return line != "\"\"" &&
           TrimBlanks(line).find_first_not_of(" \t\0,;|\""sv) == std::string_view::npos;
}

std::optional<std::string_view>
GetComment(std::string_view line)
{
    line = TrimBlanks(line);
    if (line.empty() ||
        (line[0] == '#' && IsMissingValue(line.substr(0, line.find_first_of(" \t,;|")))))
    {
        return std::nullopt;
    }
    if (Take(line, "#") || Take(line, "%") || Take(line, "//") || Take(line, "```"))
    {
        return TrimBlanks(line);
    }
    return std::nullopt;
}

LabelledText
SplitLabel(std::string_view cell)
{
    const size_t mark = cell.empty() || !IsLetter(cell[0]) ? cell.npos : cell.find_first_of(":=");
    if (mark == cell.npos)
    {
        return {{}, cell};
    }
    // In "Monday 10:30" the colon belongs to the time, and "a 1 b=2" holds more than one cell.
    const std::string_view label = TrimBlanks(cell.substr(0, mark));
    const auto opensNumber = [](char a, char b) { return IsBlank(a) && (IsDigit(b) || b == '-'); };
    if (std::adjacent_find(label.begin(), label.end(), opensNumber) != label.end() ||
        label.find_first_of(",;|\t") != label.npos)
    {
        return {{}, cell};
    }
    return {label, TrimBlanks(cell.substr(mark + 1))};
}

std::optional<Numeral>
ReadNumeral(std::string_view text, char decimalMark, bool allowsFractions)
{
    const size_t slash = allowsFractions ? text.find('/') : std::string_view::npos;
    if (slash == std::string_view::npos)
    {
        return ReadDecimal(text, decimalMark);
    }
    const auto above = ReadDecimal(TrimBlanks(text.substr(0, slash)), decimalMark);
    const auto below = ReadDecimal(TrimBlanks(text.substr(slash + 1)), decimalMark);
    if (!above || !below || below->value <= 0 || !std::isfinite(above->value / below->value))
    {
        return std::nullopt;
    }
    return Numeral{above->value / below->value, above->text + '/' + below->text};
}

bool
IsMissingValue(std::string_view text)
{
    static const auto names =
        Split("nan inf infinity \xE2\x88\x9E na n/a null none ovf #n/a #nv #div/0! "
              "#value! #ref! #name? #num! #null! #wert! #zahl!",
              ' ');
    Take(text, "-");
    Take(text, "+");
    // "nA" is a unit, and "Na" an element.
    return text.size() <= 8 && text != "nA" && text != "Na" &&
           std::find(names.begin(), names.end(), FoldCase(text)) != names.end();
}

std::string
FoldCase(std::string_view text)
{
    std::string folded(text);
    for (size_t i = 0; i < folded.size(); ++i)
    {
        const auto byte = static_cast<unsigned char>(folded[i]);
        const bool isAccented = i > 0 && folded[i - 1] == '\xC3' && byte < 0x9F && byte != 0x97;
        if ((byte >= 'A' && byte <= 'Z') || isAccented)
        {
            folded[i] = static_cast<char>(byte | 0x20);
        }
    }
    return folded;
}

bool
IsDigits(std::string_view text)
{
    return !text.empty() && std::all_of(text.begin(), text.end(), IsDigit);
}

} // namespace ns3::vdb
