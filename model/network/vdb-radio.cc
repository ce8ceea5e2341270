// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-radio.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../circuit/vdb-termination.h"

#include <boost/math/special_functions/erf.hpp>

#include <cmath>

namespace ns3
{

namespace
{

const VdbRadio&
GetDefaultRadio()
{
    static const VdbRadio radio = VdbRadio::Antipodal(100e-9);
    return radio;
}

/// The saving along a curve, read as a bus reads it.
std::shared_ptr<const VdbGain>
MakeSaving(const std::vector<VdbLink::CurvePoint>& curve)
{
    VdbLink link;
    link.termination = VdbTermination::CURVE;
    link.curve = curve;
    auto saving = std::make_shared<const VdbGain>(vdb::Termination::Create(link)->MakeGain({}));
    for (const std::string& warning : link.GetWarnings())
    {
        vdb::WarnOnce(warning);
    }
    return saving;
}

} // namespace

VdbRadio::VdbRadio()
    : VdbRadio(GetDefaultRadio())
{
}

VdbRadio::VdbRadio(const std::vector<VdbLink::CurvePoint>& curve)
    : m_cleanJ(curve.empty() ? 0 : curve.front().energyJ),
      m_savingJ(MakeSaving(curve))
{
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

double
VdbRadio::GetBitEnergyJ(double p) const
{
    return m_cleanJ - (*m_savingJ)(p);
}

double
VdbRadio::GetWordEnergyJ(const VdbTable& table) const
{
    double energyJ = 8 * table.GetFormat().GetBytes() * m_cleanJ;
    for (const double p : table.GetProbabilities())
    {
        energyJ -= (*m_savingJ)(p);
    }
    return energyJ;
}

VdbProblem
VdbRadio::Fit(VdbProblem problem) const
{
    if (problem.objective == VdbObjective::ENERGY)
    {
        if (problem.GetMaxFlips() < problem.format.GetBits())
        {
            vdb::Fail("a radio cannot discard noise, so its energy objective does not go with "
                      "VdbProblem::maxFlips");
        }
        problem.gains.assign(problem.format.GetBits(), *m_savingJ);
    }
    return problem;
}

} // namespace ns3
