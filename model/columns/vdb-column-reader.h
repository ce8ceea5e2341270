// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COLUMN_READER_H
#define VDB_COLUMN_READER_H

#include "vdb-layout.h"
#include "vdb-text-input.h"

#include <set>

namespace ns3::vdb
{

/**
 * Reads columns of numbers from a text file, a row at a time. The first lines settle the layout;
 * a later row that departs from it is refused with its line, or counted if the options say so.
 */
class ColumnReader
{
  public:
    /// Opens a file ("-" is standard input) and works out its layout.
    ColumnReader(const std::string& path, ColumnOptions options);

    /// Reads a number for each column. Returns false after the last row; throws if there was none.
    bool ReadRow(std::vector<Numeral>& numbers);

    /// The line of the row last read.
    uint64_t GetLineNumber() const;
    /// What messages call the file.
    const std::string& GetName() const;
    /// The columns that are read.
    const std::vector<Column>& GetColumns() const;
    /// The lines that were not read as data, and the choices made, for a person.
    std::string DescribeReading() const;

  private:
    bool ReadFilledLine(TextLine& line);
    void ReadHead();
    bool NextLine();
    /// Each returns what is wrong, or nothing.
    std::string ParseRow(std::vector<Numeral>& numbers);
    std::string ParseCell(const Column& column, Numeral& number);
    void SettleDecimalMark(std::string_view text);

    TextInput m_input;
    ColumnOptions m_options;
    Layout m_layout;
    std::vector<TextLine> m_head;        ///< The lines that settled the layout
    size_t m_next{0};                    ///< In m_head
    std::set<std::string> m_headerLines; ///< A logger that restarts writes them again
    TextLine m_line{0, {}};
    std::vector<Cell> m_cells; ///< Of m_line
    std::string m_lastHeaderLine;
    uint64_t m_rows{0};
    uint64_t m_linesAbove{0};
    uint64_t m_emptyRows{0};
    uint64_t m_comments{0};
    uint64_t m_repeatedHeaders{0};
    uint64_t m_badRows{0};
    uint64_t m_firstBadLine{0};
};

} // namespace ns3::vdb

#endif // VDB_COLUMN_READER_H
