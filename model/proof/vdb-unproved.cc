// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-unproved.h"

#include "../base/vdb-warning.h"

#include "ns3/vdb-error.h"
#include "ns3/vdb-solver.h"

namespace ns3::vdb
{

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
