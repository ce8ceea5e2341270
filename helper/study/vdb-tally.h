// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TALLY_H
#define VDB_TALLY_H

#include "vdb-study-link.h"

namespace ns3::vdb
{

/// Whether a problem is about all words together, and not about each column.
bool IsPooled(const VdbProblem& problem);

/// The part, from 0, that a row lies in. Part j of n rows begins at row floor(j n / parts).
inline uint64_t
GetPart(uint64_t row, uint64_t rows, uint64_t parts)
{
    return ((row + 1) * parts - 1) / rows;
}

/// Deviations in which nothing is random, so that a test of them is exact.
class FixedDeviations
{
  public:
    void Add(int64_t sent, int64_t received, uint64_t count = 1);
    /// Whether they keep the bound and the RMSE. It uses them up.
    bool Keep(const VdbProblem& problem);

  private:
    std::vector<std::pair<uint64_t, uint64_t>> m_counts; ///< Those above 0, in no order
    uint64_t m_words{0};
    double m_squares{0};
};

/// The exact verdict on a table, for one field of the samples that a link sends.
VdbExactVerdict CheckRowsSent(const StudyLink& link,
                              const SampleField& field,
                              const VdbTable& table);

/// Sorts the words of one field by trace, column and part, and gives the verdict on them.
class Tally
{
  public:
    /// The field must outlive it.
    Tally(const SampleField& field, VdbProblem problem);

    /// Counts the next sample. Samples go round the traces in order.
    void Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& received);

    /// Adds the field, one of so many, to the result's deviations, columns and verdict.
    void Judge(VdbResult& result, size_t fields) const;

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
