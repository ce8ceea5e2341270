// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The settings of swing and rate, their tolerance, and the figures that others found.

#include "helper/tables/vdb-route.h"
#include "model/circuit/vdb-circuit.h"
#include "model/circuit/vdb-link-limits.h"
#include "model/circuit/vdb-prediction.h"
#include "vdb-error-reference.h"
#include "vdb-test-support.h"

#include "ns3/vdb-solver.h"

#include <cstring>
#include <numeric>

namespace ns3::vdb
{

namespace
{

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

double
Q(double sigmas)
{
    return std::erfc(sigmas / std::sqrt(2)) / 2;
}

/// How often a rise from low is misread on the default link, at the setting `x` of a termination,
/// when the pull-up is larger by a share.
double
GetMisread(VdbTermination termination,
           double x,
           double excess,
           double threshold = 0.7,
           double delayS = 474e-9)
{
    const bool isRate = termination == VdbTermination::RATE;
    const double ohm = (isRate ? 300e-9 / 0.8473 / 100e-12 : x) * (1 + excess);
    const double riseS = (isRate ? x : 1.3e-6) - delayS;
    return Q(((1.8 - 2e-6 * ohm) * (1 - std::exp(-riseS / (ohm * 100e-12))) - threshold * 1.8) /
             0.02);
}

VdbLink
MakeLink(VdbTermination termination)
{
    VdbLink link = termination == VdbTermination::SWING ? VdbLink::Spi() : VdbLink();
    link.termination = termination;
    return link;
}

VdbProblem
MakeProblem(uint32_t bits, const std::string& bound)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(bits);
    problem.objective = VdbObjective::ENERGY;
    if (!bound.empty())
    {
        problem.bound = VdbBound::Parse(bound);
    }
    return problem;
}

VdbTable
Solve(const VdbLink& link, const VdbProblem& problem)
{
    VdbSolverOptions options;
    options.repeatable = true;
    options.timeLimitS = 1;
    return VdbSolve(link.Fit(problem), options);
}

/// The sum of the best table's levels, over that of the best single level.
double
GetShareOfSingleLevel(VdbProblem problem)
{
    VdbLink link = VdbLink::Spi();
    link.swingV = 0.3; // Just free of errors, so that the taps are fine.
    link.taps = 1024;
    link.tolerance = 0;
    const auto getSumV = [&](bool isSingle) {
        problem.iid = isSingle;
        const std::vector<double> levels = link.GetSettings(Solve(link, problem));
        return std::accumulate(levels.begin(), levels.end(), 0.0);
    };
    const double share = getSumV(false) / getSumV(true);
    std::cout << "The levels sum to " << share << " of the best single level's\n";
    return share;
}

const std::vector<double> SOME_P = {0, 1e-15, 1e-9, 1e-4, 0.01, 0.3, 0.49, 0.5};

} // namespace

TEST(Swing, TakesTheLowestLevelThatIsSafe)
{
    constexpr double STEP_V = 1.8 / 256;
    const VdbTable table = MakeTable({}, SOME_P);
    const std::vector<double> levels = VdbLink::Spi().GetSettings(table);
    const std::vector<double> applied = VdbLink::Spi().GetAppliedTable(table).GetProbabilities();
    for (size_t bit = 0; bit < SOME_P.size(); ++bit)
    {
        EXPECT_NEAR(std::remainder(levels[bit], STEP_V), 0, 1e-12);
        EXPECT_NEAR(applied[bit], Q(levels[bit] / 0.04), 1e-12);
        EXPECT_LE(Q(levels[bit] / 0.042), std::max(SOME_P[bit], 1e-12)) << "with 5% more noise";
        EXPECT_GT(Q((levels[bit] - STEP_V) / 0.042), std::max(SOME_P[bit], 1e-12));
    }
    EXPECT_EQ(levels.back(), 0);
}

TEST(Swing, PricesABitByItsOwnRises)
{
    VdbProblem problem = MakeProblem(8, "");
    problem.source.emplace().Add(0b01100010, 3);
    problem.source->Add(0b00100000, 1);
    const VdbProblem fitted = VdbLink::Spi().Fit(problem);
    EXPECT_EQ(fitted.polarity, VdbPolarity::SYMMETRIC);
    EXPECT_FALSE(fitted.unsignedLoss);
    const std::vector<double> rises = {0, 0.75, 0, 0, 0, 0.25, 0.75, 0};
    for (size_t bit = 0; bit < rises.size(); ++bit)
    {
        EXPECT_NEAR(fitted.gains[bit](0.5), rises[bit] * 20e-12 * 1.8 * 1.8, 1e-20) << bit;
    }
}

TEST(Swing, NeedsTheShareOfASingleLevelThatWasWorkedOut)
{
    EXPECT_NEAR(GetShareOfSingleLevel(MakeProblem(16, "power:64,2")), 0.419, 0.01);
}

TEST(Swing, ReachesTheOptimumOfKimAndOthers)
{
    for (const auto& [bits, rmse, share] : {std::tuple(8U, 8.0638, 0.492), {16U, 2072.4, 0.246}})
    {
        VdbProblem problem = MakeProblem(bits, "");
        problem.guarantee = VdbGuarantee::SOURCE;
        problem.source = VdbHistogram::Uniform();
        problem.maxRmse = rmse;
        EXPECT_NEAR(GetShareOfSingleLevel(problem), share, 0.01);
    }
}

TEST(Swing, DoubtsASourceTableThatItsStepsWouldBreak)
{
    // 01 and 10 are one apart only if both bits flip, so the low bit's errors help the high one.
    VdbProblem problem = MakeProblem(2, "steps:0=1,1=0.26");
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source.emplace().Add(1);
    problem.objective = VdbObjective::SUM;
    VdbLink link = VdbLink::Spi();
    link.tolerance = 0;
    const VdbTable table(link.Fit(problem), {0.49, 0.5});
    ASSERT_TRUE(VdbCheck(table).holds);
    EXPECT_THAT(Route{link}.FindDoubt(table), HasSubstr("less often"));
    link.taps = 4096;
    EXPECT_EQ(Route{link}.FindDoubt(table), "");
}

TEST(Rate, TakesTheShortestPhaseThatIsSafe)
{
    // Of the data valid time, 426 ns are the rise to 0.7.
    for (const auto& [dataValidS, delayS] : {std::pair(0.0, 0.0), {400e-9, 0}, {900e-9, 474e-9}})
    {
        VdbLink link = MakeLink(VdbTermination::RATE);
        link.dataValidS = dataValidS;
        const std::vector<double> phases = link.GetSettings(MakeTable({}, SOME_P));
        for (size_t bit = 0; bit < SOME_P.size(); ++bit)
        {
            const double mostP = std::max(SOME_P[bit], 1e-12);
            EXPECT_LE(GetMisread(link.termination, phases[bit], 0.05, 0.7, delayS), mostP);
            EXPECT_GT(GetMisread(link.termination, phases[bit] - 1e-9, 0.05, 0.7, delayS), mostP);
        }
    }
}

TEST(Rate, WarnsWhereItBreaksTheSpecificationsTiming)
{
    VdbLink link = MakeLink(VdbTermination::RATE);
    EXPECT_THAT(link.GetWarnings(), ElementsAre(HasSubstr("1.04 us, below Fast-mode's 1.3 us")));
    link.dataValidS = 950e-9;
    EXPECT_THAT(link.GetWarnings(),
                ElementsAre(HasSubstr("950 ns, above Fast-mode's 900 ns"), HasSubstr("1.09 us")));
    link.gate = VdbGate::NONE;
    EXPECT_THAT(link.GetWarnings(), testing::Contains(HasSubstr("take for a STOP")));
    link.dataValidS = 1.5e-6;
    EXPECT_THAT([&] { link.Validate(); }, FailsWith("would be misread"));
}

TEST(DataValidTime, IsTheLongestOfEachModeByDefault)
{
    for (const auto& [clockHz, mostS] : {std::pair(100e3, 3450e-9), {400e3, 900e-9}, {1e6, 450e-9}})
    {
        VdbLink link;
        link.clockHz = clockHz;
        link.noiseV = 0.01; // Each mode then has its own pull-up.
        EXPECT_THAT(link.GetWarnings(), testing::IsEmpty());
        const double riseS = std::log(1 / 0.3) * link.GetPullupOhm() * link.capacitanceF;
        const double delayS = vdb::Circuit(link).GetDataDelayNs() / 1e9;
        EXPECT_NEAR(delayS + riseS, mostS, 0.5e-9);
        link.pullupOhm = 2 * link.GetPullupOhm();
        EXPECT_EQ(vdb::Circuit(link).GetDataDelayNs() / 1e9, delayS)
            << "a slow bus makes the target no quicker";
    }
}

TEST(Gains, OfOneBitAreWhatATableForThatBitAloneSaves)
{
    for (const auto termination : {VdbTermination::POTENTIOMETER, VdbTermination::RATE})
    {
        VdbLink link = MakeLink(termination);
        link.activePowerW = 2e-3;
        VdbProblem problem = MakeProblem(12, "");
        problem.source.emplace().Add(0x5B7, 2);
        problem.source->Add(0xE34, 1);
        const auto hardware = Termination::Create(link);
        const WordShares shares(problem.format, *problem.source, 1000000);
        const auto getSavingJ = [&](uint32_t bit, double p) {
            std::vector<double> table(12);
            table[bit] = p;
            return GetMeanSavingJ(*hardware, MakeTable(problem.format, table), shares) / 1e6;
        };
        const std::vector<VdbGain> gains = link.Fit(problem).gains;
        for (uint32_t bit = 0; bit < 12; ++bit)
        {
            // The other bits are at the error-free setting here, and at the baseline in a gain.
            const double expectedJ = getSavingJ(bit, 0.5) - getSavingJ(bit, 0);
            EXPECT_NEAR(gains[bit](0.5) - gains[bit](0), expectedJ, 0.1 * 324e-12) << bit;
        }
    }
}

TEST(WordShares, OfUniformWordsAreThoseOfAllWords)
{
    for (const VdbWordFormat& format : {VdbWordFormat(16, true, VdbWordFormat::ByteOrder::LITTLE),
                                        VdbWordFormat(11, false, VdbWordFormat::ByteOrder::BIG, 3)})
    {
        VdbHistogram all;
        for (int64_t value = format.GetMin(); value <= format.GetMax(); ++value)
        {
            all.Add(value);
        }
        const WordShares expected(format, all, 3);
        const WordShares shares(format, VdbHistogram::Uniform(), 3);
        for (uint32_t i = 0; i < 512; ++i)
        {
            EXPECT_EQ(shares.ofByte[i / 256][i % 256], expected.ofByte[i / 256][i % 256]);
            EXPECT_EQ(shares.ofPair[i / 32][i & 1][(i >> 1) & 1],
                      expected.ofPair[i / 32][i & 1][(i >> 1) & 1]);
        }
    }
}

TEST(Tolerance, KeepsTheBoundOnHardwareThatIsThatFarOff)
{
    for (const auto termination :
         {VdbTermination::POTENTIOMETER, VdbTermination::RATE, VdbTermination::SWING})
    {
        for (const double tolerance : {0.0, 0.05})
        {
            VdbLink link = MakeLink(termination);
            link.tolerance = tolerance;
            const VdbTable table = Solve(link, MakeProblem(10, "power:16,2"));
            const auto holdsAt = [&](double excess) {
                std::vector<double> p = link.GetSettings(table);
                for (double& x : p)
                {
                    x = termination == VdbTermination::SWING ? Q(x / (0.04 * (1 + excess)))
                                                             : GetMisread(termination, x, excess);
                }
                return VdbCheck(VdbTable(table.GetProblem(), p)).holds;
            };
            const double found = link.FindTolerance(table).value_or(-1);
            EXPECT_GE(found, tolerance);
            EXPECT_TRUE(holdsAt(found * 0.999));
            EXPECT_FALSE(holdsAt(found * 1.011 + 1e-6));
            EXPECT_EQ(holdsAt(0.049), tolerance > 0);
        }
    }
}

TEST(Threshold, ThatSettingsSurviveIsFound)
{
    for (const auto termination : {VdbTermination::POTENTIOMETER, VdbTermination::RATE})
    {
        VdbLink link = MakeLink(termination);
        link.tolerance = 0.1;
        const VdbTable table = Solve(link, MakeProblem(10, "power:16,2"));
        const auto holdsAt = [&](double threshold) {
            std::vector<double> p = link.GetSettings(table);
            for (double& x : p)
            {
                x = GetMisread(termination, x, 0, threshold);
            }
            return VdbCheck(VdbTable(table.GetProblem(), p)).holds;
        };
        const double higher = link.FindLargestThreshold(table).value_or(0) - 0.7;
        EXPECT_GT(higher, 0.01);
        EXPECT_TRUE(holdsAt(0.7 + 0.999 * higher));
        EXPECT_FALSE(holdsAt(0.7 + 1.011 * higher));
        EXPECT_FALSE(VdbLink().FindLargestThreshold(table)) << "a switch has no settings";
    }
}

TEST(Tolerance, IsRefusedWhereFewerErrorsCanBreakTheBound)
{
    VdbProblem problem = MakeProblem(8, "power:16,2");
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source = VdbHistogram::Uniform();
    VdbLink link = VdbLink::Spi();
    EXPECT_THAT([&] { link.Fit(problem); }, FailsWith("use worst-case or any-data"));
    link.tolerance = 0;
    EXPECT_FALSE(link.FindTolerance(Solve(link, problem)));
    link = MakeLink(VdbTermination::RATE);
    link.tolerance = 0.1;
    EXPECT_GE(link.FindTolerance(Solve(link, problem)).value_or(-1), 0.1);
}

TEST(Link, RefusesWhatHasNoMeaningOnItsBus)
{
    const auto expectRefusal = [](VdbLink link, auto member, auto value, const char* text) {
        link.*member = value;
        EXPECT_THAT([&] { link.Validate(); }, FailsWith(text));
    };
    const VdbLink spi = VdbLink::Spi();
    expectRefusal(spi, &VdbLink::termination, VdbTermination::SWITCH, "spi takes curve, swing");
    expectRefusal(spi, &VdbLink::termination, VdbTermination::RATE, "no meaning");
    expectRefusal({}, &VdbLink::termination, VdbTermination::SWING, "curve, rate");
    expectRefusal(spi, &VdbLink::pullupOhm, 1e3, "only on I2C");
    expectRefusal(spi, &VdbLink::threshold, 0.5, "only on I2C");
    expectRefusal(spi, &VdbLink::dataValidS, 1e-8, "only on I2C");
    expectRefusal({}, &VdbLink::swingV, 1.0, "only on SPI");
    expectRefusal({}, &VdbLink::spiMode, 3U, "only on SPI");
    expectRefusal(spi, &VdbLink::spiMode, 4U, "from 0 to 3");
    expectRefusal(spi, &VdbLink::swingV, 2.0, "to 1.8 V");
    expectRefusal(spi, &VdbLink::swingV, 0.25, "least error-free swing is 295.4 mV");
    expectRefusal(spi, &VdbLink::tolerance, 5.0, "0.05 for 5%");
    expectRefusal({}, &VdbLink::lowTimeS, 1e-6, "would be misread");
}

TEST(Link, ListsTheErrorFreeWaysToSaveEnergy)
{
    std::map<std::string, VdbLink> links;
    VdbLink keen; // Its inputs switch early.
    keen.threshold = 0.5;
    for (const VdbLink& link : {keen, VdbLink::Spi()})
    {
        for (const LinkBaseline& baseline : GetErrorFreeLinks(link))
        {
            links[baseline.id] = baseline.link;
        }
    }
    ASSERT_EQ(links.size(), 7U);
    const auto atOneInATrillion = DoubleNear(1e-12, 1e-15);
    EXPECT_THAT(Q(links["least-swing"].swingV / 0.042), atOneInATrillion);
    EXPECT_THAT(
        GetMisread(VdbTermination::POTENTIOMETER, links["largest-pullup-0.7"].pullupOhm, 0.05),
        atOneInATrillion);
    const double lowS = links["shortest-phase"].lowTimeS;
    EXPECT_LT(GetMisread(VdbTermination::RATE, lowS, 0.05, 0.5), 1e-12);
    EXPECT_GT(GetMisread(VdbTermination::RATE, lowS - 1e-9, 0.05, 0.5), 1e-12);
    EXPECT_EQ(links["spi"].bus, VdbBusType::SPI);
    EXPECT_EQ(links["gated"].gate, VdbGate::BOTH);

    keen.noiseV = 0.1; // Too noisy for an input level of 0.7
    EXPECT_EQ(GetErrorFreeLinks(keen).size(), 5U);
}

TEST(Circuit, RisesAsARecordedBusDoes)
{
    SKIP_WITHOUT_DATA();
    // A sigrok session is a zip file. This member has SDA in volts, at 8 MS/s.
    const std::string bytes =
        RunProcess({"python3",
                    "-c",
                    "import sys, zipfile\n"
                    "sys.stdout.buffer.write(zipfile.ZipFile(sys.argv[1]).read('analog-1-9-2'))",
                    GetDataPath("captures/sainsmart_dds120_powerup_sda_analog.sr")})
            .out;
    std::vector<float> volts(bytes.size() / sizeof(float));
    std::memcpy(volts.data(), bytes.data(), volts.size() * sizeof(float));
    constexpr double LOW_V = -0.05;
    constexpr double HIGH_V = 3.13;
    constexpr int BEFORE = 3;
    constexpr int AFTER = 16;

    // The mean deficit of all whole rises, aligned where they pass half way.
    const auto getDeficit = [&](size_t i) { return (HIGH_V - volts[i]) / (HIGH_V - LOW_V); };
    std::vector<double> mean(BEFORE + AFTER + 1);
    double rises = 0;
    for (size_t i = 10; i + AFTER + 2 < volts.size(); ++i)
    {
        if (getDeficit(i) > 0.5 && getDeficit(i + 1) <= 0.5 && getDeficit(i - 6) > 0.97 &&
            getDeficit(i + AFTER + 1) < 0.1)
        {
            const double part = (getDeficit(i) - 0.5) / (getDeficit(i) - getDeficit(i + 1));
            for (size_t k = 0; k < mean.size(); ++k)
            {
                mean[k] +=
                    (1 - part) * getDeficit(i + k - BEFORE) + part * getDeficit(i + k - BEFORE + 1);
            }
            ++rises;
        }
    }
    ASSERT_GT(rises, 1000);
    for (double& deficit : mean)
    {
        deficit /= rises;
    }

    // R and C are not known, so RC comes from the rise time, as the specification defines it.
    const auto findNs = [&](double deficit) {
        size_t k = 0;
        while (mean.at(k + 1) > deficit)
        {
            ++k;
        }
        return 125 * (k + (mean[k] - deficit) / (mean[k] - mean[k + 1]));
    };
    const double riseNs = findNs(0.3) - findNs(0.7);
    const Circuit circuit{VdbLink()};
    double worst = 0;
    double worstOfRamp = 0; // As a current source would give
    for (int k = -BEFORE; k <= AFTER; ++k)
    {
        const double decay = circuit.Release(1e-9 * riseNs / 0.8473 / 100e-12, 125 * k).decay;
        worst = std::max(worst, std::abs(mean[k + BEFORE] - 0.5 * decay));
        const double ramp = std::max(0.5 - 0.4 * 125 * k / riseNs, 0.0);
        worstOfRamp = std::max(worstOfRamp, std::abs(mean[k + BEFORE] - ramp));
    }
    std::cout << rises << " rises of " << riseNs << " ns, from " << 1 - mean.front() << " to "
              << 1 - mean.back() << " of the supply, within " << worst << " of the model and "
              << worstOfRamp << " of a ramp. RC is "
              << (findNs(0.5) - findNs(0.7)) / std::log(0.7 / 0.5) << " ns from 30% to 50%, and "
              << (findNs(0.1) - findNs(0.3)) / std::log(3) << " ns from 70% to 90%\n";
    EXPECT_LT(worst, 0.036); // The manual's figure
    EXPECT_GT(worstOfRamp, 3 * worst);
}

} // namespace ns3::vdb
