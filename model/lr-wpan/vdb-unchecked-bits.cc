// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-unchecked-bits.h"

#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// The most by which the CRC multiplies the chance that a checked bit is wrong in a kept frame.
double
EncloseMissFactor(double p)
{
    // Frames that fail the check are sent again, so misses weigh more among those that are kept.
    constexpr int MOST_SYMBOLS = 2 * (6 + 127);
    const double symbolIsRight = AddDown(1, -MulUp(p, 15.0 / 8));
    double frameIsIntact = 1;
    for (int symbol = 0; symbol < MOST_SYMBOLS; ++symbol)
    {
        frameIsIntact = MulDown(frameIsIntact, symbolIsRight);
    }
    const double miss = std::ldexp(1, -8 * static_cast<int>(CHECK_BYTES));
    return frameIsIntact > miss ? DivUp(miss, frameIsIntact) : 1;
}

/// A word whose highest wrong bit is i is off by at most 2^(i+1) - 1.
bool
KeepsProblem(const VdbProblem& problem, uint32_t unchecked, double p, double checkedP)
{
    double tail = 0;
    double meanSquare = 0;
    for (uint32_t bit = problem.format.GetBits(); bit-- > 0;)
    {
        const uint64_t most = (uint64_t{2} << bit) - 1;
        const double chance = bit < unchecked ? p : checkedP;
        tail = std::min(1.0, AddUp(tail, chance));
        meanSquare = AddUp(meanSquare, MulUp(chance, MulUp(most, most)));
        for (const VdbBound* bound : {&problem.bound, &problem.safety})
        {
            if (bound->IsSet() && tail > BoundForm::Of(*bound).Enclose(most - 1).lo)
            {
                return false;
            }
        }
    }
    return !problem.maxRmse || meanSquare <= MulDown(*problem.maxRmse, *problem.maxRmse);
}

} // namespace

uint32_t
RequireUncheckedBits(const VdbProblem& problem, double p, uint32_t hops)
{
    if (!(p > 0 && p <= 0.5) || hops == 0)
    {
        Fail("damaged frames are kept on at least one hop, up to a chance of a wrong bit that is "
             "above 0 and at most 0.5; not on ",
             hops,
             " up to ",
             p);
    }
    if (!problem.IsConstrained())
    {
        Fail("keeping damaged frames needs a bound or an RMSE to keep");
    }
    const double pathP = hops == 1 ? p : MulUp(p, hops);
    const double checkedP = MulUp(pathP, EncloseMissFactor(p));
    uint32_t bits = problem.format.GetBits();
    while (bits > 0 && !KeepsProblem(problem, bits, pathP, checkedP))
    {
        --bits;
    }
    if (bits == 0)
    {
        Fail("no bit can travel unchecked where the chance of a wrong bit is ",
             p,
             ". A lower chance may do, unless the bound all but forbids some error: a CRC of ",
             8 * CHECK_BYTES,
             " bits misses a few, in any bit");
    }
    return bits;
}

std::vector<uint8_t>
MaskLowBits(const VdbWordFormat& format, uint32_t bits)
{
    std::vector<uint8_t> mask(format.GetBytes());
    for (uint32_t bit = 0; bit < bits; ++bit)
    {
        const uint32_t slot = format.GetSlot(bit);
        mask[slot / 8] |= 0x80 >> (slot % 8);
    }
    return mask;
}

} // namespace ns3::vdb
