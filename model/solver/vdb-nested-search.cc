// SPDX-License-Identifier: GPL-2.0-only

#include "../proof/vdb-mixture-requirement.h"
#include "../table/vdb-bound-form.h"
#include "../table/vdb-dither.h"
#include "vdb-contractors.h"
#include "vdb-search.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// The inequality: the sum over K of its share times costs[K] is at most `limit`.
struct NestedConstraint
{
    std::vector<Interval> costs;
    Interval limit;
};

class NestedSearch
{
  public:
    NestedSearch(const VdbProblem& problem, const VdbSolverOptions& options)
        : m_options(options),
          m_budget(options),
          m_requirements(MixtureRequirement::MakeAll(problem)),
          m_objective(problem),
          m_bits(problem.format.GetBits()),
          m_shareCaps(m_bits + 1, {1, 1}),
          m_best(m_bits, 0.0),
          m_score(m_objective.GetScore(m_best))
    {
        for (size_t bit = 1; bit < m_bits; ++bit)
        {
            Row& order = m_rows.emplace_back(Row{std::vector(m_bits, 0.0), 0});
            order.slopes[bit] = 1;
            order.slopes[bit - 1] = -1;
        }
        for (const MixtureRequirement& requirement : m_requirements)
        {
            LearnFirst(requirement);
        }
        if (options.progress)
        {
            m_budget.SetReporter([this](double timeS) { m_options.progress(GetProof(), timeS); });
        }
        OpenFirstBox();
        OfferWorstCase(problem);
    }

    void Run()
    {
        for (bool isFirst = true; !m_open.empty(); isFirst = false)
        {
            const auto best = std::prev(m_open.end());
            if (!isFirst && (best->first <= GetCutoff() || m_budget.IsOver()))
            {
                return;
            }
            // It stays open meanwhile, so that the limit is true whenever it is reported.
            Process(best->second, best->first);
            m_open.erase(best);
        }
    }

    /// Makes the table hold in payloads too, where each p is rounded down. Under a source that can
    /// raise a tail, but rounding the shares down cannot.
    void FitToNumbers()
    {
        Point rounded(m_bits);
        std::transform(m_best.begin(), m_best.end(), rounded.begin(), RoundDownToNumbers);
        if (Holds(rounded))
        {
            return;
        }
        for (size_t bit = m_bits - 1; bit-- > 0;)
        {
            rounded[bit] =
                rounded[bit + 1] +
                RoundDownToNumbers(std::max(0.0, AddDown(m_best[bit], -m_best[bit + 1])));
        }
        m_best = rounded;
        m_score = m_objective.GetScore(m_best);
    }

    const Point& GetTable() const
    {
        return m_best;
    }

    VdbProof GetProof() const
    {
        const double limit = std::max(m_closed, m_open.empty() ? m_closed : m_open.rbegin()->first);
        return m_objective.MakeProof(m_best, m_score, limit, m_options.gap);
    }

  private:
    /// Keeps a constraint if it is new.
    void Learn(NestedConstraint constraint)
    {
        const auto& [costs, limit] = constraint;
        Row row{{}, limit.hi};
        std::vector<double> key{limit.hi};
        for (size_t cut = 1; cut <= m_bits; ++cut)
        {
            const double slope = costs[cut].lo - costs[cut - 1].hi;
            row.slopes.push_back(slope == 0 ? 0 : AddDown(costs[cut].lo, -costs[cut - 1].hi));
            key.push_back(costs[cut].lo);
            if (costs[cut].hi > limit.lo)
            {
                Interval& cap = m_shareCaps[cut];
                cap = {std::min(cap.lo, limit.lo < TINY ? 0 : limit.lo / costs[cut].hi),
                       std::min(cap.hi, DivUp(limit.hi, costs[cut].lo))};
            }
        }
        if (m_keys.insert(std::move(key)).second)
        {
            m_rows.push_back(std::move(row));
            m_constraints.push_back(std::move(constraint));
        }
    }

    void LearnTails(const MixtureRequirement& requirement, uint64_t distance)
    {
        const double total = requirement.GetNestedLaw().GetTotal();
        for (const NestedLaw::Counts& counts : requirement.GetNestedLaw().CountBeyond(distance))
        {
            std::vector<Interval> costs;
            for (size_t cut = 0; cut <= m_bits; ++cut)
            {
                costs.push_back(counts[cut] == total ? Interval{1, 1}
                                                     : Interval{DivDown(counts[cut], total),
                                                                DivUp(counts[cut], total)});
            }
            Learn({std::move(costs), requirement.GetLimit(distance)});
        }
    }

    void LearnMeanSquare(const MixtureRequirement& requirement, const Point& p)
    {
        const NestedLaw& law = requirement.GetNestedLaw();
        std::vector<Interval> costs;
        for (const BigInt& sum : law.SumSquares(p))
        {
            costs.push_back(Fraction{sum, static_cast<uint64_t>(law.GetTotal())}.Enclose());
        }
        Learn({std::move(costs), requirement.GetLimit(0)});
    }

    /// A few constraints, among which is one that holds a share at 0 if any does.
    void LearnFirst(const MixtureRequirement& requirement)
    {
        const NestedLaw& law = requirement.GetNestedLaw();
        std::set<uint64_t> distances;
        Point always(m_bits);
        for (uint32_t cut = 1; cut <= m_bits; ++cut)
        {
            always[cut - 1] = 1;
            if (requirement.role != Requirement::Role::RMSE)
            {
                distances.insert(std::max<uint64_t>(law.GetLargest(cut), 1) - 1);
                distances.insert((uint64_t{1} << (cut - 1)) - 1);
            }
            else if (cut == 1 || law.GetTotal() == 1) // With no source, each K has its worst word.
            {
                LearnMeanSquare(requirement, always);
            }
        }
        for (const uint64_t distance : distances)
        {
            LearnTails(requirement, distance);
        }
    }

    /// False if the table breaks no constraint that is new.
    bool LearnBroken(const Point& p)
    {
        const size_t before = m_constraints.size();
        Work work = 0;
        for (const MixtureRequirement& requirement : m_requirements)
        {
            if (requirement.role != Requirement::Role::RMSE)
            {
                for (const uint64_t distance : requirement.FindBroken(p, work))
                {
                    LearnTails(requirement, distance);
                }
            }
            else if (requirement.Prove(p, 0, work).finding != Finding::HOLDS)
            {
                LearnMeanSquare(requirement, p);
            }
        }
        m_budget.Spend(work);
        return m_constraints.size() > before;
    }

    /// No p is above the sum of the caps on its shares. That also gives each its scale.
    void OpenFirstBox()
    {
        Box box = m_objective.GetDomain();
        double reach = 0;
        double bound = 0;
        Polyline cover;
        for (size_t bit = m_bits; bit-- > 0;)
        {
            reach = AddUp(reach, m_shareCaps[bit + 1].hi);
            box[bit].hi = std::min(box[bit].hi, reach);
            if (box[bit].lo > box[bit].hi)
            {
                return; // No table has a value.
            }
            m_objective.GetTerm(bit).Cover({box[bit].hi, box[bit].hi}, cover);
            bound = AddUp(bound, cover.back().gain);
        }
        m_open.emplace(bound, std::move(box));
    }

    /// With K bits cut no error is above 2^(K - 1), so p[i] = F(2^i - 1) keeps F for any data.
    void OfferWorstCase(const VdbProblem& problem)
    {
        Point p;
        for (size_t bit = 0; bit < m_bits; ++bit)
        {
            const uint64_t distance = (uint64_t{1} << bit) - 1;
            const double most = std::min({bit == 0 ? problem.GetMaxP() : p.back(),
                                          BoundForm::Of(problem.bound).Enclose(distance).lo,
                                          BoundForm::Of(problem.safety).Enclose(distance).lo});
            p.push_back(most < TINY ? 0 : most);
        }
        p = m_objective.Trim(p);
        for (size_t bit = m_bits - 1; bit-- > 0;)
        {
            p[bit] = std::max(p[bit], p[bit + 1]);
        }
        Accept(p);
    }

    double GetCutoff() const
    {
        return m_score == -INFINITE ? m_objective.GetLeastScore()
                                    : m_score + m_objective.GetStep(m_score, 0.999 * m_options.gap);
    }

    void AddRows(LinearProgram& program, const Box& box, size_t first, double margin) const
    {
        for (size_t index = first; index < m_rows.size(); ++index)
        {
            Row row = m_rows[index];
            row.room *= 1 - margin;
            for (size_t bit = 0; bit < m_bits; ++bit)
            {
                row.room -= row.slopes[bit] * box[bit].lo;
                row.slopes[bit] *= GetWidth(box[bit]);
            }
            program.AddRow(row);
        }
    }

    /// Solves until nothing new is broken, with each limit less a share `margin` of it.
    bool Solve(LinearProgram& program, const Box& box, double margin)
    {
        program.Reset(m_objective, box);
        size_t added = 0;
        do
        {
            AddRows(program, box, std::exchange(added, m_rows.size()), margin);
            const bool isFeasible = program.Solve();
            m_budget.Spend(program.TakeWork());
            if (!isFeasible)
            {
                return false;
            }
        } while (LearnBroken(ToTable(program.GetPoint())) && !m_budget.IsOver());
        return true;
    }

    /// Any multipliers that are not negative give a true bound.
    Lagrangian Price(const std::vector<double>& multipliers, std::vector<Polyline> covers) const
    {
        Row sum{Point(m_bits), 0};
        for (size_t index = 0; index < multipliers.size(); ++index)
        {
            AddMultiple(m_rows[index], multipliers[index], sum);
        }
        return {std::move(covers), sum, Box(m_bits, {0, 1})};
    }

    /// Bounds a box, tries its best table, and opens the parts that may hold a better one.
    void Process(Box box, double bound)
    {
        LinearProgram program;
        const bool isFeasible = Solve(program, box, 0);
        std::vector<Polyline> covers = program.GetCovers();
        if (!isFeasible)
        {
            for (size_t bit = 0; bit < m_bits; ++bit)
            {
                covers[bit] = {{box[bit].lo, 0}, {box[bit].hi, 0}};
            }
            const bool isEmpty = Price(program.GetMultipliers(), covers).GetBound() < 0;
            m_closed = std::max(m_closed, isEmpty ? -INFINITE : bound);
            return;
        }
        const Lagrangian lagrangian = Price(program.GetMultipliers(), covers);
        const bool isFinite = std::isfinite(lagrangian.GetBound());
        bound = isFinite ? std::min(bound, lagrangian.GetBound()) : bound;
        const Point x = program.GetPoint();
        Offer(ToTable(x), box);

        size_t loosest = 0;
        std::vector<double> slacks;
        for (size_t bit = 0; bit < m_bits; ++bit)
        {
            slacks.push_back(box[bit].lo < box[bit].hi
                                 ? program.GetHull(bit) - m_objective.GetTerm(bit).Evaluate(x[bit])
                                 : 0);
            loosest = slacks[bit] > slacks[loosest] ? bit : loosest;
        }
        if (bound <= GetCutoff() || slacks[loosest] <= m_objective.GetStep(bound, 1e-13))
        {
            m_closed = std::max(m_closed, bound);
            return;
        }
        const double width = GetWidth(box[loosest]);
        m_closed = std::max(m_closed, m_score);
        if (isFinite && !lagrangian.Narrow(m_score, box))
        {
            return;
        }
        if (GetWidth(box[loosest]) > width / 2) // Otherwise its cover has changed enough.
        {
            const double split =
                m_objective.GetTerm(loosest).FindSplit(box[loosest], Clamp(x, box)[loosest]);
            Box lower = box;
            lower[loosest].hi = Below(split);
            box[loosest].lo = split;
            m_open.emplace(bound, std::move(lower));
        }
        m_open.emplace(bound, std::move(box));
    }

    /// The point with each share from 0 to its cap, which rounding may have left it outside.
    Point ToTable(Point p) const
    {
        double above = 0;
        for (size_t bit = m_bits; bit-- > 0; above = p[bit])
        {
            const double cap = m_shareCaps[bit + 1].lo;
            p[bit] = std::max(above, p[bit] - above > cap ? AddDown(above, cap) : p[bit]);
        }
        return p;
    }

    /// Lowers the shares that weigh on each known constraint, until a share `margin` of it is free.
    Point Shrink(Point p, double margin) const
    {
        std::vector<double> shares(m_bits + 1);
        for (size_t cut = 1; cut <= m_bits; ++cut)
        {
            shares[cut] = p[cut - 1] - (cut < m_bits ? p[cut] : 0);
        }
        for (const auto& [costs, limit] : m_constraints)
        {
            double load = 0;
            for (size_t cut = 1; cut <= m_bits; ++cut)
            {
                load += shares[cut] * costs[cut].hi;
            }
            const double room = limit.lo * (1 - margin);
            for (size_t cut = 1; load > room && cut <= m_bits; ++cut)
            {
                shares[cut] *= costs[cut].hi > 0 ? room / load : 1;
            }
        }
        double above = 0;
        for (size_t bit = m_bits; bit-- > 0; above = p[bit])
        {
            p[bit] = std::clamp(AddDown(above, shares[bit + 1]), above, p[bit]);
        }
        return p;
    }

    bool Holds(const Point& p)
    {
        Work work = 0;
        const bool holds =
            std::all_of(m_requirements.begin(), m_requirements.end(), [&](const auto& each) {
                return each.Prove(p, PROOF_WORK, work).finding == Finding::HOLDS;
            });
        m_budget.Spend(work);
        return holds;
    }

    /// Takes the table if it is better and is proved. False only if it is better but not proved.
    bool Accept(const Point& p)
    {
        const double score = m_objective.GetScore(p);
        if (m_score > -INFINITE && !(score > m_score + m_objective.GetStep(m_score, 1e-14)))
        {
            return true;
        }
        if (!Holds(p))
        {
            return false;
        }
        m_best = p;
        m_score = score;
        return true;
    }

    /// Accepts the best table of a box, or one near it where rounding has broken a constraint.
    void Offer(Point p, const Box& box)
    {
        if (Accept(p))
        {
            return;
        }
        // Solving again keeps each p that is at its cap or at a step of its gain.
        LinearProgram program;
        for (const double margin : {1e-12, 1e-9, 1e-6})
        {
            if (!m_budget.IsOver() && Solve(program, box, margin) &&
                Accept(ToTable(program.GetPoint())))
            {
                return;
            }
        }
        for (const double margin : {1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 0.5})
        {
            p = Shrink(p, margin);
            if (Accept(p))
            {
                return;
            }
            LearnBroken(p);
        }
    }

    const VdbSolverOptions& m_options;
    Budget m_budget;
    std::vector<MixtureRequirement> m_requirements;
    Objective m_objective;
    size_t m_bits;
    std::vector<NestedConstraint> m_constraints;
    std::set<std::vector<double>> m_keys; ///< Of m_constraints
    /// In p itself, and kept by every table that holds: that p never rises, then m_constraints.
    std::vector<Row> m_rows;
    /// By K. No table that holds has a share above `hi`, and none is given one above `lo`.
    std::vector<Interval> m_shareCaps;
    Point m_best;
    double m_score;
    std::multimap<double, Box> m_open; ///< By the bound on their scores
    double m_closed{-INFINITE};        ///< Bounds the score of each table in no open box
};

} // namespace

VdbTable
SolveNested(const VdbProblem& problem, const VdbSolverOptions& options)
{
    NestedSearch search(problem, options);
    search.Run();
    if (problem.guarantee == VdbGuarantee::SOURCE && problem.polarity != VdbPolarity::OPEN_DRAIN)
    {
        search.FitToNumbers();
    }
    return {problem, search.GetTable(), search.GetProof()};
}

} // namespace ns3::vdb
