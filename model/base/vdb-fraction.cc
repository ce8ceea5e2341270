// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-fraction.h"

#include "vdb-text.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// Room for any double as a fraction, and no more.
constexpr size_t MAX_DIGITS = 400;
constexpr int MAX_EXPONENT = 400;

Fraction
ParseDecimal(std::string_view whole, std::string_view what)
{
    if (whole.size() > MAX_DIGITS)
    {
        Fail(what, " is longer than ", MAX_DIGITS, " characters");
    }
    // The library judges the form. Its value is rounded, so the digits are taken here.
    const std::string_view text = whole.substr(whole.find_first_of("+-") == 0 ? 1 : 0);
    const char* begin = text.data();
    const char* end = begin + text.size();
    double rounded = 0;
    if (text.find_first_of("0123456789.") != 0 || std::from_chars(begin, end, rounded).ptr != end)
    {
        Fail(what, " is ", Quote(whole), ", which is not a number");
    }
    const std::string_view digits = text.substr(0, text.find_first_of("eE"));
    const auto power = digits == text ? 0 : ToNumber(text.substr(digits.size() + 1));
    if (!power || std::abs(*power) > MAX_EXPONENT)
    {
        Fail(what, " is ", Quote(whole), ", whose exponent is past ", MAX_EXPONENT);
    }
    const size_t decimals = digits.size() - std::min(digits.find('.'), digits.size() - 1) - 1;
    const int exponent = static_cast<int>(*power) - static_cast<int>(decimals);
    BigInt value = 0;
    for (const char digit : digits)
    {
        value = digit == '.' ? value : value * 10 + (digit - '0');
    }
    if (whole[0] == '-' && value != 0)
    {
        Fail(what, " is ", Quote(whole), ", but cannot be negative");
    }
    const BigInt scale = pow(BigInt(10), std::abs(exponent));
    return exponent < 0 ? Fraction{value, scale} : Fraction{value * scale, 1};
}

} // namespace

Fraction
Fraction::FromDouble(double value)
{
    int exponent = 0;
    auto mantissa = static_cast<uint64_t>(std::ldexp(std::frexp(value, &exponent), 53));
    for (exponent -= 53; exponent < 0 && mantissa % 2 == 0; ++exponent)
    {
        mantissa /= 2;
    }
    return {BigInt(mantissa) << std::max(exponent, 0), BigInt(1) << std::max(-exponent, 0)};
}

Fraction
Fraction::Parse(std::string_view text, std::string_view what)
{
    const size_t slash = text.find('/');
    Fraction above = ParseDecimal(Trim(text.substr(0, slash)), what);
    if (slash == std::string_view::npos)
    {
        return above;
    }
    const Fraction below = ParseDecimal(Trim(text.substr(slash + 1)), what);
    if (below.numerator == 0)
    {
        Fail(what, " is ", Quote(text), ", which divides by zero");
    }
    return {above.numerator * below.denominator, above.denominator * below.numerator};
}

Fraction
Fraction::Reduce() const
{
    BigInt divisor = denominator;
    for (BigInt rest = numerator; rest != 0; divisor.swap(rest))
    {
        divisor %= rest;
    }
    return {numerator / divisor, denominator / divisor};
}

Interval
Fraction::Enclose() const
{
    if (numerator == 0)
    {
        return {0, 0};
    }
    // Divide in units of the result's last place, so that the quotient converts exactly.
    const int size = static_cast<int>(msb(numerator)) - static_cast<int>(msb(denominator));
    int unit = std::max(size - 53, -1074);
    BigInt quotient;
    BigInt rest;
    divide_qr(numerator << std::max(-unit, 0), denominator << std::max(unit, 0), quotient, rest);
    auto mantissa = quotient.convert_to<uint64_t>();
    bool isExact = rest == 0;
    if (mantissa >> 53 != 0)
    {
        isExact = isExact && mantissa % 2 == 0;
        mantissa /= 2;
        ++unit;
    }
    const double lo = std::ldexp(static_cast<double>(mantissa), unit);
    return {lo == INFINITE ? Below(lo) : lo, isExact ? lo : Above(lo)};
}

std::string
Fraction::ToString() const
{
    return denominator == 1 ? numerator.str() : numerator.str() + "/" + denominator.str();
}

bool
operator<=(const Fraction& a, const Fraction& b)
{
    return a.numerator * b.denominator <= b.numerator * a.denominator;
}

std::optional<BigInt>
FindRoot(const BigInt& value, uint32_t degree)
{
    if (degree == 1 || value == 0)
    {
        return value;
    }
    BigInt root = 0;
    for (int bit = static_cast<int>(msb(value) / degree); bit >= 0; --bit)
    {
        const BigInt larger = root + (BigInt(1) << bit);
        if (pow(larger, degree) <= value)
        {
            root = larger;
        }
    }
    return pow(root, degree) == value ? std::optional(root) : std::nullopt;
}

} // namespace ns3::vdb
