// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-dither.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

uint32_t
GetLargestStep(const VdbWordFormat& format)
{
    return std::min<int64_t>(format.GetMax() - format.GetMin(), DRAW_NUMBERS - 1);
}

double
RoundDownToNumbers(double p)
{
    return std::floor(p * DRAW_NUMBERS) / DRAW_NUMBERS;
}

double
GetDrawnShare(uint32_t step, double share)
{
    // An even step has no middle, so each dither is drawn twice, and rounds once each way.
    const uint32_t cycle = step % 2 == 0 ? 2 * step : step;
    const auto numbers = static_cast<uint32_t>(share * DRAW_NUMBERS);
    return static_cast<double>(numbers - numbers % cycle) / DRAW_NUMBERS;
}

std::vector<VdbStep>
RoundToNumbers(std::vector<VdbStep> steps, const VdbWordFormat& format)
{
    uint32_t last = 0;
    double sum = 0;
    double rest = 1;
    for (auto& [step, share] : steps)
    {
        if (step <= last || step > GetLargestStep(format))
        {
            Fail("a step is ", step, ", but steps must rise from 1 to ", GetLargestStep(format));
        }
        // Decimals that sum to 1 may pass it as doubles, though not by one of the numbers.
        sum += share;
        if (!(share >= 0 && sum < 1 + 0.5 / DRAW_NUMBERS))
        {
            Fail("the share of step ", step, " is negative, or takes the sum of shares above 1");
        }
        share = step == 1 ? 0 : GetDrawnShare(step, share);
        rest -= share;
        last = step;
    }
    steps.insert(steps.begin(), {1, rest});
    const auto isNeverDrawn = [](const VdbStep& each) { return each.share == 0; };
    steps.erase(std::remove_if(steps.begin(), steps.end(), isNeverDrawn), steps.end());
    return steps;
}

} // namespace ns3::vdb
