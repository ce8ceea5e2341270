// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NUMBER_READER_H
#define VDB_NUMBER_READER_H

#include "../../../model/columns/vdb-decimal-mark.h"
#include "../vdb-row-sink.h"
#include "../vdb-text-fields.h"

namespace ns3::vdb
{

/// Reads the numbers of a text file, in decimal or in hexadecimal.
class NumberReader
{
  public:
    NumberReader(RowSink& sink, size_t columns);

    /// To be given the numbers of the first lines, and then told to decide.
    DecimalMark& GetMark();

    /// The quick way for a bare decimal. Returns false for all that Read() must look at.
    bool ReadPlain(std::string_view text, size_t column, Number& number);

    /// Returns false if the text is not a number.
    bool Read(std::string_view text, size_t column, uint64_t line, Number& number);

    /// As Read() for a time, which may also be the time of day that `rest` starts with.
    bool ReadTime(std::string_view text, std::string_view rest, uint64_t line, Number& number);

    /// Accountants write -2.5 as "2.5-", which is refused, or as "(2.5)", which is doubted if
    /// the line `isUsual` and else refused. `number` is a part of `text`.
    std::optional<BadRow> CheckSign(std::string_view text,
                                    std::string_view number,
                                    uint64_t line,
                                    bool isUsual = true);

    /// Why a row is bad in which Read() failed on `text`; `shown` is that with what surrounds it.
    BadRow Explain(const Column& title,
                   size_t column,
                   std::string_view text,
                   std::string_view shown) const;

  private:
    /// The last text in a column, if it had only digits or only digits and an E.
    struct Last
    {
        size_t size{0};
        bool hasExponent{false};
    };

    RowSink& m_sink;
    bool m_hasSeenBrackets{false};
    bool m_isHex;
    bool m_isDecimal; ///< The user has said so
    DecimalMark m_mark;
    std::vector<Last> m_last;
};

} // namespace ns3::vdb

#endif // VDB_NUMBER_READER_H
