// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TALLY_H
#define VDB_TALLY_H

#include "vdb-study-link.h"

namespace ns3::vdb
{

/// Whether a problem is about all words together, and not about each column.
bool IsPooled(const VdbProblem& problem);

/// Sorts the words of one field by trace, column and part, and gives the verdict on them.
class Tally
{
  public:
    /// The field must outlive it.
    Tally(const SampleField& field, VdbProblem problem);

    /// Counts the next sample. Samples go round the traces in order.
    void Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& received);

    /// Fills in the result's deviations, columns and verdict.
    void Judge(VdbResult& result) const;

  private:
    /// Where m_cells has the first column of a part.
    size_t GetFirstCell(size_t trace, uint64_t part) const;

    const SampleField& m_field;
    VdbProblem m_problem;
    uint32_t m_parts;
    uint32_t m_columns;
    std::vector<VdbStatistics> m_cells; ///< By trace, then part, then column
    size_t m_trace{0};                  ///< Of the next sample
    uint64_t m_row{0};                  ///< Likewise
};

} // namespace ns3::vdb

#endif // VDB_TALLY_H
