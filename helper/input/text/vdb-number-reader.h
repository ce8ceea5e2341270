// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NUMBER_READER_H
#define VDB_NUMBER_READER_H

#include "../../../model/columns/vdb-decimal-mark.h"
#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-row-sink.h"
#include "../vdb-text-fields.h"

namespace ns3::vdb
{

/// Reads the numbers of the line in hand, in decimal or in hexadecimal. A function that returns a
/// string gives the fault that makes the row bad, or nothing.
class NumberReader
{
  public:
    NumberReader(const LineReader& lines, RowSink& sink, size_t columns);

    /// The quick way for a bare decimal that ends at `stop` or at `end`. Returns that place, or
    /// null for all that Read() must look at.
    const char* ReadPlain(const char* next,
                          const char* end,
                          char stop,
                          size_t column,
                          Number& number);

    /// Returns false if the text is not a number.
    bool Read(std::string_view text, size_t column, Number& number);
    /// Why Read() failed on `text`; `shown` is that with what surrounds it.
    std::string Explain(const Column& column, std::string_view text, std::string_view shown);

    /// Reads a time: the date or the time of day that `rest` starts with, or else the number
    /// `text`.
    std::string ReadTime(const Column& column,
                         std::string_view text,
                         std::string_view rest,
                         Number& number);

    /// Throws at "2.5-" and "(2.5)", as accountants write -2.5. `number` is a part of `text`.
    void RequirePlainSign(std::string_view text, std::string_view number) const;

    /// After the last line: throws if the rows that were read only happened to have no letter.
    void Finish();

    DecimalMark mark; ///< To be given the numbers of the first lines, and then told to decide

  private:
    /// The last text in a column, if it had only digits or only digits and an E.
    struct Last
    {
        size_t size{0};
        bool hasExponent{false};
    };

    const LineReader& m_lines;
    RowSink& m_sink;
    bool m_isHex;
    bool m_isDecimal; ///< The user has said so
    std::vector<Last> m_last;
    uint64_t m_rowsLikeHex{0};
};

} // namespace ns3::vdb

#endif // VDB_NUMBER_READER_H
