// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-interval.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr double LN_2 = 0.693147180559945309417;
constexpr double SQRT_HALF = 0.707106781186547524401;

/// 1/n, each correctly rounded.
constexpr std::array<double, 24> RECIPROCALS = [] {
    std::array<double, 24> reciprocals{};
    for (size_t n = 1; n < reciprocals.size(); ++n)
    {
        reciprocals[n] = 1.0 / n;
    }
    return reciprocals;
}();

} // namespace

Interval
EncloseLog(double x)
{
    int exponent = 0;
    double fraction = std::frexp(x, &exponent);
    if (fraction < SQRT_HALF)
    {
        fraction *= 2;
        --exponent;
    }
    // log f = 2 (z + z^3/3 + ...). With |z| < 0.172 the terms left out are under one roundoff,
    // and each step of the sum damps the error before it 30-fold: 8 roundoffs in all.
    const double z = (fraction - 1) / (fraction + 1);
    double series = 0;
    for (int n = 21; n > 0; n -= 2)
    {
        series = series * (z * z) + RECIPROCALS[n];
    }
    const double whole = exponent * LN_2;
    const double part = 2 * z * series;
    const double error = 16 * ROUNDOFF * (std::abs(whole) + std::abs(part));
    return {AddDown(whole + part, -error), AddUp(whole + part, error)};
}

Interval
EncloseScaledLog(const Interval& range, double exponent)
{
    const double whole = exponent * LN_2;
    const double error = 4 * ROUNDOFF * std::abs(whole);
    return {AddDown(EncloseLog(range.lo).lo, AddDown(whole, -error)),
            AddUp(EncloseLog(range.hi).hi, AddUp(whole, error))};
}

Interval
EncloseExp(double x)
{
    if (x == 0)
    {
        return {1, 1};
    }
    if (x < -746)
    {
        return {0, Above(0)};
    }
    // e^x = 2^k e^r with |r| < 0.35. Finding r costs under 3 |x| + 2 roundoffs, and the series,
    // whose steps damp the error before them threefold, under 8.
    const double k = std::floor(x / LN_2 + 0.5);
    const double r = x - k * LN_2;
    double series = 1;
    for (int n = 14; n > 0; --n)
    {
        series = 1 + series * (r * RECIPROCALS[n]);
    }
    const double error = series * ROUNDOFF * (4 * std::abs(x) + 16);
    return {std::max(0.0, Below(std::ldexp(series - error, static_cast<int>(k)))),
            Above(std::ldexp(series + error, static_cast<int>(k)))};
}

} // namespace ns3::vdb
