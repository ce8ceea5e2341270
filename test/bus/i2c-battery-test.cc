// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The bus on each of the batteries that this ns-3 has.

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/basic-energy-harvester.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#if __has_include("ns3/generic-battery-model.h")
#include "ns3/generic-battery-model.h"
#define VDB_HAS_GENERIC_BATTERY
#endif

namespace ns3::vdb
{

namespace
{

/// A steady load that counts how often its source is updated.
class SteadyLoad : public DeviceEnergyModel
{
  public:
    explicit SteadyLoad(double currentA)
        : m_currentA(currentA)
    {
    }

    uint64_t GetUpdates() const
    {
        return m_updates;
    }

    void SetEnergySource(Ptr<EnergySource> /* source */) override
    {
    }

    double GetTotalEnergyConsumption() const override
    {
        return 0;
    }

    void ChangeState(int /* newState */) override
    {
    }

    void HandleEnergyDepletion() override
    {
    }

    void HandleEnergyRecharged() override
    {
    }

    void HandleEnergyChanged() override
    {
    }

  private:
    double DoGetCurrentA() const override
    {
        ++m_updates;
        return m_currentA;
    }

    double m_currentA;
    mutable uint64_t m_updates{0};
};

/// Null if this release of ns-3 lacks the battery.
Ptr<EnergySource>
MakeBattery(const std::string& name, Ptr<Node> node)
{
    TypeId type;
    if (!TypeId::LookupByNameFailSafe("ns3::energy::" + name, &type) &&
        !TypeId::LookupByNameFailSafe("ns3::" + name, &type))
    {
        return nullptr;
    }
    ObjectFactory factory;
    factory.SetTypeId(type);
    auto battery = factory.Create<EnergySource>();
    battery->SetNode(node);
    Simulator::ScheduleDestroy(&Object::Dispose, battery);
    return battery;
}

Ptr<SteadyLoad>
AddLoad(Ptr<EnergySource> battery, double currentA)
{
    auto load = CreateObject<SteadyLoad>(currentA);
    battery->AppendDeviceEnergyModel(load);
    return load;
}

/// A bus with a switch, read at a rate, on a battery.
struct BatteryBus : TestBus
{
    BatteryBus(const std::string& name, double rateHz)
        : battery(MakeBattery(name, controller->GetNode()))
    {
        Install(MakeTable(VdbWordFormat::Signed(16), std::vector<double>(16)));
        const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 1000);
        poller = I2cHelper::InstallSensor(controller, target, trace, rateHz, 1000000);
    }

    /// @return what the bus drew
    double RunFor(double durationS)
    {
        model = I2cHelper::InstallEnergyModel(controller, battery);
        Simulator::Stop(Seconds(durationS));
        Simulator::Run();
        return model->GetTotalEnergyConsumption();
    }

    Ptr<EnergySource> battery;
    Ptr<I2cPollerApplication> poller;
    Ptr<I2cEnergyModel> model;
};

} // namespace

TEST(I2cBattery, ASecondLoadLosesNothingToTheBus)
{
    // Between two edges of a transfer, this load draws less than the source's step of 1 nJ.
    constexpr double LOAD_A = 1e-6;
    BatteryBus bus("BasicEnergySource", 4000);
    const auto load = AddLoad(bus.battery, LOAD_A);
    const double drawnJ = bus.RunFor(3) + LOAD_A * bus.battery->GetSupplyVoltage() * 3;
    const double lostJ = bus.battery->GetInitialEnergy() - bus.battery->GetRemainingEnergy();
    EXPECT_LT(load->GetUpdates(), 20U);
    EXPECT_NEAR(lostJ, drawnJ, (load->GetUpdates() + 1) * 0.5e-9);
}

TEST(I2cBattery, AskingForTheCurrentChangesNoBill)
{
    BatteryBus bus("BasicEnergySource", 1000);
    bus.RunFor(0.5001); // In a transfer
    EXPECT_GT(bus.model->GetCurrentA(), 1e-4);
    EXPECT_EQ(bus.model->GetCurrentA(), bus.model->GetCurrentA());
    EXPECT_NEAR(bus.battery->GetInitialEnergy() - bus.battery->GetRemainingEnergy(),
                bus.model->GetTotalEnergyConsumption(),
                0.5e-9);
}

TEST(I2cBattery, LiIonLosesWhatTheBusDrew)
{
    BatteryBus bus("LiIonEnergySource", 400);
    if (!bus.battery)
    {
        GTEST_SKIP() << "This ns-3 has no LiIonEnergySource";
    }
    const double drawnJ = bus.RunFor(20.5);
    EXPECT_NEAR(bus.battery->GetInitialEnergy() - bus.battery->GetRemainingEnergy(),
                drawnJ,
                1e-3 * drawnJ);
}

TEST(I2cBattery, AHarvesterRestartsTheBusOnLiIon)
{
    BatteryBus bus("LiIonEnergySource", 100);
    if (!bus.battery)
    {
        GTEST_SKIP() << "This ns-3 has no LiIonEnergySource";
    }
    // The bus wants about 45 uW, and gets 10.
    bus.battery->SetAttribute("LiIonEnergySourceInitialEnergyJ", DoubleValue(50e-6));
    const auto harvester = CreateObject<BasicEnergyHarvester>(Seconds(1));
    harvester->SetAttribute("HarvestablePower",
                            StringValue("ns3::ConstantRandomVariable[Constant=10e-6]"));
    harvester->SetNode(bus.controller->GetNode());
    harvester->SetEnergySource(bus.battery);
    bus.battery->ConnectEnergyHarvester(harvester);
    harvester->Initialize();
    // It uses 90% of the battery and all of the harvest, but for what came since its last start.
    const double drawnJ = bus.RunFor(60);
    EXPECT_GT(bus.poller->GetMissed(), 0U);
    EXPECT_LT(drawnJ, 45e-6 + 600e-6 + 1e-6);
    EXPECT_GT(drawnJ, 45e-6 + 580e-6);
    harvester->Dispose();
}

TEST(I2cBattery, RvLosesWhatASteadyLoadOfTheSameEnergyWouldTake)
{
    constexpr double DURATION_S = 100.000001;
    double meanA = 0;
    double lostJ = 0;
    {
        BatteryBus bus("RvBatteryModel", 100);
        const auto load = AddLoad(bus.battery, 0);
        meanA = bus.RunFor(DURATION_S) / DURATION_S / bus.battery->GetSupplyVoltage();
        lostJ = bus.battery->GetInitialEnergy() - bus.battery->GetRemainingEnergy();
        EXPECT_LT(load->GetUpdates(), 110U);
    }
    const auto twin = MakeBattery("RvBatteryModel", CreateObject<Node>());
    AddLoad(twin, meanA);
    twin->Initialize();
    Simulator::Stop(Seconds(DURATION_S));
    Simulator::Run();
    EXPECT_NEAR(twin->GetInitialEnergy() - twin->GetRemainingEnergy(), lostJ, 1e-3 * lostJ);
    Simulator::Destroy();
}

TEST(I2cBattery, RvSeesNoPeakWhenALoadCreepsUp)
{
    // A current that is held falls behind a load that grows by 0.1% at 1000 s.
    BatteryBus bus("RvBatteryModel", 1);
    const double powerW = bus.channel->GetLink().switchPowerW;
    bus.poller->SetAttribute("MaxPolls", UintegerValue(1));
    bus.battery->SetAttribute("RvBatteryModelPeriodicEnergyUpdateInterval", TimeValue(Seconds(2)));
    Simulator::Schedule(Seconds(1000), [&] {
        bus.channel->SetAttribute("SwitchPowerW", DoubleValue(1.001 * powerW));
    });
    std::vector<double> lostJ;
    for (int second = 1001; second < 1800; second += 2)
    {
        Simulator::Schedule(Seconds(second - 0.999999), [&] {
            lostJ.push_back(bus.battery->GetInitialEnergy() - bus.battery->GetRemainingEnergy());
        });
    }
    bus.RunFor(1800);
    // Arrears paid in one sample would make its loss several times that of the one before.
    for (size_t i = 2; i < lostJ.size(); ++i)
    {
        EXPECT_NEAR((lostJ[i] - lostJ[i - 1]) / (lostJ[i - 1] - lostJ[i - 2]), 1, 0.1) << i;
    }
}

#ifdef VDB_HAS_GENERIC_BATTERY
TEST(I2cBattery, GenericLosesTheSwitchsDrawToo)
{
    // Between reads, the switch draws a third of the nanocoulomb that this battery rounds to.
    BatteryBus bus("GenericBatteryModel", 400);
    const double drawnJ = bus.RunFor(20.5);
    const double lostC = 3600 * DynamicCast<GenericBatteryModel>(bus.battery)->GetDrainedCapacity();
    EXPECT_NEAR(lostC * bus.battery->GetSupplyVoltage(), drawnJ, 1e-3 * drawnJ);
}
#endif

} // namespace ns3::vdb
