// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_OBJECTIVE_H
#define VDB_OBJECTIVE_H

#include "../proof/vdb-box.h"

#include "ns3/vdb-table.h"

#include <memory>

namespace ns3::vdb
{

/// Straight pieces through corners in order of p. Two corners at one p make a step.
using Polyline = std::vector<VdbGain::Point>;

/// A rising polyline at p, or just before p, rounded up.
double EvaluateUp(const Polyline& line, double p, bool isFromLeft = false);

/// What one variable adds to the score. It never falls. A new objective derives from this.
class Term
{
  public:
    virtual ~Term() = default;

    /// The term at p. It is not rigorous.
    virtual double Evaluate(double p) const = 0;

    /// Sets `line` to a polyline, from one end of the range to the other, that is proved not to
    /// be below the term.
    virtual void Cover(const Interval& range, Polyline& line) const = 0;

    /// The least probability that earns as much as p.
    virtual double Trim(double p) const;

    /// The least probability from p on that Trim() leaves alone; infinite if there is none.
    virtual double SkipLevel(double p) const;

    /// Where to split a range whose cover is loose at p: above range.lo and at most range.hi.
    virtual double FindSplit(const Interval& range, double p) const = 0;
};

/// A sum of terms, the score. It is the objective itself, or for the product its logarithm.
class Objective
{
  public:
    explicit Objective(const VdbProblem& problem);

    const Term& GetTerm(size_t variable) const;

    /// Sets `covers` to each term's over the box.
    void Cover(const Box& box, std::vector<Polyline>& covers) const;

    /// The tables that can have a value above zero; a range is empty if lo > hi.
    Box GetDomain() const;

    /// The score at x. It is not rigorous.
    double GetScore(const Point& x) const;

    /// The least probabilities that earn as much as x.
    Point Trim(Point x) const;

    /// x without the probabilities under `least` that earn less than that share of the score.
    /// By default these are the ones whose products could underflow.
    Point DropSpecks(Point x, double least = 0) const;

    /// How much more than `score` is a relative gain of `share`.
    double GetStep(double score, double share) const;

    /// Scores under this stand for values too small to tell from zero.
    double GetLeastScore() const;

    /// The objective's value for a table with one p a bit.
    double GetValue(const std::vector<double>& p) const;

    /// The relative gap between the values of two scores, even where those underflow.
    double GetGap(double score, double limit) const;

    /// For a table with one p a bit, its score, a limit on all scores, and the gap asked for.
    VdbProof MakeProof(const std::vector<double>& p, double score, double limit, double gap) const;

  private:
    bool m_isProduct;
    double m_maxP;
    std::vector<VdbGain> m_gains; ///< One a bit, unless m_isProduct
    std::vector<std::unique_ptr<Term>> m_terms;
};

} // namespace ns3::vdb

#endif // VDB_OBJECTIVE_H
