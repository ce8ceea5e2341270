// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-law.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t MAX_KEPT_WORDS = size_t{1} << 16;

/// Fills an empty layer with zeros, in a spare one's memory if there is any.
void
Revive(std::vector<double>& layer, size_t size, std::vector<std::vector<double>>& spares)
{
    if (!layer.empty())
    {
        return;
    }
    if (!spares.empty())
    {
        layer = std::move(spares.back());
        spares.pop_back();
    }
    layer.clear();
    layer.resize(size);
}

} // namespace

SourceLaw::SourceLaw(const VdbProblem& problem, const VdbHistogram& source)
    : total(source.IsUniform() ? std::ldexp(1.0, problem.format.GetBits()) : source.GetTotal()),
      m_rule(problem),
      m_counts(size_t{1} << m_rule.GetBits(), source.IsUniform() ? 1 : 0)
{
    source.Validate(problem.format);
    for (const auto& [value, count] : source.GetCounts())
    {
        m_counts[m_rule.ToOffset(value)] = static_cast<double>(count);
    }
}

void
SourceLaw::Move(const Layer& from, uint32_t bit, bool digit, int change, double weight, Layer& to)
{
    // The deviation so far is a multiple of 2 * run, so the index has the word's own bit here.
    const auto run = std::ptrdiff_t{1} << bit;
    const std::ptrdiff_t step = (change - (digit ? 1 : 0)) * run;
    const auto size = static_cast<std::ptrdiff_t>(from.size());
    const std::ptrdiff_t first = (digit ? 3 : 2) * run;
    // The entries come in runs; where those are short, it is faster to go across them.
    const bool isAcross = run < 4;
    for (std::ptrdiff_t start = first; start < (isAcross ? first + run : size);
         start += isAcross ? 1 : 2 * run)
    {
        const std::ptrdiff_t end = isAcross ? size : start + run;
        for (std::ptrdiff_t i = start; i < end; i += isAcross ? 2 * run : 1)
        {
            to[i + step] += weight * from[i];
        }
    }
}

SourceLaw::Layers
SourceLaw::Step(Layers layers, uint32_t bit, double p, std::vector<Layer>& spares) const
{
    Layers next(layers.size());
    for (uint32_t state = 0; state < 2 * layers.size(); ++state)
    {
        const uint32_t allowed = state / 2;
        Layer& from = layers[allowed][state % 2];
        if (from.empty())
        {
            continue;
        }
        for (uint32_t event = 0; event < (allowed > 0 && p > 0 ? 4U : 2U); ++event)
        {
            const bool digit = event % 2 == 1;
            const uint32_t drawn = event / 2;
            const ErrorRule::Outcome outcome = m_rule.Send(bit, digit, state % 2 == 1, drawn == 1);
            Layer& to = next[std::min(allowed - drawn, bit)][outcome.isHigh ? 1 : 0];
            Revive(to, from.size(), spares);
            Move(from, bit, digit, outcome.change, drawn == 1 ? p : 1 - p, to);
        }
        spares.push_back(std::move(from));
    }
    return next;
}

std::vector<double>
SourceLaw::GetLaw(const std::vector<double>& p) const
{
    const size_t words = m_counts.size();
    // Fresh pages cost more than the arithmetic, so the solver's sizes keep theirs between calls.
    thread_local std::vector<Layer> kept;
    std::vector<Layer> spares = std::move(kept);
    Layers layers(m_rule.GetMaxFlips() + 1);
    Layer& first = layers.back()[0];
    Revive(first, 2 * words, spares);
    std::copy(m_counts.begin(), m_counts.end(), first.begin() + words);
    for (uint32_t bit = m_rule.GetBits(); bit-- > 0;)
    {
        layers = Step(std::move(layers), bit, p[bit], spares);
    }
    Layer& mass = layers[0][0];
    std::vector<double> law(words);
    for (size_t m = 0; m < words; ++m)
    {
        law[m] = (mass[words + m] + (m > 0 ? mass[words - m] : 0)) / total;
    }
    spares.push_back(std::move(mass));
    kept = words <= MAX_KEPT_WORDS ? std::move(spares) : std::vector<Layer>();
    return law;
}

std::vector<double>
ToTail(std::vector<double> law)
{
    double beyond = 0;
    for (size_t m = law.size(); m-- > 0;)
    {
        beyond += std::exchange(law[m], beyond);
    }
    return law;
}

} // namespace ns3::vdb
