// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NUMBERS_H
#define VDB_NUMBERS_H

#include "../base/vdb-fraction.h"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// A sum of products of doubles, exactly. It has the operations of Wide, and may be negative.
class Dyadic
{
  public:
    explicit Dyadic(double value = 0)
    {
        if (value != 0)
        {
            const Fraction size = Fraction::FromDouble(std::abs(value));
            m_mantissa = value < 0 ? -size.numerator : size.numerator;
            m_places = static_cast<uint32_t>(msb(size.denominator));
        }
    }

    static Dyadic Complement(double p)
    {
        return Dyadic(1) + Dyadic(-p);
    }

    Dyadic operator*(const Dyadic& other) const
    {
        return {m_mantissa * other.m_mantissa, m_places + other.m_places};
    }

    Dyadic operator+(const Dyadic& other) const
    {
        const uint32_t places = std::max(m_places, other.m_places);
        return {Align(places) + other.Align(places), places};
    }

    bool operator<(const Dyadic& other) const
    {
        const uint32_t places = std::max(m_places, other.m_places);
        return Align(places) < other.Align(places);
    }

    /// The number divided by a whole, positive `total`.
    Fraction Divide(double total) const
    {
        return {m_mantissa, Fraction::FromDouble(total).numerator << m_places};
    }

  private:
    Dyadic(BigInt mantissa, uint32_t places)
        : m_mantissa(std::move(mantissa)),
          m_places(m_mantissa == 0 ? 0 : places)
    {
    }

    BigInt Align(uint32_t places) const
    {
        return m_mantissa << (places - m_places);
    }

    BigInt m_mantissa{0};
    uint32_t m_places{0}; ///< Binary digits after the point
};

} // namespace ns3::vdb

#endif // VDB_NUMBERS_H
