// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-search.h"

#include "vdb-contractors.h"

#include <future>
#include <thread>

namespace ns3::vdb
{

namespace
{

/// A batch is about this much work, so that starting threads for it costs little.
constexpr Work BATCH_WORK = 8000000;
constexpr Work WORK_PER_THREAD = 500000;
constexpr size_t MIN_BATCH = 4;

/// Branching gets this many times the work of the local searches.
constexpr Work BRANCH_PER_CLIMB = 6;

} // namespace

Search::Search(const VdbProblem& problem,
               const VdbSolverOptions& options,
               Budget& budget,
               size_t maxRegionBytes)
    : m_options(options),
      m_budget(budget),
      m_constraints(problem),
      m_objective(problem),
      m_incumbent(m_constraints, m_objective, budget),
      m_localSearch(m_constraints, m_objective, budget),
      m_queue(maxRegionBytes),
      m_domain(m_objective.GetDomain())
{
    if (m_domain[0].lo > m_domain[0].hi)
    {
        return;
    }
    std::vector<Polyline> covers(m_domain.size());
    for (size_t i = 0; i < covers.size(); ++i)
    {
        m_objective.GetTerm(i).Cover({m_domain[i].hi, m_domain[i].hi}, covers[i]);
        m_limit = AddUp(i > 0 ? m_limit : 0, covers[i].back().gain);
    }
    m_queue.Push({m_domain, m_limit, m_incumbent.GetPoint(), m_constraints.GetFirst()});
}

void
Search::Seed(const std::vector<double>& p)
{
    const Point x(p.begin(), p.begin() + m_domain.size());
    m_incumbent.Offer(x);
    Climb(x);
}

void
Search::Run(Work mostWork)
{
    const Work start = m_budget.GetSpent();
    while (m_queue.GetOpenBound() > GetCutoff() && !m_budget.IsOver() &&
           m_budget.GetSpent() - start < mostWork)
    {
        Branch();
        if (!m_lastGuess.empty() && m_climbWork * BRANCH_PER_CLIMB <= m_branchWork)
        {
            Climb(m_lastGuess);
        }
    }
    m_incumbent.Polish();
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

void
Search::Branch()
{
    const double cutoff = GetCutoff();
    const Work workEach = m_branchWork / std::max<uint64_t>(m_regions, 1) + 1;
    const size_t size = std::max(MIN_BATCH, std::min(m_queue.GetSize() / 2, BATCH_WORK / workEach));
    std::vector<Region> batch;
    while (batch.size() < size && m_queue.GetOpenBound() > cutoff)
    {
        batch.push_back(m_queue.Pop());
    }
    m_regions += batch.size();
    m_lastGuess.clear();
    Work work = 0;
    for (Outcome& outcome : Process(batch, cutoff))
    {
        work += outcome.work;
        if (outcome.candidate)
        {
            m_incumbent.Offer(*outcome.candidate);
        }
        for (Region& part : outcome.parts)
        {
            if (m_lastGuess.empty())
                m_lastGuess = part.guess;
            if (m_regions == 1)
            {
                if (&part == &outcome.parts[0])
                    m_domain = part.box;
                for (size_t i = 0; i < m_domain.size(); ++i)
                    m_domain[i] = {m_objective.GetDomain()[i].lo, part.box[i].hi};
            }
            if (outcome.parts.size() == 1 && outcome.work > 0)
            {
                m_queue.Abandon(part.bound);
                continue;
            }
            m_queue.Push(std::move(part));
        }
    }
    work += m_constraints.Tidy();
    m_queue.Abandon(cutoff);
    m_limit = std::min(m_limit, m_queue.GetBound());
    m_branchWork += work;
    m_budget.Spend(work);
}

std::vector<Outcome>
Search::Process(std::vector<Region>& batch, double cutoff)
{
    const size_t cores = std::max(std::thread::hardware_concurrency(), 1U);
    const size_t worthwhile = batch.size() * (m_branchWork / m_regions) / WORK_PER_THREAD;
    const size_t threads = std::clamp<size_t>(std::min(worthwhile, batch.size()),
                                              1,
                                              m_options.threads > 0 ? m_options.threads : cores);
    while (m_bounders.size() < threads)
    {
        m_bounders.emplace_back(m_constraints, m_objective);
    }
    std::vector<Outcome> outcomes(batch.size());
    std::atomic<size_t> next{0};
    const auto work = [&](size_t thread) {
        for (size_t index = next++; index < batch.size(); index = next++)
        {
            Region& region = batch[index];
            outcomes[index] =
                m_budget.IsOver()
                    ? Outcome{{std::move(region)}, std::nullopt, 0}
                    : m_bounders[thread].Process(std::move(region), m_incumbent.GetScore(), cutoff);
        }
    };
    std::vector<std::future<void>> helpers;
    for (size_t thread = 1; thread < threads; ++thread)
    {
        helpers.push_back(std::async(std::launch::async, work, thread));
    }
    work(0);
    for (std::future<void>& helper : helpers)
    {
        helper.get();
    }
    return outcomes;
}

void
Search::Climb(const Point& start)
{
    const Work before = m_budget.GetSpent();
    m_localSearch.Run(start, m_domain, m_options.gap / 20, m_incumbent);
    m_climbWork += m_budget.GetSpent() - before;
}

std::vector<double>
Search::GetTable() const
{
    return m_constraints.Expand(m_incumbent.GetPoint());
}

VdbProof
Search::GetProof() const
{
    VdbProof proof;
    proof.value = m_objective.GetValue(GetTable());
    proof.limit = std::max(m_objective.ToLimit(m_limit), proof.value);
    proof.gap = m_objective.GetGap(m_incumbent.GetScore(), m_limit);
    proof.isOptimal = proof.gap <= m_options.gap;
    return proof;
}

} // namespace ns3::vdb
