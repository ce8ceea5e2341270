// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FRACTION_H
#define VDB_FRACTION_H

#include "vdb-interval.h"

// GCC takes the unused half of a union in Boost for an uninitialised value, and GCC 14 finds
// overflows in shifts that cannot be reached.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Waggressive-loop-optimizations"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif
#include <boost/multiprecision/cpp_int.hpp>
#pragma GCC diagnostic pop

#include <optional>
#include <string>
#include <string_view>

namespace ns3::vdb
{

using BigInt = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                             boost::multiprecision::et_off>;

/// An exact rational that is not negative. It is reduced only on request, as that is slow.
struct Fraction
{
    BigInt numerator{0};
    BigInt denominator{1};

    /// The exact value of a finite double that is not negative. Its denominator is a power of 2.
    static Fraction FromDouble(double value);

    /// Reads "0.1", "1e-3" or "22/30", or throws naming `what`.
    static Fraction Parse(std::string_view text, std::string_view what);

    /// The same number in lowest terms.
    Fraction Reduce() const;

    /// The doubles next to the number: one and the same, if it is a double.
    Interval Enclose() const;

    /// Text that Parse() reads.
    std::string ToString() const;
};

bool operator<=(const Fraction& a, const Fraction& b);

/// The whole number whose `degree`-th power is `value`, if there is one.
std::optional<BigInt> FindRoot(const BigInt& value, uint32_t degree);

} // namespace ns3::vdb

#endif // VDB_FRACTION_H
