// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-radio.h"

#include "../base/vdb-text.h"
#include "../circuit/vdb-link-limits.h"
#include "../circuit/vdb-termination.h"

#include <boost/math/special_functions/erf.hpp>

#include <algorithm>
#include <cmath>

namespace ns3
{

VdbRadio::VdbRadio()
{
    static const VdbRadio radio = Antipodal(100e-9);
    *this = radio;
}

VdbRadio::VdbRadio(const std::vector<VdbLink::CurvePoint>& curve)
    : m_cleanJ(curve.empty() ? 0 : curve.front().energyJ),
      m_savingJ(std::make_shared<const VdbGain>(vdb::MakeCurveSaving(curve)))
{
    if (curve.front().p > vdb::ERROR_FREE)
    {
        vdb::Fail("a radio's curve needs a clean point, at a probability of at most 1e-12, but "
                  "starts at ",
                  curve.front().p);
    }
}

VdbRadio
VdbRadio::Antipodal(double cleanBitJ, double cleanP)
{
    if (!(cleanBitJ > 0 && std::isfinite(cleanBitJ) && cleanP > 0 && cleanP < 0.5))
    {
        vdb::Fail("VdbRadio::Antipodal() needs an energy above 0 and a probability between 0 and "
                  "0.5, not ",
                  cleanBitJ,
                  " J and ",
                  cleanP);
    }
    // The amplitude falls in equal steps. Chords lie above the curve, so no saving is overstated.
    constexpr int STEPS = 512;
    const double cleanAmplitude = boost::math::erfc_inv(2 * cleanP);
    std::vector<VdbLink::CurvePoint> curve = {{cleanP, cleanBitJ}};
    for (int step = STEPS - 1; step >= 0; --step)
    {
        const double share = 1.0 * step / STEPS;
        const double p = boost::math::erfc(share * cleanAmplitude) / 2;
        if (p > curve.back().p)
        {
            curve.push_back({p, share * share * cleanBitJ});
        }
    }
    return VdbRadio(curve);
}

void
VdbRadio::SetHeaderRetries(bool hasRetries)
{
    m_hasHeaderRetries = hasRetries;
}

double
VdbRadio::GetBitEnergyJ(double p) const
{
    return m_cleanJ - (*m_savingJ)(p);
}

double
VdbRadio::GetWordEnergyJ(const VdbTable& table) const
{
    if (table.GetProblem().GetMaxFlips() < table.GetFormat().GetBits())
    {
        vdb::Fail("a radio cannot discard noise, so it takes no table with ",
                  vdb::Member{"VdbProblem::maxFlips"});
    }
    double energyJ = 8 * table.GetFormat().GetBytes() * m_cleanJ;
    const bool isNested = table.GetProblem().draws == VdbDraws::NESTED;
    for (const double p : table.GetProbabilities())
    {
        energyJ -= isNested ? p * (*m_savingJ)(1) : (*m_savingJ)(p);
    }
    return energyJ;
}

double
VdbRadio::GetRetriedEnergyJ(uint64_t checkedBits, double restJ) const
{
    // A radio that sends noise for nothing until the CRC happens to hold is no rival.
    const double bits = checkedBits;
    const double mostP = -std::expm1(std::log(0.5) / std::max(bits, 1.0));
    // Along a straight piece of the curve, the cost is least at one end.
    double leastJ = restJ + bits * m_cleanJ;
    for (const VdbGain::Point& point : m_savingJ->GetPoints())
    {
        const double p = std::min(point.p, mostP);
        leastJ = std::min(leastJ, (restJ + bits * GetBitEnergyJ(p)) / std::pow(1 - p, bits));
        if (p == mostP)
        {
            break;
        }
    }
    return leastJ;
}

VdbProblem
VdbRadio::Fit(VdbProblem problem) const
{
    if (problem.objective == VdbObjective::ENERGY)
    {
        const bool isNested = problem.draws == VdbDraws::NESTED;
        problem.gains.assign(problem.format.GetBits(),
                             isNested ? VdbGain::Linear((*m_savingJ)(1)) : *m_savingJ);
    }
    return problem;
}

} // namespace ns3
