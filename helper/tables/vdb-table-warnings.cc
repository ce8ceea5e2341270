// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-warnings.h"

#include "../../model/base/vdb-text.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/table/vdb-description.h"

#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-solver.h"

namespace ns3
{

using namespace vdb;

namespace
{

/// A table that relies on masking alone is at about 2.
constexpr double FAR_ABOVE = 4;

/// How a table that is only as good as its sources could go far wrong; empty if it cannot.
std::string
FindRiskOnOtherData(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    for (uint32_t bit = problem.format.GetBits(); bit-- > 0;)
    {
        const uint64_t distance = (uint64_t{1} << bit) - 1;
        const double tail = VdbWorstCaseTail(table, distance);
        if (tail > FAR_ABOVE * problem.bound(distance) && tail > 1e-12)
        {
            return Concat("a deviation above ",
                          distance,
                          " can have probability ",
                          FormatRounded(tail, 3),
                          ", where the bound is ",
                          FormatRounded(problem.bound(distance), 3));
        }
    }
    if (const double rmse = GetWorstCaseRmse(table);
        problem.maxRmse && rmse > FAR_ABOVE * *problem.maxRmse)
    {
        return Concat("the RMSE can be ",
                      FormatRounded(rmse, 3),
                      ", where at most ",
                      FormatRounded(*problem.maxRmse, 3),
                      " is asked");
    }
    return "";
}

} // namespace

std::vector<std::string>
VdbGetWarnings(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    std::vector<std::string> warnings;
    if (problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        warnings.emplace_back(PER_DISTANCE_CAVEAT);
    }
    if (const double discarded = VdbComputeDiscardedShare(table); discarded > 0.5)
    {
        warnings.push_back(Concat(Member{"VdbProblem::maxFlips"},
                                  " discards ",
                                  FormatRounded(100 * discarded, 3),
                                  "% of this table's draws, and those save nothing; try a lower ",
                                  Member{"VdbProblem::maxP"}));
    }
    if (problem.guarantee == VdbGuarantee::SOURCE && !problem.safety.IsSet())
    {
        if (const std::string risk = FindRiskOnOtherData(table); !risk.empty())
        {
            warnings.push_back(
                Concat("this table holds only for data like its source. On other data, ",
                       risk,
                       "; ",
                       Member{"VdbProblem::safety"},
                       " limits that"));
        }
    }
    return warnings;
}

} // namespace ns3
