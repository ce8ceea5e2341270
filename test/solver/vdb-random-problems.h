// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RANDOM_PROBLEMS_H
#define VDB_RANDOM_PROBLEMS_H

#include "vdb-exact-reference.h"

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>

namespace ns3::vdb
{

/// Seeded draws of small problems with every kind of option.
class RandomProblems
{
  public:
    explicit RandomProblems(uint64_t seed)
        : m_engine(seed)
    {
    }

    /// A whole number from 0 to count - 1.
    uint32_t Pick(uint32_t count)
    {
        return boost::random::uniform_int_distribution<uint32_t>(0, count - 1)(m_engine);
    }

    double Uniform()
    {
        return boost::random::uniform_01<double>()(m_engine);
    }

    /// Often 0, 1, a round number or a tiny one.
    double MakeProbability()
    {
        const uint32_t kind = Pick(6);
        return kind < 2 ? Pick(5) / 4.0 : std::pow(Uniform(), kind == 2 ? 12 : 1);
    }

    std::vector<double> MakeProbabilities(size_t count)
    {
        std::vector<double> p(count);
        std::generate(p.begin(), p.end(), [this] { return MakeProbability(); });
        return p;
    }

    /// A bound, and in `values` what it is at each distance.
    VdbBound MakeBound(uint32_t bits, std::vector<Exact>& values)
    {
        values.clear();
        if (Pick(3) > 0)
        {
            return MakeSteps(bits, values);
        }
        const uint32_t scale = 1 + Pick(9);
        const uint32_t power = 1 + Pick(6);
        for (uint32_t m = 0; m >> bits == 0; ++m)
        {
            values.push_back({pow(BigInt(scale), power), pow(BigInt(scale + m), power)});
        }
        return VdbBound::Parse("power:" + std::to_string(scale) + "," + std::to_string(power));
    }

    /// Everything but the bounds and the objective.
    VdbProblem MakeChannel(uint32_t mostBits)
    {
        const uint32_t bits = 1 + Pick(mostBits);
        const bool isSigned = Pick(2) == 0;
        const auto order = static_cast<VdbWordFormat::ByteOrder>(Pick(2));
        VdbProblem problem;
        problem.format = VdbWordFormat(bits, isSigned, order, Pick((16 - bits) % 8 + 1));
        problem.guarantee = static_cast<VdbGuarantee>(Pick(3));
        problem.polarity = POLARITIES[Pick(4)];
        problem.maxFlips = Pick(2) == 0 ? bits : 1 + Pick(bits);
        problem.unsignedLoss = Pick(4) == 0;
        problem.source = MakeSource(problem.format);
        return problem;
    }

    /// The same under any-data, for several sources, or with a largest RMSE.
    VdbProblem MakeRichChannel(uint32_t mostBits)
    {
        VdbProblem problem = MakeChannel(mostBits);
        if (problem.guarantee == VdbGuarantee::PER_DISTANCE ||
            (problem.guarantee == VdbGuarantee::WORST_CASE && Pick(2) == 0))
        {
            problem.guarantee = Pick(3) == 0 ? VdbGuarantee::SOURCE : VdbGuarantee::ANY_DATA;
            problem.polarity = Pick(2) == 0 ? VdbPolarity::OPEN_DRAIN : problem.polarity;
        }
        for (uint32_t left = 1 + Pick(3); left > 0; --left)
        {
            problem.sources.push_back({MakeSource(problem.format)});
        }
        if (Pick(3) > 0)
        {
            problem.source.reset();
        }
        if (problem.guarantee == VdbGuarantee::WORST_CASE || Pick(2) == 0)
        {
            problem.maxRmse = std::ldexp(MakeProbability(), problem.format.GetBits() - 1);
        }
        return problem;
    }

    /// Straight pieces, level stretches and steps, in a unit of `unit`.
    VdbGain MakeGain(double unit)
    {
        std::vector<double> places = MakeProbabilities(1 + Pick(5));
        std::sort(places.begin(), places.end());
        const bool isStairs = Pick(2) == 0;
        double gain = unit * Pick(2);
        std::vector<VdbGain::Point> points;
        for (const double p : places)
        {
            if (isStairs)
            {
                points.push_back({p, gain});
            }
            gain += unit * MakeProbability();
            points.push_back({p, gain});
        }
        return VdbGain(points);
    }

  private:
    VdbHistogram MakeSource(const VdbWordFormat& format)
    {
        VdbHistogram source = Pick(4) == 0 ? VdbHistogram::Uniform() : VdbHistogram();
        for (uint32_t left = 1 + Pick(12); left > 0 && !source.IsUniform(); --left)
        {
            const int64_t value = format.GetMin() + Pick(1U << format.GetBits());
            source.Add(value, 1 + Pick(1000));
        }
        return source;
    }

    VdbBound MakeSteps(uint32_t bits, std::vector<Exact>& values)
    {
        uint32_t level = 3000;
        std::string steps;
        for (uint32_t m = 0; m >> bits == 0; ++m)
        {
            if (Pick(m + 2) < 2 && Pick(3) > 0)
            {
                level = Pick(8) == 0 ? 0 : level * (1 + Pick(10)) / 10;
                steps += "," + std::to_string(m) + "=" + std::to_string(level) + "/3000";
            }
            values.push_back({level, 3000});
        }
        return VdbBound::Parse("steps:" + (steps.empty() ? "0=1" : steps.substr(1)));
    }

    boost::random::mt19937_64 m_engine;
};

} // namespace ns3::vdb

#endif // VDB_RANDOM_PROBLEMS_H
