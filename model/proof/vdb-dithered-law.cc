// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-dithered-law.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// For how many of its dithers a step makes an error above `distance`.
uint64_t
CountBeyond(uint64_t step, uint64_t distance)
{
    return distance < step / 2 ? step - 2 * distance - 1 : 0;
}

/// Adds share * numerator / denominator.
void
AddShare(Fraction& sum, double share, uint64_t numerator, uint64_t denominator)
{
    const Fraction exact = Fraction::FromDouble(share);
    const Fraction term =
        Fraction{exact.numerator * numerator, exact.denominator * denominator}.Reduce();
    sum = Fraction{sum.numerator * term.denominator + term.numerator * sum.denominator,
                   sum.denominator * term.denominator}
              .Reduce();
}

} // namespace

DitheredLaw::DitheredLaw(std::vector<VdbStep> steps)
    : m_steps(std::move(steps))
{
}

bool
DitheredLaw::IsConvex() const
{
    return true;
}

Interval
DitheredLaw::EncloseTail(const std::vector<double>& p, uint64_t distance) const
{
    // No term is negative or underflows: there are 2 roundings in each, and 1 in adding it.
    const double error = 2 * (p.size() + 2) * ROUNDOFF;
    double tail = 0;
    for (size_t i = 0; i < p.size(); ++i)
    {
        tail += p[i] * CountBeyond(m_steps[i].step, distance) / m_steps[i].step;
    }
    return {MulDown(tail, 1 - error), MulUp(tail, 1 + error)};
}

Fraction
DitheredLaw::GetExactTail(const std::vector<double>& p, uint64_t distance) const
{
    Fraction tail;
    for (size_t i = 0; i < p.size(); ++i)
    {
        AddShare(tail, p[i], CountBeyond(m_steps[i].step, distance), m_steps[i].step);
    }
    return tail;
}

Fraction
DitheredLaw::GetMeanSquare(const std::vector<double>& p) const
{
    Fraction meanSquare;
    for (size_t i = 0; i < p.size(); ++i)
    {
        const uint64_t step = m_steps[i].step;
        AddShare(meanSquare, p[i], step % 2 == 0 ? step * step + 2 : step * step - 1, 12);
    }
    return meanSquare;
}

ClampedLaw::ClampedLaw(const VdbTable& table, const VdbHistogram& source)
    : m_table(table),
      m_under{0}
{
    source.Validate(table.GetFormat());
    for (const auto& [value, count] : source.GetCounts())
    {
        m_values.push_back(value);
        m_under.push_back(m_under.back() + count);
    }
}

double
ClampedLaw::GetShareUnder(int64_t value) const
{
    const VdbWordFormat& format = m_table.GetFormat();
    if (m_values.empty())
    {
        return std::ldexp(value - format.GetMin(), -static_cast<int>(format.GetBits()));
    }
    return m_under[std::lower_bound(m_values.begin(), m_values.end(), value) - m_values.begin()] /
           m_under.back();
}

std::pair<double, double>
ClampedLaw::GetSides(uint64_t distance) const
{
    double tail = 0;
    for (const auto& [step, share] : m_table.GetSteps())
    {
        tail += share * CountBeyond(step, distance) / step;
    }
    if (tail == 0)
    {
        return {0, 0};
    }
    // Half of the errors go each way, as far as the end of the range lets them.
    const auto reach = static_cast<int64_t>(distance);
    return {tail / 2 * GetShareUnder(m_table.GetFormat().GetMax() - reach),
            tail / 2 * (1 - GetShareUnder(m_table.GetFormat().GetMin() + reach + 1))};
}

double
ClampedLaw::GetTail(uint64_t distance) const
{
    const auto [up, down] = GetSides(distance);
    return up + down;
}

VdbDistortion
ClampedLaw::GetDistortion() const
{
    double mean = 0;
    double meanSquare = 0;
    for (uint64_t distance = m_table.GetSteps().back().step / 2; distance-- > 0;)
    {
        const auto [up, down] = GetSides(distance);
        mean += up - down;
        meanSquare += (2 * distance + 1) * (up + down);
    }
    return {mean, std::sqrt(meanSquare)};
}

} // namespace ns3::vdb
