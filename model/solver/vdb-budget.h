// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUDGET_H
#define VDB_BUDGET_H

#include "../proof/vdb-requirement.h"

#include "ns3/vdb-solver.h"

#include <chrono>

namespace ns3::vdb
{

/// Says when a search must end, and when to report on it.
class Budget
{
  public:
    /// Starts the clock. Throws if an option is out of range.
    explicit Budget(const VdbSolverOptions& options);

    /// Sets what Spend() calls a few times a second, with the seconds so far.
    void SetReporter(std::function<void(double)> reporter);

    /// Counts work. Only the thread that started the search may call this.
    void Spend(Work work);
    Work GetSpent() const;

    /// Whether the time is up or the search was interrupted. Any thread may ask.
    bool IsOver() const;

    /// The most that the proof of one table may cost now. A table with more slack costs less.
    Work GetProofWork() const;

  private:
    double GetElapsedS() const;

    const VdbSolverOptions& m_options;
    std::chrono::steady_clock::time_point m_start;
    std::function<void(double)> m_reporter;
    double m_lastReportS{0};
    Work m_spent{0};
};

} // namespace ns3::vdb

#endif // VDB_BUDGET_H
