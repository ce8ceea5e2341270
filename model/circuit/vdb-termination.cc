// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-termination.h"

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

class Switch : public Termination
{
  public:
    explicit Switch(const VdbLink& link)
        : Termination(link),
          m_isLeaky(link.leakageA > GetCircuit().GetLargestLeakageA())
    {
    }

    Setting GetSetting(double /* p */) const override
    {
        Setting setting = GetBaseline();
        setting.slot[1] = GetCircuit().MakeSlot(HUGE_VAL);
        if (m_isLeaky) // The host empties the line, whose fall under a high SCL would be a START.
        {
            setting.slot[1].phase[1] = setting.slot[1].phase[0];
        }
        return setting;
    }

    VdbGain MakeGain(const std::function<double(double)>& savingJ) const override
    {
        return VdbGain::Linear(savingJ(1));
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return m_isLeaky ? VdbPolarity::ONE_TO_ZERO : VdbPolarity::OPEN_DRAIN;
    }

    bool HasMemory() const override
    {
        return m_isLeaky;
    }

  private:
    bool m_isLeaky; ///< A floating line may not hold its level
};

class Curve : public Termination
{
  public:
    explicit Curve(const VdbLink& link)
        : Termination(link),
          m_mostJ(link.curve.empty() ? 0 : link.curve.front().energyJ),
          m_savingJ(MakeCurveSaving(link.curve))
    {
        if (link.GetGate() != VdbGate::NONE)
        {
            Fail("a gate has no meaning with the curve termination, which prices whole slots");
        }
        if (const double p = link.curve.front().p; p > ERROR_FREE)
        {
            Fail("the curve starts at a probability of ",
                 p,
                 ", so it cannot price a bit that must not fail; add a point at 0");
        }
    }

    Setting GetSetting(double p) const override
    {
        Setting setting = Termination::GetBaseline();
        for (Slot& slot : setting.slot)
        {
            slot.riseJPerV = 0;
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
    double m_mostJ;    ///< A bit at the curve's first point
    VdbGain m_savingJ; ///< Against that
};

template <typename Hardware>
std::unique_ptr<Termination>
Make(const VdbLink& link)
{
    return std::make_unique<Hardware>(link);
}

/// What is known of a termination before there is a link.
struct Kind
{
    std::string name;
    std::optional<VdbBusType> bus; ///< Empty for both
    bool hasSwitchPower;           ///< A measured curve includes its own overhead
    std::optional<SettingName> setting;
    std::unique_ptr<Termination> (*make)(const VdbLink&);
};

/// In the order of VdbTermination.
const std::vector<Kind>&
GetKinds()
{
    static const std::vector<Kind> kinds = {
        {"switch", VdbBusType::I2C, true, std::nullopt, Make<Switch>},
        {"potentiometer",
         VdbBusType::I2C,
         true,
         SettingName{"pullups_ohm", "ohm", "pull-up"},
         MakePotentiometer},
        {"curve", std::nullopt, false, std::nullopt, Make<Curve>},
        {"swing", VdbBusType::SPI, false, SettingName{"swings_v", "V", "level"}, MakeSwing},
        {"rate", VdbBusType::I2C, false, SettingName{"low_times_s", "s", "low phase"}, MakeRate}};
    return kinds;
}

const Kind&
GetKind(VdbTermination termination)
{
    return GetKinds().at(static_cast<size_t>(termination));
}

/// The names of the terminations that a bus can have, or of all.
std::vector<std::string>
ListTerminations(std::optional<VdbBusType> bus)
{
    std::vector<std::string> names;
    for (const Kind& kind : GetKinds())
    {
        if (!bus || !kind.bus || bus == kind.bus)
        {
            names.push_back(kind.name);
        }
    }
    return names;
}

} // namespace

std::unique_ptr<Termination>
Termination::Create(const VdbLink& link)
{
    if (!CanApply(link.bus, link.termination))
    {
        Fail("the termination ",
             GetName(link.termination),
             " has no meaning on the bus ",
             GetName(link.bus),
             ". The bus i2c takes ",
             Join(ListTerminations(VdbBusType::I2C), ", "),
             "; the bus spi takes ",
             Join(ListTerminations(VdbBusType::SPI), ", "));
    }
    return GetKind(link.termination).make(link);
}

Termination::Termination(const VdbLink& link)
    : m_link(link)
{
    RequireInRange(link);
    RequireErrorFree(link);
    if (link.bus == VdbBusType::I2C)
    {
        m_circuit.emplace(link);
    }
}

Setting
Termination::GetBaseline() const
{
    return m_circuit ? MakePullupSetting(m_circuit->GetPullupOhm())
                     : MakeLevelSetting(m_link.GetSwingV());
}

bool
Termination::IsAnalogue() const
{
    return false;
}

bool
Termination::HasMemory() const
{
    return false;
}

double
Termination::GetAppliedP(double p, double /* excess */) const
{
    return p;
}

VdbTable
Termination::Apply(const VdbTable& table, double excess) const
{
    std::vector<double> applied = table.GetProbabilities();
    for (double& p : applied)
    {
        p = GetAppliedP(p, excess);
    }
    return {table.GetProblem(), applied};
}

const VdbLink&
Termination::GetLink() const
{
    return m_link;
}

const Circuit&
Termination::GetCircuit() const
{
    if (!m_circuit)
    {
        Fail("only I2C has an RC circuit");
    }
    return *m_circuit;
}

Setting
Termination::MakePullupSetting(double ohm) const
{
    const Slot slot = GetCircuit().MakeSlot(ohm);
    return {{slot, GetCircuit().MakeMisreadSlot(ohm, slot.lowNs)}, ohm};
}

Setting
Termination::MakeLevelSetting(double levelV) const
{
    const Slot slot = MakePushPullSlot(m_link, levelV);
    return {{slot, slot}, levelV};
}

Slot
MakePushPullSlot(const VdbLink& link, double levelV)
{
    // The charge comes from the supply through a linear regulator, whatever the level.
    Slot slot;
    slot.levelV = levelV;
    slot.riseJPerV = link.capacitanceF * link.vddV;
    return slot;
}

VdbGain
MakeCurveSaving(const std::vector<VdbLink::CurvePoint>& curve)
{
    if (curve.size() < 2)
    {
        Fail("the curve termination needs a measured curve of at least two points");
    }
    const double mostJ = curve.front().energyJ;
    std::vector<VdbGain::Point> saving;
    VdbLink::CurvePoint before{-1, mostJ};
    for (const auto& point : curve)
    {
        if (!(point.p > before.p && point.energyJ <= before.energyJ && point.energyJ >= 0))
        {
            Fail("along a curve, probability must rise and energy must neither rise nor be "
                 "negative; point ",
                 saving.size() + 1,
                 " breaks that");
        }
        saving.push_back({point.p, mostJ - point.energyJ});
        before = point;
    }
    return VdbGain(saving);
}

void
RequireSupport(const Termination& termination, const VdbProblem& problem)
{
    if (problem.draws == VdbDraws::DITHERED)
    {
        Fail("a dithered table is for payloads that the codec packs; on a bus, draws are "
             "independent or nested");
    }
    if (termination.IsAnalogue() && problem.GetMaxFlips() < problem.format.GetBits())
    {
        Fail("max-flips cannot be kept with the ",
             GetName(termination.GetLink().termination),
             " termination, whose errors come from noise");
    }
    if (termination.IsAnalogue() && problem.draws == VdbDraws::NESTED)
    {
        Fail(
            "draws cannot be nested with the ",
            GetName(termination.GetLink().termination),
            " termination, whose errors come from noise; that takes the switch on I2C, or a curve");
    }
}

double
GetSwitchPowerW(const VdbLink& link, bool hasTable)
{
    const bool hasOnSda =
        link.GetGate() != VdbGate::NONE || (hasTable && GetKind(link.termination).hasSwitchPower);
    return link.switchPowerW * ((hasOnSda ? 1 : 0) + (link.GetGate() == VdbGate::BOTH ? 1 : 0));
}

bool
KeepsHostBusy(const VdbLink& link, const VdbTable& table)
{
    const std::vector<double>& p = table.GetProbabilities();
    return GetSettingName(link.termination) || *std::max_element(p.begin(), p.end()) > 0;
}

bool
CanApply(VdbBusType bus, VdbTermination termination)
{
    return GetKind(termination).bus.value_or(bus) == bus;
}

std::optional<SettingName>
GetSettingName(VdbTermination termination)
{
    return GetKind(termination).setting;
}

const std::string&
GetName(VdbTermination termination)
{
    return GetKind(termination).name;
}

VdbTermination
ParseTermination(std::string_view name, std::string_view what)
{
    return static_cast<VdbTermination>(ParseChoice(name, what, ListTerminations(std::nullopt)));
}

} // namespace ns3::vdb
