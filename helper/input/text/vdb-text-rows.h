// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_ROWS_H
#define VDB_TEXT_ROWS_H

#include "../../../model/columns/vdb-layout.h"
#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-row-sink.h"
#include "../vdb-text-fields.h"

#include <map>

/// @file
/// The two kinds of text: tables, where a number's place says what it is, and logs, where its
/// label does.

namespace ns3::vdb
{

/// Square brackets around rows, as NumPy prints them. Padding parts them from some numbers and not
/// from others, and then they cannot count as columns.
class Brackets
{
  public:
    /// Drops such brackets from the first lines.
    explicit Brackets(std::vector<TextLine>& head);

    std::string_view Drop(std::string_view line) const;

  private:
    bool m_dropsOpening{false};
    bool m_dropsClosing{false};
};

/// Reads the columns of the rows that the layout describes.
void ReadTableRows(LineReader& lines,
                   const Layout& layout,
                   const Brackets& brackets,
                   std::vector<Column> columns,
                   RowSink& sink);

/// How a name finds its fields. It may be the end of a label: "X" in "Accel X", "H" in "21 C H".
struct Matcher
{
    std::string name;
    NameMatch quality{NameMatch::NONE};
    bool needsWholeLabel{false};
    size_t index{0}; ///< 2 for "spin.2", the second number after the label; then `name` is "spin"

    /// The best match with the label or one of its ends, and whether that is the whole label.
    std::pair<NameMatch, bool> Compare(std::string_view label) const;
    bool Accepts(const TextField& field) const;
};

/// How many numbers each label has.
using LabelCounts = std::map<std::string_view, size_t>;

LabelCounts CountLabels(const std::vector<TextLine>& head, const FieldRules& rules);

/// Settles how a name matches. Its quality is NONE if it does not.
Matcher MakeMatcher(const LabelCounts& labels, const std::string& name);

/// Digits are cut from the end of a word only if the name labels nothing otherwise.
FieldRules ChooseRules(const std::vector<TextLine>& head,
                       const std::string& name,
                       char separator,
                       const RowSink& sink);

/// The lines of the head in which the name labels a number.
std::vector<size_t> FindLabelledLines(const std::vector<TextLine>& head,
                                      const std::string& name,
                                      char separator,
                                      const RowSink& sink);

/// "; its labels are 'x', 'y'", or nothing if no label recurs.
std::string DescribeLabels(const std::vector<TextLine>& head, char separator);

/// Reads the numbers that carry the names. Only a time may be chosen by number: it is a cell of
/// the line that has the first name.
void ReadLogRows(LineReader& lines, std::vector<Column> columns, char separator, RowSink& sink);

} // namespace ns3::vdb

#endif // VDB_TEXT_ROWS_H
