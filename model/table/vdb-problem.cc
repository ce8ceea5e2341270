// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem.h"

#include "../base/vdb-text.h"

namespace ns3
{

uint32_t
VdbProblem::GetMaxFlips() const
{
    return maxFlips.value_or(format.GetBits());
}

double
VdbProblem::GetMaxP() const
{
    return maxP.value_or(polarity == VdbPolarity::SYMMETRIC ? 0.5 : 1.0);
}

void
VdbProblem::Validate() const
{
    const uint32_t bits = format.GetBits();
    if (GetMaxFlips() < 1 || GetMaxFlips() > bits)
    {
        vdb::Fail("max-flips is ",
                  GetMaxFlips(),
                  ", but must be from 1 to the word's ",
                  bits,
                  " bits");
    }
    if (!(GetMaxP() >= 0 && GetMaxP() <= 1))
    {
        vdb::Fail("max-p is ", GetMaxP(), ", but a probability is from 0 to 1");
    }
    if (source)
    {
        source->Validate(format);
    }
    else if (guarantee == VdbGuarantee::SOURCE)
    {
        vdb::Fail("the source guarantee needs a source: a trace, or uniform");
    }
    const bool usesGains = objective == VdbObjective::GAINS || objective == VdbObjective::ENERGY;
    if (usesGains && gains.size() != bits)
    {
        vdb::Fail("the objective needs a gain for each of ", bits, " bits, but has ", gains.size());
    }
}

} // namespace ns3
