// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-objective.h"

#include "../base/vdb-text.h"

#include <cmath>
#include <set>

namespace ns3::vdb
{

namespace
{

/// Leaves room for slopes and multipliers below the largest double.
constexpr double MAX_GAIN = 1e100;

/// The first corner beyond p, or if `isFromLeft`, the first at or beyond it.
Polyline::const_iterator
FindNext(const Polyline& line, double p, bool isFromLeft = false)
{
    return std::partition_point(line.begin(), line.end(), [=](const VdbGain::Point& corner) {
        return isFromLeft ? corner.p < p : corner.p <= p;
    });
}

/// The sum of some bits' gains, rounded up.
class GainTerm : public Term
{
  public:
    explicit GainTerm(const std::vector<VdbGain>& gains)
    {
        std::set<double> places{0, 1};
        for (const VdbGain& gain : gains)
        {
            for (const VdbGain::Point& corner : gain.GetPoints())
            {
                places.insert(corner.p);
            }
        }
        for (const double p : places)
        {
            double before = m_line.empty() ? 0 : m_line.back().gain;
            double left = 0;
            double here = 0;
            for (const VdbGain& gain : gains)
            {
                left = AddUp(left, EvaluateUp(gain.GetPoints(), p, true));
                here = AddUp(here, EvaluateUp(gain.GetPoints(), p));
            }
            before = std::max(before, left);
            if (p > 0 && before < here)
            {
                m_line.push_back({p, before});
            }
            m_line.push_back({p, std::max(before, here)});
        }
    }

    double Evaluate(double p) const override
    {
        return EvaluateUp(m_line, p);
    }

    void Cover(const Interval& range, Polyline& line) const override
    {
        line.assign(1, {range.lo, Evaluate(range.lo)});
        line.insert(line.end(), FindNext(m_line, range.lo), FindNext(m_line, range.hi));
        if (line.back().p < range.hi)
        {
            line.push_back({range.hi, Evaluate(range.hi)});
        }
    }

    double Trim(double p) const override
    {
        auto next = FindNext(m_line, p);
        const VdbGain::Point& last = *(next - 1);
        if (last.p < p && next->gain > last.gain)
        {
            return p;
        }
        const auto isLess = [&last](const VdbGain::Point& each) { return each.gain < last.gain; };
        return std::partition_point(m_line.begin(), next, isLess)->p;
    }

    double SkipLevel(double p) const override
    {
        if (Trim(p) == p)
        {
            return p;
        }
        const double level = (FindNext(m_line, p) - 1)->gain;
        const auto isLevel = [level](const VdbGain::Point& each) { return each.gain <= level; };
        const auto rise = std::partition_point(m_line.begin(), m_line.end(), isLevel);
        return rise == m_line.end() ? INFINITE : (rise - 1)->p;
    }

    double FindSplit(const Interval& range, double p) const override
    {
        const auto next = FindNext(m_line, p);
        if (next != m_line.end() && (next->p < range.hi || (next->p == range.hi && IsStep(next))))
        {
            return next->p;
        }
        return (next - 1)->p > range.lo ? (next - 1)->p : range.hi;
    }

  private:
    bool IsStep(Polyline::const_iterator corner) const
    {
        return corner + 1 != m_line.end() && (corner + 1)->p == corner->p;
    }

    Polyline m_line; ///< From p = 0 to p = 1
};

/// weight * log p.
class LogTerm : public Term
{
  public:
    explicit LogTerm(double weight)
        : m_weight(weight)
    {
    }

    double Evaluate(double p) const override
    {
        return p > 0 ? m_weight * EncloseLog(p).lo : -INFINITE;
    }

    /// Chords, raised by r^2 / 8 where r is the logarithm's rise along one (Hoeffding's lemma).
    void Cover(const Interval& range, Polyline& line) const override
    {
        const double start = std::max(range.lo, range.hi * 0x1p-16);
        double ratio = range.hi / start;
        for (uint32_t pieces = 1; pieces < PIECES; pieces *= 2)
        {
            ratio = std::sqrt(ratio);
        }
        Interval log = EncloseLog(start);
        double rise = 0;
        line.assign(1, {start, log.hi});
        for (uint32_t piece = 1; piece <= PIECES; ++piece)
        {
            const double p = piece < PIECES ? std::min(line.back().p * ratio, range.hi) : range.hi;
            const double before = log.lo;
            log = EncloseLog(p);
            rise = std::max(rise, AddUp(log.hi, -before));
            line.push_back({p, log.hi});
        }
        if (start > range.lo)
        {
            // The tangent at `start` covers all below it.
            const double drop = AddDown(1, -DivUp(range.lo, start));
            line.insert(line.begin(), {range.lo, AddUp(line[0].gain, -drop)});
        }
        const double sag = DivUp(MulUp(rise, rise), 8);
        for (VdbGain::Point& corner : line)
        {
            corner.gain = MulUp(m_weight, AddUp(corner.gain, sag));
        }
    }

    double FindSplit(const Interval& range, double /* p */) const override
    {
        const double middle = std::max(std::sqrt(range.lo) * std::sqrt(range.hi), range.hi / 256);
        return std::clamp(middle, Above(range.lo), range.hi);
    }

  private:
    static constexpr uint32_t PIECES = 16;

    double m_weight;
};

} // namespace

double
EvaluateUp(const Polyline& line, double p, bool isFromLeft)
{
    const auto next = FindNext(line, p, isFromLeft);
    if (next == line.begin() || next == line.end())
    {
        return next == line.end() ? line.back().gain : next->gain;
    }
    const VdbGain::Point& last = *(next - 1);
    const double share = DivUp(AddUp(p, -last.p), std::max(AddDown(next->p, -last.p), Above(0)));
    const double rise = MulUp(AddUp(next->gain, -last.gain), std::min(share, 1.0));
    return std::min(AddUp(last.gain, rise), next->gain);
}

double
Term::Trim(double p) const
{
    return p;
}

double
Term::SkipLevel(double p) const
{
    return p;
}

Objective::Objective(const VdbProblem& problem)
    : m_isProduct(problem.objective == VdbObjective::PRODUCT),
      m_maxP(problem.GetMaxP()),
      m_gains(problem.gains)
{
    const uint32_t bits = problem.format.GetBits();
    if (problem.objective == VdbObjective::SUM)
    {
        m_gains.assign(bits, VdbGain::Linear(1));
    }
    for (uint32_t bit = 0; bit < (problem.iid ? 1 : bits); ++bit)
    {
        if (m_isProduct)
        {
            m_terms.push_back(std::make_unique<LogTerm>(problem.iid ? bits : 1));
            continue;
        }
        m_terms.push_back(
            std::make_unique<GainTerm>(problem.iid ? m_gains : std::vector{m_gains[bit]}));
        if (m_terms.back()->Evaluate(1) > MAX_GAIN)
        {
            Fail("a gain is limited to ", MAX_GAIN, "; choose a larger unit");
        }
    }
}

const Term&
Objective::GetTerm(size_t variable) const
{
    return *m_terms[variable];
}

void
Objective::Cover(const Box& box, std::vector<Polyline>& covers) const
{
    covers.resize(box.size());
    for (size_t i = 0; i < box.size(); ++i)
    {
        m_terms[i]->Cover(box[i], covers[i]);
    }
}

Box
Objective::GetDomain() const
{
    return Box(m_terms.size(), {m_isProduct ? Above(0) : 0, m_maxP});
}

double
Objective::GetScore(const Point& x) const
{
    double score = 0;
    for (size_t i = 0; i < x.size(); ++i)
    {
        score += m_terms[i]->Evaluate(x[i]);
    }
    return score;
}

Point
Objective::Trim(Point x) const
{
    for (size_t i = 0; i < x.size(); ++i)
    {
        x[i] = m_terms[i]->Trim(x[i]);
    }
    return x;
}

Point
Objective::DropSpecks(Point x, double least) const
{
    for (size_t i = 0; i < x.size(); ++i)
    {
        if (x[i] > 0 && x[i] < std::max(least, 1e-30) && !m_isProduct &&
            m_terms[i]->Evaluate(x[i]) - m_terms[i]->Evaluate(0) <=
                std::max(least, ROUNDOFF) * GetScore(x))
        {
            x[i] = 0;
        }
    }
    return x;
}

double
Objective::GetStep(double score, double share) const
{
    return m_isProduct ? share : share * score;
}

double
Objective::GetLeastScore() const
{
    return m_isProduct ? EncloseLog(UNDERFLOW_LOSS / ROUNDOFF).lo : 0;
}

double
Objective::GetValue(const std::vector<double>& p) const
{
    double value = m_isProduct ? 1 : 0;
    for (size_t bit = 0; bit < p.size(); ++bit)
    {
        value = m_isProduct ? value * p[bit] : value + m_gains[bit](p[bit]);
    }
    return value;
}

VdbProof
Objective::MakeProof(const std::vector<double>& p, double score, double limit, double gap) const
{
    const double most = m_isProduct && limit > -INFINITE ? EncloseExp(limit).hi : limit;
    const double reached = GetGap(score, limit);
    return {GetValue(p), std::max(most, GetValue(p)), reached, reached <= gap};
}

double
Objective::GetGap(double score, double limit) const
{
    if (limit <= score)
    {
        return 0;
    }
    return m_isProduct ? 1 - EncloseExp(score - limit).lo : (limit - score) / limit;
}

} // namespace ns3::vdb
