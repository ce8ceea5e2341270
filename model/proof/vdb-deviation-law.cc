// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-deviation-law.h"

#include "../base/vdb-text.h"
#include "vdb-nested-law.h"
#include "vdb-source-law.h"

#include <algorithm>

namespace ns3
{

double
VdbComputeDiscardedShare(const VdbTable& table)
{
    const uint32_t maxFlips = table.GetProblem().GetMaxFlips();
    std::vector<double> exactly(maxFlips + 1);
    exactly[0] = 1;
    double discarded = 0;
    for (const double drawn : table.GetProbabilities())
    {
        discarded += exactly[maxFlips] * drawn;
        for (uint32_t flips = maxFlips; flips > 0; --flips)
        {
            exactly[flips] = exactly[flips] * (1 - drawn) + exactly[flips - 1] * drawn;
        }
        exactly[0] *= 1 - drawn;
    }
    return discarded;
}

std::vector<double>
VdbDeviationLaw(const VdbTable& table, const VdbHistogram& source)
{
    const uint32_t bits = table.GetFormat().GetBits();
    if (bits > VDB_MAX_LAW_BITS)
    {
        vdb::Fail("the exact law is listed up to ", VDB_MAX_LAW_BITS, " bits, not for ", bits);
    }
    const std::vector<double>& p = table.GetProbabilities();
    if (const auto nested = vdb::FindNestedLaw(table, source))
    {
        return nested->GetLaw(p);
    }
    std::vector<double> law = vdb::SourceLaw(table.GetProblem(), source).GetLaw(p);
    law[0] += VdbComputeDiscardedShare(table);
    return law;
}

std::vector<double>
VdbDeviationTail(const VdbTable& table, const VdbHistogram& source)
{
    std::vector<double> tail = vdb::ToTail(VdbDeviationLaw(table, source));
    for (double& probability : tail)
    {
        probability = std::min(probability, 1.0);
    }
    return tail;
}

} // namespace ns3
