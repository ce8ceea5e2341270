// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TALLY_H
#define VDB_TALLY_H

#include "vdb-study-link.h"

#include "ns3/vdb-sources.h"

namespace ns3::vdb
{

/// What some words break, in a phrase; empty if nothing. Each of its tests has that alarm rate.
std::string FindViolation(const VdbStatistics& words, const VdbProblem& problem, double alarmRate);

/// What a receiver makes of the word in a row and a column of a trace.
using Estimate = std::function<int64_t(const VdbTrace& trace, uint64_t row, uint32_t column)>;

/// Whether such words keep a problem's bound and RMSE. Nothing is random, so the test is exact.
bool KeepsExactly(const SampleField& field, const VdbProblem& problem, const Estimate& estimate);

/// Makes a problem's sources of the words in so many samples, going round the traces.
void SetRowsSent(VdbProblem& problem,
                 const SampleField& field,
                 uint64_t samples,
                 const VdbSourceSplit& split);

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

    /// Gives a run its deviations, columns and verdict. `exact` is empty, or has each field's.
    static void Judge(const std::vector<Tally>& fields,
                      const std::vector<VdbExactVerdict>& exact,
                      VdbResult& result);

  private:
    /// Adds the field, one of so many, and its columns to the result. Returns the sum of the
    /// squared distances of its words from their columns' means.
    double AddField(VdbResult& result, size_t fields) const;

    const SampleField& m_field;
    VdbProblem m_problem;
    uint32_t m_parts;
    uint32_t m_columns;
    std::vector<VdbStatistics> m_cells; ///< By trace, then part, then column
    size_t m_trace{0};                  ///< Of the next sample
    uint64_t m_row{0};                  ///< Likewise
    uint64_t m_rows;                    ///< Of that trace
};

} // namespace ns3::vdb

#endif // VDB_TALLY_H
