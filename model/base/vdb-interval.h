// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INTERVAL_H
#define VDB_INTERVAL_H

#include <cstdint>
#include <cstring>
#include <limits>

/// @file
/// Outward rounding. Each result is rounded to nearest and then stepped through its bit pattern,
/// which needs no rounding mode and which a compiler cannot fuse with the next operation.
/// Boost.Interval is not used: it switches the rounding mode, which compilers do not respect
/// by default, and it trusts the C library's log and exp, whose errors no standard bounds.

#ifdef __FAST_MATH__
#error "vdb's proofs need IEEE 754 arithmetic: build without -ffast-math"
#endif

namespace ns3::vdb
{

constexpr double INFINITE = std::numeric_limits<double>::infinity();

/// The largest relative error of one operation that does not underflow.
constexpr double ROUNDOFF = 0x1p-53;

/// More than all that one evaluation of a constraint can lose to underflow.
constexpr double UNDERFLOW_LOSS = 1e-290;

/// The next double above x.
inline double
Above(double x)
{
    if (x == 0 || x == INFINITE)
    {
        return x + std::numeric_limits<double>::denorm_min();
    }
    int64_t pattern = 0;
    std::memcpy(&pattern, &x, sizeof x);
    pattern += x > 0 ? 1 : -1;
    std::memcpy(&x, &pattern, sizeof x);
    return x;
}

/// The next double below x.
inline double
Below(double x)
{
    return -Above(-x);
}

// Each of these is at least, or at most, the true result. A zero that is exact stays zero.

inline double
AddUp(double a, double b)
{
    const double sum = a + b;
    // A sum that is zero or subnormal is exact.
    constexpr double least = std::numeric_limits<double>::min();
    return a == 0 || b == 0 || (sum > -least && sum < least) ? sum : Above(sum);
}

inline double
AddDown(double a, double b)
{
    return 0 - AddUp(-a, -b);
}

inline double
MulUp(double a, double b)
{
    return a == 0 || b == 0 ? 0 : Above(a * b);
}

inline double
MulDown(double a, double b)
{
    return 0 - MulUp(-a, b);
}

inline double
DivUp(double a, double b)
{
    return a == 0 ? 0 : Above(a / b);
}

inline double
DivDown(double a, double b)
{
    return 0 - DivUp(-a, b);
}

/// The reals from lo to hi.
struct Interval
{
    double lo;
    double hi;
};

/// Encloses the natural logarithm of a finite x > 0, without the C library's.
Interval EncloseLog(double x);

/// Encloses the natural logarithm of x * 2^exponent for all x in a positive, finite range.
Interval EncloseScaledLog(const Interval& range, double exponent);

/// Encloses e^x for x < 700, without the C library's.
Interval EncloseExp(double x);

} // namespace ns3::vdb

#endif // VDB_INTERVAL_H
