// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DYADIC_H
#define VDB_DYADIC_H

#include "../base/vdb-fraction.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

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

#endif // VDB_DYADIC_H
