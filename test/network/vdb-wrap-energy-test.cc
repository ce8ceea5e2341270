// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-network.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/vdb-path.h"

namespace ns3::vdb
{

TEST(Radio, TheAntipodalCurveFollowsQ)
{
    // Q(3) and Q(1), from tables. 1e-12 is Q(7.034484).
    const VdbRadio radio = VdbRadio::Antipodal(7.034484 * 7.034484);
    EXPECT_NEAR(radio.GetBitEnergyJ(1.349898e-3), 9, 1e-3);
    EXPECT_NEAR(radio.GetBitEnergyJ(0.1586553), 1, 1e-3);
    EXPECT_EQ(radio.GetBitEnergyJ(0.5), 0);
    EXPECT_EQ(radio.GetBitEnergyJ(0), 7.034484 * 7.034484);
    EXPECT_THAT([] { VdbRadio::Antipodal(0); }, FailsWith("above 0"));
    EXPECT_THAT([] { VdbRadio({{0, 1e-9}, {0.1, 2e-9}}); }, FailsWith("point 2"));
}

TEST(Radio, TheBestTableNeedsThreeTenthsOfTheBestSingleP)
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.bound = VdbBound::Parse("power:64,2");
    problem.objective = VdbObjective::ENERGY;
    const VdbRadio radio;
    VdbHelper helper;
    helper.SetProblem(problem);
    const double tableJ = radio.GetWordEnergyJ(helper.GetTable(radio));
    problem.iid = true;
    helper.SetProblem(problem);
    EXPECT_NEAR(tableJ / radio.GetWordEnergyJ(helper.GetTable(radio)), 0.303, 1e-3);
}

TEST(Radio, OverHopsItsObjectiveIsTheEnergyOfOneLink)
{
    const VdbRadio radio;
    const VdbBound bound = VdbBound::Parse("steps:0=0.6,1=0.5");
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(2));
    helper.SetBound(bound);
    helper.SetObjective(VdbObjective::ENERGY);
    helper.SetHops(3);
    const VdbTable table = helper.GetTable(radio);
    EXPECT_TRUE(VdbCheckPath({table, table, table}, bound).holds);
    // Only (1 - p0)^3 (1 - p1)^3 >= 0.4 binds, and the two bits are alike.
    const double p = 1 - std::pow(0.4, 1.0 / 6);
    EXPECT_NEAR(radio.GetWordEnergyJ(table) / radio.GetWordEnergyJ({table.GetFormat(), {p, p}}),
                1,
                1e-4);
}

TEST(Radio, AWrapperCountsBothEnergiesAndDrainsABattery)
{
    TestNetwork network;
    VdbHelper helper = MakeHelper();
    helper.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = helper.Wrap(network.Connect());
    network.Assign(devices);
    const auto battery = BasicEnergySourceHelper().Install(network.nodes.Get(0)).Get(0);
    const auto model = VdbHelper::InstallEnergyModel(devices.Get(0), battery);
    EXPECT_THAT([&] { VdbHelper::InstallEnergyModel(devices.Get(0), battery); },
                FailsWith("already has"));
    network.AddFlow(UDP, 100, 10);
    network.AddFlow(UDP, 100, 1, PORT + 1);
    network.Run(20);
    const VdbRadioEnergy& energy = GetEnergy(devices.Get(0));
    EXPECT_NEAR(energy.wordsJ, 1000 * (24 - 2 * (0.5 + 0.2 + 0.05)) * 10e-6, 1e-12);
    EXPECT_NEAR(energy.otherJ, 100 * (28 + 31) * 8 * 10e-6, 1e-12);
    EXPECT_EQ(model->GetTotalEnergyConsumption(), energy.GetTotalJ());
    EXPECT_NEAR(battery->GetInitialEnergy() - battery->GetRemainingEnergy(),
                energy.GetTotalJ(),
                2e-9);
    EXPECT_EQ(GetEnergy(devices.Get(1)).GetTotalJ(), 0);
}

TEST(Radio, TheRivalWithRetriesIsTheLeastOverAllErrorRates)
{
    // A scan over the amplitude, in units of the noise, with nothing of the radio's own curve.
    const auto scan = [](double bits, double restJ) {
        double leastJ = HUGE_VAL;
        for (int thousandths = 2000; thousandths < 7000; ++thousandths)
        {
            const double amplitude = 1e-3 * thousandths;
            const double p = std::erfc(amplitude / std::sqrt(2)) / 2;
            const double bitJ = 100e-9 * std::pow(amplitude / 7.034484, 2);
            leastJ = std::min(leastJ, (restJ + bits * bitJ) / std::pow(1 - p, bits));
        }
        return leastJ;
    };
    for (const bool hasHeaderRetries : {false, true})
    {
        TestNetwork network;
        VdbRadio radio;
        if (!hasHeaderRetries) // They are the default.
        {
            radio.SetHeaderRetries(false);
        }
        VdbHelper helper = MakeHelper();
        helper.SetRadio(radio);
        const NetDeviceContainer devices = helper.Wrap(network.Connect());
        network.Assign(devices);
        network.AddFlow(UDP, 10, 20);
        network.Run(2);
        const VdbRadioEnergy& energy = GetEnergy(devices.Get(0));
        EXPECT_NEAR(energy.retriedJ / (10 * scan(88 * 8, 0)), 1, 1e-3);
        EXPECT_LT(energy.retriedJ, energy.GetTotalJ()); // This table is no match for it.
        const double totalJ = hasHeaderRetries ? 10 * scan(28 * 8, energy.wordsJ / 10)
                                               : energy.wordsJ + 10 * 28 * 8 * 100e-9;
        EXPECT_NEAR(energy.GetTotalJ() / totalJ, 1, 1e-3);
    }
    EXPECT_DOUBLE_EQ(MakeLinearRadio().GetRetriedEnergyJ(100), 1e-3); // Errors do not pay there.
}

TEST(Radio, ACurveWithNoCleanPointIsRefused)
{
    EXPECT_THAT([] { VdbRadio::Antipodal(100e-9, 1e-3); }, FailsWith("needs a clean point"));
    EXPECT_THAT([] { VdbRadio({{1e-6, 2e-9}, {0.1, 1e-9}}); }, FailsWith("needs a clean point"));
}

TEST(Radio, ATableWithACapOnFlipsIsRefused)
{
    const TestNetwork network;
    VdbProblem problem;
    problem.maxFlips = 1;
    const VdbHelper helper = MakeHelper({problem, std::vector<double>(8, 0.5)});
    EXPECT_THAT([&] { helper.Wrap(network.Connect()); }, FailsWith("cannot discard noise"));
}

TEST(Radio, ACutBitCostsNothingAndOneThatIsNotCutIsClean)
{
    const VdbTable table = MakeNestedTable(VdbWordFormat::Unsigned(8), {1, 0.25});
    EXPECT_DOUBLE_EQ(VdbRadio().GetWordEnergyJ(table), 6.75 * 100e-9);
}

TEST(Radio, EachPortIsPricedByItsOwnTable)
{
    TestNetwork network;
    VdbHelper first = MakeHelper();
    first.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = first.Wrap(network.Connect());
    VdbHelper second = MakeHelper({VdbWordFormat::Unsigned(8), {0.5, 0.5, 0, 0, 0, 0, 0, 0}});
    second.SetPort(PORT + 1);
    EXPECT_THAT([&] { second.Install(devices); }, FailsWith("one radio for all its ports"));
    second.SetRadio(MakeLinearRadio());
    second.Install(devices);
    EXPECT_EQ(VdbHelper::AssignStreams(devices, 0), 4);
    network.Assign(devices);
    TestFlow& flow = network.AddFlow(UDP, 100, 10);
    network.AddFlow(UDP, 100, 3, PORT + 1, VdbWordFormat::Unsigned(8));
    network.Run(20);
    ExpectLaw(ListDraws(MakeLowByteTable()), flow.patterns);
    EXPECT_NEAR(GetEnergy(devices.Get(0)).wordsJ, (1000 * 22.5 + 300 * 6) * 10e-6, 1e-12);
    EXPECT_NEAR(GetEnergy(devices.Get(0)).otherJ, 200 * 28 * 8 * 10e-6, 1e-12);
}

TEST(Radio, AnEmptyBatteryEndsTheFlow)
{
    TestNetwork network;
    VdbHelper helper = MakeHelper();
    helper.SetRadio(MakeLinearRadio());
    const NetDeviceContainer devices = helper.Wrap(network.Connect());
    network.Assign(devices);
    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(0.1));
    VdbHelper::InstallEnergyModel(devices.Get(0), batteries.Install(network.nodes.Get(0)).Get(0));
    const TestFlow& flow = network.AddFlow(UDP, 100, 10);
    network.Run(20);
    // A packet costs 4.49 mJ, and the battery is depleted once it has given 90 mJ.
    EXPECT_EQ(flow.sink->GetSamples(), 210U);
    EXPECT_EQ(flow.sink->GetLostSamples(), 790U);
    EXPECT_FALSE(devices.Get(0)->IsLinkUp());
}

} // namespace ns3::vdb
