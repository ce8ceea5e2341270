// SPDX-License-Identifier: GPL-2.0-only

#include "model/lr-wpan/vdb-unchecked-bits.h"
#include "vdb-test-support.h"

#include "ns3/vdb-transceiver.h"

#include <array>
#include <cmath>

namespace ns3::vdb
{
namespace
{

TEST(Transceiver, TheSampleOfVersionOneOpensWhole)
{
    const auto part = VdbTransceiver::Load(GetSourcePath("test/transceivers/version-1.json"));
    EXPECT_EQ(part.name, "made-up");
    EXPECT_EQ(part.supplyV, 1.8);
    EXPECT_EQ(part.txA, (std::map<double, double>{{-2.5, 9e-3}, {4, 14e-3}}));
    EXPECT_EQ(part.GetDefaultPowerDbm(), -2.5);
    EXPECT_EQ(part.rxA, 12e-3);
    EXPECT_EQ(part.sleepA, 2e-8);
    EXPECT_DOUBLE_EQ(part.startupS, 400e-6);
    EXPECT_DOUBLE_EQ(part.startupA, 3.3e-3);
    EXPECT_EQ(part.sensitivityDbm, -101);
    EXPECT_FALSE(part.isLinear);
    EXPECT_EQ(part.leastSupplyV, 0);
}

TEST(Transceiver, TheSampleOfVersionTwoOpensWhole)
{
    const auto part = VdbTransceiver::Load(GetSourcePath("test/transceivers/version-2.json"));
    EXPECT_EQ(part.supplyV, 3.3);
    EXPECT_EQ(part.leastSupplyV, 2);
    EXPECT_TRUE(part.isLinear);
    EXPECT_EQ(part.txA, (std::map<double, double>{{-2.5, 9e-3}, {4, 14e-3}}));
    EXPECT_EQ(part.rxA, 12e-3);
    EXPECT_EQ(part.sleepA, 2e-8);
    EXPECT_DOUBLE_EQ(part.startupA * part.startupS, 1.32e-6);
    EXPECT_EQ(part.sensitivityDbm, -101);
}

TEST(Transceiver, WhatIsLackingIsRefusedWithWhatThereIs)
{
    EXPECT_THAT([] { VdbTransceiver::Load("cc9"); }, FailsWith("none of cc2420, nrf52840"));
    EXPECT_THAT([] { VdbTransceiver::Load("nRF52840").GetTxA(3); },
                FailsWith("cannot send at 3 dBm; it has -40, -20, -4, 0, 4, 8"));
}

TEST(Transceiver, AFaultInAFileIsNamed)
{
    const ScratchFolder folder;
    const std::string good = ReadBytes(GetSourcePath("test/transceivers/version-2.json"));
    const std::vector<std::array<std::string, 3>> faults{
        {R"("version": 2)", R"("version": 3)", "update vdb"},
        {R"("version": 2)", R"("version": 1)", "least_supply_v"},
        {"linear", "ldo", "regulator must be linear or switching"},
        {R"("least_supply_v": 2)", R"("least_supply_v": 4)", "least_supply_v must be from"},
        {"vdb-transceiver", "vdb-sensor", "not a transceiver"},
        {R"("rx_a": 12e-3)", R"("rx_a": 12)", "rx_a, in amperes, must be from"},
        {R"("rx_a")", R"("rx_ma")", "rx_ma"},
        {"[-2.5,", "[4,", "tx_a[1][0] must be a power that is not yet listed"},
        {"[[4, 14e-3], [-2.5, 9e-3]]", "[]", "tx_a needs a power"},
        {"300e-6", "-300e-6", "startup[0][0] must be from 0"},
        {"-101", "101", "sensitivity_dbm must be from"},
        {R"("sleep_a": 2e-8,)", "", "sleep_a must be a number, but is missing"},
    };
    for (const auto& [right, wrong, message] : faults)
    {
        std::string text = good;
        const std::string path =
            folder.Write("part.json", text.replace(text.find(right), right.size(), wrong));
        EXPECT_THAT([&] { VdbTransceiver::Load(path); },
                    testing::AllOf(FailsWith(message), FailsWith(path)));
    }
}

VdbProblem
MakeProblem(uint32_t bits, const std::string& bound)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(bits);
    problem.bound = VdbBound::Parse(bound);
    return problem;
}

TEST(UncheckedBits, AreTheMostThatKeepTheUnionBoundAtEveryDistance)
{
    EXPECT_EQ(RequireUncheckedBits(MakeProblem(16, "power:64,2"), 1e-3), 10U);
    for (const char* bound : {"power:64,2", "power:5,1.5", "reciprocal", "steps:0=0.1,100=0.002"})
    {
        for (const double p : {1e-5, 3e-4, 1e-3, 3e-3})
        {
            const VdbProblem problem = MakeProblem(12, bound);
            const double miss = std::pow(2, -16) / std::pow(1 - p * 15 / 8, 266);
            const auto keeps = [&](uint32_t unchecked) {
                for (int64_t m = 0; m < 4096; ++m)
                {
                    double sum = 0;
                    for (uint32_t i = 0; i < 12; ++i)
                    {
                        sum += (2 << i) - 1 > m ? (i < unchecked ? p : p * miss) : 0;
                    }
                    if (sum > problem.bound(m))
                    {
                        return false;
                    }
                }
                return true;
            };
            const uint32_t bits = RequireUncheckedBits(problem, p);
            EXPECT_TRUE(keeps(bits)) << bound << " at " << p;
            EXPECT_TRUE(bits == 12 || !keeps(bits + 1)) << bound << " at " << p;
        }
    }
}

TEST(UncheckedBits, CountHopsTheRmseTheSafetyBoundAndTheMissesOfTheCrc)
{
    VdbProblem problem = MakeProblem(16, "power:64,2");
    EXPECT_EQ(RequireUncheckedBits(problem, 1e-3, 4), 9U); // F(1022) is 3.5e-3.
    // Misses give a mean square of 144, and bits 0 to 7 one of 86; bit 8 would add 261.
    problem.maxRmse = 20;
    EXPECT_EQ(RequireUncheckedBits(problem, 1e-3), 8U);
    problem.safety = VdbBound::Parse("steps:20=1e-6");
    EXPECT_EQ(RequireUncheckedBits(problem, 1e-3), 4U);
    EXPECT_THAT([] { RequireUncheckedBits(MakeProblem(16, "steps:255=0"), 1e-3); },
                FailsWith("misses a few"));
    EXPECT_THAT([] { RequireUncheckedBits(MakeProblem(16, "exp:64"), 1e-3); },
                FailsWith("misses a few"));
    EXPECT_THAT([&] { RequireUncheckedBits(problem, 0); }, FailsWith("above 0"));
}

} // namespace
} // namespace ns3::vdb
