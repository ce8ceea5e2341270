// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CELLS_H
#define VDB_CELLS_H

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// @file
/// One line of a file of columns: its cells, and the numbers that they spell.

namespace ns3::vdb
{

/// As a separator: the whole line is one cell.
constexpr char NO_SEPARATOR = '\n';

/// A view into a line.
struct Cell
{
    std::string_view text; ///< Without quotes or the blanks around it
    bool isQuoted{false};
};

/// Splits a line into at least one cell. The separator ' ' stands for any run of blanks.
void SplitCells(std::string_view line, char separator, std::vector<Cell>& cells);

/// The text of a cell, with its doubled quotes made single.
std::string Unquote(const Cell& cell);

/// The number of cells up to the last that is not empty.
size_t CountFilled(const std::vector<Cell>& cells);

/// Whether the line holds nothing but blanks, separators and quotes.
bool IsEmptyRow(std::string_view line);

/// The text of a comment line after its mark, or nothing for another line.
std::optional<std::string_view> GetComment(std::string_view line);

/// A cell such as "ax=12" or "ax: 12", in two.
struct LabelledText
{
    std::string_view label; ///< Empty if there is none
    std::string_view text;
};

LabelledText SplitLabel(std::string_view cell);

/// A number from a cell.
struct Numeral
{
    double value;     ///< The nearest double
    std::string text; ///< Exactly, with a decimal point and no grouping
};

/**
 * The finite number that the text spells if `decimalMark` ('.' or ',') is the decimal mark. The
 * other of the two, an apostrophe or a no-break space may stand between groups of three digits.
 */
std::optional<Numeral> ReadNumeral(std::string_view text, char decimalMark, bool allowsFractions);

/// Whether the text is what programs write for a missing number, such as "NaN" or "#DIV/0!".
bool IsMissingValue(std::string_view text);

/// The text with the capitals of Latin-1 made small.
std::string FoldCase(std::string_view text);

inline bool
IsDigit(char c)
{
    return c >= '0' && c <= '9';
}

/// Any byte of a character beyond ASCII counts as a letter.
inline bool
IsLetter(char c)
{
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c & 0x80) != 0;
}

/// Whether the text is one or more digits and nothing else.
bool IsDigits(std::string_view text);

} // namespace ns3::vdb

#endif // VDB_CELLS_H
