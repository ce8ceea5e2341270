// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-route.h"

#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/proof/vdb-unproved.h"

#include "ns3/vdb-solver.h"
#include "ns3/vdb-table-warnings.h"

namespace ns3::vdb
{

VdbProblem
Route::Fit(VdbProblem problem) const
{
    problem.polarity = polarity.value_or(problem.polarity);
    return link ? link->Fit(std::move(problem), polarity) : problem;
}

VdbProblem
Route::WithErrors(VdbProblem problem) const
{
    problem.objective = VdbObjective::SUM;
    return Fit(std::move(problem));
}

VdbTable
Route::Solve(const VdbProblem& fitted, const Solver& solver) const
{
    return solver(fitted);
}

std::string
Route::FindDoubt(const VdbTable& table) const
{
    const VdbProblem& problem = table.GetProblem();
    std::string mismatch = FindMismatch(problem, WithErrors(problem));
    if (!mismatch.empty() || !link || polarity || !problem.IsConstrained() ||
        VdbIsMonotone(problem))
    {
        return mismatch;
    }
    const auto hardware = Termination::Create(*link);
    const VdbTable applied = hardware->Apply(table, 0);
    if (hardware->HasMemory() || applied.GetProbabilities() == table.GetProbabilities() ||
        VdbCheck(applied).holds)
    {
        return "";
    }
    return "the link's levels make bits fail less often than the table says, and then it is not "
           "proved to keep its bound; solve it for this link with the energy objective, or under "
           "worst-case or any-data";
}

void
Route::Warn(const VdbTable& table) const
{
    if (const std::string doubt = FindDoubt(table); !doubt.empty())
    {
        WarnOnce(doubt);
    }
    for (const std::string& warning : VdbGetWarnings(table))
    {
        WarnOnce(warning);
    }
}

VdbProblem
WithoutWeights(VdbProblem fitted)
{
    if (fitted.guarantee != VdbGuarantee::SOURCE)
    {
        fitted.source.reset();
        fitted.sources.clear();
    }
    return fitted;
}

} // namespace ns3::vdb
