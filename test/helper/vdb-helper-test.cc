// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"

#include "ns3/config.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"

namespace ns3::vdb
{

TEST(VdbHelper, SolvesOnceForAllDevicesAndHelpers)
{
    const TestBus bus({}, 1, 3);
    for (uint32_t target = 1; target <= 3; ++target)
    {
        VdbHelper helper;
        helper.SetSources({VdbTrace::Synthetic(VdbWordFormat::Signed(8), 100)});
        helper.SetBound("power:8,2");
        helper.SetObjective(VdbObjective::ENERGY);
        helper.Install(bus.devices.Get(target));
    }
    // Only copies of one table share their problem.
    EXPECT_EQ(&bus.GetDevice(1)->GetErrorModels().at(0)->GetTable()->GetProblem(),
              &bus.GetDevice(3)->GetErrorModels().at(0)->GetTable()->GetProblem());
    EXPECT_EQ(VdbHelper::AssignStreams(bus.devices, 10), 3);
    EXPECT_TRUE(bus.controller->GetErrorModels().empty());
}

TEST(VdbHelper, TellsProblemsApart)
{
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(1));
    for (const double level : {0.125, 0.25})
    {
        helper.SetBound(VdbBound::FromFunction([level](uint64_t) { return level; }));
        EXPECT_NEAR(helper.GetTable().GetProbabilities()[0], level, 1e-4);
    }
}

TEST(VdbHelper, TheLinkSetsThePolarityAndWithItTheCap)
{
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(1));
    helper.SetBound("reciprocal");
    EXPECT_EQ(helper.GetTable().GetProbabilities()[0], 0.5);
    EXPECT_EQ(helper.GetTable(VdbLink()).GetProbabilities()[0], 1);
}

TEST(VdbHelper, NamesWhatIsMissing)
{
    VdbHelper helper;
    const auto devices = SimpleNetDeviceHelper().Install(CreateObject<Node>());
    EXPECT_THAT([&] { helper.Install(devices); }, FailsWith("SetWordFormat"));
    helper.SetWordFormat({});
    EXPECT_THAT([&] { helper.Install(devices); }, FailsWith("bound"));
    helper.SetBound("reciprocal");
    helper.SetObjective(VdbObjective::ENERGY);
    EXPECT_THAT([&] { helper.Install(devices); }, FailsWith("needs an I2C link"));
    Simulator::Destroy();
}

TEST(VdbHelper, SolvesForThePolarityThatItsModelsWillHave)
{
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(2));
    helper.SetBound("reciprocal");
    helper.SetGuarantee(VdbGuarantee::SOURCE);
    helper.SetSource(VdbHistogram::Uniform());
    helper.SetErrorModelAttribute("Polarity", StringValue("zero-to-one"));
    const VdbTable table = helper.GetTable(VdbLink());
    EXPECT_EQ(table.GetProblem().polarity, VdbPolarity::ZERO_TO_ONE);
    VdbHelper other;
    other.SetTable(table);
    EXPECT_THAT([&] { other.GetTable(VdbLink()); }, FailsWith("here errors are open-drain"));
}

TEST(VdbHelper, ATableThatWouldMissTheSensorsWordsIsRefused)
{
    const VdbTrace trace(VdbWordFormat::Signed(16), {1, 2, 3}, 3);
    const VdbTable table(trace.GetFormat(), std::vector<double>(16));
    {
        const TestBus bus;
        bus.Install({VdbWordFormat::Unsigned(1), {0}});
        I2cHelper::InstallSensor(bus.controller, bus.target, trace, 100);
        EXPECT_DEATH(Simulator::Run(), "sends 16-bit signed words");
    }
    const TestBus bus;
    VdbHelper helper;
    helper.SetTable(table);
    helper.SetRegisters(0x3B, 6);
    helper.Install(bus.devices);
    EXPECT_THAT([&] { bus.Install(table); }, FailsWith("needs SetRegisters"));
    I2cHelper::InstallSensor(bus.controller, bus.target, trace, 100, 1, 0x3A);
    EXPECT_DEATH(Simulator::Run(), "would cut them in two");
}

TEST(VdbHelper, ASourceTableHoldsForEachPartOfEachColumnUnlessPooled)
{
    const WarningLog warnings;
    // Only the last quarter of the first column has a 1 to lose.
    const VdbTrace trace(VdbWordFormat::Unsigned(1), {0, 0, 0, 0, 0, 0, 1, 0}, 2);
    VdbHelper helper;
    helper.SetBound("steps:0=0.1");
    helper.SetGuarantee(VdbGuarantee::SOURCE);
    const auto solve = [&] { return helper.GetTable(VdbLink()).GetProbabilities().at(0); };
    helper.SetSources({trace}, {4});
    EXPECT_NEAR(solve(), 0.1, 1e-4);
    helper.SetSources({trace});
    EXPECT_NEAR(solve(), 0.4, 1e-4);
    EXPECT_EQ(warnings.GetText(), "");
    helper.SetSource(trace.GetHistogram());
    helper.SetWordFormat(trace.GetFormat());
    EXPECT_NEAR(solve(), 0.8, 1e-4);
    EXPECT_THAT(warnings.GetText(), testing::HasSubstr("only for data like its source"));
}

TEST(VdbHelper, AnRmseMayStandWithoutABound)
{
    VdbHelper helper;
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(1);
    problem.guarantee = VdbGuarantee::ANY_DATA;
    problem.maxRmse = 0.5;
    helper.SetProblem(problem);
    EXPECT_NEAR(helper.GetTable().GetProbabilities()[0], 0.25, 1e-4);
}

TEST(VdbHelper, APolaritySetLaterCannotEscapeTheProof)
{
    const WarningLog warnings;
    const TestBus bus;
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(8));
    helper.SetBound("power:8,2");
    helper.SetGuarantee(VdbGuarantee::ANY_DATA);
    helper.Install(bus.devices);
    const auto model = bus.target->GetErrorModels().at(0);
    const std::string path = "/NodeList/*/DeviceList/*/$ns3::I2cNetDevice/ReadErrorModel/Polarity";
    Config::Set(path, StringValue("symmetric"));
    EXPECT_DEATH(model->IsCorrupt(Create<Packet>(1)), "but here errors are symmetric");

    // Whoever makes a model by hand may do so, and is told.
    const auto own = CreateObject<VdbErrorModel>();
    own->SetTable(*model->GetTable());
    own->SetPolarity(VdbPolarity::ZERO_TO_ONE);
    own->IsCorrupt(Create<Packet>(1));
    EXPECT_THAT(warnings.GetText(), testing::HasSubstr("but here errors are zero-to-one"));
}

TEST(VdbHelper, ATableFileIsUsedOrRefused)
{
    const WarningLog warnings;
    const ScratchFolder folder;
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(1);
    problem.bound = VdbBound::Parse("steps:0=0.125");
    VdbTable(problem, {0.25}).Save(folder.GetPath("t.json"));
    VdbHelper helper;
    helper.SetErrorModelAttribute("TableFile", StringValue(folder.GetPath("t.json")));
    EXPECT_EQ(helper.GetTable().GetProbabilities()[0], 0.25);
    EXPECT_THAT(warnings.GetText(), testing::HasSubstr("t.json breaks its own bound"));
    helper.SetProblem(problem);
    EXPECT_THAT([&] { helper.GetTable(); }, FailsWith("the attribute TableFile"));
}

TEST(VdbHelper, EachFieldOfADescribedSensorGetsItsOwnTableOnEitherBus)
{
    const VdbSensor sensor = VdbSensor::Load("lsm6dso");
    const VdbTrace trace(sensor.layout.GetFormat(),
                         std::vector<int64_t>(sensor.layout.GetWords(), 0x5555),
                         sensor.layout.GetWords());
    for (const VdbLink& link : {VdbLink(), VdbLink::Spi()})
    {
        const NodeContainer nodes(2);
        const auto devices = VdbBusHelper::Create(link)->Install(nodes.Get(0), nodes.Get(1));
        const auto poller = VdbBusHelper::InstallApplications(devices.Get(0),
                                                              devices.Get(1),
                                                              sensor,
                                                              trace,
                                                              {100, 500})
                                .poller;
        for (const auto& [field, bound] :
             {std::pair("gyroscope", "steps:1=0"), {"accelerometer", "steps:7=0"}})
        {
            VdbHelper helper; // The sensor gives the word format.
            helper.SetField(field);
            helper.SetBound(bound);
            helper.Install(devices);
        }
        EXPECT_EQ(VdbHelper::AssignStreams(devices, 0), 2);
        WordLog log;
        poller->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
        Simulator::Run();
        Simulator::Destroy();
        std::vector<int64_t> changed(trace.GetWordsPerSample());
        for (size_t i = 0; i < log.words.size(); ++i)
        {
            changed[i % changed.size()] |= log.words[i].first ^ log.words[i].second;
        }
        const int64_t low = link.bus == VdbBusType::SPI ? 7 : 5; // The switch only loses ones.
        EXPECT_THAT(changed, testing::ElementsAre(1, 1, 1, low, low, low));
    }
}

TEST(BusHelper, WarnsOfALinkThatBreaksItsSpecification)
{
    const WarningLog warnings;
    VdbLink link;
    link.pullupOhm = 5000;
    const NodeContainer nodes(2);
    const auto quiet = VdbBusHelper::Create(link);
    quiet->DisableLinkWarnings();
    quiet->Install(nodes.Get(0), nodes.Get(1));
    EXPECT_EQ(warnings.GetText(), "");
    VdbBusHelper::Create(link)->Install(nodes.Get(0), nodes.Get(1));
    EXPECT_THAT(warnings.GetText(), testing::HasSubstr("rise time"));
    Simulator::Destroy();
}

TEST(VdbHelper, WhatIsForAnotherKindOfDeviceIsRefused)
{
    const TestBus bus;
    VdbHelper helper;
    helper.SetTable({VdbWordFormat(), std::vector<double>(8)});
    helper.SetPort(9);
    helper.SetRegisters(0, 1);
    helper.Install(bus.devices);
    I2cHelper::InstallSensor(bus.controller, bus.target, VdbTrace({}, {1}), 100);
    EXPECT_THAT([&] { helper.Install(SimpleNetDeviceHelper().Install(CreateObject<Node>())); },
                FailsWith("is for sensor buses"));
    EXPECT_DEATH(Simulator::Run(), "cannot act on a sensor bus");
}

TEST(VdbHelper, HopsOverLinksWithUnlikeTablesAreRefused)
{
    const TestBus bus;
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(2));
    helper.SetBound("reciprocal");
    helper.SetHops(2);
    helper.Install(bus.devices);
    const auto wire = SimpleNetDeviceHelper().Install(CreateObject<Node>()); // It has another cap.
    EXPECT_THAT([&] { helper.Install(wire); }, FailsWith("a table for the whole path"));
}

} // namespace ns3::vdb
