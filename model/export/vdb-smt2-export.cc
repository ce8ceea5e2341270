// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-fraction.h"
#include "../base/vdb-text.h"
#include "../proof/vdb-mixture-requirement.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-names.h"
#include "vdb-export.h"

#include <cmath>
#include <set>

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
ListDistances(const Requirement& requirement)
{
    const BoundForm& bound = requirement.GetBound();
    const bool isTail = requirement.guarantee->GetTraits().isTail;
    const uint64_t end = uint64_t{1} << requirement.GetDistanceBits();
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

/// Adds to the count of the file's terms.
void
CountUp(double& terms, double more)
{
    terms += more;
    if (terms > MAX_TERMS)
    {
        Fail("the problem's constraints have more than ",
             static_cast<uint64_t>(MAX_TERMS),
             " terms, to which SMT-LIB export is limited");
    }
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
        const std::string size = ToSmt(Fraction::FromDouble(std::abs(diagram.leaves[id])));
        return diagram.leaves[id] < 0 ? "(- " + size + ")" : size;
    }
    const Diagram::Node& node = diagram.nodes[id - diagram.leaves.size()];
    if (node.isSum)
    {
        return "(+ " + ToSmt(diagram, node.clear) + " " + ToSmt(diagram, node.drawn) + ")";
    }
    const auto weigh = [&diagram](const std::string& weight, size_t child) {
        const std::string term = ToSmt(diagram, child);
        return term == "0.0" ? "" : (term == "1.0" ? weight : "(* " + weight + " " + term + ")");
    };
    const std::string p = "p" + std::to_string(node.bit);
    const std::string clear = weigh("(- 1.0 " + p + ")", node.clear);
    const std::string drawn = weigh(p, node.drawn);
    return clear.empty() || drawn.empty() ? clear + drawn : "(+ " + clear + " " + drawn + ")";
}

/// The assertions for one requirement. `terms` counts those of the whole file.
std::string
WriteRequirement(const Requirement& requirement, double& terms)
{
    const Guarantee::Traits traits = requirement.guarantee->GetTraits();
    const BigInt total = Fraction::FromDouble(traits.total).numerator;
    const std::vector<uint64_t> distances = ListDistances(requirement);
    if (distances.size() * traits.inputs > MAX_CONSTRAINTS)
    {
        Fail("any-data has a constraint for each of ",
             traits.inputs,
             " words at ",
             distances.size(),
             " distances, but SMT-LIB export is limited to ",
             MAX_CONSTRAINTS);
    }
    std::string text =
        total > 1 ? Concat("; Both sides are multiplied by ", total.str(), ".\n") : "";
    for (const uint64_t m : distances)
    {
        std::set<std::string> sides;
        for (uint32_t input = 0; input < traits.inputs; ++input)
        {
            const Diagram diagram = requirement.guarantee->MakeDiagram(m, input);
            CountUp(terms, CountTerms(diagram));
            if (!diagram.nodes.empty())
            {
                sides.insert(ToSmt(diagram, diagram.leaves.size() + diagram.nodes.size() - 1));
            }
        }
        Fraction limit = GetRational(requirement.GetBound(), m);
        limit.numerator *= total;
        const bool isExact = requirement.GetBound().GetExact(m).has_value();
        if (!sides.empty() && requirement.GetDistanceBits() > 0)
        {
            text += Concat("; m = ", m, isExact ? "\n" : ", with F rounded down to a rational\n");
        }
        for (const std::string& side : sides)
        {
            text += "(assert (<= " + side + " " + ToSmt(limit) + "))\n";
        }
    }
    return text;
}

/// Asserts that the sum over K of its share times `byCut` is at most `limit` times `total`.
std::string
WriteMixture(const std::vector<BigInt>& byCut, Fraction limit, double total, double& terms)
{
    std::string sum;
    for (size_t cut = 1; cut < byCut.size(); ++cut)
    {
        if (byCut[cut] != 0)
        {
            const std::string share = cut + 1 < byCut.size()
                                          ? Concat("(- p", cut - 1, " p", cut, ")")
                                          : Concat("p", cut - 1);
            const std::string term = Concat("(* ", ToSmt({byCut[cut], 1}), " ", share, ")");
            sum = sum.empty() ? term : Concat("(+ ", sum, " ", term, ")");
            CountUp(terms, 1);
        }
    }
    limit.numerator *= static_cast<uint64_t>(total);
    return sum.empty() ? "" : Concat("(assert (<= ", sum, " ", ToSmt(limit), "))\n");
}

/// The assertions for a bound on nested draws: where F has fallen, just before the tail does.
std::string
WriteNestedTails(const NestedLaw& law, const BoundForm& bound, uint32_t bits, double& terms)
{
    const uint64_t end = uint64_t{1} << (bits - 1); // No error is larger.
    std::string text;
    size_t constraints = 0;
    for (uint64_t m = FindDrop(bound, {1, 1}, 0, end); m < end;
         m = FindDrop(bound, GetRational(bound, m), m + 1, end))
    {
        if (++constraints > MAX_CONSTRAINTS)
        {
            Fail("a bound has over ",
                 MAX_CONSTRAINTS,
                 " constraints, to which SMT-LIB export is limited");
        }
        const std::vector<NestedLaw::Counts> tails = law.CountBeyond(m);
        for (uint64_t step = end; step > 0; step /= 2)
        {
            m += m + step < end && law.CountBeyond(m + step) == tails ? step : 0;
        }
        text +=
            Concat("; m = ", m, bound.GetExact(m) ? "\n" : ", with F rounded down to a rational\n");
        for (const NestedLaw::Counts& counts : tails)
        {
            text += WriteMixture(law.ToWhole(counts), GetRational(bound, m), law.GetTotal(), terms);
        }
    }
    return text;
}

/// The assertions for one requirement on nested draws.
std::string
WriteNested(const VdbProblem& problem, const MixtureRequirement& requirement, double& terms)
{
    const NestedLaw& law = requirement.GetNestedLaw();
    const uint32_t bits = problem.format.GetBits();
    std::string text = law.GetTotal() > 1 ? Concat("; Both sides are multiplied by ",
                                                   static_cast<uint64_t>(law.GetTotal()),
                                                   ".\n")
                                          : "";
    if (requirement.role != Requirement::Role::RMSE)
    {
        const bool isSafety = requirement.role == Requirement::Role::SAFETY;
        return text + WriteNestedTails(law,
                                       BoundForm::Of(isSafety ? problem.safety : problem.bound),
                                       bits,
                                       terms);
    }
    const Fraction root = Fraction::FromDouble(problem.maxRmse.value_or(0));
    const Fraction limit{root.numerator * root.numerator, root.denominator * root.denominator};
    if (problem.guarantee != VdbGuarantee::ANY_DATA || problem.polarity != VdbPolarity::OPEN_DRAIN)
    {
        // One law is the worst for every table, and a table with every K finds it.
        std::vector<double> p(bits);
        for (int bit = 0; bit < static_cast<int>(bits); ++bit)
        {
            p[bit] = std::ldexp(1.0, -bit);
        }
        return text + WriteMixture(law.SumSquares(p), limit, law.GetTotal(), terms);
    }
    if (uint64_t{1} << bits > MAX_CONSTRAINTS)
    {
        Fail("any-data has a mean square for each word, but SMT-LIB export is limited to ",
             MAX_CONSTRAINTS);
    }
    for (uint32_t word = 0; word >> bits == 0; ++word)
    {
        text += WriteMixture(law.ListSquares(word), limit, 1, terms);
    }
    return text;
}

/// The comment that opens a requirement.
template <typename AnyRequirement>
std::string
WriteHeading(const VdbProblem& problem, const AnyRequirement& requirement)
{
    if (requirement.role == Requirement::Role::SAFETY)
    {
        return "; The safety bound, under the worst-case guarantee.\n";
    }
    const bool isOneOfMany = problem.guarantee == VdbGuarantee::SOURCE && !problem.sources.empty();
    return Concat(requirement.role == Requirement::Role::RMSE
                      ? Concat("; The mean squared deviation",
                               problem.draws == VdbDraws::NESTED ? "" : ", as a share of 4^bits")
                      : "; The bound",
                  ", under the ",
                  GetName(problem.guarantee),
                  " guarantee",
                  isOneOfMany ? Concat(", for source ", requirement.source + 1) : "",
                  ".\n");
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
        if (problem.draws == VdbDraws::NESTED && bit > 0)
        {
            text += Concat("(assert (<= ", p, " p", bit - 1, "))\n");
        }
    }
    return text;
}

} // namespace

void
WriteSmt2(const VdbTable& table, std::ostream& out)
{
    const VdbProblem& problem = table.GetProblem();
    if (problem.draws == VdbDraws::DITHERED)
    {
        Fail("SMT-LIB export has a variable for each bit, so it takes no dithered table");
    }
    std::string text = Concat("; Tables for ",
                              problem.format.ToString(),
                              " words; p0 is the least significant bit's error probability.\n"
                              "; Every model keeps the bound. To optimise, assert a least value of "
                              "the objective.\n(set-logic QF_NRA)\n",
                              WriteVariables(table));
    double terms = 0;
    if (problem.draws == VdbDraws::NESTED)
    {
        text += "; The draws are nested: K bits are cut with probability p(K-1) - pK.\n";
        for (const MixtureRequirement& requirement : MixtureRequirement::MakeAll(problem))
        {
            text += WriteHeading(problem, requirement) + WriteNested(problem, requirement, terms);
        }
    }
    else
    {
        for (const Requirement& requirement : MakeRequirements(problem))
        {
            text += WriteHeading(problem, requirement) + WriteRequirement(requirement, terms);
        }
    }
    out << text << "(check-sat)\n";
}

} // namespace ns3::vdb
