// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ROW_READER_H
#define VDB_ROW_READER_H

#include "../../../model/columns/vdb-decimal-mark.h"
#include "vdb-text-rows.h"

namespace ns3::vdb
{

/// What the readers of tables and logs share: they put the numbers of the line in hand, decimal or
/// hexadecimal, into a row. A function that returns a string gives the row's fault, or nothing.
class RowReader
{
  protected:
    RowReader(LineReader& lines, std::vector<Column> columns, RowSink& sink);

    /// The quick way for a bare decimal that ends at `stop` or at `end`. Returns that place, or
    /// null for all that ReadNumber() must look at.
    const char* ReadPlain(size_t column, const char* next, const char* end, char stop);
    /// Returns false if the text is not a number.
    bool ReadNumber(size_t column, std::string_view text);
    /// Why the text is not a number; `shown` is it with what surrounds it.
    std::string Explain(size_t column, std::string_view text, std::string_view shown);
    /// Reads the date or the time of day that the line has from `start` on, or else `text`.
    std::string ReadTime(std::string_view start, std::string_view text);
    /// Throws at "2.5-" and "(2.5)", as accountants write -2.5. `number` is a part of `text`.
    void RequirePlainSign(std::string_view text, std::string_view number) const;
    /// After the last line: throws if the rows that were read only happened to have no letter.
    void Finish();

    LineReader& m_lines;
    RowSink& m_sink;
    std::vector<Column> m_columns;
    size_t m_timeColumn; ///< The last, or past it if there is none
    FieldRules m_rules;
    DecimalMark m_mark; ///< To be given the numbers of the first lines, and then told to decide
    std::vector<Number> m_row;

  private:
    /// The last text in a column, if it had only digits or only digits and an E.
    struct Last
    {
        size_t size{0};
        bool hasExponent{false};
    };

    std::vector<Last> m_last;
    uint64_t m_rowsLikeHex{0};
};

} // namespace ns3::vdb

#endif // VDB_ROW_READER_H
