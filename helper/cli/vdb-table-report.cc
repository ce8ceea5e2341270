// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-report.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::vdb
{

namespace
{

/// What the upper limit assumes of a table besides its bounds.
std::string
DescribeRestrictions(const VdbProblem& problem)
{
    const std::string cap =
        problem.GetMaxP() < 1 ? " at most " + FormatRounded(problem.GetMaxP(), 7) : "";
    if (problem.iid)
    {
        return " with one p" + (cap.empty() ? "" : " of" + cap) + " for all bits";
    }
    return cap.empty() ? "" : " with each p" + cap;
}

std::string
DescribeProof(const VdbTable& table)
{
    const auto& proof = table.GetProof();
    if (!proof)
    {
        return "Not proved for this problem; `vdb check` proves or refutes it.";
    }
    const VdbProblem& problem = table.GetProblem();
    const VdbObjective objective = problem.objective;
    const auto format = [objective](double value) {
        return objective == VdbObjective::ENERGY ? FormatSi(value, "J") : FormatRounded(value, 7);
    };
    const bool isTrimmed =
        objective != VdbObjective::PRODUCT && proof->value < proof->limit * (1 - proof->gap - 1e-9);
    return Concat("Proved. ",
                  table.GetSteps().empty() ? "Objective " + GetName(objective)
                                           : "Mean of log2(step)",
                  ": ",
                  format(proof->value),
                  objective == VdbObjective::ENERGY ? " a word, summed bit by bit" : "",
                  "; no table",
                  DescribeRestrictions(problem),
                  " has more than ",
                  format(proof->limit),
                  " (gap ",
                  FormatRounded(proof->gap, 2),
                  isTrimmed ? " before trimming" : "",
                  proof->isOptimal ? ")." : ", search cut short).");
}

/// The steps by octaves of their largest errors, since there may be a hundred.
Rows
ListSteps(const std::vector<VdbStep>& steps)
{
    Rows rows = {{"steps"}, {"share"}};
    for (size_t first = 0, end = 0, error = 1; first < steps.size(); first = end, error *= 2)
    {
        double share = 0;
        for (; end < steps.size() && steps[end].step / 2 <= error; ++end)
        {
            share += steps[end].share;
        }
        if (end > first)
        {
            rows[0].push_back(Concat(steps[first].step,
                                     end - first > 1 ? Concat("..", steps[end - 1].step) : ""));
            rows[1].push_back(FormatRounded(share, 3));
        }
    }
    return rows;
}

Rows
ListProbabilities(const VdbTable& table, const VdbLink& link)
{
    constexpr size_t BITS_A_ROW = 8;
    const std::vector<double>& p = table.GetProbabilities();
    const std::vector<double> settings = link.GetSettings(table);
    const auto [heading, unit] =
        link.termination == VdbTermination::RATE    ? std::pair("low, ns", 1e-9)
        : link.termination == VdbTermination::SWING ? std::pair("level, V", 1.0)
                                                    : std::pair("kohm", 1e3);
    Rows rows;
    for (size_t first = 0; first < p.size(); first += BITS_A_ROW)
    {
        const size_t end = std::min(first + BITS_A_ROW, p.size());
        std::vector<std::string> pRow = {Concat("p[", first, "..", end - 1, ']')};
        std::vector<std::string> setRow = {heading};
        for (size_t bit = first; bit < end; ++bit)
        {
            pRow.push_back(FormatRounded(p[bit], 3));
            setRow.push_back(settings.empty() ? "" : FormatRounded(settings[bit] / unit));
        }
        rows.push_back(pRow);
        if (!settings.empty())
        {
            rows.push_back(setRow);
        }
    }
    return rows;
}

} // namespace

void
PrintTable(const VdbTable& table, const VdbLink& link)
{
    std::cout << "Table for " << Describe(table.GetProblem()) << '\n';
    PrintColumns(table.GetSteps().empty() ? ListProbabilities(table, link)
                                          : ListSteps(table.GetSteps()));
    std::cout << "  " << DescribeProof(table) << '\n';
    if (const std::string sources = DescribeSources(table.GetProblem());
        table.GetProof() && !sources.empty())
    {
        std::cout << "  It holds for " << sources << ".\n";
    }
}

void
PrintTolerance(const VdbTable& table, const VdbLink& link)
{
    if (!GetSettingName(link.termination))
    {
        const VdbProblem& problem = table.GetProblem();
        if (link.termination == VdbTermination::SWITCH &&
            problem.polarity == VdbPolarity::OPEN_DRAIN &&
            (problem.guarantee != VdbGuarantee::WORST_CASE || problem.draws == VdbDraws::NESTED))
        {
            std::cout << "  The proof needs a floating SDA to hold its level: --leakage under "
                      << FormatSi(link.GetLargestLeakageA(), "A") << ".\n";
        }
        return;
    }
    const char* subject = link.bus == VdbBusType::SPI ? "the noise" : "RC";
    const std::optional<double> tolerance = link.FindTolerance(table);
    if (!tolerance)
    {
        std::cout << "  No tolerance is proved for " << subject << ".\n";
        return;
    }
    const double percent = std::floor(*tolerance * 1e4) / 100; // Never more than is proved.
    std::cout << "  The settings keep the proof if " << subject << " is up to "
              << FormatRounded(percent, 10) << "% larger"
              << (link.tolerance > 0 ? ".\n" : "; --tolerance asks for more.\n");
    if (const std::optional<double> threshold = link.FindLargestThreshold(table))
    {
        std::cout << "  With RC as given, they keep it up to a threshold of "
                  << FormatRounded(std::max(std::floor(*threshold * 1e4) / 1e4, link.threshold), 10)
                  << " of the supply.\n";
    }
}

void
AddDraws(nlohmann::ordered_json& json, const VdbTable& table)
{
    for (const auto& [step, share] : table.GetSteps())
    {
        json["steps"].push_back({step, share});
    }
    if (table.GetSteps().empty())
    {
        json["p"] = table.GetProbabilities();
    }
}

std::string
FormatMeanError(double meanError, double rmse)
{
    return FormatRounded(std::abs(meanError) > 1e-12 * rmse ? meanError : 0);
}

std::string
FormatRatio(double ratio, int digits)
{
    while (ratio > 1 && digits < 17 && FormatRounded(ratio, digits) == "1")
    {
        ++digits;
    }
    return FormatRounded(ratio, digits);
}

} // namespace ns3::vdb
