// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-fraction.h"
#include "model/table/vdb-bound-form.h"
#include "vdb-test-support.h"

#include "ns3/vdb-bound.h"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_real_distribution.hpp>

namespace ns3::vdb
{

namespace
{

using Precise = boost::multiprecision::cpp_bin_float_50;

/// Expects an enclosure of the value that is at most `width` wide, relative to it.
void
ExpectEncloses(const Interval& range, const Precise& value, double width)
{
    EXPECT_TRUE(range.lo <= value && value <= range.hi) << value;
    EXPECT_TRUE(range.hi - range.lo <= width * abs(value) + 2e-323) << value;
}

TEST(Interval, DirectedOperationsEncloseTheirResults)
{
    boost::random::mt19937_64 engine(1);
    boost::random::uniform_real_distribution<double> unit(-1, 1);
    for (int trial = 0; trial < 2000; ++trial)
    {
        // The scales take products and quotients through underflow, and keep sums exact in Precise.
        const double a = std::ldexp(unit(engine), -540 + trial % 40);
        const double b = std::ldexp(unit(engine), -530);
        const double large = std::ldexp(b, 1060);
        ExpectEncloses({AddDown(a, b), AddUp(a, b)}, Precise(a) + b, 5e-16);
        ExpectEncloses({MulDown(a, b), MulUp(a, b)}, Precise(a) * b, 5e-16);
        ExpectEncloses({MulDown(a, large), MulUp(a, large)}, Precise(a) * large, 5e-16);
        ExpectEncloses({DivDown(a, large), DivUp(a, large)}, Precise(a) / large, 5e-16);
    }
    EXPECT_EQ(MulUp(0, 3), 0);
    EXPECT_EQ(AddUp(0.1, -0.1), 0);
}

TEST(Interval, LogAndExpEncloseFiftyDigitValues)
{
    boost::random::mt19937_64 engine(2);
    boost::random::uniform_real_distribution<double> unit(-1, 1);
    for (int trial = 0; trial < 3000; ++trial)
    {
        const double x = std::min(std::ldexp(760 * unit(engine), -(trial % 4) * 6), 699.0);
        ExpectEncloses(EncloseExp(x), exp(Precise(x)), 1e-15 * (5 + std::abs(x)));
        const double y = std::max(std::exp(x), Above(0));
        ExpectEncloses(EncloseLog(y), log(Precise(y)), 2e-14);
    }
}

TEST(Bound, EnclosesEachForm)
{
    for (uint64_t m = 0; m < (uint64_t{1} << 33); m += 1 + m / 3)
    {
        const auto expect = [m](const std::string& spec, const Precise& value) {
            const VdbBound bound = VdbBound::Parse(spec);
            ExpectEncloses(BoundForm::Of(bound).Enclose(m), value, 1e-11);
            EXPECT_TRUE(abs(bound(m) - value) <= 1e-15 * value + 1e-323) << spec << " at " << m;
        };
        expect("reciprocal", 1 / Precise(m + 1));
        expect("power:64,2", Precise(4096) / (m + 64) / (m + 64));
        expect("power:0.3,1.5", pow(1 + Precise(m) * 10 / 3, -1.5));
        expect("exp:1000", exp(-Precise(m) / 1000));
        expect("steps:3=22/30,1e3=1e-3",
               m < 3 ? 1 : (m < 1000 ? Precise(22) / 30 : 1 / Precise(1000)));
    }
}

TEST(Bound, EnclosesDoublesExactly)
{
    for (const auto& [spec, m, value] : {std::tuple("reciprocal", 3, 0.25),
                                         std::tuple("power:64,2", 64, 0.25),
                                         std::tuple("power:1,0.5", 15, 0.25),
                                         std::tuple("power:0.1,0.123", 0, 1.0),
                                         std::tuple("exp:7", 0, 1.0),
                                         std::tuple("steps:2=25e-2", 2, 0.25),
                                         std::tuple("steps:2=0", 1, 1.0),
                                         std::tuple("steps:2=0", 9, 0.0)})
    {
        const Interval range = BoundForm::Of(VdbBound::Parse(spec)).Enclose(m);
        EXPECT_EQ(range.lo, value) << spec;
        EXPECT_EQ(range.hi, value) << spec;
    }
}

TEST(Bound, IsExactWhereItIsRational)
{
    const auto getExact = [](const std::string& spec, uint64_t m) {
        const auto exact = BoundForm::Of(VdbBound::Parse(spec)).GetExact(m);
        return exact ? exact->Reduce().ToString() : "irrational";
    };
    EXPECT_EQ(getExact("steps:1=0.1", 1), "1/10");
    EXPECT_EQ(getExact("steps:1=22/30", 7), "11/15");
    EXPECT_EQ(getExact("power:0.5,2", 1), "1/9");
    EXPECT_EQ(getExact("power:4,3/2", 5), "8/27");
    EXPECT_EQ(getExact("power:4,3/2", 6), "irrational");
    EXPECT_EQ(getExact("exp:2", 1), "irrational");
}

TEST(Bound, RefusesBadSpecsWithTheCause)
{
    for (const auto& [spec, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "must be reciprocal"},
             {"power:64", "must be reciprocal"},
             {"power:0,2", "S of the bound"},
             {"power:64,-2", "cannot be negative"},
             {"power:64,1e9", "must be from 1e-3 to 1e3"},
             {"exp:nan", "not a number"},
             {"steps:", "step 1 of the bound"},
             {"steps:1=0.1,2=0.2", "Is it a CDF?"},
             {"steps:1=0.1,2=0.1000000000000000000001", "Is it a CDF?"},
             {"steps:1=1.5", "from 0 to 1"},
             {"steps:1=-0.5", "cannot be negative"},
             {"steps:2=0.5,2=0.1", "step 2 of the bound: distances must increase"},
             {"steps:2=0.5,1=0.1", "1 follows 2"},
             {"steps:1.5=0.5", "whole number"},
             {"steps:1e30=0.5", "whole number"},
             {"steps:1=1/0", "divides by zero"},
             {"steps:1=1e-99999999999999999999", "exponent is past"},
             {"steps:1=0." + std::string(1000, '1'), "longer than 400"},
             {"steps:" + std::string(300000, ','), "at most 200000 steps"}})
    {
        EXPECT_THAT([&text = spec] { VdbBound::Parse(text); }, FailsWith(cause));
    }
}

TEST(Bound, ReadsAFileAsStepsAndNamesItsLines)
{
    const ScratchFolder folder;
    const std::string good = folder.Write("good.csv", "m,F\n10,0.1\n100,1e-2\n");
    EXPECT_EQ(VdbBound::Parse("file:" + good).GetSpec(16), "steps:10=0.1,100=1e-2");
    const std::string bad = folder.Write("bad.csv", "m,F\n10,0.1\n100,0.9\n");
    EXPECT_THAT([&] { VdbBound::Parse("file:" + bad); }, FailsWith("line 3: the bound rises"));
}

TEST(Bound, WritesAFunctionAsExactSteps)
{
    const auto tail = [](uint64_t m) { return m < 2 ? 1 : std::pow(0.1, 21.0 * m); };
    const VdbBound bound = VdbBound::FromFunction(tail);
    const VdbBound copy = VdbBound::Parse(bound.GetSpec(5));
    for (uint64_t m = 0; m < 32; ++m)
    {
        EXPECT_EQ(BoundForm::Of(copy).Enclose(m).lo, tail(m));
        EXPECT_EQ(BoundForm::Of(copy).Enclose(m).hi, tail(m));
    }
    EXPECT_EQ(bound.GetSpec(17), "");
}

TEST(Bound, RefusesAFunctionThatIsNoTail)
{
    const VdbBound rising = VdbBound::FromFunction([](uint64_t m) { return m == 77 ? 0.5 : 0.25; });
    EXPECT_THAT([&] { rising.GetSpec(8); }, FailsWith("rises from distance 76 to 77"));
    EXPECT_THAT([] { VdbBound::FromFunction([](uint64_t) { return 2.0; })(3); },
                FailsWith("is 2 at distance 3"));
    EXPECT_THAT([] { VdbBound::FromFunction({}); }, FailsWith("empty"));
}

TEST(Bound, IsOneEverywhereUntilSet)
{
    EXPECT_FALSE(VdbBound().IsSet());
    EXPECT_EQ(VdbBound()(1000), 1);
    EXPECT_EQ(VdbBound().GetSpec(8), "");
}

} // namespace

} // namespace ns3::vdb
