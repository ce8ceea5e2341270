// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LISTED_LAW_H
#define VDB_LISTED_LAW_H

#include "vdb-random-problems.h"

#include <set>

/// @file
/// Every guarantee as its definition states it: each input is sent through each draw. That reaches
/// 32 bits where few bits can be drawn.

namespace ns3::vdb
{

inline double
ToDouble(const Exact& exact)
{
    const BigInt size = abs(exact.above);
    const int shift = size == 0 ? 0 : 64 + static_cast<int>(msb(exact.below) - msb(size));
    const BigInt scaled = (size << std::max(shift, 0)) / BigInt(exact.below << std::max(-shift, 0));
    return exact.above.sign() * std::ldexp(scaled.convert_to<double>(), -shift);
}

/// The draws that can occur, with their chances over one denominator.
struct Draws
{
    explicit Draws(const VdbTable& table)
    {
        for (uint32_t bit = 0; bit < table.GetFormat().GetBits(); ++bit)
        {
            const auto [above, below] = Split(table.GetProbabilities()[bit]);
            for (size_t i = 0, count = above == 0 ? 0 : chances.size(); i < count; ++i)
            {
                chances.emplace_back(chances[i].first | 1U << bit, chances[i].second * above);
                chances[i].second *= below - above;
            }
            whole *= above == 0 ? BigInt(1) : below;
        }
        for (auto& [drawn, chance] : chances)
        {
            drawn = std::bitset<32>(drawn).count() > table.GetProblem().GetMaxFlips() ? 0 : drawn;
        }
    }

    static std::pair<BigInt, BigInt> Split(double p)
    {
        const Exact exact = Exact::Of(p);
        const auto twos = p == 0 ? 0 : lsb(exact.above);
        return {exact.above >> twos, exact.below >> twos};
    }

    std::vector<std::pair<uint32_t, BigInt>> chances{{0, 1}};
    BigInt whole{1};
};

/// The law of received - sent on one source.
class ListedLaw
{
  public:
    ListedLaw(const VdbTable& table, const VdbHistogram& source)
        : ListedLaw(table.GetProblem(), Draws(table), source)
    {
    }

    ListedLaw(const VdbProblem& problem, const Draws& draws, const VdbHistogram& source)
    {
        const VdbWordFormat& format = problem.format;
        const auto send = [&](int64_t value, uint64_t count) {
            const uint32_t sent = format.ToWord(value);
            for (const auto& [drawn, chance] : draws.chances)
            {
                const uint32_t received = ReceiveBitByBit(format, problem.polarity, sent, drawn);
                m_massByChange[GetChange(problem, sent, received)] += chance * count;
            }
            m_whole += draws.whole * count;
        };
        for (const auto& [value, count] : source.GetCounts())
        {
            send(value, count);
        }
        for (int64_t value = format.GetMin(); source.IsUniform() && value <= format.GetMax();
             ++value)
        {
            send(value, 1);
        }
    }

    /// Pr(M > m).
    Exact GetTail(uint64_t m) const
    {
        BigInt beyond = 0;
        for (const auto& [change, mass] : m_massByChange)
        {
            if (static_cast<uint64_t>(std::abs(change)) > m)
            {
                beyond += mass;
            }
        }
        return {beyond, m_whole};
    }

    /// The mean of the change or of its square.
    Exact GetMoment(int power) const
    {
        BigInt sum = 0;
        for (const auto& [change, mass] : m_massByChange)
        {
            sum += mass * change * (power == 2 ? change : 1);
        }
        return {sum, m_whole};
    }

    /// The last m before each fall of the tail. A bound that holds at these holds at all.
    std::vector<uint64_t> GetCorners() const
    {
        std::set<uint64_t> corners;
        for (const auto& [change, mass] : m_massByChange)
        {
            if (change != 0)
            {
                corners.insert(std::abs(change) - 1);
            }
        }
        return {corners.begin(), corners.end()};
    }

  private:
    std::map<int64_t, BigInt> m_massByChange;
    BigInt m_whole{0};
};

/// Each word on its own. Only a bit that can be drawn, and the one before it, matter to an error.
inline std::vector<VdbHistogram>
ListInputs(const VdbTable& table)
{
    const VdbWordFormat& format = table.GetFormat();
    const std::vector<double>& p = table.GetProbabilities();
    std::vector<uint32_t> words = {0};
    for (uint32_t bit = 0; bit < p.size(); ++bit)
    {
        const bool matters = p[bit] > 0 || (bit > 0 && p[bit - 1] > 0);
        for (size_t i = 0, count = matters ? words.size() : 0; i < count; ++i)
        {
            words.push_back(words[i] | 1U << bit);
        }
    }
    std::vector<VdbHistogram> inputs(words.size());
    for (size_t i = 0; i < words.size(); ++i)
    {
        inputs[i].Add(format.ToValue(words[i]));
    }
    return inputs;
}

/// A law for each case that the guarantee covers. The worst case is a word of ones that loses
/// every drawn bit.
std::vector<ListedLaw>
ListLaws(const VdbTable& table, VdbGuarantee guarantee)
{
    VdbProblem problem = table.GetProblem();
    std::vector<VdbHistogram> cases;
    if (guarantee == VdbGuarantee::SOURCE)
    {
        for (const VdbSource& source : problem.GetSources())
        {
            cases.push_back(source.histogram);
        }
    }
    else if (guarantee == VdbGuarantee::ANY_DATA)
    {
        cases = ListInputs(table);
    }
    else
    {
        problem.format = VdbWordFormat::Unsigned(problem.format.GetBits());
        problem.polarity = VdbPolarity::ONE_TO_ZERO;
        cases.emplace_back().Add(problem.format.GetMax());
    }
    const Draws draws(table);
    std::vector<ListedLaw> laws;
    laws.reserve(cases.size());
    for (const VdbHistogram& source : cases)
    {
        laws.emplace_back(problem, draws, source);
    }
    return laws;
}

/// The largest Pr(M > m) among the laws.
inline Exact
FindTail(const std::vector<ListedLaw>& laws, uint64_t m)
{
    Exact most{0, 1};
    for (const ListedLaw& law : laws)
    {
        const Exact tail = law.GetTail(m);
        most = most <= tail ? tail : most;
    }
    return most;
}

/// The largest mean square over the sources, or under any other guarantee that of the worst case.
inline Exact
FindMeanSquare(const VdbTable& table)
{
    const bool isSource = table.GetProblem().guarantee == VdbGuarantee::SOURCE;
    Exact most{0, 1};
    for (const auto& law :
         ListLaws(table, isSource ? VdbGuarantee::SOURCE : VdbGuarantee::WORST_CASE))
    {
        const Exact meanSquare = law.GetMoment(2);
        most = most <= meanSquare ? meanSquare : most;
    }
    return most;
}

inline bool
IsWithin(const Exact& meanSquare, double rmse)
{
    return meanSquare <= Exact::Of(rmse) * Exact::Of(rmse);
}

/// The least double that the table's RMSE does not exceed.
inline double
FindLeastRmse(const VdbTable& table)
{
    const Exact meanSquare = FindMeanSquare(table);
    double rmse = std::sqrt(ToDouble(meanSquare)) * (1 - 1e-15);
    while (!IsWithin(meanSquare, rmse))
    {
        rmse = std::nextafter(rmse, INFINITY);
    }
    return rmse;
}

/// A table of 9 to 32 bits with no bound, of which at most five bits, often neighbours, can be
/// drawn.
inline VdbTable
MakeSparseTable(RandomProblems& random, VdbGuarantee guarantee)
{
    const uint32_t bits = 9 + random.Pick(24);
    VdbProblem problem;
    const bool isSigned = random.Pick(2) == 0;
    const auto order = static_cast<VdbWordFormat::ByteOrder>(random.Pick(2));
    problem.format = VdbWordFormat(bits, isSigned, order, random.Pick((32 - bits) % 8 + 1));
    problem.guarantee = guarantee;
    problem.polarity = random.Pick(2) == 0 ? VdbPolarity::OPEN_DRAIN : POLARITIES[random.Pick(4)];
    problem.maxFlips = random.Pick(3) == 0 ? 1 + random.Pick(3) : bits;
    problem.unsignedLoss = random.Pick(4) == 0;
    for (uint32_t left = guarantee == VdbGuarantee::SOURCE ? 1 + random.Pick(3) : 0; left > 0;
         --left)
    {
        VdbHistogram& source = problem.sources.emplace_back().histogram;
        for (uint32_t values = 1 + random.Pick(6); values > 0; --values)
        {
            const auto word = static_cast<uint32_t>(std::ldexp(random.Uniform(), bits));
            source.Add(problem.format.ToValue(word), 1 + random.Pick(9));
        }
    }
    std::vector<double> p(bits);
    uint32_t bit = random.Pick(2) == 0 ? 0 : random.Pick(bits);
    for (uint32_t left = 1 + random.Pick(5); left > 0; --left)
    {
        bit = random.Pick(4) == 0 ? random.Pick(bits) : (bit + bits - 1) % bits;
        p[bit] = (1 + random.Pick(16)) / 16.0;
    }
    return {problem, p};
}

} // namespace ns3::vdb

#endif // VDB_LISTED_LAW_H
