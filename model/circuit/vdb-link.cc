// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link.h"

#include "../base/vdb-text.h"
#include "../columns/vdb-number-pairs.h"
#include "../proof/vdb-unproved.h"
#include "../table/vdb-names.h"
#include "vdb-link-limits.h"
#include "vdb-prediction.h"

#include "ns3/vdb-check.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace ns3
{

using namespace vdb;

namespace
{

/**
 * How far hardware may drift, up to `most`, while a table's settings keep its bound. `apply` gives
 * the table with the probabilities that a drift makes, and `expected` is a drift to try first.
 */
std::optional<double>
FindSafeDrift(const Termination& hardware,
              const VdbTable& table,
              double expected,
              double most,
              const std::function<VdbTable(const VdbTable&, double)>& apply)
{
    if (!hardware.IsAnalogue() || !table.GetProblem().IsConstrained())
    {
        return std::nullopt;
    }
    VdbProblem problem = table.GetProblem();
    problem.polarity = hardware.GetPolarity().value_or(problem.polarity);
    problem.unsignedLoss = hardware.HasMemory();
    const VdbTable onLink(problem, table.GetProbabilities());
    const auto holds = [&](double drift) { return IsProved(apply(onLink, drift)); };
    if (!VdbIsMonotone(problem) || !holds(0))
    {
        return std::nullopt;
    }

    // Probabilities rise with the drift, so a proof at one covers all below it.
    constexpr double LEAST = 1e-6;
    double broken = most;
    if (holds(broken))
    {
        return broken;
    }
    double kept = expected > LEAST && holds(expected) ? expected : LEAST;
    if (!holds(kept))
    {
        return 0;
    }
    while (broken > 1.01 * kept)
    {
        const double middle = std::sqrt(kept * broken);
        (holds(middle) ? kept : broken) = middle;
    }
    return kept;
}

} // namespace

VdbLink
VdbLink::Spi()
{
    VdbLink link;
    link.bus = VdbBusType::SPI;
    link.termination = VdbTermination::SWING;
    link.capacitanceF = 20e-12;
    link.clockHz = 4e6;
    return link;
}

std::vector<VdbLink::CurvePoint>
VdbLink::ReadCurve(const std::string& path)
{
    constexpr double MOST_BIT_J = 1e-3; // More than that is another unit, or swapped columns.
    std::vector<NumberPair> rows = ReadNumberPairs(path);
    std::stable_sort(rows.begin(), rows.end(), [](const NumberPair& a, const NumberPair& b) {
        return a.value[0] < b.value[0];
    });
    std::vector<CurvePoint> points;
    for (const NumberPair& row : rows)
    {
        const CurvePoint point{row.value[0], row.value[1]};
        const auto refuse = [&](const char* cause) {
            Fail(path,
                 ", line ",
                 row.line,
                 ": ",
                 cause,
                 "; the columns are error probability, then joules a bit");
        };
        if (point.p < 0 || point.p > 1)
        {
            refuse("the probability is not from 0 to 1");
        }
        if (point.energyJ < 0 || point.energyJ > MOST_BIT_J)
        {
            refuse("the energy is not from 0 to 1 mJ");
        }
        if (!points.empty() && point.p == points.back().p)
        {
            refuse("the probability is there twice");
        }
        if (!points.empty() && point.energyJ > points.back().energyJ)
        {
            refuse("the energy rises with the probability, so errors would save nothing");
        }
        points.push_back(point);
    }
    if (points.size() < 2)
    {
        Fail(path, ": a curve needs at least two rows");
    }
    return points;
}

void
VdbLink::Validate() const
{
    Termination::Create(*this);
}

std::vector<std::string>
VdbLink::GetWarnings() const
{
    const auto hardware = Termination::Create(*this);
    const bool risesLate = hardware->IsAnalogue() && hardware->HasMemory();
    return GetBusWarnings(*this,
                          risesLate ? std::optional(hardware->GetSetting(0).slot[0])
                                    : std::nullopt);
}

VdbGate
VdbLink::GetGate() const
{
    const bool risesLate =
        termination == VdbTermination::POTENTIOMETER || termination == VdbTermination::RATE;
    return gate != VdbGate::AUTO ? gate : (risesLate ? VdbGate::SDA : VdbGate::NONE);
}

VdbLink
VdbLink::GetPlain() const
{
    VdbLink plain = *this;
    plain.gate = VdbGate::NONE;
    plain.hostEnergyJ = 0;
    return plain;
}

double
VdbLink::GetLargestLeakageA() const
{
    return Circuit(*this).GetLargestLeakageA();
}

double
VdbLink::GetPullupOhm() const
{
    return Circuit(*this).GetPullupOhm();
}

double
VdbLink::GetLargestErrorFreePullupOhm() const
{
    return Circuit(*this).GetLargestErrorFreePullupOhm();
}

double
VdbLink::GetSwingV() const
{
    return swingV != 0 ? swingV : vddV;
}

VdbProblem
VdbLink::Fit(VdbProblem problem, std::optional<VdbPolarity> polarity) const
{
    const auto hardware = Termination::Create(*this);
    RequireSupport(*hardware, problem);
    problem.polarity = polarity.value_or(hardware->GetPolarity().value_or(problem.polarity));
    problem.unsignedLoss = hardware->HasMemory() && !polarity && problem.draws != VdbDraws::NESTED;
    if (tolerance > 0 && hardware->IsAnalogue() && !VdbIsMonotone(problem))
    {
        Fail("a tolerance lets bits fail less often than the table says, and under the ",
             GetName(problem.guarantee),
             " guarantee with ",
             GetName(problem.polarity),
             " errors that can break the bound; use worst-case or any-data, or say that the noise "
             "is known exactly with ",
             Member{"VdbLink::tolerance", "0"});
    }
    if (problem.objective != VdbObjective::ENERGY)
    {
        return problem;
    }
    if (problem.GetMaxFlips() < problem.format.GetBits())
    {
        Fail("the energy objective cannot allow for the draws that max-flips discards; use the sum "
             "objective");
    }
    problem.gains = MakeEnergyGains(*hardware,
                                    problem.format,
                                    problem.draws,
                                    problem.GetPooledSource().value_or(VdbHistogram::Uniform()));
    return problem;
}

std::vector<double>
VdbLink::GetSettings(const VdbTable& table) const
{
    const auto hardware = Termination::Create(*this);
    std::vector<double> settings;
    if (hardware->IsAnalogue())
    {
        for (const double p : table.GetProbabilities())
        {
            settings.push_back(hardware->GetSetting(p).value);
        }
    }
    return settings;
}

VdbTable
VdbLink::GetAppliedTable(const VdbTable& table) const
{
    return Termination::Create(*this)->Apply(table, 0);
}

std::optional<double>
VdbLink::FindTolerance(const VdbTable& table) const
{
    const auto hardware = Termination::Create(*this);
    const auto apply = [&](const VdbTable& onLink, double excess) {
        return hardware->Apply(onLink, excess);
    };
    return FindSafeDrift(*hardware, table, tolerance, GetErrorFreeExcess(*this), apply);
}

std::optional<double>
VdbLink::FindLargestThreshold(const VdbTable& table) const
{
    if (bus != VdbBusType::I2C)
    {
        return std::nullopt;
    }
    const auto hardware = Termination::Create(*this);
    const Circuit& circuit = hardware->GetCircuit();
    const auto apply = [&](const VdbTable& onLink, double higher) {
        std::vector<double> applied = onLink.GetProbabilities();
        for (double& p : applied) // To raise the threshold is to lower the line.
        {
            p = circuit.GetMisreadProbability(hardware->GetSetting(p).slot[0].sampleDecay + higher);
        }
        return VdbTable(onLink.GetProblem(), applied);
    };
    const double most = std::max(circuit.GetLargestErrorFreeThreshold() - threshold, 0.0);
    const std::optional<double> higher = FindSafeDrift(*hardware, table, 0, most, apply);
    return higher ? std::optional(threshold + *higher) : std::nullopt;
}

double
VdbLink::PredictSavingJ(const VdbTable& table,
                        const VdbHistogram& source,
                        uint32_t wordsPerRead) const
{
    return GetMeanSavingJ(*Termination::Create(*this),
                          table,
                          WordShares(table.GetFormat(), source, wordsPerRead));
}

double
VdbLink::PredictSavingJ(const VdbTable& table,
                        const std::vector<int64_t>& values,
                        uint32_t wordsPerRead) const
{
    return GetMeanSavingJ(*Termination::Create(*this),
                          table,
                          WordShares(table.GetFormat(), values, wordsPerRead));
}

bool
VdbLink::operator==(const VdbLink& other) const
{
    const auto tie = [](const VdbLink& link) {
        return std::make_tuple(link.termination,
                               link.vddV,
                               link.capacitanceF,
                               link.clockHz,
                               link.pullupOhm,
                               link.threshold,
                               link.noiseV,
                               link.switchPowerW,
                               link.potentiometerOhm,
                               link.taps,
                               link.bus,
                               link.spiMode,
                               link.swingV,
                               link.activePowerW,
                               link.tolerance,
                               link.dataValidS,
                               link.lowTimeS,
                               link.GetGate(),
                               link.hostEnergyJ,
                               link.leakageA,
                               link.mayStretch,
                               link.ignoresCrc);
    };
    const auto isSame = [](const CurvePoint& a, const CurvePoint& b) {
        return a.p == b.p && a.energyJ == b.energyJ;
    };
    return tie(*this) == tie(other) &&
           std::equal(curve.begin(), curve.end(), other.curve.begin(), other.curve.end(), isSame);
}

} // namespace ns3
