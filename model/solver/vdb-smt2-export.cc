// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-fraction.h"
#include "../base/vdb-text.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-names.h"
#include "vdb-constraints.h"
#include "vdb-export.h"

/// @file
/// Early releases of dReal have neither `let` nor `define-fun`, compare only two terms at a time,
/// and read a numeral into an int. So terms are written out in full, and numbers end in ".0".

namespace ns3::vdb
{

namespace
{

constexpr size_t MAX_CONSTRAINTS = size_t{1} << 16;
constexpr double MAX_TERMS = 2e6;

std::string
ToSmt(const Fraction& number)
{
    const Fraction reduced = number.Reduce();
    const std::string above = reduced.numerator.str() + ".0";
    return reduced.denominator == 1 ? above
                                    : Concat("(/ ", above, " ", reduced.denominator.str(), ".0)");
}

/// F(distance), or a rational just under it.
Fraction
GetRational(const BoundForm& bound, uint64_t distance)
{
    if (const auto exact = bound.GetExact(distance))
    {
        return *exact;
    }
    const double floor = bound.Enclose(distance).lo;
    return Fraction::FromDouble(floor < UNDERFLOW_LOSS ? 0 : floor);
}

/// The first distance from `first` on at which F is under `level`, or `end` if there is none.
uint64_t
FindDrop(const BoundForm& bound, const Fraction& level, uint64_t first, uint64_t end)
{
    for (uint64_t probe = first; first < end; probe = first + (end - first) / 2)
    {
        if (level <= GetRational(bound, probe))
        {
            first = probe + 1;
        }
        else
        {
            end = probe;
        }
    }
    return end;
}

/// The distances whose constraints imply the others: of a tail, only those where F falls.
std::vector<uint64_t>
ListDistances(const Requirement& requirement, uint32_t bits)
{
    const BoundForm& bound = requirement.GetBound();
    const bool isTail = requirement.GetGuarantee().GetTraits().isTail;
    const uint64_t end = uint64_t{1} << bits;
    std::vector<uint64_t> distances;
    for (uint64_t m = FindDrop(bound, {1, 1}, 0, end); m < end;
         m = isTail ? FindDrop(bound, GetRational(bound, m), m + 1, end) : m + 1)
    {
        if (distances.size() == MAX_CONSTRAINTS)
        {
            Fail("the problem has up to ",
                 end - distances[0],
                 " constraints, but SMT-LIB export is limited to ",
                 MAX_CONSTRAINTS);
        }
        distances.push_back(m);
    }
    return distances;
}

/// The number of terms in a diagram that is written out without sharing.
double
CountTerms(const Diagram& diagram)
{
    std::vector<double> terms(diagram.leaves.size(), 0);
    for (const Diagram::Node& node : diagram.nodes)
    {
        terms.push_back(1 + terms[node.clear] + terms[node.drawn]);
    }
    return terms.back();
}

std::string
ToSmt(const Diagram& diagram, size_t id)
{
    if (id < diagram.leaves.size())
    {
        return Concat(static_cast<uint64_t>(diagram.leaves[id]), ".0");
    }
    const Diagram::Node& node = diagram.nodes[id - diagram.leaves.size()];
    const auto weigh = [&diagram](const std::string& weight, size_t child) {
        const std::string term = ToSmt(diagram, child);
        return term == "0.0" ? "" : (term == "1.0" ? weight : "(* " + weight + " " + term + ")");
    };
    const std::string p = "p" + std::to_string(node.bit);
    const std::string clear = weigh("(- 1.0 " + p + ")", node.clear);
    const std::string drawn = weigh(p, node.drawn);
    return clear.empty() || drawn.empty() ? clear + drawn : "(+ " + clear + " " + drawn + ")";
}

/// The assertions for one bound. `terms` counts those of the whole file.
std::string
WriteRequirement(const Requirement& requirement, uint32_t bits, double& terms)
{
    const auto total = static_cast<uint64_t>(requirement.GetGuarantee().GetTraits().total);
    const std::vector<uint64_t> distances = ListDistances(requirement, bits);
    std::string text =
        total > 1 ? Concat("; Both sides are multiplied by the source's ", total, " words.\n") : "";
    for (const uint64_t m : distances)
    {
        const Diagram diagram = requirement.GetGuarantee().MakeDiagram(m);
        terms += CountTerms(diagram);
        if (terms > MAX_TERMS)
        {
            Fail("the problem's ",
                 distances.size(),
                 " constraints have more than ",
                 static_cast<uint64_t>(MAX_TERMS),
                 " terms, to which SMT-LIB export is limited");
        }
        if (diagram.nodes.empty())
        {
            continue;
        }
        Fraction limit = GetRational(requirement.GetBound(), m);
        limit.numerator *= total;
        const bool isExact = requirement.GetBound().GetExact(m).has_value();
        text += Concat("; m = ", m, isExact ? "\n" : ", with F rounded down to a rational\n");
        text += "(assert (<= " + ToSmt(diagram, diagram.leaves.size() + diagram.nodes.size() - 1) +
                " " + ToSmt(limit) + "))\n";
    }
    return text;
}

std::string
WriteVariables(const VdbTable& table)
{
    const VdbProblem& problem = table.GetProblem();
    const std::string maxP = ToSmt(Fraction::FromDouble(problem.GetMaxP()));
    std::string text;
    for (uint32_t bit = 0; bit < problem.format.GetBits(); ++bit)
    {
        const std::string p = Concat("p", bit);
        const std::string value = FormatExact(table.GetProbabilities()[bit]);
        text += Concat("(declare-fun ", p, " () Real) ; ", value, " in the table\n");
        text += Concat("(assert (and (<= 0.0 ", p, ") (<= ", p, " ", maxP, ")))\n");
        text += problem.iid && bit > 0 ? Concat("(assert (= ", p, " p0))\n") : "";
    }
    return text;
}

} // namespace

void
WriteSmt2(const VdbTable& table, std::ostream& out)
{
    const VdbProblem& problem = table.GetProblem();
    const Constraints constraints(problem);
    const uint32_t bits = problem.format.GetBits();
    std::string text = Concat("; Tables for ",
                              problem.format.ToString(),
                              " words; p0 is the least significant bit's error probability.\n"
                              "; Every model keeps the bound. To optimise, assert a least value of "
                              "the objective.\n(set-logic QF_NRA)\n",
                              WriteVariables(table));
    double terms = 0;
    const std::vector<Requirement>& requirements = constraints.GetRequirements();
    text += Concat("; The bound, under the ", GetName(problem.guarantee), " guarantee.\n");
    text += WriteRequirement(requirements[0], bits, terms);
    if (requirements.size() > 1)
    {
        text += "; The safety bound, under the worst-case guarantee.\n";
        text += WriteRequirement(requirements[1], bits, terms);
    }
    out << text << "(check-sat)\n";
}

} // namespace ns3::vdb
