// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The terminations that set a quantity in steps, and leave the errors to noise.

#include "../base/vdb-text.h"
#include "vdb-link-limits.h"
#include "vdb-termination.h"

#include <algorithm>
#include <map>

namespace ns3::vdb
{

namespace
{

void
RequireTaps(const VdbLink& link)
{
    RequireWithin("the number of taps", link.taps, 2, 4096);
}

/// Hardware with a list of settings, each of which saves more and fails more than the one before.
class Stepped : public Termination
{
  public:
    Setting GetSetting(double p) const override
    {
        return std::prev(m_byP.upper_bound(p))->second;
    }

    VdbGain MakeGain(const std::function<double(double)>& savingJ) const override
    {
        std::vector<VdbGain::Point> stairs = {{0, savingJ(0)}};
        for (auto step = std::next(m_byP.begin()); step != m_byP.end(); ++step)
        {
            const double belowJ = stairs.back().gain;
            stairs.push_back({step->first, belowJ});
            stairs.push_back({step->first, std::max(belowJ, savingJ(step->first))});
        }
        return VdbGain(stairs);
    }

    bool IsAnalogue() const override
    {
        return true;
    }

    double GetAppliedP(double p, double excess) const override
    {
        return GetP(GetSetting(p).slot[0], excess);
    }

  protected:
    /// The ordinary setting serves where no step is both cheaper and safe.
    explicit Stepped(const VdbLink& link)
        : Termination(link),
          m_byP{{0, Termination::GetBaseline()}}
    {
    }

    /// Adds the next step, and returns how often it fails within the link's tolerance.
    double AddStep(const Setting& setting)
    {
        const double p = GetP(setting.slot[0], GetLink().tolerance);
        m_byP.insert_or_assign(p, setting);
        return p;
    }

  private:
    /// How often, at most, a slot is misread when RC or the noise is larger by a share.
    virtual double GetP(const Slot& slot, double excess) const = 0;

    std::map<double, Setting> m_byP;
};

/// Hardware that reads SDA before it has finished rising.
class SlowRise : public Stepped
{
  public:
    std::optional<VdbPolarity> GetPolarity() const override
    {
        return VdbPolarity::ONE_TO_ZERO;
    }

    bool HasMemory() const override
    {
        return true;
    }

  protected:
    using Stepped::Stepped;

  private:
    double GetP(const Slot& slot, double excess) const final
    {
        const Circuit& circuit = GetCircuit();
        return circuit.GetMisreadProbability(
            circuit.GetRiseDeficit(slot.pullupOhm, slot.lowNs - circuit.GetDataDelayNs(), excess));
    }
};

class Potentiometer : public SlowRise
{
  public:
    explicit Potentiometer(const VdbLink& link)
        : SlowRise(link)
    {
        RequireTaps(link);
        RequireRange("the potentiometer", link.potentiometerOhm, 1, 1e9, "ohm");
        for (uint32_t tap = 1; tap < link.taps; ++tap)
        {
            const double ohm = link.potentiometerOhm * tap / link.taps;
            if (ohm > GetCircuit().GetPullupOhm())
            {
                AddStep(MakePullupSetting(ohm));
            }
        }
    }
};

class Rate : public SlowRise
{
  public:
    explicit Rate(const VdbLink& link)
        : SlowRise(link)
    {
        constexpr int64_t MOST_STEPS = 1024;
        const Circuit& circuit = GetCircuit();
        const int64_t errorFreeNs = circuit.GetShortestErrorFreeLowNs();
        // Any earlier, and the target has not begun its bit: a 0 could be misread too.
        const int64_t leastNs = circuit.GetDataDelayNs() + 1;
        const int64_t stepNs = std::max<int64_t>(errorFreeNs - leastNs, 0) / MOST_STEPS + 1;
        const auto addPhase = [&](int64_t lowNs) {
            const double ohm = circuit.GetPullupOhm();
            return AddStep({{circuit.MakeSlot(ohm, lowNs), circuit.MakeMisreadSlot(ohm, lowNs)},
                            lowNs / 1e9,
                            circuit.GetTiming().GetLowNs() - lowNs});
        };
        // Once every rise is misread, a shorter phase would only be a narrower spike on SCL.
        double p = addPhase(errorFreeNs);
        for (int64_t lowNs = errorFreeNs - stepNs; lowNs >= leastNs && p < 1 - ERROR_FREE;
             lowNs -= stepNs)
        {
            p = addPhase(lowNs);
        }
    }
};

class Swing final : public Stepped
{
  public:
    explicit Swing(const VdbLink& link)
        : Stepped(link)
    {
        RequireTaps(link);
        for (uint32_t tap = link.taps; tap-- > 0;)
        {
            AddStep(MakeLevelSetting(link.GetSwingV() * tap / link.taps));
        }
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return VdbPolarity::SYMMETRIC;
    }

  private:
    double GetP(const Slot& slot, double excess) const override
    {
        // With no level at all, the receiver can only guess, however little noise there is.
        return slot.levelV == 0
                   ? 0.5
                   : GetNoiseProbability(slot.levelV / 2, GetLink().noiseV * (1 + excess));
    }
};

} // namespace

std::unique_ptr<Termination>
MakePotentiometer(const VdbLink& link)
{
    return std::make_unique<Potentiometer>(link);
}

std::unique_ptr<Termination>
MakeRate(const VdbLink& link)
{
    return std::make_unique<Rate>(link);
}

std::unique_ptr<Termination>
MakeSwing(const VdbLink& link)
{
    return std::make_unique<Swing>(link);
}

} // namespace ns3::vdb
