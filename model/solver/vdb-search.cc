// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-search.h"

#include <future>
#include <thread>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// A batch is about this much work, so that starting threads for it costs little.
constexpr Work BATCH_WORK = 16000000;
constexpr Work WORK_PER_THREAD = 500000;
constexpr size_t MIN_BATCH = 4;

/// Branching gets this many times the work of the local searches.
constexpr Work BRANCH_PER_CLIMB = 6;

/// The second tree has this much work to itself. Then the one that is ahead gets this many times
/// the work of the other.
constexpr Work HEAD_START_WORK = 1000000000;
constexpr Work LAGGING_WEIGHT = 5;

/// The work at which a search first notes its gap.
constexpr Work FIRST_LOOK_WORK = 300000000;

bool
IsLower(const Region& a, const Region& b)
{
    return a.bound < b.bound;
}

size_t
GetBytes(const Insight& insight)
{
    const size_t size = insight.anchor.size();
    return 250 + 64 * insight.idle.size() + 2 * size * sizeof(double) +
           insight.majorants.size() * (150 + size * (sizeof(Factor) + sizeof(double)));
}

/// With room for the heap's spare capacity and the allocator's own records.
size_t
GetBytes(const Region& region)
{
    return 2 * sizeof(Region) + 48 + region.box.size() * (sizeof(Interval) + sizeof(double)) +
           region.active.size() * sizeof(ConstraintId) +
           (region.insight ? GetBytes(*region.insight) : 0);
}

} // namespace

/// The open regions, highest bound first, within a cap on their memory.
class RegionQueue
{
  public:
    explicit RegionQueue(size_t maxBytes)
        : m_maxBytes(maxBytes)
    {
    }

    /// Adds a region. Past the cap, the lower half of the queue is abandoned.
    void Push(Region region)
    {
        region.active.shrink_to_fit();
        m_bytes += GetBytes(region);
        m_heap.push_back(std::move(region));
        std::push_heap(m_heap.begin(), m_heap.end(), IsLower);
        if (m_bytes <= m_maxBytes)
        {
            return;
        }
        const size_t kept = m_heap.size() / 2;
        std::nth_element(m_heap.rbegin(), m_heap.rend() - kept, m_heap.rend(), IsLower);
        for (; m_heap.size() > kept; m_heap.pop_back())
        {
            Abandon(m_heap.back().bound);
            m_bytes -= GetBytes(m_heap.back());
        }
        std::make_heap(m_heap.begin(), m_heap.end(), IsLower);
    }

    /// Removes the region with the highest bound.
    Region Pop()
    {
        std::pop_heap(m_heap.begin(), m_heap.end(), IsLower);
        Region region = std::move(m_heap.back());
        m_heap.pop_back();
        m_bytes -= GetBytes(region);
        return region;
    }

    /// Gives up on tables that score up to `bound`, which GetBound() will never fall below.
    void Abandon(double bound)
    {
        m_abandoned = std::max(m_abandoned, bound);
    }

    size_t GetSize() const
    {
        return m_heap.size();
    }

    /// The highest bound among the regions held.
    double GetOpenBound() const
    {
        return m_heap.empty() ? -INFINITE : m_heap.front().bound;
    }

    /// The highest among those held or abandoned.
    double GetBound() const
    {
        return std::max(GetOpenBound(), m_abandoned);
    }

  private:
    size_t m_maxBytes;
    size_t m_bytes{0};
    std::vector<Region> m_heap;
    double m_abandoned{-INFINITE};
};

/// Regions that together cover all tables that may be better than the incumbent.
struct Search::Tree
{
    bool isDeep;
    RegionQueue queue;
    std::vector<std::unique_ptr<Bounder>> bounders{}; ///< One for each thread
    uint64_t regions{0};                              ///< Processed so far
    Work work{0};
    Work debt{0}; ///< Its work since there were two trees, weighted against it while it lags
};

Search::Search(const VdbProblem& problem,
               Constraints& constraints,
               const VdbSolverOptions& options,
               Budget& budget,
               size_t maxRegionBytes)
    : m_constraints(constraints),
      m_options(options),
      m_budget(budget),
      m_objective(problem),
      m_incumbent(constraints, m_objective, budget),
      m_localSearch(constraints, m_objective, budget),
      m_maxRegionBytes(maxRegionBytes),
      m_canDeepen(!problem.iid),
      m_hasProducts(problem.guarantee == VdbGuarantee::PER_DISTANCE && !problem.iid),
      m_domain(m_objective.GetDomain()),
      m_lookWork(FIRST_LOOK_WORK)
{
    if (m_domain[0].lo > m_domain[0].hi)
    {
        // No table has a value, so there is nothing to climb to.
        m_summit = m_incumbent.GetScore();
        return;
    }
    m_limit = 0;
    Polyline cover;
    for (size_t i = 0; i < m_domain.size(); ++i)
    {
        m_objective.GetTerm(i).Cover({m_domain[i].hi, m_domain[i].hi}, cover);
        m_limit = AddUp(m_limit, cover.back().gain);
    }
    m_trees.push_back({false, RegionQueue(maxRegionBytes)});
    m_trees[0].queue.Push({m_domain, m_limit, m_incumbent.GetPoint(), constraints.GetFirst()});
}

Search::~Search() = default;

void
Search::Seed(const std::vector<double>& p)
{
    m_incumbent.Offer({p.begin(), p.begin() + m_domain.size()});
    if (!IsAtSummit() && m_incumbent.GetScore() > -INFINITE)
    {
        Climb(m_incumbent.GetPoint());
    }
}

void
Search::Run(Work mostWork)
{
    const Work start = m_budget.GetSpent();
    while (!m_budget.IsOver() && m_budget.GetSpent() - start < mostWork)
    {
        Tree* tree = ChooseTree();
        if (!tree)
        {
            break;
        }
        const std::optional<Point> guess = Branch(*tree);
        if (guess && m_climbWork * BRANCH_PER_CLIMB <= m_branchWork)
        {
            Climb(IsAtSummit() ? *guess : m_incumbent.GetPoint());
        }
    }
    // The search may have closed on a table that is within the gap but not at its own summit.
    if (!IsAtSummit())
    {
        Climb(m_incumbent.GetPoint());
    }
    m_incumbent.Polish();
}

bool
Search::IsStalled()
{
    if (m_branchWork < m_lookWork)
    {
        return false;
    }
    m_lookWork = 2 * m_branchWork;
    const double gap = m_objective.GetGap(m_incumbent.GetScore(), m_limit);
    const double shrinkage = gap / std::exchange(m_lastGap, gap);
    // A slow search is left alone if it is about to close.
    return shrinkage > 0.5 && gap * shrinkage * shrinkage > m_options.gap;
}

Search::Tree*
Search::ChooseTree()
{
    const double cutoff = GetCutoff();
    if (m_limit > cutoff && m_canDeepen && IsStalled())
    {
        Deepen();
    }
    Tree* chosen = nullptr;
    for (Tree& tree : m_trees)
    {
        if (tree.queue.GetOpenBound() > cutoff && (!chosen || tree.debt <= chosen->debt))
        {
            chosen = &tree;
        }
    }
    return m_limit > cutoff ? chosen : nullptr;
}

void
Search::Deepen()
{
    if (m_trees.size() != 1)
    {
        return;
    }
    m_canDeepen = false;
    m_constraints.ListSteps();
    std::vector<ConstraintId> ids = m_constraints.GetFirst();
    const std::vector<ConstraintId> active = m_localSearch.GetActive();
    ids.insert(ids.end(), active.begin(), active.end());
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    m_trees[0].debt = HEAD_START_WORK;
    m_trees.push_back({true, RegionQueue(m_maxRegionBytes / 2)});
    m_trees[1].queue.Push({m_objective.GetDomain(), INFINITE, m_incumbent.GetPoint(), ids});
}

double
Search::GetCutoff() const
{
    const double score = m_incumbent.GetScore();
    if (score == -INFINITE)
    {
        return m_climbWork > 0 ? m_objective.GetLeastScore() : -INFINITE;
    }
    return score + m_objective.GetStep(score, 0.999 * m_options.gap);
}

std::optional<Point>
Search::Branch(Tree& tree)
{
    const double cutoff = GetCutoff();
    const Work workEach = tree.work / std::max<uint64_t>(tree.regions, 1) + 1;
    const size_t size = std::min<size_t>(tree.queue.GetSize() / 2, BATCH_WORK / workEach);
    std::vector<Region> batch;
    while (batch.size() < std::max(size, MIN_BATCH) && tree.queue.GetOpenBound() > cutoff)
    {
        batch.push_back(tree.queue.Pop());
    }
    tree.regions += batch.size();
    std::optional<Point> guess;
    Work work = 0;
    for (Outcome& outcome : Process(tree, batch, cutoff))
    {
        work += outcome.work;
        if (outcome.candidate)
        {
            m_incumbent.Offer(*outcome.candidate);
        }
        if (!guess && !outcome.parts.empty())
        {
            guess = outcome.parts.back().guess;
        }
        // What is left of the first region tells the local search the scale of each variable.
        for (size_t i = 0; !tree.isDeep && tree.regions == 1 && guess && i < m_domain.size(); ++i)
        {
            m_domain[i].hi = outcome.parts.back().box[i].hi;
        }
        tree.queue.Abandon(std::max(outcome.unsettled, cutoff));
        for (Region& part : outcome.parts)
        {
            tree.queue.Push(std::move(part));
        }
    }
    work += m_constraints.Tidy();
    m_limit = std::min(m_limit, tree.queue.GetBound());
    tree.work += work;
    tree.debt += work * (tree.queue.GetBound() > m_limit ? LAGGING_WEIGHT : 1);
    m_branchWork += work;
    m_budget.Spend(work);
    return guess;
}

std::vector<Outcome>
Search::Process(Tree& tree, std::vector<Region>& batch, double cutoff)
{
    const size_t allowed =
        m_options.threads > 0 ? m_options.threads : std::thread::hardware_concurrency();
    const size_t worthwhile = batch.size() * (tree.work / tree.regions) / WORK_PER_THREAD;
    const size_t threads = std::max<size_t>(std::min({allowed, worthwhile, batch.size()}), 1);
    while (tree.bounders.size() < threads)
    {
        tree.bounders.push_back(
            tree.isDeep
                ? MakeDeepBounder(m_constraints, m_objective, m_incumbent, m_budget, m_hasProducts)
                : std::make_unique<Bounder>(m_constraints, m_objective, m_incumbent, m_budget));
    }
    std::vector<Outcome> outcomes(batch.size());
    std::atomic<size_t> next{0};
    const auto serve = [&](size_t thread) {
        for (size_t index = next++; index < batch.size(); index = next++)
        {
            outcomes[index] = tree.bounders[thread]->Process(std::move(batch[index]), cutoff);
        }
    };
    std::vector<std::future<void>> helpers;
    for (size_t thread = 1; thread < threads; ++thread)
    {
        helpers.push_back(std::async(std::launch::async, serve, thread));
    }
    serve(0);
    for (std::future<void>& helper : helpers)
    {
        helper.get();
    }
    return outcomes;
}

bool
Search::IsAtSummit() const
{
    return m_summit == m_incumbent.GetScore();
}

void
Search::Climb(const Point& start)
{
    if (m_budget.IsOver())
    {
        return;
    }
    const Work work = m_budget.GetSpent();
    m_localSearch.Run(start, m_domain, m_incumbent);
    m_summit = m_incumbent.GetScore();
    m_climbWork += m_budget.GetSpent() - work;
}

std::vector<double>
Search::GetTable() const
{
    return m_constraints.Expand(m_incumbent.GetPoint());
}

VdbProof
Search::GetProof() const
{
    return m_objective.MakeProof(GetTable(), m_incumbent.GetScore(), m_limit, m_options.gap);
}

} // namespace ns3::vdb
