// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-mismatch.h"

#include "../base/vdb-text.h"
#include "../table/vdb-names.h"
#include "vdb-termination.h"

#include "ns3/vdb-solver.h"

namespace ns3::vdb
{

VdbProblem
WithErrorsOf(const VdbLink& link, std::optional<VdbPolarity> polarity, VdbProblem problem)
{
    problem.objective = VdbObjective::SUM; // There is no need to work out gains.
    return link.Fit(problem, polarity);
}

std::string
FindMismatch(const VdbProblem& madeFor, const VdbProblem& actual)
{
    if (madeFor.guarantee != VdbGuarantee::SOURCE && madeFor.guarantee != VdbGuarantee::ANY_DATA)
    {
        return "";
    }
    if (madeFor.polarity != actual.polarity)
    {
        return Concat("the table was proved for the polarity ",
                      GetName(madeFor.polarity),
                      ", but here errors are ",
                      GetName(actual.polarity));
    }
    if (actual.unsignedLoss && madeFor.format.IsSigned() && !madeFor.unsignedLoss)
    {
        return "the table was not proved for a potentiometer or a shortened phase, whose errors "
               "depend on the bits before";
    }
    return "";
}

std::string
FindMismatch(const VdbLink& link, const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    const auto hardware = Termination::Create(link);
    if (hardware->HasMemory() || !problem.IsConstrained() || VdbIsMonotone(problem))
    {
        return "";
    }
    const VdbTable applied = hardware->Apply(table, 0);
    if (applied.GetProbabilities() == table.GetProbabilities() || VdbCheck(applied).holds)
    {
        return "";
    }
    return "the link's levels make bits fail less often than the table says, and then it is not "
           "proved to keep its bound; solve it for this link with the energy objective, or under "
           "worst-case or any-data";
}

} // namespace ns3::vdb
