// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_MAKER_H
#define VDB_WORD_MAKER_H

#include "../../model/columns/vdb-refusal.h"
#include "vdb-trace.h"

#include <algorithm>
#include <limits>

namespace ns3::vdb
{

/// A number from a file.
struct Number
{
    double value{0};
    bool isHex{false};   ///< It is a pattern of bits, which a signed word takes as two's complement
    bool isClock{false}; ///< It is a time of day in seconds
};

/// The least and the greatest of some numbers.
struct NumberRange
{
    double least{std::numeric_limits<double>::infinity()};
    double most{-std::numeric_limits<double>::infinity()};

    void Add(double number)
    {
        least = std::min(least, number);
        most = std::max(most, number);
    }
};

/// Scales numbers to words, and notes whatever shows that the options do not suit them.
class WordMaker
{
  public:
    /// Without `keepsWords` it only judges.
    WordMaker(const VdbWordFormat& format,
              const VdbTraceOptions& options,
              size_t columns,
              bool keepsWords);

    /// Adds a row; numbers past its columns are ignored. `place` is its line, or else its count.
    void Add(const std::vector<Number>& row, uint64_t place);

    /**
     * Throws a Refusal if a value does not fit, unless clipping is allowed.
     *
     * @param where the start of a message, up to the place: "walk.csv, line "
     * @param titles what messages call the columns
     */
    void RequireFit(const std::string& where, const std::vector<std::string>& titles) const;

    /// Why the words may not be what they seem, with the remedy for each.
    std::vector<Refusal> ListDoubts(const std::string& name) const;

    uint64_t GetClipped() const;
    /// "words from -5 to 3".
    std::string Describe() const;
    std::vector<int64_t> TakeWords();

  private:
    /// Sums are taken about the column's first value, which keeps them accurate.
    struct ColumnSums
    {
        double first{0};
        double sum{0};
        double squares{0};
        NumberRange later; ///< Of the rows after m_leading
    };

    struct LeadingRow
    {
        uint64_t place;
        std::vector<double> numbers;
    };

    double Wrap(double number) const;
    size_t CountStrayRows(double spans) const;
    std::vector<Remedy> ListRemedies() const;

    VdbWordFormat m_format;
    VdbTraceOptions m_options;
    bool m_keepsWords;
    double m_least; ///< Of the format
    double m_most;
    /// Each word less m_least. One growing vector would need twice the memory while it moves.
    std::vector<std::vector<uint32_t>> m_blocks;
    std::vector<ColumnSums> m_columns;
    std::vector<LeadingRow> m_leading; ///< The first few, which may be a header of numbers
    uint64_t m_rows{0};
    bool m_areAllHex{true};
    NumberRange m_range;
    NumberRange m_misfitRange;
    double m_greatestFit{0}; ///< Among the numbers that fit
    double m_roundingSquares{0};
    uint64_t m_misfits{0};
    uint64_t m_lastMisfitRow{0}; ///< From 0
    uint64_t m_firstMisfitPlace{0};
    size_t m_firstMisfitColumn{0};
    double m_firstMisfit{0};
};

} // namespace ns3::vdb

#endif // VDB_WORD_MAKER_H
