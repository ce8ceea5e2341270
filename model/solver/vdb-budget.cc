// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-budget.h"

#include "../base/vdb-text.h"

namespace ns3::vdb
{

namespace
{

constexpr Work HURRIED_PROOF_WORK = 6000000;
constexpr double REPORT_EVERY_S = 0.2;

} // namespace

Budget::Budget(const VdbSolverOptions& options)
    : m_options(options),
      m_start(std::chrono::steady_clock::now())
{
    RequireWithin("the gap", options.gap, 0, 1);
    if (!(options.timeLimitS >= 0))
    {
        Fail("the time limit is ", options.timeLimitS, " s, but cannot be negative");
    }
}

void
Budget::SetReporter(std::function<void(double)> reporter)
{
    m_reporter = std::move(reporter);
}

void
Budget::Spend(Work work)
{
    m_spent += work;
    if (m_reporter && GetElapsedS() >= m_lastReportS + REPORT_EVERY_S)
    {
        m_lastReportS = GetElapsedS();
        m_reporter(m_lastReportS);
    }
}

Work
Budget::GetSpent() const
{
    return m_spent;
}

bool
Budget::IsOver() const
{
    const double usedS =
        m_options.repeatable ? static_cast<double>(m_spent) / WORK_PER_S : GetElapsedS();
    return usedS >= m_options.timeLimitS || (m_options.interrupt && m_options.interrupt->load());
}

Work
Budget::GetProofWork() const
{
    return IsOver() ? HURRIED_PROOF_WORK : PROOF_WORK;
}

double
Budget::GetElapsedS() const
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_start).count();
}

} // namespace ns3::vdb
