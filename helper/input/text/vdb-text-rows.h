// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_ROWS_H
#define VDB_TEXT_ROWS_H

#include "../../../model/columns/vdb-layout.h"
#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-column-requests.h"
#include "../vdb-row-sink.h"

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

/// Reads the numbers that carry the names. Only a time may be chosen by number: it is a cell of
/// the line that has the first name.
void ReadLogRows(LineReader& lines,
                 const std::vector<ColumnRequest>& requests,
                 char separator,
                 RowSink& sink);

} // namespace ns3::vdb

#endif // VDB_TEXT_ROWS_H
