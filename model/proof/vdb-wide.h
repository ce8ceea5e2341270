// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WIDE_H
#define VDB_WIDE_H

#include "../base/vdb-interval.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

/// A number that is not negative, with a double's precision and an exponent that never underflows.
class Wide
{
  public:
    explicit Wide(double value = 0, int exponent = 0)
    {
        m_mantissa = std::frexp(value, &m_exponent);
        m_exponent = value == 0 ? LEAST_EXPONENT : m_exponent + exponent;
    }

    /// 1 - p, rounded once.
    static Wide Complement(double p)
    {
        return Wide(1 - p);
    }

    Wide operator*(const Wide& other) const
    {
        return Wide(m_mantissa * other.m_mantissa, m_exponent + other.m_exponent);
    }

    Wide operator+(const Wide& other) const
    {
        const int exponent = std::max(m_exponent, other.m_exponent);
        // A part that is shifted out of range is far below the sum's last place.
        return Wide(std::ldexp(m_mantissa, m_exponent - exponent) +
                        std::ldexp(other.m_mantissa, other.m_exponent - exponent),
                    exponent);
    }

    bool operator<(const Wide& other) const
    {
        return m_exponent == other.m_exponent ? m_mantissa < other.m_mantissa
                                              : m_exponent < other.m_exponent;
    }

    /// Encloses the logarithm of number / total, where the number has this relative error.
    Interval EncloseLogarithm(double total, double error) const
    {
        if (m_mantissa == 0)
        {
            return {-INFINITE, -INFINITE};
        }
        return EncloseScaledLog({DivDown(MulDown(m_mantissa, 1 - 2 * error), total),
                                 DivUp(MulUp(m_mantissa, 1 + 2 * error), total)},
                                m_exponent);
    }

  private:
    static constexpr int LEAST_EXPONENT = -(1 << 28); ///< That of zero

    double m_mantissa{0}; ///< From 1/2 to under 1, or 0
    int m_exponent{0};
};

} // namespace ns3::vdb

#endif // VDB_WIDE_H
