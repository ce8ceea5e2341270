// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-mismatch.h"

#include "../base/vdb-text.h"
#include "../table/vdb-names.h"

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
    if (madeFor.guarantee != VdbGuarantee::SOURCE)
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
        return "the table was not proved for a potentiometer, whose errors depend on the bits "
               "before";
    }
    return "";
}

} // namespace ns3::vdb
