// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Studies over a radio: in the command, in C++ and in the example.

#include "../cli/vdb-simulate-support.h"
#include "model/base/vdb-text.h"

#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-study.h"
#include "ns3/vdb-traffic-helper.h"

#include <cmath>
#include <sstream>

namespace ns3::vdb
{
namespace
{

using testing::HasSubstr;

const std::string RADIO = "--radio cc2420 --rate 400 ";
const std::string NESTED = RADIO + "--bound power:64,2 --draws nested ";

TEST(RadioStudy, TablesSaveAThirdAndMoreOnWisdm)
{
    SKIP_WITHOUT_DATA();
    for (const auto& [guarantee, least] : {std::pair("any-data", 0.3), {"source", 0.4}})
    {
        const auto run =
            Simulate(NESTED + "--distance 10 --column 4,5,6 --bits 16 --signed --scale 1600",
                     {"--guarantee",
                      guarantee,
                      "--source",
                      GetDataPath("traces/data_1600_accel_phone.txt")});
        EXPECT_GE(run["saving"], least);
        EXPECT_EQ(run["table_saving"], run["saving"]);
        EXPECT_EQ(run["holds"], true);
        EXPECT_EQ(run["exact_holds"], true);
        EXPECT_EQ(run["lost_samples"], 0);
    }
}

TEST(RadioStudy, TsharkReadsTheFramesThatWereBilled)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("frames.pcap");
    // Far enough for retries, and near enough to lose nothing.
    const auto run = Simulate(NESTED + "--samples 2000 --distance 42 --retries 7 --pcap", {path});
    const ProcessResult frames = RunProcess(
        Split("tshark|-n|-r|" + path + "|-T|fields|-e|wpan.frame_type|-e|frame.len|-e|wpan.fcs_ok",
              '|'));
    ASSERT_EQ(frames.status, 0) << frames.err;
    uint64_t attempts = 0;
    uint64_t bytes = 0;
    uint64_t acknowledgements = 0;
    for (const std::string& line : Split(Trim(frames.out), '\n'))
    {
        const std::vector<std::string> cells = Split(line, '\t');
        EXPECT_THAT(cells.at(2), testing::AnyOf("1", "True"));
        const bool isData = std::stoi(cells.at(0), nullptr, 0) == 1;
        attempts += isData ? 1 : 0;
        acknowledgements += isData ? 0 : 1;
        bytes += isData ? 6 + std::stoi(cells.at(1)) : 0;
    }
    EXPECT_EQ(run["attempts"], attempts);
    EXPECT_EQ(run["frames"], acknowledgements);
    EXPECT_GT(attempts, acknowledgements);
    EXPECT_EQ(run["sent_bytes"], bytes);
    EXPECT_NEAR(run["energy_j"]["tx"], bytes * 32e-6 * 17.4e-3 * 3, 1e-12);
}

TEST(RadioStudy, WholeWordsCostWhatACountByHandGives)
{
    const auto run = Simulate(RADIO + "--samples 4000 --frame-samples 10 --battery 100");
    EXPECT_EQ(run["frames"], 400);
    EXPECT_EQ(run["saving"], 0);
    EXPECT_EQ(run["rmse"], 0);
    // The PHY's header, the MAC's, the payload's, the words, their end and the FCS.
    EXPECT_EQ(run["sent_bytes"], 400 * (6 + 9 + 5 + 60 + 1 + 2));
    const double backoffErrorS = 4 * 733e-6 / std::sqrt(400);
    EXPECT_NEAR(run["energy_j"]["rx"].get<double>() / 400 / (3 * 18.8e-3), 1984e-6, backoffErrorS);
    EXPECT_NEAR(run["energy_j"]["startup"], 400 * 3 * (426e-9 + 194e-6 * 18.8e-3), 1e-12);
    // A sample waits for 4.5 others, the start-up, the channel and its frame.
    EXPECT_NEAR(run["mean_delay_s"], 4.5 / 400 + 1194e-6 + 1440e-6 + 83 * 32e-6, backoffErrorS);
    EXPECT_DOUBLE_EQ(run["lifetime_s"],
                     100 * run["duration_s"].get<double>() /
                         run["energy_j"]["total"].get<double>());
}

TEST(RadioStudy, LostSamplesAreDistortion)
{
    for (const auto& [options, warning] : {std::pair("--distance 45", ""),
                                           {"--distance 100", "no sample arrived"},
                                           {"--battery 0.01", "the battery ran out"}})
    {
        const ProcessResult result = RunVdb("simulate --json --samples 2000 " + NESTED + options);
        EXPECT_EQ(result.status, 1) << options;
        EXPECT_THAT(result.err, HasSubstr(warning));
        const auto run = nlohmann::json::parse(result.out);
        EXPECT_GT(run["lost_samples"], 100);
        EXPECT_EQ(run["words"], 6000);
        EXPECT_GT(run["rmse"], 500);
        EXPECT_EQ(run["exact_holds"], nullptr);
        EXPECT_EQ(run["largest_error"], 65535);
    }
}

TEST(RadioStudy, BaselinesKeepTheSameGuarantee)
{
    const auto run = Simulate(NESTED + "--samples 1000 --guarantee any-data --reference-baselines");
    EXPECT_EQ(FindBaseline(run, "quantiser")["max_deviation"], 1);
    // 10 m take 76.7 dB, so -25 dBm is below the sensitivity.
    EXPECT_THAT(FindBaseline(run, "lowest-power")["name"], HasSubstr(" -15 dBm"));
    EXPECT_NEAR(FindBaseline(run, "bare-words")["saving"], 1.0 / 19, 0.02);
    EXPECT_EQ(FindBaseline(run, "skip-samples")["holds"], true);
    const auto fitted = Simulate(NESTED + "--samples 1000 --guarantee source --baselines");
    EXPECT_EQ(FindBaseline(fitted, "quantiser")["max_deviation"], 32); // Six bits
    EXPECT_EQ(FindBaseline(fitted, "source-table")["saving"], fitted["saving"]);
}

TEST(RadioStudy, DamagedFramesSaveOnlyAtTheEdge)
{
    const std::string options =
        RADIO + "--samples 5400 --bound power:64,2 --keep-damaged 1e-3 --retries 7 --distance ";
    const auto edge = Simulate(options + "43.5");
    EXPECT_EQ(edge["unchecked_bits"], 10);
    EXPECT_EQ(edge["largest_error"], 1023);
    EXPECT_GT(edge["damaged_frames"], 20);
    EXPECT_GT(edge["saving"], 0.05);
    EXPECT_GT(edge["max_deviation"], 0);
    EXPECT_LE(edge["max_deviation"], 1023);
    const auto near = Simulate(options + "10");
    EXPECT_EQ(near["damaged_frames"], 0);
    EXPECT_LT(near["saving"], 0); // The check takes room.
}

TEST(RadioStudy, EachFieldKeepsItsOwnBoundEitherWay)
{
    for (const bool keepsDamaged : {false, true})
    {
        VdbScenario scenario;
        scenario.fields = {{"fine", {VdbTrace::Synthetic(VdbWordFormat::Unsigned(12), 3000)}},
                           {"coarse", {VdbTrace::Synthetic(VdbWordFormat::Signed(16), 3000)}}};
        scenario.radio = {VdbTransceiver::Load("cc2420"), 43.5, 0, 7};
        VdbProblem problem;
        problem.bound = VdbBound::Parse("power:64,2");
        if (keepsDamaged)
        {
            scenario.radio->keepDamagedP = 1e-3;
        }
        else
        {
            problem.draws = VdbDraws::NESTED;
        }
        const VdbStudy study(scenario);
        const VdbResult result = study.Run({{"coarse", study.Solve(problem, "coarse")}});
        EXPECT_TRUE(result.holds) << result.violation;
        EXPECT_EQ(result.fields.at(0).deviations.GetMaxDeviation(), 0U);
        EXPECT_GT(result.fields.at(1).deviations.GetMaxDeviation(), 0U);
        EXPECT_EQ(result.radio.value().lostSamples, 0U);
    }
}

TEST(RadioStudy, WhatHasNoMeaningIsRefusedWithWhatHas)
{
    for (const auto& [options, message] :
         {std::pair(RADIO + "--bound power:64,2", "with --draws nested, or keep damaged frames"),
          {NESTED + "--keep-damaged 1e-3", "not both"},
          {RADIO + "--bits 1 --p 0.1 --keep-damaged 1e-3", "not both"},
          {RADIO + "--keep-damaged 1e-3", "--bound is missing"},
          {RADIO + "--tx-power 4", "it has -25, -15, -10, -7, -5, -3, -1, 0"},
          {RADIO + "--frame-samples 19", "a frame holds 18"},
          {RADIO + "--distance 0.5", "--distance must be from 1 m"},
          {NESTED + "--bus spi", "--bus is for a bus. A radio takes"},
          {"--bound power:64,2 --retries 2", "only with --radio"}})
    {
        const ProcessResult result = RunVdb("simulate --samples 20 " + options);
        EXPECT_EQ(result.status, 2) << options;
        EXPECT_THAT(result.err, HasSubstr(message));
    }
}

TEST(RadioStudy, ARateThatTheSensorOrTheRadioCannotKeepGetsAWarning)
{
    EXPECT_THAT(RunVdb("simulate --samples 20 --sensor tmp117 " + RADIO).err,
                HasSubstr("tmp117 gives at most 64"));
    EXPECT_THAT(RunVdb("simulate --samples 1000 --radio cc2420 --rate 1e5").err,
                HasSubstr("could not keep up")); // The backlog lasts under half a second.
    EXPECT_THAT(RunVdb("simulate --samples 1000 --radio cc2420 --rate 1e3").err,
                testing::Not(HasSubstr("could not keep up")));
}

TEST(RadioStudy, ASweepReplicatesAndPlots)
{
    const ScratchFolder folder;
    const ProcessResult result = RunVdb(
        "sweep --json --samples 500 --replications 2 --vary distance=10 --vary distance=44 " +
            NESTED + "--retries 7 -o",
        {folder.GetPath("a.csv"), "--plot", folder.GetPath("a.svg")});
    ASSERT_EQ(result.status, 0) << result.err;
    const auto points = nlohmann::json::parse(result.out)["points"];
    EXPECT_GT(points[1]["energy_j"]["mean"], 1.2 * points[0]["energy_j"]["mean"].get<double>());
    EXPECT_GT(points[1]["energy_j"]["ci95"], 0);
    EXPECT_THAT(ReadBytes(folder.GetPath("a.svg")), HasSubstr("<svg"));
}

TEST(RadioStudy, AScriptLeavesBitsOutOverSixLowPan)
{
    const NodeContainer nodes(2);
    const NetDeviceContainer devices = VdbLrWpanHelper().Install(nodes);
    MobilityHelper().Install(nodes);
    InternetStackHelper().Install(nodes);
    const auto interfaces = Ipv6AddressHelper().Assign(SixLowPanHelper().Install(devices));
    VdbTrafficHelper traffic("ns3::UdpSocketFactory",
                             Inet6SocketAddress(interfaces.GetAddress(1, 1), 9));
    traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(10));
    traffic.SetSourceAttribute("StartTime", TimeValue(Seconds(2)));
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.bound = VdbBound::Parse("power:64,2");
    problem.draws = VdbDraws::NESTED;
    traffic.SetTable(VdbSolve(problem));
    traffic.InstallSource(nodes.Get(0), VdbTrace::Synthetic(problem.format, 200), 100);
    const auto sink = traffic.InstallSink(nodes.Get(1));
    Simulator::Stop(Seconds(5));
    Simulator::Run();
    EXPECT_EQ(sink->GetSamples(), 200U);
    EXPECT_TRUE(sink->Holds(problem.bound));
    EXPECT_GE(VdbLrWpanHelper::GetRadio(devices.Get(0))->GetCounts().attempts, 20U);
    Simulator::Destroy();
}

TEST(RadioStudy, TheExampleCountsTheWholeLeaf)
{
    const ScratchFolder folder;
    const ProcessResult result = RunProcess({GetBuildPath("examples/vdb-lr-wpan"),
                                             "--runs=1",
                                             "--battery=0.01",
                                             "--leaves=2",
                                             "--figure=" + folder.GetPath("f.svg")});
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.err, "");
    const auto getDays = [&](const std::string& name) {
        std::istringstream row(result.out.substr(result.out.find('\n' + name) + 1 + name.size()));
        double metres = 0;
        double days = 0;
        row >> metres >> days;
        return days;
    };
    // 20 samples a second, 19 to a frame of 343 uJ; sleep; the sensor and processor; the bus.
    const double watts = 20.0 / 19 * 343e-6 + 60e-6 + 170e-6 + 2.4e-6;
    // The battery may run out with up to a frame's worth of samples unsent.
    const double days = 2400 / watts / 86400;
    EXPECT_NEAR(getDays("whole words"), days, days * 343e-6 / 0.01);
    EXPECT_GT(getDays("bits left out, power:64,2"), 1.1 * days);
    EXPECT_GT(getDays("one leaf, S = 4, 64, 1024"), 1.1 * getDays("bits left out, power:4,2"));
    EXPECT_THAT(ReadBytes(folder.GetPath("f.svg")), HasSubstr("Samples lost"));
}

} // namespace
} // namespace ns3::vdb
