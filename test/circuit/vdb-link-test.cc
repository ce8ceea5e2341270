// SPDX-License-Identifier: GPL-2.0-only

#include "model/circuit/vdb-termination.h"
#include "model/proof/vdb-unproved.h"
#include "vdb-test-support.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;

VdbLink
With(double VdbLink::*member, double value)
{
    VdbLink link;
    link.*member = value;
    return link;
}

/// How often a rise from low is misread on the default link, straight from the formula, when the
/// pull-up is 5% above its value. The target begins 474 ns into the low phase of 1300 ns.
double
GetMisreadProbability(double nominalOhm)
{
    const double ohm = 1.05 * nominalOhm;
    const double sampledV = (1.8 - 2e-6 * ohm) * (1 - std::exp(-826e-9 / (ohm * 100e-12)));
    return std::erfc((sampledV - 0.7 * 1.8) / 0.02 / std::sqrt(2)) / 2;
}

} // namespace

TEST(Link, DefaultsToTheLargestPullupOfEachMode)
{
    EXPECT_NEAR(With(&VdbLink::clockHz, 100e3).GetPullupOhm(), 11802, 1);
    EXPECT_NEAR(VdbLink().GetPullupOhm(), 3541, 1);
    // Fast-mode Plus's own, after its data valid time, leaves no room for 20 mV of noise.
    VdbLink fastest = With(&VdbLink::clockHz, 1e6);
    EXPECT_NEAR(fastest.GetPullupOhm() / fastest.GetLargestErrorFreePullupOhm(), 0.995, 0.005);
    fastest.noiseV = 0.01;
    EXPECT_NEAR(fastest.GetPullupOhm(), 1416, 1);
    EXPECT_THAT(VdbLink().GetWarnings(), testing::IsEmpty());
}

TEST(Link, WarnsWhereItBreaksTheSpecification)
{
    EXPECT_THAT(With(&VdbLink::pullupOhm, 5e3).GetWarnings(),
                ElementsAre(HasSubstr("rise time of 423.7 ns, above Fast-mode's 300 ns")));
    EXPECT_THAT(With(&VdbLink::pullupOhm, 600).GetWarnings(),
                ElementsAre(HasSubstr("sink current of 2.4 mA, above Fast-mode's 2 mA")));
    EXPECT_THAT(With(&VdbLink::pullupOhm, 720).GetWarnings(), testing::IsEmpty());
    VdbLink higher = With(&VdbLink::vddV, 3.3);
    higher.pullupOhm = 1000;
    EXPECT_THAT(higher.GetWarnings(), testing::IsEmpty());
    higher.pullupOhm = 725;
    EXPECT_THAT(higher.GetWarnings(), ElementsAre(HasSubstr("4 mA, above Fast-mode's 3 mA")));
    EXPECT_THAT(With(&VdbLink::capacitanceF, 500e-12).GetWarnings(),
                ElementsAre(HasSubstr("sink current of 2.034 mA"), HasSubstr("400 pF")));
}

TEST(Link, RefusesABusThatCannotWork)
{
    EXPECT_THAT([] { With(&VdbLink::pullupOhm, 5.2e3).Validate(); }, FailsWith("would be misread"));
    EXPECT_THAT([] { With(&VdbLink::clockHz, 3.4e6).Validate(); }, FailsWith("3.4 MHz"));
    EXPECT_THAT([] { With(&VdbLink::capacitanceF, 100).Validate(); },
                FailsWith("capacitance is 100 F"));
    EXPECT_THAT([] { With(&VdbLink::noiseV, 0.2).Validate(); }, FailsWith("settled line"));
}

TEST(Link, TheLargestErrorFreePullupIsAtOneInATrillion)
{
    const double p = GetMisreadProbability(VdbLink().GetLargestErrorFreePullupOhm());
    EXPECT_LT(p, 1e-12);
    EXPECT_GT(p, 0.999e-12);
}

TEST(Link, RoundsToThePotentiometersTapsOnTheSafeSide)
{
    VdbLink link;
    link.termination = VdbTermination::POTENTIOMETER;
    const auto potentiometer = Termination::Create(link);
    constexpr double TAP_OHM = 100e3 / 256;
    for (const double p : {0.0, 1e-15, 1e-9, 1e-4, 0.01, 0.3, 0.5, 0.99})
    {
        const double ohm = potentiometer->GetSetting(p).value;
        EXPECT_EQ(std::fmod(ohm, TAP_OHM), 0);
        EXPECT_LE(GetMisreadProbability(ohm), std::max(p, 1e-12));
        EXPECT_GT(GetMisreadProbability(ohm + TAP_OHM), std::max(p, 1e-12));
    }
}

TEST(Link, WeighsEachBitByHowOftenItIsZero)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(3);
    problem.objective = VdbObjective::ENERGY;
    problem.source.emplace().Add(0b000, 1);
    problem.source->Add(0b110, 3);
    const VdbProblem fitted = VdbLink().Fit(problem);
    EXPECT_EQ(fitted.polarity, VdbPolarity::OPEN_DRAIN);
    // Neither of two ones in a row saves a rise alone, but for the last 0.1% of one.
    const double lowSlotJ = 1.8 * 1.8 / VdbLink().GetPullupOhm() * 2.5e-6;
    EXPECT_NEAR(fitted.gains[0](1), lowSlotJ, 1e-20);
    EXPECT_NEAR(fitted.gains[1](1), lowSlotJ / 4, 0.001 * 324e-12);
    EXPECT_NEAR(fitted.gains[2](0.5), lowSlotJ / 8, 0.001 * 324e-12);
}

TEST(Link, BoundsAPotentiometerByTheUnsignedLoss)
{
    VdbLink link;
    link.termination = VdbTermination::POTENTIOMETER;
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(8);
    problem.guarantee = VdbGuarantee::SOURCE;
    EXPECT_THAT(FindMismatch(problem, link.Fit(problem)), HasSubstr("polarity symmetric"));
    problem.polarity = VdbPolarity::ONE_TO_ZERO;
    EXPECT_THAT(FindMismatch(problem, link.Fit(problem)), HasSubstr("bits before"));
    EXPECT_EQ(FindMismatch(link.Fit(problem), link.Fit(problem)), "");
}

TEST(Link, RefusesACurveThatCannotPriceAnExactBit)
{
    VdbLink link;
    link.termination = VdbTermination::CURVE;
    link.curve = {{1e-6, 2e-9}, {0.1, 1e-9}};
    EXPECT_THAT([&] { link.Validate(); }, FailsWith("add a point at 0"));
}

TEST(Link, ReadsACurveInAnyOrderAndNamesABadLine)
{
    const ScratchFolder folder;
    const auto curve = VdbLink::ReadCurve(folder.Write("a.csv", "ber;joules\n0,1;1e-9\n0;2e-9\n"));
    ASSERT_EQ(curve.size(), 2U);
    EXPECT_EQ(std::pair(curve[1].p, curve[1].energyJ), std::pair(0.1, 1e-9));
    EXPECT_THAT([&] { VdbLink::ReadCurve(folder.Write("b.csv", "0 1e-9\n0.1 2e-9\n")); },
                FailsWith("line 2: the energy rises"));
    EXPECT_THAT([&] { VdbLink::ReadCurve(folder.Write("c.csv", "0 2e-9\n2 1e-9\n")); },
                FailsWith("line 2: the probability"));
    EXPECT_THAT([&] { VdbLink::ReadCurve(folder.Write("d.csv", "2e-9 0\n1e-9 0.1\n")); },
                FailsWith("line 2: the energy is not"));
}

} // namespace ns3::vdb
