// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-prediction.h"

#include "vdb-word-driver.h"

#include <algorithm>
#include <numeric>

namespace ns3::vdb
{

namespace
{

int
GetBit(uint32_t byte, uint32_t slot)
{
    return (byte >> (7 - slot % 8)) & 1;
}

/// The outcomes that have some number of drawn bits. Energy and deficit are weighted by chance.
struct Outcomes
{
    double chance{0};
    double energyJ{0};
    double deficit{0};

    void Add(const Outcomes& before, double share, const Phase& phase)
    {
        chance += share * before.chance;
        energyJ += share * (before.energyJ + phase.fixedJ * before.chance +
                            phase.perDeficitJ * before.deficit);
        deficit += share * (phase.decay * before.deficit + phase.reset * before.chance);
    }
};

/// The mean energy of words on a data line.
class Pricer
{
  public:
    Pricer(const Termination& termination, const VdbWordFormat& format, const WordShares& shares)
        : m_termination(termination),
          m_format(format),
          m_shares(shares),
          m_baseline(termination, format)
    {
    }

    virtual ~Pricer() = default;

    /// Of a word, where a draw of more than `maxFlips` bits is discarded.
    virtual double GetWordJ(const WordDriver& driver, uint32_t maxFlips) const = 0;

    /// What one bit saves on a word at the setting for a probability.
    virtual std::function<double(double)> MakeSaving(uint32_t bit) const = 0;

    /// What each bit saves on a word when it is cut, beyond those below it.
    std::vector<double> GetCutSavingsJ() const
    {
        std::vector<double> savingsJ;
        WordDriver driver = m_baseline;
        double beforeJ = GetBaselineJ();
        for (uint32_t bit = 0; bit < m_format.GetBits(); ++bit)
        {
            driver.Set(bit, 1);
            const double afterJ = GetWordJ(driver, m_format.GetBits());
            savingsJ.push_back(beforeJ - afterJ);
            beforeJ = afterJ;
        }
        return savingsJ;
    }

    double GetBaselineJ() const
    {
        return GetWordJ(m_baseline, m_format.GetBits());
    }

  protected:
    const Termination& m_termination;
    const VdbWordFormat m_format;
    const WordShares& m_shares;
    const WordDriver m_baseline;
};

class OpenDrainPricer : public Pricer
{
  public:
    OpenDrainPricer(const Termination& termination,
                    const VdbWordFormat& format,
                    const WordShares& shares)
        : Pricer(termination, format, shares)
    {
        // A NACK lets the line rise the rest of the way, so a rise that was put off is paid there.
        const Circuit& circuit = termination.GetCircuit();
        m_nackJ = circuit.MakeSlot(circuit.GetPullupOhm()).phase[1].perDeficitJ;
        m_lowJPerNs = circuit.DriveOwnScl(1).fixedJ + 1e-9 * circuit.GetLink().activePowerW;
    }

    double GetWordJ(const WordDriver& driver, uint32_t maxFlips) const override
    {
        double energyJ = 0;
        for (uint32_t byte = 0; byte < m_format.GetBytes(); ++byte)
        {
            for (uint32_t value = 0; value < 256; ++value)
            {
                if (const double share = m_shares.ofByte[byte][value]; share > 0)
                {
                    energyJ += share * GetByteJ(driver, maxFlips, byte, value);
                }
            }
            energyJ -= m_lowJPerNs * driver.Send(byte, 0, 0).savedNs;
        }
        return energyJ;
    }

    /// With all other bits at their baseline.
    std::function<double(double)> MakeSaving(uint32_t bit) const override
    {
        if (!m_termination.IsAnalogue())
        {
            return [this, bit](double p) {
                WordDriver driver = m_baseline;
                driver.Set(bit, p);
                return GetBaselineJ() - GetWordJ(driver, m_format.GetBits());
            };
        }
        // There may be thousands of settings, and the energy is linear in the members of each.
        const uint32_t slot = m_format.GetSlot(bit);
        return [this, slot, weights = Weigh(slot)](double p) {
            const Setting setting = m_termination.GetSetting(p);
            double savingJ = m_lowJPerNs * setting.savedNs;
            const Slot& baseline = m_baseline.GetSetting(slot).slot[0];
            for (const int level : {0, 1})
            {
                savingJ +=
                    weights[level].GetSavingJ(baseline.phase[level], setting.slot[0].phase[level]);
            }
            return savingJ +
                   m_termination.GetAppliedP(p, 0) *
                       weights[2].GetSavingJ(setting.slot[0].phase[1], setting.slot[1].phase[1]);
        };
    }

  private:
    /// How much each member of one slot's Phase counts in the mean energy of a word.
    struct Weights
    {
        double ofFixedJ{0};
        double ofPerDeficitJ{0};
        double ofDecayJ{0};

        void Add(double share, double deficit, double laterJ)
        {
            ofFixedJ += share;
            ofPerDeficitJ += share * deficit;
            ofDecayJ += share * deficit * laterJ;
        }

        double GetSavingJ(const Phase& before, const Phase& after) const
        {
            return ofFixedJ * (before.fixedJ - after.fixedJ) +
                   ofPerDeficitJ * (before.perDeficitJ - after.perDeficitJ) +
                   ofDecayJ * (before.decay - after.decay);
        }
    };

    /// When the slot has a 0, when it has a 1, and when it has a 1 that rises from low.
    std::array<Weights, 3> Weigh(uint32_t slot) const
    {
        std::array<Weights, 3> weights;
        for (uint32_t value = 0; value < 256; ++value)
        {
            const auto getPhase = [&](uint32_t other) {
                return m_baseline.GetSetting(other).slot[0].phase[GetBit(value, other)];
            };
            Line line;
            for (uint32_t earlier = slot - slot % 8; earlier < slot; ++earlier)
            {
                line.Pass(getPhase(earlier));
            }
            double laterJ = 0; // What each unit of the deficit that the slot leaves will cost
            for (uint32_t later = slot | 7; later > slot; --later)
            {
                laterJ = getPhase(later).perDeficitJ + getPhase(later).decay * laterJ;
            }
            const double share = m_shares.ofByte[slot / 8][value];
            const int level = GetBit(value, slot);
            weights[level].Add(share, line.deficit, laterJ);
            weights[2].Add(level == 1 && line.deficit == 1 ? share : 0, 1, laterJ);
        }
        return weights;
    }

    /// The mean energy of a byte from `slot` on, where noise picks the bits that are misread.
    /// `afterJ` is what each unit of the deficit that the byte leaves will cost.
    double GetNoisyJ(const WordDriver& driver,
                     uint32_t slot,
                     uint8_t sent,
                     const Line& before,
                     double afterJ) const
    {
        const Setting& setting = driver.GetSetting(slot);
        const int level = GetBit(sent, slot);
        const double p = level * m_termination.GetCircuit().GetMisreadProbability(
                                     before.deficit * setting.slot[0].sampleDecay);
        double energyJ = 0;
        for (const int misread : {0, 1})
        {
            if (const double chance = misread == 1 ? p : 1 - p; chance > 0)
            {
                Line line = before;
                line.Pass(setting.slot[misread].phase[level]);
                energyJ +=
                    chance * (slot % 8 == 7 ? line.energyJ + afterJ * line.deficit
                                            : GetNoisyJ(driver, slot + 1, sent, line, afterJ));
            }
        }
        return energyJ;
    }

    double GetByteJ(const WordDriver& driver, uint32_t maxFlips, uint32_t byte, uint8_t sent) const
    {
        const double afterJ =
            byte + 1 == m_format.GetBytes() ? m_nackJ * m_shares.ofEnding[sent] : 0;
        if (m_termination.IsAnalogue())
        {
            return GetNoisyJ(driver, 8 * byte, sent, Line(), afterJ);
        }
        // The word's other bytes leave this one's line alone, but their draws count towards the
        // cap.
        constexpr Phase ELSEWHERE{0, 0, 1, 0};
        std::vector<Outcomes> byDrawn = {{1, 0, 1}};
        for (uint32_t slot = 0; slot < 8 * m_format.GetBytes(); ++slot)
        {
            const auto phase = [&](int drawn) {
                return slot / 8 == byte
                           ? driver.GetSetting(slot).slot[drawn].phase[GetBit(sent, slot)]
                           : ELSEWHERE;
            };
            const double p = driver.GetP(slot);
            byDrawn.resize(byDrawn.size() + (p > 0 && byDrawn.size() <= maxFlips ? 1 : 0));
            for (size_t drawn = byDrawn.size(); drawn-- > 0;)
            {
                Outcomes next;
                next.Add(byDrawn[drawn], 1 - p, phase(0));
                next.Add(drawn > 0 ? byDrawn[drawn - 1] : Outcomes(), p, phase(1));
                byDrawn[drawn] = next;
            }
        }
        // A draw past the cap is discarded, and the word goes clean.
        const Line clean = driver.Send(byte, sent, 0).line;
        const double cleanJ = clean.energyJ + afterJ * clean.deficit;
        double energyJ = cleanJ;
        for (const Outcomes& kept : byDrawn)
        {
            energyJ += kept.energyJ + afterJ * kept.deficit - kept.chance * cleanJ;
        }
        return energyJ;
    }

    double m_nackJ;     ///< For each unit of deficit that a read leaves
    double m_lowJPerNs; ///< What SCL and the chips draw during a low phase
};

class PushPullPricer : public Pricer
{
  public:
    using Pricer::Pricer;

    double GetWordJ(const WordDriver& driver, uint32_t /* maxFlips */) const override
    {
        const uint32_t slots = 8 * m_format.GetBytes();
        double energyJ = 0;
        for (uint32_t slot = 0; slot < slots; ++slot)
        {
            const double beforeV = driver.GetSetting((slot + slots - 1) % slots).slot[0].levelV;
            for (const int before : {0, 1})
            {
                for (const int bit : {0, 1})
                {
                    energyJ += m_shares.ofPair[slot][before][bit] *
                               driver.GetSetting(slot).slot[0].GetPushPullJ(before * beforeV, bit);
                }
            }
        }
        return energyJ;
    }

    /// On its own rises from 0. Beside neighbours at full swing, what one slot saves the next would
    /// pay, though in a table they come down together.
    std::function<double(double)> MakeSaving(uint32_t bit) const override
    {
        return [this, slot = m_format.GetSlot(bit)](double p) {
            return m_shares.ofPair[slot][0][1] *
                   (m_baseline.GetSetting(slot).slot[0].GetPushPullJ(0, 1) -
                    m_termination.GetSetting(p).slot[0].GetPushPullJ(0, 1));
        };
    }
};

std::unique_ptr<Pricer>
MakePricer(const Termination& termination, const VdbWordFormat& format, const WordShares& shares)
{
    if (termination.GetLink().bus == VdbBusType::SPI)
    {
        return std::make_unique<PushPullPricer>(termination, format, shares);
    }
    return std::make_unique<OpenDrainPricer>(termination, format, shares);
}

VdbHistogram
Count(const std::vector<int64_t>& values)
{
    VdbHistogram histogram;
    for (const int64_t value : values)
    {
        histogram.Add(value);
    }
    return histogram;
}

/// Words that repeat a pattern of nine bits. A byte, or two neighbours on the wire (which are 1 or
/// 15 bits apart), never holds one bit of it twice, so no share can tell these from uniform words.
VdbHistogram
StandInForUniform(const VdbWordFormat& format)
{
    VdbHistogram histogram;
    for (uint64_t pattern = 0; pattern < 512; ++pattern)
    {
        histogram.Add(format.ToValue(static_cast<uint32_t>(pattern * 0x8040201)));
    }
    return histogram;
}

} // namespace

double
GetMeanSavingJ(const Termination& termination, const VdbTable& table, const WordShares& shares)
{
    const uint32_t words = shares.wordsPerRead;
    const auto pricer = MakePricer(termination, table.GetFormat(), shares);
    const WordDriver driver(termination, table);
    if (table.GetProblem().draws == VdbDraws::NESTED)
    {
        const std::vector<double>& p = table.GetProbabilities();
        const std::vector<double> savingsJ = pricer->GetCutSavingsJ();
        return words * std::inner_product(p.begin(), p.end(), savingsJ.begin(), 0.0);
    }
    return words *
           (pricer->GetBaselineJ() - pricer->GetWordJ(driver, table.GetProblem().GetMaxFlips()));
}

std::vector<VdbGain>
MakeEnergyGains(const Termination& termination,
                const VdbWordFormat& format,
                VdbDraws draws,
                const VdbHistogram& source)
{
    const WordShares shares(format, source, 0);
    const auto pricer = MakePricer(termination, format, shares);
    std::vector<VdbGain> gains;
    if (draws == VdbDraws::NESTED)
    {
        for (const double savingJ : pricer->GetCutSavingsJ())
        {
            gains.push_back(VdbGain::Linear(std::max(0.0, savingJ)));
        }
        return gains;
    }
    for (uint32_t bit = 0; bit < format.GetBits(); ++bit)
    {
        const auto savingJ = pricer->MakeSaving(bit);
        gains.push_back(termination.MakeGain([&](double p) { return std::max(0.0, savingJ(p)); }));
    }
    return gains;
}

WordShares::WordShares(const VdbWordFormat& format, const VdbHistogram& source, uint32_t perRead)
    : wordsPerRead(perRead),
      ofByte(format.GetBytes()),
      ofPair(8 * format.GetBytes())
{
    source.Validate(format);
    const VdbHistogram words = source.IsUniform() ? StandInForUniform(format) : source;
    std::array<uint8_t, 4> bytes{};
    for (const auto& [value, count] : words.GetCounts())
    {
        const double share = static_cast<double>(count) / words.GetTotal();
        format.Write(value, bytes.data());
        int before = 0;
        for (uint32_t slot = 0; slot < ofPair.size(); ++slot)
        {
            const int bit = (bytes[slot / 8] >> (7 - slot % 8)) & 1;
            ofPair[slot][before][bit] += share;
            before = bit;
        }
        for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
        {
            ofByte[byte][bytes[byte]] += share;
        }
    }
    const double endsHigh = ofPair.back()[0][1] + ofPair.back()[1][1];
    const double ending = perRead == 0 ? 0 : 1.0 / perRead;
    ofEnding.fill(ending);
    const double afterOne = endsHigh * (1 - ending);
    for (const int bit : {0, 1})
    {
        ofPair[0][1][bit] = ofPair[0][0][bit] * afterOne;
        ofPair[0][0][bit] *= 1 - afterOne;
    }
}

WordShares::WordShares(const VdbWordFormat& format,
                       const std::vector<int64_t>& values,
                       uint32_t perRead)
    : WordShares(format, Count(values), perRead)
{
    ofPair[0] = {};
    ofEnding = {};
    const double share = 1.0 / values.size();
    std::array<uint8_t, 4> bytes{};
    const uint8_t& last = bytes[format.GetBytes() - 1];
    uint32_t inRead = 0;
    for (const int64_t value : values)
    {
        const int before = inRead == 0 ? 0 : last & 1;
        format.Write(value, bytes.data());
        ofPair[0][before][bytes[0] >> 7] += share;
        if (++inRead == perRead)
        {
            ofEnding[last] += share / ofByte.back()[last];
            inRead = 0;
        }
    }
}

} // namespace ns3::vdb
