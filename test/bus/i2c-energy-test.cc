// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/basic-energy-harvester.h"
#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/string.h"

namespace ns3::vdb
{

namespace
{

// The default link, from the specification.
constexpr double OHM = 300e-9 / (0.8473 * 100e-12);
constexpr double LOW_W = 1.8 * 1.8 / OHM;
constexpr double FULL_RISE_J = 100e-12 * 1.8 * 1.8;
constexpr double SLOT_S = 2.5e-6;
constexpr double LOW_S = 1.3e-6;
constexpr double HIGH_S = 1.2e-6;
constexpr double DELAY_S = 474e-9; // The data valid time, less a rise to 0.7

double
GetRiseJ(double durationS)
{
    return FULL_RISE_J * (1 - std::exp(-durationS / (OHM * 100e-12)));
}

// Reading 0xC3 0x01 from register 0 of target 0x48 puts this on SDA, with ACKs after the bars:
//   START 10010000|0 00000000|0 RESTART 10010001|0 11000011|0 00000001|1 STOP
// Of its 45 slots 34 are low, as is the STOP's; each START is low for a high phase. It rises for
// one slot 6 times (one is the RESTART), for two slots 3 times, and fully at the STOP. Its
// edges come after a delay, but for the RESTART's fall.
const double SDA_J = LOW_W * (35 * SLOT_S + 2 * HIGH_S + DELAY_S) + 5 * GetRiseJ(SLOT_S) +
                     GetRiseJ(SLOT_S - DELAY_S) + 3 * GetRiseJ(2 * SLOT_S) + FULL_RISE_J;
// SCL pulses 47 times. It stays high for two phases at the RESTART, and for good at the STOP.
const double SCL_J =
    47 * LOW_W * LOW_S + 45 * GetRiseJ(HIGH_S) + GetRiseJ(2 * HIGH_S) + FULL_RISE_J;

Ptr<BasicEnergySource>
AddBattery(const TestBus& bus, double energyJ)
{
    auto battery = CreateObject<BasicEnergySource>();
    battery->SetInitialEnergy(energyJ);
    battery->SetNode(bus.controller->GetNode());
    Simulator::ScheduleDestroy(&Object::Dispose, battery); // No helper ties it to its node.
    return battery;
}

void
RunFor(double durationS)
{
    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
}

} // namespace

TEST(I2cEnergy, OneReadEqualsACountByHand)
{
    TestBus bus;
    bus.Fill({0xC3, 0x01});
    const auto read = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2));
    EXPECT_EQ(read->duration, NanoSeconds(47 * 2500 + 2 * 1200));
    EXPECT_NEAR(bus.channel->GetEnergy().sdaJ, SDA_J, 1e-20);
    EXPECT_NEAR(bus.channel->GetEnergy().sclJ, SCL_J, 1e-20);
    EXPECT_EQ(bus.channel->GetEnergy().switchJ, 0);
}

TEST(I2cEnergy, TheSwitchSavesLowSlotsAndLostRises)
{
    TestBus bus;
    bus.Fill({0xC3, 0x01});
    std::vector<double> p(16);
    p[15] = p[14] = p[13] = p[1] = 1; // The first two ones cannot rise, and two zeros are free.
    bus.Install(MakeTable(VdbWordFormat::Unsigned(16), p));
    const auto read = bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2));
    EXPECT_THAT(read->messages[1].data, testing::ElementsAre(0x03, 0x01));
    const I2cEnergy energy = bus.channel->GetEnergy();
    EXPECT_NEAR(energy.sdaJ, SDA_J - 2 * LOW_W * SLOT_S - GetRiseJ(2 * SLOT_S), 1e-20);
    EXPECT_NEAR(energy.switchJ, 0.5e-6 * (47 * SLOT_S + 2 * HIGH_S), 1e-22);
}

TEST(I2cEnergy, TheSourceLosesWhatTheBusDraws)
{
    // At these rates the switch's draw between reads is far from a whole nanojoule.
    for (const double rateHz : {0.3, 7.0, 400.0, 3000.0})
    {
        TestBus bus;
        bus.Fill({0xC3, 0x01});
        bus.Install(MakeTable({}, std::vector<double>(8)));
        const auto battery = AddBattery(bus, 1);
        const auto model = I2cHelper::InstallEnergyModel(bus.controller, battery);
        constexpr double READS = 9000;
        I2cHelper::InstallSensor(bus.controller,
                                 bus.target,
                                 VdbTrace({}, {0xC3, 0x01}, 2),
                                 rateHz,
                                 READS);
        const double durationS = READS / rateHz;
        RunFor(durationS);
        const double byHandJ = READS * (SDA_J + SCL_J) + 0.5e-6 * durationS;
        EXPECT_NEAR(model->GetTotalEnergyConsumption(), byHandJ, 1e-9 * byHandJ);
        // The source counts in nanojoules: one step for the remainder, and one for the last update.
        EXPECT_NEAR(1 - battery->GetRemainingEnergy(), byHandJ, 2e-9) << rateHz;
    }
}

TEST(I2cEnergy, DebitsThatRoundToNothingAreNotLost)
{
    TestBus bus;
    bus.Install(MakeTable({}, std::vector<double>(8)));
    const auto battery = AddBattery(bus, 1);
    const auto model = I2cHelper::InstallEnergyModel(bus.controller, battery);
    I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {0}), 10, 11);
    for (int i = 0; i < 2000; ++i) // The switch draws a quarter of a nanojoule between these.
    {
        Simulator::Schedule(MicroSeconds(500 * i), &BasicEnergySource::UpdateEnergySource, battery);
    }
    RunFor(1.0002);
    EXPECT_NEAR(1 - battery->GetRemainingEnergy(), model->GetTotalEnergyConsumption(), 1e-9);
}

TEST(I2cEnergy, TwoBusesShareABattery)
{
    const TestBus first;
    const TestBus second;
    const auto battery = AddBattery(first, 1);
    double drawnJ = 0;
    for (const TestBus* bus : {&first, &second})
    {
        I2cHelper::InstallEnergyModel(bus->controller, battery);
        I2cHelper::InstallSensor(bus->controller,
                                 bus->target,
                                 VdbTrace({}, {0xC3, 0x01}, 2),
                                 bus == &first ? 1000 : 700,
                                 700);
        drawnJ += 700 * (SDA_J + SCL_J);
    }
    RunFor(1);
    // Where transfers overlap, a rounding is nobody's own: at most half a step at each edge.
    constexpr double OVERLAPS = 700 * 0.3;
    EXPECT_NEAR(1 - battery->GetRemainingEnergy(), drawnJ, OVERLAPS * 3 * 0.5e-9);
}

TEST(I2cEnergy, AHarvesterRestartsABusThatCouldNotPay)
{
    TestBus bus;
    const auto battery = AddBattery(bus, 50e-9);
    const auto harvester = CreateObject<BasicEnergyHarvester>(Seconds(1));
    harvester->SetAttribute("HarvestablePower",
                            StringValue("ns3::ConstantRandomVariable[Constant=1e-3]"));
    harvester->SetNode(bus.controller->GetNode());
    harvester->SetEnergySource(battery);
    battery->ConnectEnergyHarvester(harvester);
    harvester->Initialize();
    I2cHelper::InstallEnergyModel(bus.controller, battery);
    const auto poller =
        I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {0}), 10, 20);
    RunFor(2);
    EXPECT_EQ(poller->GetSamples(), 19U); // Only the first read finds too little.
    harvester->Dispose();
}

TEST(I2cEnergy, TheBusStopsWhenTheBatteryIsDepleted)
{
    TestBus bus;
    const auto battery = AddBattery(bus, 100e-6);
    I2cHelper::InstallEnergyModel(bus.controller, battery);
    const auto poller = I2cHelper::InstallSensor(bus.controller,
                                                 bus.target,
                                                 VdbTrace({}, {0xC3, 0x01}, 2),
                                                 1000,
                                                 2000);
    RunFor(5);
    EXPECT_EQ(poller->GetSamples(), std::floor(90e-6 / (SDA_J + SCL_J)));
    EXPECT_EQ(poller->GetSamples() + poller->GetMissed(), 2000U);
    EXPECT_NEAR(battery->GetRemainingEnergy(), 10e-6, SDA_J + SCL_J);
    EXPECT_FALSE(bus.controller->IsLinkUp());
}

TEST(I2cEnergy, ABatteryIsNeverOverdrawnByATransfer)
{
    for (const double energyJ : {0.0, 50e-9})
    {
        TestBus bus;
        const auto battery = AddBattery(bus, energyJ);
        const auto model = I2cHelper::InstallEnergyModel(bus.controller, battery);
        const auto poller =
            I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {0}), 100, 10);
        RunFor(2);
        EXPECT_EQ(poller->GetMissed(), 10U);
        EXPECT_EQ(battery->GetRemainingEnergy(), energyJ);
        EXPECT_EQ(model->GetTotalEnergyConsumption(), 0);
    }
}

TEST(I2cEnergy, ARechargeBringsTheBusBack)
{
    TestBus bus;
    const auto battery = AddBattery(bus, 0);
    I2cHelper::InstallEnergyModel(bus.controller, battery);
    const auto poller =
        I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {0}), 10, 20);
    Simulator::Schedule(Seconds(0.5), &BasicEnergySource::SetInitialEnergy, battery, 1);
    RunFor(2);
    EXPECT_EQ(poller->GetSamples(), 10U); // From the source's update at 1 s on
}

TEST(I2cEnergy, AttributesSetTheLink)
{
    I2cHelper helper;
    helper.SetChannelAttribute("SupplyVoltageV", DoubleValue(3.6));
    const auto devices = helper.Install(NodeContainer(1), NodeContainer(1));
    DynamicCast<I2cNetDevice>(devices.Get(0))
        ->Submit(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2));
    Simulator::Run();
    EXPECT_NEAR(I2cHelper::GetChannel(devices.Get(0))->GetEnergy().sclJ, 4 * SCL_J, 1e-20);
    Simulator::Destroy();
}

} // namespace ns3::vdb
