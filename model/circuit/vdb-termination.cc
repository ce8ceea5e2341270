// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-termination.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::vdb
{

namespace
{

const std::vector<std::string>&
GetTerminationNames()
{
    static const std::vector<std::string> names = {"switch", "potentiometer", "curve"};
    return names;
}

class Switch : public Termination
{
  public:
    explicit Switch(const Circuit& circuit)
        : Termination(circuit)
    {
    }

    Setting GetSetting(double /* p */) const override
    {
        Setting setting = GetBaseline();
        setting.slot[1] = GetCircuit().MakeSlot(HUGE_VAL);
        return setting;
    }

    VdbGain MakeGain(const std::function<double(double)>& savingJ) const override
    {
        return VdbGain::Linear(savingJ(1));
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return VdbPolarity::OPEN_DRAIN;
    }
};

class Potentiometer : public Termination
{
  public:
    explicit Potentiometer(const Circuit& circuit)
        : Termination(circuit)
    {
        const VdbLink& link = circuit.GetLink();
        if (link.taps < 2 || link.taps > 4096 ||
            !(link.potentiometerOhm >= 1 && link.potentiometerOhm <= 1e9))
        {
            Fail("a potentiometer has 2 to 4096 taps and 1 ohm to 1 Gohm, not ",
                 link.taps,
                 " taps and ",
                 FormatSi(link.potentiometerOhm, "ohm"));
        }
        // The ordinary pull-up serves where no tap is both larger and safe.
        m_ohmByP[0] = circuit.GetPullupOhm();
        for (uint32_t tap = 1; tap < link.taps; ++tap)
        {
            const double ohm = link.potentiometerOhm * tap / link.taps;
            if (ohm > circuit.GetPullupOhm())
            {
                m_ohmByP[circuit.GetMisreadProbability(circuit.MakeSlot(ohm).sampleDecay)] = ohm;
            }
        }
    }

    Setting GetSetting(double p) const override
    {
        return MakeFixedSetting(std::prev(m_ohmByP.upper_bound(p))->second);
    }

    VdbGain MakeGain(const std::function<double(double)>& savingJ) const override
    {
        std::vector<VdbGain::Point> stairs = {{0, savingJ(0)}};
        for (auto tap = std::next(m_ohmByP.begin()); tap != m_ohmByP.end(); ++tap)
        {
            const double belowJ = stairs.back().gain;
            stairs.push_back({tap->first, belowJ});
            stairs.push_back({tap->first, std::max(belowJ, savingJ(tap->first))});
        }
        return VdbGain(stairs);
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return VdbPolarity::ONE_TO_ZERO;
    }

    bool IsAnalogue() const override
    {
        return true;
    }

  private:
    std::map<double, double> m_ohmByP; ///< By how often a rise from low is misread
};

class Curve : public Termination
{
  public:
    explicit Curve(const Circuit& circuit)
        : Termination(circuit),
          m_mostJ(GetPoints().empty() ? 0 : GetPoints().front().energyJ),
          m_savingJ(MakeSaving())
    {
    }

    Setting GetSetting(double p) const override
    {
        Setting setting = MakeFixedSetting(GetCircuit().GetPullupOhm());
        for (Slot& slot : setting.slot)
        {
            for (Phase& phase : slot.phase)
            {
                phase.fixedJ = m_mostJ - m_savingJ(p);
                phase.perDeficitJ = 0;
            }
        }
        return setting;
    }

    Setting GetBaseline() const override
    {
        return GetSetting(0);
    }

    VdbGain MakeGain(const std::function<double(double)>& /* savingJ */) const override
    {
        return m_savingJ;
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return std::nullopt;
    }

  private:
    const std::vector<VdbLink::CurvePoint>& GetPoints() const
    {
        return GetCircuit().GetLink().curve;
    }

    VdbGain MakeSaving() const
    {
        if (GetPoints().size() < 2)
        {
            Fail("the curve termination needs a measured curve of at least two points");
        }
        std::vector<VdbGain::Point> saving;
        VdbLink::CurvePoint before{-1, m_mostJ};
        for (const auto& point : GetPoints())
        {
            if (!(point.p > before.p && point.energyJ <= before.energyJ && point.energyJ >= 0))
            {
                Fail("along a curve, probability must rise and energy must neither rise nor be "
                     "negative; point ",
                     saving.size() + 1,
                     " breaks that");
            }
            saving.push_back({point.p, m_mostJ - point.energyJ});
            before = point;
        }
        return VdbGain(saving);
    }

    double m_mostJ;    ///< A bit at the curve's first point
    VdbGain m_savingJ; ///< Against that
};

} // namespace

std::unique_ptr<Termination>
Termination::Create(const Circuit& circuit)
{
    switch (circuit.GetLink().termination)
    {
    case VdbTermination::POTENTIOMETER:
        return std::make_unique<Potentiometer>(circuit);
    case VdbTermination::CURVE:
        return std::make_unique<Curve>(circuit);
    case VdbTermination::SWITCH:
        break;
    }
    return std::make_unique<Switch>(circuit);
}

Termination::Termination(const Circuit& circuit)
    : m_circuit(circuit)
{
    if (circuit.GetPullupOhm() > circuit.GetLargestErrorFreePullupOhm())
    {
        Fail("with a pull-up of ",
             FormatSi(circuit.GetPullupOhm(), "ohm"),
             " the rise time is so long that addresses and the clock would be misread; at this "
             "clock, capacitance and noise the largest error-free pull-up is ",
             FormatSi(circuit.GetLargestErrorFreePullupOhm(), "ohm"));
    }
}

Setting
Termination::GetBaseline() const
{
    return MakeFixedSetting(m_circuit.GetPullupOhm());
}

bool
Termination::IsAnalogue() const
{
    return false;
}

const Circuit&
Termination::GetCircuit() const
{
    return m_circuit;
}

Setting
Termination::MakeFixedSetting(double pullupOhm) const
{
    const Slot slot = m_circuit.MakeSlot(pullupOhm);
    return {{slot, slot}, pullupOhm};
}

void
RequireSupport(const Termination& termination, const VdbProblem& problem)
{
    if (termination.IsAnalogue() && problem.GetMaxFlips() < problem.format.GetBits())
    {
        Fail("max-flips cannot be kept with a potentiometer, whose errors come from noise");
    }
}

double
GetSwitchPowerW(const VdbLink& link)
{
    // A measured curve includes its own overhead.
    return link.termination == VdbTermination::CURVE ? 0 : link.switchPowerW;
}

const std::string&
GetName(VdbTermination termination)
{
    return GetTerminationNames().at(static_cast<size_t>(termination));
}

VdbTermination
ParseTermination(std::string_view name, std::string_view what)
{
    return static_cast<VdbTermination>(ParseChoice(name, what, GetTerminationNames()));
}

} // namespace ns3::vdb
