// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-route.h"

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/circuit/vdb-link-limits.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/solver/vdb-objective.h"

#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-solver.h"
#include "ns3/vdb-table-warnings.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// Fewer errors can break a bound that rests on errors which cancel, and settings give fewer.
bool
IsBrokenBySteps(const Route& route, const VdbTable& table)
{
    if (!table.GetProblem().IsConstrained() || VdbIsMonotone(table.GetProblem()))
    {
        return false;
    }
    const VdbTable applied = route.Apply(table);
    return applied.GetProbabilities() != table.GetProbabilities() && !IsProved(applied);
}

/// A table near this one, whose probabilities are those of settings, and which holds.
VdbTable
StepDown(const Route& route, const VdbTable& solved)
{
    const VdbProblem& problem = solved.GetProblem();
    const Objective objective(problem);
    const auto lower = [&](std::vector<double> p, size_t first, size_t end, double factor) {
        std::for_each(&p[first], p.data() + end, [factor](double& one) { one *= factor; });
        return route.Apply({problem, p}).GetProbabilities();
    };
    // Each round tries one bit at a time, cheapest first, and then lowers all. The last gives 0.
    std::vector<double> p = route.Apply(solved).GetProbabilities();
    for (double share = 0x1p-12;; share = std::min(4 * share, 1.0))
    {
        std::multimap<double, std::vector<double>, std::greater<>> byValue;
        for (size_t bit = 0; bit < p.size() && !problem.iid; ++bit)
        {
            if (p[bit] > 0)
            {
                const std::vector<double> one = lower(p, bit, bit + 1, 1 - share);
                byValue.emplace(objective.GetValue(one), one);
            }
        }
        p = lower(p, 0, p.size(), 1 - share);
        byValue.emplace(objective.GetValue(p), p);
        for (const auto& [value, candidate] : byValue)
        {
            if (IsProved({problem, candidate}))
            {
                // The search was not cut short by this, and the gap tells what the step cost.
                const VdbProof proof = solved.GetProof().value_or(VdbProof());
                const double gap = proof.limit > 0 ? 1 - value / proof.limit : 0;
                return {problem, candidate, VdbProof{value, proof.limit, gap, proof.isOptimal}};
            }
        }
        if (share == 1)
        {
            Fail("no table is proved for the link's settings");
        }
    }
}

/// The mean number of bits that are drawn and not discarded, and so save something.
double
CountKeptBits(const VdbTable& table)
{
    double mean = 0;
    for (size_t bit = 0; bit < table.GetFormat().GetBits(); ++bit)
    {
        std::vector<double> p = table.GetProbabilities();
        const double drawn = std::exchange(p[bit], 1);
        mean += drawn * (1 - VdbComputeDiscardedShare({table.GetProblem(), p}));
    }
    return mean;
}

/// A table can keep its bound, and score well, by drawing so much that a cap on flips discards it.
/// Then this lowers the cap on p for as long as that keeps more bits.
VdbTable
SolveForKeptBits(VdbProblem problem, const Route::Solver& solver)
{
    VdbTable best = solver(problem);
    for (bool isOpen = !problem.maxP && VdbComputeDiscardedShare(best) > 0.5; isOpen;)
    {
        problem.maxP = problem.GetMaxP() * 2 / 3;
        const VdbTable lower = solver(problem);
        isOpen = VdbComputeDiscardedShare(best) > 0.5 || CountKeptBits(lower) > CountKeptBits(best);
        best = isOpen ? lower : best;
    }
    return best;
}

/// What a problem asks that is finer than ERROR_FREE for each bit; empty if nothing is.
std::string
FindDemandBelowFloor(const VdbProblem& problem)
{
    const uint32_t bits = problem.format.GetBits();
    for (uint32_t bit = 0; bit < bits; ++bit)
    {
        const uint64_t distance = (uint64_t{1} << bit) - 1;
        if (const double tail = std::min(problem.bound(distance), problem.safety(distance));
            tail < ERROR_FREE)
        {
            return Concat("the bound asks for ", FormatRounded(tail, 2), " at m = ", distance);
        }
    }
    const double floorRmse = std::ldexp(std::sqrt(ERROR_FREE / 3), static_cast<int>(bits));
    return problem.maxRmse && floorRmse > *problem.maxRmse / 10
               ? Concat("that alone can make an RMSE of ", FormatRounded(floorRmse, 2))
               : "";
}

/// One slot of a byte, for the mean error.
struct WeightedSetting
{
    Setting setting;
    double weight; ///< Of its bit in a value; 0 for padding
};

/// The mean loss in the rest of a byte, from its slot `first` on.
double
GetMeanLoss(const Circuit& circuit,
            const WeightedSetting* slots,
            uint8_t sent,
            int first,
            Line line)
{
    if (first == 8)
    {
        return 0;
    }
    const auto& [setting, weight] = slots[first];
    const int level = (sent >> (7 - first)) & 1;
    const double p =
        level * circuit.GetMisreadProbability(line.deficit * setting.slot[0].sampleDecay);
    const auto getRest = [&](const Slot& slot) {
        Line next = line;
        next.Pass(slot.phase[level]);
        return GetMeanLoss(circuit, slots, sent, first + 1, next);
    };
    return (1 - p) * getRest(setting.slot[0]) +
           (p > 0 ? p * (weight + getRest(setting.slot[1])) : 0);
}

} // namespace

VdbProblem
Route::Fit(VdbProblem problem) const
{
    problem.polarity = polarity.value_or(problem.polarity);
    return link ? link->Fit(std::move(problem), polarity) : problem;
}

VdbProblem
Route::WithErrors(VdbProblem problem) const
{
    problem.objective = VdbObjective::SUM;
    return Fit(std::move(problem));
}

VdbTable
Route::Solve(const VdbProblem& fitted, const Solver& solver) const
{
    VdbTable table = SolveForKeptBits(fitted, solver);
    if (FindStretchBreach(table))
    {
        VdbProblem oneWay = fitted;
        oneWay.unsignedLoss = true;
        table = SolveForKeptBits(oneWay, solver);
    }
    return IsBrokenBySteps(*this, table) ? StepDown(*this, table) : table;
}

std::string
Route::FindDoubt(const VdbTable& table) const
{
    const VdbProblem& problem = table.GetProblem();
    std::string mismatch = FindMismatch(problem, WithErrors(problem));
    if (mismatch.empty() && FindStretchBreach(table))
    {
        return "the table breaks its bound if the target stretches the clock: it rests on errors "
               "that cancel the sign bit's, and a byte's first bit cannot fail after a stretch";
    }
    if (!mismatch.empty() || polarity || HasSlowRises() || !IsBrokenBySteps(*this, table))
    {
        return mismatch;
    }
    return "the link's levels make bits fail less often than the table says, and then it is not "
           "proved to keep its bound; solve it for this link";
}

void
Route::Warn(const VdbTable& table) const
{
    if (const std::string doubt = FindDoubt(table); !doubt.empty())
    {
        WarnOnce(doubt);
    }
    for (const std::string& warning : VdbGetWarnings(table))
    {
        WarnOnce(warning);
    }
    WarnOfHardware(table);
}

void
Route::WarnOfHardware(const VdbTable& table) const
{
    if (const std::string demand = link && GetSettingName(link->termination)
                                       ? FindDemandBelowFloor(table.GetProblem())
                                       : "";
        !demand.empty())
    {
        WarnOnce(
            Concat("with the ",
                   GetName(link->termination),
                   ", noise may change any bit once in 1e12, which proofs count as never; but ",
                   demand));
    }
}

std::optional<VdbTable>
Route::FindStretchBreach(const VdbTable& table) const
{
    // Unless the sign bit can be lost, every error lowers a word, so fewer can only do less harm.
    VdbProblem problem = table.GetProblem();
    if (!(link ? link->bus == VdbBusType::I2C && link->mayStretch : isStretched) ||
        problem.polarity != VdbPolarity::OPEN_DRAIN || problem.draws != VdbDraws::INDEPENDENT ||
        !problem.IsDeviationSigned() || table.GetProbabilities().back() == 0 ||
        !problem.IsConstrained() || VdbIsMonotone(problem))
    {
        return std::nullopt;
    }
    // A first bit that finds the line high is one that is not drawn. The tail is linear in each p,
    // so it is enough to try each set of bytes. Under a cap on flips its draw would still count, so
    // there the unsigned loss must hold.
    const std::vector<double>& p = table.GetProbabilities();
    problem.unsignedLoss = problem.GetMaxFlips() < p.size();
    std::vector<std::vector<double>> stretched = {p};
    for (uint32_t bit = 0; bit < p.size() && !problem.unsignedLoss; ++bit)
    {
        const bool isFirst = p[bit] > 0 && problem.format.GetSlot(bit) % 8 == 0;
        for (size_t i = 0, count = isFirst ? stretched.size() : 0; i < count; ++i)
        {
            stretched.push_back(stretched[i]);
            stretched.back()[bit] = 0;
        }
    }
    for (size_t i = problem.unsignedLoss ? 0 : 1; i < stretched.size(); ++i)
    {
        if (const VdbTable acting(problem, stretched[i]); !IsProved(acting))
        {
            return IsProved(table) ? std::optional(acting) : std::nullopt;
        }
    }
    return std::nullopt;
}

VdbTable
Route::Apply(const VdbTable& table) const
{
    return link ? link->GetAppliedTable(table) : table;
}

bool
Route::HasSlowRises() const
{
    const auto hardware = link && !polarity ? Termination::Create(*link) : nullptr;
    return hardware && hardware->IsAnalogue() && hardware->HasMemory();
}

double
Route::GetMeanError(const VdbTable& table, const VdbHistogram& source) const
{
    if (!link || !HasSlowRises())
    {
        VdbProblem asRead = table.GetProblem();
        asRead.unsignedLoss = false;
        return VdbComputeDistortion(Apply(table.WithProblem(asRead)), source).meanError;
    }
    const VdbWordFormat& format = table.GetFormat();
    const auto hardware = Termination::Create(*link);
    std::vector<WeightedSetting> slots(8 * format.GetBytes(), {hardware->GetBaseline(), 0});
    std::array<uint8_t, 4> used{};
    format.Write(format.ToValue(UINT32_MAX), used.data());
    for (uint32_t bit = 0; bit < format.GetBits(); ++bit)
    {
        slots[format.GetSlot(bit)] = {hardware->GetSetting(table.GetProbabilities()[bit]),
                                      static_cast<double>(format.ToValue(1U << bit))};
    }
    // Each byte begins on a low line, so only the shares of its values matter.
    std::array<std::array<double, 256>, 4> shares{};
    for (const auto& [value, count] : source.GetCounts())
    {
        std::array<uint8_t, 4> bytes{};
        format.Write(value, bytes.data());
        for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
        {
            shares[byte][bytes[byte]] += static_cast<double>(count) / source.GetTotal();
        }
    }
    double mean = 0;
    for (uint32_t byte = 0; byte < format.GetBytes(); ++byte)
    {
        for (uint32_t sent = 0; sent < 256; ++sent)
        {
            const double share = source.IsUniform() ? 1.0 / 256 : shares[byte][sent];
            mean -= share > 0 ? share * GetMeanLoss(hardware->GetCircuit(),
                                                    &slots[8 * byte],
                                                    sent & used[byte],
                                                    0,
                                                    {})
                              : 0;
        }
    }
    return mean;
}

VdbProblem
WithoutWeights(VdbProblem fitted)
{
    if (fitted.guarantee != VdbGuarantee::SOURCE)
    {
        fitted.source.reset();
        fitted.sources.clear();
    }
    return fitted;
}

} // namespace ns3::vdb
