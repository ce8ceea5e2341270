// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_MAKER_H
#define VDB_WORD_MAKER_H

#include "vdb-times.h"

#include "ns3/vdb-trace.h"

#include <limits>

namespace ns3::vdb
{

/// Scales numbers to words, and notes whatever shows that the options do not suit them.
class WordMaker
{
  public:
    WordMaker(const VdbWordFormat& format, const VdbTraceOptions& options, size_t columns);

    /// Makes `sample` of the first numbers of a row, which it wraps if they are two's complement.
    /// Returns the first column whose value does not fit and is clipped, or -1.
    std::ptrdiff_t Make(std::vector<Number>& row);

    /// The value of a number as two's complement, which a program may have extended to its own 16
    /// or 32 bits.
    double Wrap(double number) const;

    /// Why a number does not fit, to follow its place in a message.
    std::string ExplainMisfit(double number) const;
    /// After the last row: throws if the numbers are not counts, and no scale was given for them.
    void RequireCounts(const std::string& name) const;
    /// "words from -5 to 3".
    std::string Describe() const;

    std::vector<int64_t> sample; ///< The words of the last row

  private:
    struct Range
    {
        double least{std::numeric_limits<double>::infinity()};
        double most{-std::numeric_limits<double>::infinity()};
    };

    double Scale(double number) const;
    Range GetRange() const;

    VdbWordFormat m_format;
    VdbTraceOptions m_options;
    Range m_limits;              ///< Of the format
    std::vector<Range> m_ranges; ///< Of each column's numbers
    double m_mostRounding{0};    ///< In counts
    bool m_areAllHex{true};
    uint64_t m_misfits{0};
};

} // namespace ns3::vdb

#endif // VDB_WORD_MAKER_H
