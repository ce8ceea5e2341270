// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-report.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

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
    return Concat("Proved. Objective ",
                  GetName(objective),
                  ": ",
                  format(proof->value),
                  objective == VdbObjective::ENERGY ? " a word, summed bit by bit" : "",
                  "; no table",
                  DescribeRestrictions(problem),
                  " has more than ",
                  format(proof->limit),
                  " (gap ",
                  FormatRounded(proof->gap, 2),
                  proof->isOptimal ? ")." : ", search cut short).");
}

} // namespace

void
PrintTable(const VdbTable& table, const VdbLink& link)
{
    constexpr size_t BITS_A_ROW = 8;
    const std::vector<double>& p = table.GetProbabilities();
    const std::vector<double> ohms = GetPullupsOhm(table, link);
    std::vector<std::vector<std::string>> rows;
    for (size_t first = 0; first < p.size(); first += BITS_A_ROW)
    {
        const size_t end = std::min(first + BITS_A_ROW, p.size());
        std::vector<std::string> pRow = {Concat("p[", first, "..", end - 1, ']')};
        std::vector<std::string> ohmRow = {"kohm"};
        for (size_t bit = first; bit < end; ++bit)
        {
            pRow.push_back(FormatRounded(p[bit], 3));
            ohmRow.push_back(FormatRounded(ohms[bit] / 1000));
        }
        rows.push_back(pRow);
        if (link.termination == VdbTermination::POTENTIOMETER)
        {
            rows.push_back(ohmRow);
        }
    }
    std::cout << "Table for " << Describe(table.GetProblem()) << '\n';
    PrintColumns(rows);
    std::cout << "  " << DescribeProof(table) << '\n';
    if (const std::string sources = DescribeSources(table.GetProblem());
        table.GetProof() && !sources.empty())
    {
        std::cout << "  It holds for " << sources << ".\n";
    }
}

std::vector<double>
GetPullupsOhm(const VdbTable& table, const VdbLink& link)
{
    const auto termination = Termination::Create(link);
    std::vector<double> ohms;
    for (const double p : table.GetProbabilities())
    {
        ohms.push_back(termination->GetSetting(p).value);
    }
    return ohms;
}

} // namespace ns3::vdb
