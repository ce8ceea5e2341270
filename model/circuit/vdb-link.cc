// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-link.h"

#include "../base/vdb-text.h"
#include "../columns/vdb-number-pairs.h"
#include "vdb-word-driver.h"

#include <algorithm>

namespace ns3
{

using namespace vdb;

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
    Termination::Create(Circuit(*this));
}

std::vector<std::string>
VdbLink::GetWarnings() const
{
    constexpr double MOST_LOW_V = 0.4;
    const Circuit circuit(*this);
    const BusMode& mode = circuit.GetTiming().GetMode();
    std::vector<std::string> warnings;
    const auto check =
        [&](const std::string& subject, double value, double most, const char* unit) {
            // The margin lets a pull-up pass that was copied from four printed digits.
            if (value > most * 1.0005)
            {
                warnings.push_back(Concat(subject,
                                          FormatSi(value, unit),
                                          ", above ",
                                          mode.name,
                                          "'s ",
                                          FormatSi(most, unit)));
            }
        };
    const double ohm = circuit.GetPullupOhm();
    const std::string pullup = "a pull-up of " + FormatSi(ohm, "ohm");
    check(pullup + " gives a rise time of ",
          mode.mostRiseS * ohm / circuit.GetSpecifiedPullupOhm(),
          mode.mostRiseS,
          "s");
    check(pullup + " needs a sink current of ", (vddV - MOST_LOW_V) / ohm, mode.mostSinkA, "A");
    check("the capacitance is ", capacitanceF, mode.mostCapacitanceF, "F");
    if (termination == VdbTermination::POTENTIOMETER)
    {
        const double tapOhm = Termination::Create(circuit)->GetSetting(0).pullupOhm;
        check("in data slots, even the error-free tap of " + FormatSi(tapOhm, "ohm") +
                  " gives a rise time of ",
              mode.mostRiseS * tapOhm / circuit.GetSpecifiedPullupOhm(),
              mode.mostRiseS,
              "s");
    }
    if (termination == VdbTermination::CURVE && !curve.empty() && curve.front().p > ERROR_FREE)
    {
        warnings.push_back(
            Concat("the curve starts at a probability of ",
                   curve.front().p,
                   "; smaller ones, and error-free bits, are given that point's energy"));
    }
    return warnings;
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

VdbProblem
VdbLink::Fit(VdbProblem problem, std::optional<VdbPolarity> polarity) const
{
    const Circuit circuit(*this);
    const auto hardware = Termination::Create(circuit);
    RequireSupport(*hardware, problem);
    problem.polarity = polarity.value_or(hardware->GetPolarity().value_or(problem.polarity));
    problem.unsignedLoss = hardware->IsAnalogue() && !polarity;
    if (problem.objective != VdbObjective::ENERGY)
    {
        return problem;
    }
    if (problem.GetMaxFlips() < problem.format.GetBits())
    {
        Fail("the energy objective cannot allow for the draws that max-flips discards; use the sum "
             "objective");
    }
    const ByteShares shares(problem.format, problem.source.value_or(VdbHistogram::Uniform()));
    const WordDriver baseline(*hardware, problem.format);
    const double baselineJ = baseline.GetMeanEnergyJ(shares, 0);
    problem.gains.clear();
    for (uint32_t bit = 0; bit < problem.format.GetBits(); ++bit)
    {
        problem.gains.push_back(hardware->MakeGain([&](double p) {
            WordDriver driver = baseline;
            driver.Set(bit, p);
            return std::max(0.0, baselineJ - driver.GetMeanEnergyJ(shares, 0));
        }));
    }
    return problem;
}

double
VdbLink::PredictSavingJ(const VdbTable& table,
                        const VdbHistogram& source,
                        uint32_t wordsPerRead) const
{
    const Circuit circuit(*this);
    const auto hardware = Termination::Create(circuit);
    const ByteShares shares(table.GetFormat(), source);
    const double lastShare = 1.0 / std::max(wordsPerRead, 1U);
    return wordsPerRead *
           (WordDriver(*hardware, table.GetFormat()).GetMeanEnergyJ(shares, lastShare) -
            WordDriver(*hardware, table).GetMeanEnergyJ(shares, lastShare));
}

} // namespace ns3
