// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-unproved.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../table/vdb-names.h"

#include "ns3/vdb-check.h"

namespace ns3::vdb
{

std::string
FindMismatch(const VdbProblem& madeFor, const VdbProblem& actual)
{
    if (madeFor.guarantee != VdbGuarantee::SOURCE && madeFor.guarantee != VdbGuarantee::ANY_DATA)
    {
        return "";
    }
    const bool isNested = madeFor.draws == VdbDraws::NESTED;
    // A receiver of nested draws asks only whether a line that stays high shows it cut bits, and a
    // table for any data without that help holds with it.
    const bool wasShielded = madeFor.polarity == VdbPolarity::OPEN_DRAIN;
    const bool isCovered =
        isNested && (wasShielded == (actual.polarity == VdbPolarity::OPEN_DRAIN) ||
                     (!wasShielded && madeFor.guarantee == VdbGuarantee::ANY_DATA));
    if (madeFor.polarity != actual.polarity && !isCovered)
    {
        return Concat("the table was proved for the polarity ",
                      GetName(madeFor.polarity),
                      ", but here errors are ",
                      GetName(actual.polarity));
    }
    if (actual.unsignedLoss && !isNested && madeFor.format.IsSigned() && !madeFor.unsignedLoss)
    {
        return "the table was not proved for a potentiometer, a shortened phase or a leaking line, "
               "whose errors depend on the bits before";
    }
    return "";
}

void
WarnIfUnproved(const VdbTable& table, const std::string& name)
{
    if (table.GetProof() || !table.GetProblem().IsConstrained())
    {
        return;
    }
    try
    {
        if (const VdbVerdict verdict = VdbCheck(table); !verdict.holds)
        {
            WarnOnce(name + (verdict.isRefuted ? " breaks" : " is not proved to keep") +
                     " its own bound");
        }
    }
    catch (const VdbError& error)
    {
        WarnOnce(name + " has no proof, and cannot be checked: " + error.what());
    }
}

} // namespace ns3::vdb
