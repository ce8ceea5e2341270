// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-fraction.h"
#include "vdb-test-support.h"

#include <cmath>
#include <cstdlib>
#include <numeric>
#include <random>

/// @file
/// The exact numbers on which proofs rest, against the processor's and the C library's rounding.

namespace ns3::vdb
{

namespace
{

constexpr int TRIALS = 2000;

/// Any finite double that is not negative, and often a subnormal or a short one.
double
MakeDouble(std::mt19937_64& random)
{
    const uint64_t digits = random() >> (11 + (random() % 3 == 0 ? random() % 53 : 0));
    const auto exponent = static_cast<int>(random() % (random() % 4 == 0 ? 60 : 2045)) - 1074;
    return std::ldexp(static_cast<double>(digits), exponent);
}

BigInt
MakeWhole(std::mt19937_64& random, uint64_t mostLimbs)
{
    BigInt whole = 1 + (random() >> (1 + random() % 63));
    for (uint64_t limbs = random() % mostLimbs; limbs > 0; --limbs)
    {
        whole = whole << 64 | random();
    }
    return whole;
}

bool
IsEqual(const Fraction& a, const Fraction& b)
{
    return a.numerator * b.denominator == b.numerator * a.denominator;
}

} // namespace

TEST(Fraction, HoldsEveryDoubleExactlyAndInItsOrder)
{
    std::mt19937_64 random(1);
    for (int trial = 0; trial < TRIALS; ++trial)
    {
        const double x = MakeDouble(random);
        const double y = trial % 2 == 0 ? MakeDouble(random) : std::nextafter(x, 0.0);
        const Fraction exact = Fraction::FromDouble(x);
        ASSERT_EQ(exact.Enclose().lo, x);
        ASSERT_EQ(exact.Enclose().hi, x);
        ASSERT_EQ(msb(exact.denominator), lsb(exact.denominator));
        ASSERT_EQ(exact <= Fraction::FromDouble(y), x <= y);
        ASSERT_EQ(Fraction::FromDouble(y) <= exact, y <= x);
        ASSERT_TRUE(IsEqual(Fraction::Parse(exact.ToString(), "x"), exact));
    }
}

TEST(Fraction, LiesBetweenNeighbouringDoubles)
{
    std::mt19937_64 random(2);
    for (int trial = 0; trial < TRIALS; ++trial)
    {
        // From far under the least double to far over the largest.
        const Fraction number{MakeWhole(random, 20), MakeWhole(random, 20)};
        const auto [lo, hi] = number.Enclose();
        ASSERT_TRUE(Fraction::FromDouble(lo) <= number);
        ASSERT_TRUE(std::isinf(hi) || number <= Fraction::FromDouble(hi));
        const bool isDouble = IsEqual(Fraction::FromDouble(lo), number);
        ASSERT_EQ(hi, isDouble ? lo : std::nextafter(lo, INFINITE));
    }
}

TEST(Fraction, EnclosesTheProcessorsQuotientOnTheSideOfItsRemainder)
{
    std::mt19937_64 random(3);
    for (int trial = 0; trial < TRIALS; ++trial)
    {
        const uint64_t above = random() >> (11 + random() % 53);
        const uint64_t below = 1 + (random() >> (12 + random() % 52));
        const double quotient = static_cast<double>(above) / static_cast<double>(below);
        const double excess =
            std::fma(quotient, static_cast<double>(below), -static_cast<double>(above));
        const auto [lo, hi] = Fraction{above, below}.Enclose();
        ASSERT_EQ(lo == quotient, excess <= 0) << above << '/' << below;
        ASSERT_EQ(hi == quotient, excess >= 0) << above << '/' << below;
    }
}

TEST(Fraction, ReadsDecimalsAsTheCLibraryRoundsThem)
{
    std::mt19937_64 random(4);
    for (int trial = 0; trial < TRIALS; ++trial)
    {
        std::string text = MakeWhole(random, 2).str();
        text.insert(random() % (text.size() + 1), ".");
        text +=
            (trial % 2 == 0 ? "e" : "E") + std::to_string(static_cast<int>(random() % 580) - 330);
        const auto [lo, hi] = Fraction::Parse(text, "x").Enclose();
        ASSERT_THAT(std::strtod(text.c_str(), nullptr), testing::AnyOf(lo, hi)) << text;
    }
    EXPECT_EQ(Fraction::Parse(" 0.25 / 1.5e1 ", "x").Reduce().ToString(), "1/60");
    EXPECT_EQ(Fraction::Parse("-0", "x").ToString(), "0");
    for (const char* text : {"", ".", "1e", "0x1", "1/0", "-1", "1/-2", "1e401", "1/2/3", "nan"})
    {
        EXPECT_THAT([text] { Fraction::Parse(text, "the value"); }, FailsWith("the value is"))
            << text;
    }
}

TEST(Fraction, ReducesToLowestTerms)
{
    std::mt19937_64 random(5);
    for (int trial = 0; trial < TRIALS; ++trial)
    {
        const uint64_t above = random() % 5000;
        const uint64_t below = 1 + random() % 5000;
        const BigInt factor = MakeWhole(random, 4);
        const Fraction reduced = Fraction{factor * above, factor * below}.Reduce();
        ASSERT_EQ(reduced.numerator, above / std::gcd(above, below));
        ASSERT_EQ(reduced.denominator, below / std::gcd(above, below));
    }
}

TEST(Fraction, FindsTheRootsOfPowersAndOfNothingNextToThem)
{
    std::mt19937_64 random(6);
    for (int trial = 0; trial < 100; ++trial)
    {
        const BigInt root = 1 + MakeWhole(random, 2);
        const uint32_t degree = 2 + random() % 6;
        const BigInt power = pow(root, degree);
        ASSERT_EQ(FindRoot(power, degree), root);
        ASSERT_FALSE(FindRoot(power - 1, degree));
        ASSERT_FALSE(FindRoot(power + 1, degree));
    }
}

} // namespace ns3::vdb
