// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The main job, and what differs between ns-3's versions. The full tests use GoogleTest.

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/flow-id-tag.h"
#include "ns3/i2c-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/test.h"
#include "ns3/vdb-helper.h"
#include "ns3/vdb-statistics.h"
#include "ns3/vdb-traffic-helper.h"

#ifndef VDB_WITHOUT_LR_WPAN
#include "ns3/constant-position-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/vdb-lr-wpan-helper.h"
#endif

using namespace ns3;

namespace
{

/// The solver reaches a known optimum, and its table survives the trip through a file.
class VdbSolverTestCase : public TestCase
{
  public:
    VdbSolverTestCase()
        : TestCase("Solve three bits under the reciprocal bound")
    {
    }

  private:
    void DoRun() override
    {
        VdbProblem problem;
        problem.format = VdbWordFormat::Unsigned(3);
        problem.bound = VdbBound::Parse("reciprocal");
        const VdbTable table = VdbTable::FromJson(VdbSolve(problem).ToJson());
        NS_TEST_ASSERT_MSG_EQ(table.GetProof().has_value(), true, "The file lost the proof");
        NS_TEST_EXPECT_MSG_EQ(VdbCheck(table).holds, true, "The table breaks its bound");
        NS_TEST_EXPECT_MSG_EQ_TOL(table.GetProof()->value, 16.0 / 15, 1e-3, "Not the optimum");
        NS_TEST_EXPECT_MSG_GT_OR_EQ(table.GetProof()->limit, 16.0 / 15, "The limit is too low");
    }
};

/// The error model rewrites a packet, and keeps what identifies it.
class VdbPacketTestCase : public TestCase
{
  public:
    VdbPacketTestCase()
        : TestCase("Rewrite a packet")
    {
    }

  private:
    void DoRun() override
    {
        const auto model = CreateObject<VdbErrorModel>();
        model->SetTable({VdbWordFormat::Unsigned(2), {0, 1}});
        const auto packet = Create<Packet>(100);
        packet->AddByteTag(FlowIdTag(7));
        const uint64_t uid = packet->GetUid();
        NS_TEST_EXPECT_MSG_EQ(model->IsCorrupt(packet), false, "The packet would be dropped");
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        NS_TEST_EXPECT_MSG_EQ((bytes == std::vector<uint8_t>(100, 2)), true, "Bit 1 must flip");
        NS_TEST_EXPECT_MSG_EQ(packet->GetUid(), uid, "The uid changed");
        FlowIdTag tag;
        NS_TEST_EXPECT_MSG_EQ(packet->FindFirstMatchingByteTag(tag), true, "The tag was lost");
    }
};

/// A table saves what is predicted, keeps its bound, and drains a battery by what the bus draws.
class VdbBusTestCase : public TestCase
{
  public:
    VdbBusTestCase()
        : TestCase("Read a sensor over I2C")
    {
    }

  private:
    static constexpr double SAMPLES = 4000;
    static constexpr double RATE_HZ = 400;

    /// @return the energy that the battery lost
    double RunBus(const VdbTrace& trace, const VdbHelper* helper, VdbStatistics& deviations)
    {
        const auto controller = CreateObject<Node>();
        const NetDeviceContainer devices = I2cHelper().Install(controller, CreateObject<Node>());
        if (helper != nullptr)
        {
            helper->Install(devices);
            VdbHelper::AssignStreams(devices, 0);
        }
        const auto battery = BasicEnergySourceHelper().Install(controller).Get(0);
        const auto model = I2cHelper::InstallEnergyModel(devices.Get(0), battery);
        I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, RATE_HZ)
            ->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &deviations));
        Simulator::Stop(Seconds(SAMPLES / RATE_HZ));
        Simulator::Run();
        const double lostJ = battery->GetInitialEnergy() - battery->GetRemainingEnergy();
        NS_TEST_EXPECT_MSG_EQ_TOL(lostJ,
                                  model->GetTotalEnergyConsumption(),
                                  2e-9,
                                  "The battery must pay for the bus, to its two nanojoule steps");
        Simulator::Destroy();
        return lostJ;
    }

    void DoRun() override
    {
        const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(8), SAMPLES);
        VdbHelper helper;
        helper.SetWordFormat(trace.GetFormat());
        helper.SetBound("power:8,2");
        VdbStatistics clean;
        VdbStatistics deviations;
        const double savedJ = RunBus(trace, nullptr, clean) - RunBus(trace, &helper, deviations);

        const VdbLink link;
        const VdbTable table = helper.GetTable(link);
        NS_TEST_EXPECT_MSG_EQ(clean.GetMaxDeviation(), 0U, "Errors without a table");
        NS_TEST_EXPECT_MSG_EQ(deviations.GetWords(), 3 * SAMPLES, "Words were lost");
        NS_TEST_EXPECT_MSG_EQ(deviations.FindViolation(table.GetProblem().bound).has_value(),
                              false,
                              "The bound was violated");
        // A drawn bit changes a read by at most 2.7 nJ, so by McDiarmid this fails once in 1e6.
        const double toleranceJ = 2.7e-9 * std::sqrt(24 * SAMPLES * std::log(2e6) / 2);
        const double readJ = link.PredictSavingJ(table, trace.GetHistogram(), 3);
        NS_TEST_EXPECT_MSG_EQ_TOL(savedJ,
                                  SAMPLES * (readJ - link.switchPowerW / RATE_HZ),
                                  toleranceJ,
                                  "The saving is not as predicted");
    }
};

/// A wrapper changes a source's words on their way to a sink, and its battery pays for them.
class VdbWrapperTestCase : public TestCase
{
  public:
    VdbWrapperTestCase()
        : TestCase("Send a trace through wrappers")
    {
    }

  private:
    void DoRun() override
    {
        NodeContainer nodes;
        nodes.Create(2);
        PacketSocketHelper().Install(nodes);
        const VdbTrace trace(VdbWordFormat::Unsigned(2), {0});
        VdbHelper helper;
        helper.SetTable({trace.GetFormat(), {0, 1}});
        helper.SetRadio(VdbRadio::Antipodal(1e-3));
        const NetDeviceContainer devices = helper.Wrap(SimpleNetDeviceHelper().Install(nodes));
        const auto battery = BasicEnergySourceHelper().Install(nodes.Get(0)).Get(0);
        VdbHelper::InstallEnergyModel(devices.Get(0), battery);
        PacketSocketAddress address;
        address.SetSingleDevice(devices.Get(0)->GetIfIndex());
        address.SetPhysicalAddress(devices.Get(1)->GetAddress());
        address.SetProtocol(1);
        VdbTrafficHelper traffic("ns3::PacketSocketFactory", address);
        const auto sink = traffic.InstallSink(nodes.Get(1));
        traffic.SetSourceAttribute("StartTime", TimeValue(Seconds(1)));
        traffic.InstallSource(nodes.Get(0), trace, 100, 100);
        Simulator::Stop(Seconds(3));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(sink->GetSamples(), 100U, "Samples were lost");
        NS_TEST_EXPECT_MSG_EQ(sink->GetStatistics().GetMeanError(), 2, "Bit 1 must flip");
        NS_TEST_EXPECT_MSG_EQ_TOL(battery->GetInitialEnergy() - battery->GetRemainingEnergy(),
                                  100 * 7 * 1e-3,
                                  1e-8,
                                  "Seven bits of each byte are paid for");
        Simulator::Destroy();
    }
};

#ifndef VDB_WITHOUT_LR_WPAN
/// A radio that sleeps needs no neighbour discovery, and each of its payloads fills one frame.
class VdbRadioTestCase : public TestCase
{
  public:
    VdbRadioTestCase()
        : TestCase("Send a trace from a sleeping radio over 6LoWPAN")
    {
    }

  private:
    void DoRun() override
    {
        NodeContainer nodes;
        nodes.Create(2);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({10.0 * i, 0, 0});
            nodes.Get(i)->AggregateObject(place);
        }
        const NetDeviceContainer devices = VdbLrWpanHelper().Install(nodes);
        const Ptr<VdbLrWpanRadio> radio = VdbLrWpanHelper::GetRadio(devices.Get(1));
        radio->SetSleep(true);
        InternetStackHelper().Install(nodes);
        Ipv6AddressHelper addresses(Ipv6Address("fd00::"), Ipv6Prefix(64));
        const auto interfaces = addresses.Assign(SixLowPanHelper().Install(devices));
        VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                                 Inet6SocketAddress(interfaces.GetAddress(0, 1), 9));
        const auto sink = traffic.InstallSink(nodes.Get(0));
        traffic.InstallSource(nodes.Get(1), {VdbWordFormat::Unsigned(8), {1}}, 10, 710);
        Simulator::Stop(Seconds(80));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(sink->GetSamples(), 710U, "Samples were lost");
        NS_TEST_EXPECT_MSG_EQ(radio->GetCounts().frames, 10U, "A frame holds 71 bytes");
        Simulator::Destroy();
    }
};
#endif

/// The suite that `./test.py -s vdb` runs.
class VdbTestSuite : public TestSuite
{
  public:
    VdbTestSuite()
        : TestSuite("vdb")
    {
        AddTestCase(new VdbSolverTestCase);
        AddTestCase(new VdbPacketTestCase);
        AddTestCase(new VdbBusTestCase);
        AddTestCase(new VdbWrapperTestCase);
#ifndef VDB_WITHOUT_LR_WPAN
        AddTestCase(new VdbRadioTestCase);
#endif
    }
};

VdbTestSuite g_vdbTestSuite; ///< Registers the suite

} // namespace
