// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bound-form.h"

#include "../base/vdb-fraction.h"
#include "../base/vdb-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t MAX_LISTED_BITS = 16;
constexpr uint32_t MAX_EXACT_POWER = 64;

/// Whether a double of at most 26 significant bits lies in the range, and so may be its true value.
bool
HoldsShortDouble(const Interval& range)
{
    const double spread = range.hi * 0x1p27;
    const double rounded = (spread + range.hi) - spread;
    return range.lo <= rounded && rounded <= range.hi;
}

/// A convex formula in the distance.
class FormulaForm : public BoundForm
{
  public:
    explicit FormulaForm(std::string spec)
        : m_spec(std::move(spec))
    {
    }

    bool IsConvex() const override
    {
        return true;
    }

    std::string GetSpec(uint32_t /* bits */) const override
    {
        return m_spec;
    }

  protected:
    std::string m_spec;
    /// Added to the distance. `next:` is for an F that is about real distances, since a deviation
    /// above m is above all up to m + 1.
    uint64_t m_lead{m_spec.rfind("next:", 0) == 0 ? 1U : 0U};
};

/// (1 + m/S)^-A.
class PowerForm : public FormulaForm
{
  public:
    PowerForm(std::string spec, const Fraction& scale, const Fraction& power)
        : FormulaForm(std::move(spec)),
          m_scale(scale.Reduce()),
          m_power(power.Reduce()),
          m_scaleRange(scale.Enclose()),
          m_powerRange(power.Enclose())
    {
    }

    Interval Enclose(uint64_t distance) const override
    {
        const Interval log = EncloseLogarithm(distance);
        const Interval range{EncloseExp(log.lo).lo, EncloseExp(log.hi).hi};
        if (range.hi >= 1 || (range.lo > UNDERFLOW_LOSS && HoldsShortDouble(range)))
        {
            if (const auto exact = GetExact(distance))
            {
                return exact->Enclose();
            }
        }
        return {range.lo, std::min(range.hi, 1.0)};
    }

    Interval EncloseLogarithm(uint64_t distance) const override
    {
        const auto m = static_cast<double>(distance + m_lead);
        const Interval base{AddDown(1, DivDown(Below(m), m_scaleRange.hi)),
                            AddUp(1, DivUp(Above(m), m_scaleRange.lo))};
        return {-MulUp(m_powerRange.hi, EncloseLog(base.hi).hi),
                -MulDown(m_powerRange.lo, EncloseLog(base.lo).lo)};
    }

    std::optional<Fraction> GetExact(uint64_t distance) const override
    {
        if (distance + m_lead == 0)
        {
            return Fraction{1, 1};
        }
        if (m_power.numerator > MAX_EXACT_POWER || m_power.denominator > MAX_EXACT_POWER)
        {
            return std::nullopt;
        }
        const Fraction base =
            Fraction{m_scale.numerator,
                     m_scale.numerator + m_scale.denominator * (distance + m_lead)}
                .Reduce();
        const auto above = FindRoot(base.numerator, m_power.denominator.convert_to<uint32_t>());
        const auto below = FindRoot(base.denominator, m_power.denominator.convert_to<uint32_t>());
        if (!above || !below)
        {
            return std::nullopt;
        }
        const auto power = m_power.numerator.convert_to<uint32_t>();
        return Fraction{pow(*above, power), pow(*below, power)};
    }

    double Approximate(uint64_t distance) const override
    {
        const long double scale = m_scaleRange.lo;
        return static_cast<double>(std::pow(scale / (scale + distance + m_lead), m_powerRange.lo));
    }

  private:
    Fraction m_scale;
    Fraction m_power;
    Interval m_scaleRange;
    Interval m_powerRange;
};

/// exp(-m/S).
class ExpForm : public FormulaForm
{
  public:
    ExpForm(std::string spec, const Fraction& scale)
        : FormulaForm(std::move(spec)),
          m_scale(scale.Enclose())
    {
    }

    Interval Enclose(uint64_t distance) const override
    {
        if (distance + m_lead == 0)
        {
            return {1, 1};
        }
        const Interval log = EncloseLogarithm(distance);
        return {EncloseExp(log.lo).lo, std::min(EncloseExp(log.hi).hi, 1.0)};
    }

    Interval EncloseLogarithm(uint64_t distance) const override
    {
        const auto m = static_cast<double>(distance + m_lead);
        return {-DivUp(Above(m), m_scale.lo), -DivDown(Below(m), m_scale.hi)};
    }

    std::optional<Fraction> GetExact(uint64_t distance) const override
    {
        return distance + m_lead == 0 ? std::optional(Fraction{1, 1}) : std::nullopt;
    }

    double Approximate(uint64_t distance) const override
    {
        return static_cast<double>(
            std::exp(-static_cast<long double>(distance + m_lead) / m_scale.lo));
    }

  private:
    Interval m_scale;
};

/// A callable. It is asked only about distances that the words can have.
class FunctionForm : public BoundForm
{
  public:
    explicit FunctionForm(std::function<double(uint64_t)> tail)
        : m_tail(std::move(tail))
    {
    }

    Interval Enclose(uint64_t distance) const override
    {
        const double value = m_tail(distance);
        if (!(value >= 0 && value <= 1))
        {
            Fail("the bound is ", value, " at distance ", distance, ", but must be from 0 to 1");
        }
        return {value, value};
    }

    std::optional<Fraction> GetExact(uint64_t distance) const override
    {
        return Fraction::FromDouble(Approximate(distance));
    }

    /// Tries every distance of a word that can be listed, and ever sparser ones beyond.
    void Validate(uint32_t bits) const override
    {
        uint64_t earlier = 0;
        for (uint64_t later = 1; later >> bits == 0; later += 1 + (later >> MAX_LISTED_BITS) * 64)
        {
            if (Approximate(later) > Approximate(earlier))
            {
                FailRising("the function", earlier, later);
            }
            earlier = later;
        }
    }

    std::string GetSpec(uint32_t bits) const override
    {
        if (bits > MAX_LISTED_BITS)
        {
            return "";
        }
        Validate(bits);
        std::vector<std::string> steps;
        double last = INFINITE;
        for (uint64_t distance = 0; distance >> bits == 0; ++distance)
        {
            const double value = Approximate(distance);
            if (value < last)
            {
                steps.push_back(Concat(distance, "=", Fraction::FromDouble(value).ToString()));
            }
            last = value;
        }
        return "steps:" + Join(steps, ",");
    }

  private:
    std::function<double(uint64_t)> m_tail;
};

/// A parameter from 1e-`digits` to 1e`digits`.
Fraction
ParseParameter(const std::string& text, const std::string& what, uint32_t digits)
{
    Fraction value = Fraction::Parse(text, what);
    const BigInt most = pow(BigInt(10), digits);
    if (!(Fraction{1, most} <= value && value <= Fraction{most, 1}))
    {
        Fail(what, " is ", Quote(text), ", but must be from 1e-", digits, " to 1e", digits);
    }
    return value;
}

} // namespace

Interval
BoundForm::EncloseLogarithm(uint64_t distance) const
{
    Fraction exact = GetExact(distance).value_or(Fraction{});
    if (exact.numerator == 0)
    {
        return {-INFINITE, -INFINITE};
    }
    const auto halvings = msb(exact.denominator) - msb(exact.numerator);
    exact.numerator <<= halvings;
    return EncloseScaledLog(exact.Enclose(), -static_cast<double>(halvings));
}

double
BoundForm::Approximate(uint64_t distance) const
{
    return Enclose(distance).lo;
}

void
BoundForm::Validate(uint32_t /* bits */) const
{
}

std::shared_ptr<const BoundForm>
ParseBoundForm(const std::string& spec)
{
    const std::string text(Trim(spec));
    const bool isNext = text.rfind("next:power:", 0) == 0 || text.rfind("next:exp:", 0) == 0;
    const size_t first = isNext ? text.find(':') + 1 : 0;
    const size_t colon = text.find(':', first);
    const std::string kind = colon == std::string::npos ? "" : text.substr(first, colon - first);
    const std::string rest = text.substr(colon + 1);
    if (text == "reciprocal")
    {
        return std::make_shared<PowerForm>(text, Fraction{1, 1}, Fraction{1, 1});
    }
    if (kind == "power" && std::count(rest.begin(), rest.end(), ',') == 1)
    {
        const auto parts = Split(rest, ',');
        const Fraction scale = ParseParameter(parts[0], "S of the bound power:S,A", 15);
        const Fraction power = ParseParameter(parts[1], "A of the bound power:S,A", 3);
        return std::make_shared<PowerForm>(Squeeze(text), scale, power);
    }
    if (kind == "exp")
    {
        return std::make_shared<ExpForm>(Squeeze(text),
                                         ParseParameter(rest, "S of the bound exp:S", 15));
    }
    if (kind == "steps")
    {
        return ParseStepsForm(rest);
    }
    if (kind == "file")
    {
        return ReadStepsForm(rest);
    }
    Fail("the bound is ",
         Quote(spec),
         ", but must be reciprocal, power:S,A, exp:S, steps:M=V,... or file:PATH");
}

std::shared_ptr<const BoundForm>
MakeFunctionForm(std::function<double(uint64_t)> tail)
{
    return std::make_shared<FunctionForm>(std::move(tail));
}

std::string
Squeeze(std::string spec)
{
    spec.erase(std::remove_if(spec.begin(), spec.end(), [](char c) { return c <= ' '; }),
               spec.end());
    return spec;
}

void
FailRising(const std::string& place, uint64_t earlier, uint64_t later)
{
    Fail(place,
         ": the bound rises from distance ",
         earlier,
         " to ",
         later,
         ", but a bound on Pr(deviation > m) never rises. Is it a CDF? Then give 1 minus it");
}

} // namespace ns3::vdb
