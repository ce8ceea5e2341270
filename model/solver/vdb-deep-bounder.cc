// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bounder.h"
#include "vdb-contractors.h"

#include <map>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// Another round follows one that leaves at most this share of the excess over the cutoff.
constexpr double EXCESS_SHRINKAGE = 0.7;

/// The costly requirements are searched this seldom while they do not matter.
constexpr uint32_t QUICK_SEARCHES = 12;

/// A constraint is dropped when it has not mattered for this many rounds.
constexpr uint32_t IDLE_ROUNDS = 2;

/// The share of the way to the solution that the anchor goes after a round that gained nothing.
constexpr double TIMID_STEP = 0.4;

/// A bend is left out rather than risk an overflow.
constexpr double MOST_MULTIPLIER = 1e150;

/// The most times that one round looks for broken constraints.
constexpr uint32_t SEPARATIONS = 8;

/**
 * A bounder that spends more on each region, for problems that have many bits with a large p.
 *
 * Their constraints are nearly convex, and tangents alone follow a convex function poorly in many
 * variables. So the Lagrangian keeps the cuts' bends, and each round is a Newton step towards the
 * relaxation's best point. A source's constraints are made convex by majorants.
 */
class DeepBounder : public Bounder
{
  public:
    using Bounder::Bounder;

  private:
    uint32_t CountSeparations() const override
    {
        return SEPARATIONS;
    }

    void Prepare(const Region& region) override
    {
        const Box& box = region.box;
        m_isFresh = !region.insight;
        m_insight = m_isFresh ? Insight{region.guess, Point(box.size()), {}, QUICK_SEARCHES}
                              : *region.insight;
        m_insight.anchor = Clamp(m_insight.anchor, box);
        m_finders.clear();
        m_majorantRows.clear();
        m_objective.Cover(box, m_covers);
        std::vector<Polyline> pulled;
        for (size_t i = 0; i < box.size(); ++i)
        {
            pulled.push_back(
                PullTowards(m_covers[i], box[i], m_insight.stiffness[i], m_insight.anchor[i]));
            m_outcome.work += 50 * pulled.back().size();
        }
        m_program.Reset(std::move(pulled), box);
        for (auto& majorant : std::exchange(m_insight.majorants, {}))
        {
            AddMajorant(std::move(majorant), box);
        }
        const Point guess = Clamp(region.guess, box);
        for (const ConstraintId id : region.active)
        {
            if (!GetCorners(region, id))
            {
                AddRow(
                    RelaxWithBend(m_constraints, id, box, guess, m_insight.anchor, m_outcome.work));
            }
        }
    }

    void AddCut(const Region& region, ConstraintId id, bool isOptional) override
    {
        const Box& box = region.box;
        Work& work = m_outcome.work;
        const Corners* corners = GetCorners(region, id);
        if (!corners)
        {
            Cut cut = RelaxWithBend(m_constraints, id, box, region.guess, m_insight.anchor, work);
            if (!isOptional || GetSlack(cut.row) < 0)
            {
                AddRow(std::move(cut));
            }
            return;
        }
        const auto isSame = [id](const auto& majorant) { return majorant->id == id; };
        const auto& majorants = m_insight.majorants;
        const bool isKnown = std::any_of(majorants.begin(), majorants.end(), isSame);
        if (isOptional || !isKnown || m_finders.count(id) == 0)
        {
            MajorantFinder& finder =
                m_finders.try_emplace(id, id, m_constraints.Get(id), *corners, box, work)
                    .first->second;
            AddMajorant(std::make_shared<Majorant>(finder.Find(region.guess, work)), box);
        }
    }

    std::vector<ConstraintId> FindViolated(const Point& x) override
    {
        const bool isQuick = m_insight.quickSearches < QUICK_SEARCHES;
        m_insight.quickSearches = isQuick ? m_insight.quickSearches + 1 : 0;
        auto violated = m_constraints.FindViolated(x, m_outcome.work, isQuick);
        if (violated.empty())
        {
            Suggest(x, !isQuick);
            m_insight.quickSearches = isQuick ? QUICK_SEARCHES : 0;
        }
        return violated;
    }

    bool Learn(Region& region, const std::vector<double>& multipliers, double lastBound) override
    {
        Insight next{m_insight.anchor, m_stiffness, {}, m_insight.quickSearches};
        const double step = region.bound < lastBound ? 1 : TIMID_STEP;
        for (size_t i = 0; !m_isFresh && i < next.anchor.size(); ++i)
        {
            // A tangent of log(1 - p) too near p = 1 is of no use elsewhere.
            double& anchor = next.anchor[i];
            anchor = std::min({anchor + step * (region.guess[i] - anchor), (2 + anchor) / 3, 0.99});
            next.stiffness[i] = std::max(next.stiffness[i], m_insight.stiffness[i] / 2);
        }
        for (size_t index = 0; index < m_majorantRows.size(); ++index)
        {
            if (multipliers[m_majorantRows[index]] > 0 || index + 2 >= m_majorantRows.size())
            {
                next.majorants.push_back(m_insight.majorants[index]);
            }
        }
        for (const Cut& cut : m_cuts)
        {
            const auto known = m_insight.idle.find(cut.id);
            const uint32_t rounds = known == m_insight.idle.end() ? 1 : known->second + 1;
            const auto& active = region.active;
            if (rounds <= IDLE_ROUNDS &&
                std::find(active.begin(), active.end(), cut.id) == active.end())
            {
                next.idle[cut.id] = rounds;
                region.active.push_back(cut.id);
            }
        }
        region.insight = std::make_shared<Insight>(std::move(next));
        return m_isFresh || region.bound - m_cutoff <= EXCESS_SHRINKAGE * (lastBound - m_cutoff);
    }

    double GetPull(size_t variable, double p) const override
    {
        const double offset = p - m_insight.anchor[variable];
        return m_insight.stiffness[variable] * offset * offset;
    }

    std::vector<Polyline> Cover(const Box& frame,
                                const std::vector<double>& multipliers,
                                Row& sum) override
    {
        Row squares{Point(frame.size()), 0};
        for (size_t index = 0; index < m_cuts.size(); ++index)
        {
            const Bend& bend = m_cuts[index].bend;
            if (multipliers[index] > 0 && multipliers[index] < MOST_MULTIPLIER &&
                !bend.squares.empty())
            {
                AddMultiple(bend.row, multipliers[index], sum);
                AddMultiple({bend.squares, 0}, multipliers[index], squares);
            }
        }
        std::vector<Polyline> covers;
        m_stiffness.clear();
        for (size_t i = 0; i < frame.size(); ++i)
        {
            const double square = squares.slopes[i];
            // As s^2 <= s, this makes up for a square that rounding has taken below zero.
            sum.slopes[i] = AddDown(sum.slopes[i], std::min(square, 0.0));
            covers.push_back(CoverBent(m_covers[i], frame[i], square, sum.slopes[i]));
            const double width = GetWidth(frame[i]);
            m_stiffness.push_back(width > 1e-9 ? square / (width * width) : 0);
            m_outcome.work += 80 * covers.back().size();
        }
        return covers;
    }

    /// Null if the constraint is to be relaxed by planes.
    const Corners* GetCorners(const Region& region, ConstraintId id) const
    {
        return region.box.size() > 1 ? m_constraints.GetCorners(id) : nullptr;
    }

    void AddMajorant(std::shared_ptr<const Majorant> majorant, const Box& box)
    {
        m_majorantRows.push_back(m_cuts.size());
        AddRow(majorant->GetCut(box, m_insight.anchor));
        m_outcome.work += 200 + 60 * majorant->factors.size();
        m_insight.majorants.push_back(std::move(majorant));
    }

    Insight m_insight;                  ///< Of the region in hand, with all the majorants in use
    bool m_isFresh{false};              ///< The region came with no insight
    std::vector<size_t> m_majorantRows; ///< The row of each of them
    std::vector<Polyline> m_covers;     ///< The objective's
    Point m_stiffness;                  ///< That of the last Lagrangian
    std::map<ConstraintId, MajorantFinder> m_finders;
};

/// The second tree's bounder under per-distance, whose constraints are sums of long products.
class ProductBounder : public Bounder
{
  public:
    using Bounder::Bounder;

  private:
    void Prepare(const Region& region) override
    {
        m_box = region.box;
        m_program.Reset(m_objective, m_box);
        const Region start{m_box, region.bound, Clamp(region.guess, m_box), {}};
        for (const ConstraintId id : region.active)
        {
            AddCut(start, id, false);
        }
    }

    void AddCut(const Region& region, ConstraintId id, bool isOptional) override
    {
        const auto role = m_constraints.requirements[id.requirement].role;
        auto cut = role == Requirement::Role::BOUND
                       ? RelaxLogarithm(m_constraints, id, m_box, region.guess, m_outcome.work)
                       : std::nullopt;
        if (!cut)
        {
            Bounder::AddCut(region, id, isOptional);
        }
        else if (!isOptional || GetSlack(cut->row) < 0)
        {
            AddRow(std::move(*cut));
        }
    }

    std::vector<ConstraintId> FindViolated(const Point& x) override
    {
        // Only the products that have no factor of 0 anywhere in the box give good cuts.
        Point sure = x;
        for (size_t i = 0; i < x.size(); ++i)
        {
            sure[i] = m_box[i].lo > 0 ? x[i] : 0;
        }
        std::vector<ConstraintId> ids = Bounder::FindViolated(x);
        if (sure != x)
        {
            const std::vector<ConstraintId> more = m_constraints.FindViolated(sure, m_outcome.work);
            ids.insert(ids.end(), more.begin(), more.end());
        }
        return ids;
    }

    Box m_box; ///< Of the region in hand
};

} // namespace

std::unique_ptr<Bounder>
MakeDeepBounder(const Constraints& constraints,
                const Objective& objective,
                const Incumbent& incumbent,
                const Budget& budget,
                bool hasProducts)
{
    if (hasProducts)
    {
        return std::make_unique<ProductBounder>(constraints, objective, incumbent, budget);
    }
    return std::make_unique<DeepBounder>(constraints, objective, incumbent, budget);
}

} // namespace ns3::vdb
