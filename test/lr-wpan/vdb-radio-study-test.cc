// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Studies over a radio: in the command and in C++.

#include "../cli/vdb-simulate-support.h"
#include "model/base/vdb-text.h"

#include "ns3/vdb-study.h"

#include <cmath>
#include <random>

namespace ns3::vdb
{
namespace
{

using nlohmann::json;
using testing::HasSubstr;

const std::string RADIO = "--radio cc2420 --rate 400 ";
const std::string BOUND = RADIO + "--bound power:64,2 ";

/// A run that must not hold.
json
SimulateBroken(const std::string& options, const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb("simulate --json " + options, more);
    EXPECT_EQ(result.status, 1) << options << result.err;
    return json::parse(result.out);
}

TEST(RadioStudy, ATableSavesThreeQuartersOnWisdm)
{
    SKIP_WITHOUT_DATA();
    const auto simulate = [](const std::string& options) {
        return Simulate(options + " --column 4,5,6 --bits 16 --signed --scale 1600 --source",
                        {GetDataPath("traces/data_1600_accel_phone.txt")});
    };
    const json full = simulate(BOUND);
    EXPECT_LE(full["bits_per_word"], 4.2);
    EXPECT_GE(full["saving"], 0.73);
    EXPECT_EQ(full["exact_holds"], true);
    EXPECT_EQ(full["lost_samples"], 0);
    EXPECT_GE(simulate(BOUND + "--max-delay 0.046")["saving"], 0.35);
    const json lossless = simulate(RADIO);
    EXPECT_LE(lossless["bits_per_word"], 11.4);
    EXPECT_EQ(lossless["max_deviation"], 0);
    EXPECT_EQ(lossless["energy_j"]["total"], full["error_free_j"]);
}

TEST(RadioStudy, TheEcgIsLosslessInFourBits)
{
    SKIP_WITHOUT_DATA();
    const json run = Simulate("--radio cc2420 --bits 11 --rate 360 --source",
                              {GetDataPath("traces/mitbih_100_v5.txt")});
    EXPECT_LE(run["bits_per_word"], 4.1);
    EXPECT_EQ(run["max_deviation"], 0);
}

TEST(RadioStudy, NoiseCostsNoMoreThanFixedWidthsAndTheHeader)
{
    const ScratchFolder folder;
    std::mt19937 random(1);
    std::string noise;
    for (int row = 0; row < 5400; ++row)
    {
        noise += std::to_string(random() % 65536) + '\n';
    }
    // 54 words and five bytes fit a frame.
    const json run = Simulate(RADIO + "--bits 16 --source", {folder.Write("noise.csv", noise)});
    EXPECT_LE(run["bits_per_word"], 16 + 40.0 / 54);
}

TEST(RadioStudy, TsharkReadsTheFramesThatWereBilled)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("frames.pcap");
    // Far enough for retries, and near enough to lose nothing.
    const auto run = Simulate(BOUND + "--samples 6000 --distance 42 --retries 7 --pcap", {path});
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

/// A study of 11-bit words, one a sample, on a CC2420.
VdbScenario
MakeRamp(uint64_t samples)
{
    VdbScenario scenario{{{VdbWordFormat::Unsigned(11), {1000, 1003, 1001, 1007}}}, 400};
    scenario.samples = samples;
    scenario.radio = {VdbTransceiver::Load("cc2420")};
    return scenario;
}

TEST(RadioStudy, BareWordsCostWhatACountByHandGives)
{
    // 82 words of 11 bits fill 113 of a frame's 114 bytes.
    VdbScenario scenario = MakeRamp(82 * 100);
    const VdbResult bare = VdbStudy(scenario).GetPlainResult();
    const VdbRadioResult& counts = bare.radio.value();
    EXPECT_EQ(counts.frames, 100U);
    EXPECT_EQ(counts.sentBytes, 100U * (6 + 9 + 113 + 2)); // The PHY's, the MAC's and the FCS
    EXPECT_DOUBLE_EQ(counts.bitsPerWord, 8.0 * 113 / 82);
    const double backoffErrorS = 4 * 733e-6 / std::sqrt(100);
    EXPECT_NEAR(bare.energyParts.at(1).energyJ / 100 / (3 * 18.8e-3), 1984e-6, backoffErrorS);
    // A sample waits for 40.5 others, the start-up, the channel and its frame.
    const double startupS = scenario.radio->transceiver.startupS;
    EXPECT_NEAR(counts.meanDelayS, 40.5 / 400 + startupS + 1440e-6 + 130 * 32e-6, backoffErrorS);
}

TEST(RadioStudy, EveryRunKeepsTheLimitsOnDelayAndOnFrames)
{
    // The tenth sample is taken 22.5 ms after the first.
    for (const char* limit : {"--max-delay 0.0225", "--max-delay 0.024", "--frame-samples 10"})
    {
        const json run = Simulate(BOUND + "--samples 500 --baselines " + limit);
        EXPECT_EQ(run["frames"], 50) << limit;
        ASSERT_EQ(run["baselines"].size(), 4U);
        for (const json& baseline : run["baselines"])
        {
            EXPECT_EQ(baseline["frames"], 50) << limit << baseline["id"];
            EXPECT_GT(baseline["mean_delay_s"], 4.5 / 400);
            EXPECT_LT(baseline["mean_delay_s"], 4.5 / 400 + 0.009); // The rest is the radio's.
        }
    }
    // A payload may fall short of the limit.
    EXPECT_EQ(Simulate(RADIO + "--samples 500 --frame-samples 400"),
              Simulate(RADIO + "--samples 500"));
}

TEST(RadioStudy, SamplesThatAreLeftOutWaitNoLongerThanTheLimit)
{
    VdbScenario scenario = MakeRamp(1201);
    scenario.traces = {{VdbWordFormat::Unsigned(11), std::vector<int64_t>(1201, 7)}};
    scenario.radio->maxDelayS = 0.024;
    VdbProblem problem;
    problem.maxRmse = 1;
    const VdbBaseline skipped = VdbStudy(scenario).RunReferenceBaselines(problem).at(2);
    EXPECT_EQ(skipped.name, "9 in 10 samples left out");
    EXPECT_EQ(skipped.result.radio.value().frames, 121U);
    EXPECT_GT(skipped.result.radio->meanDelayS, 4.5 / 400);
}

TEST(RadioStudy, SamplesAreLeftOutOnlyWhereThatPays)
{
    for (const char* delayS : {"0.003", "0.006", "0.011", "0.03"})
    {
        const json baselines = Simulate(
            RADIO + "--samples 2000 --max-rmse 300 --baselines --max-delay " + delayS)["baselines"];
        ASSERT_EQ(baselines[2]["id"], "skip-samples");
        EXPECT_LE(baselines[2]["energy_j"], baselines[0]["energy_j"]) << delayS;
    }
}

TEST(RadioStudy, LostSamplesAreDistortion)
{
    for (const std::string& options : {BOUND, RADIO})
    {
        const json run = SimulateBroken(options + "--samples 2000 --distance 45");
        EXPECT_GT(run["lost_samples"], 100);
        EXPECT_EQ(run["words"], 6000);
        EXPECT_GT(run["rmse"], 500);
        EXPECT_EQ(run["exact_holds"], nullptr);
        EXPECT_EQ(run["largest_error"], 65535);
    }
}

TEST(RadioStudy, WhereNothingArrivesNothingIsSavedOrHolds)
{
    const ScratchFolder folder; // The receiver's guess of zeros would even be right.
    const json run = SimulateBroken(BOUND + "--distance 100 --bits 8 --baselines --source",
                                    {folder.Write("zeros.csv", "0\n0\n0\n")});
    EXPECT_EQ(run["violation"], "no sample arrived");
    for (const char* key : {"saving", "saving_w", "table_saving", "mean_delay_s"})
    {
        EXPECT_EQ(run.at(key), nullptr) << key;
    }
    EXPECT_EQ(FindBaseline(run, "lowest-power")["holds"], false);
}

TEST(RadioStudy, ABatteryGivesLifetimesAndItsDeathEndsTheSaving)
{
    const std::string options = BOUND + "--samples 2000 --baselines --node-power 1e-3 --battery ";
    const json ample = Simulate(options + "100");
    const auto expectLife = [](const json& lifetimeS, double energyJ) {
        EXPECT_NEAR(lifetimeS.get<double>() * (energyJ / 5 + 1e-3),
                    100,
                    0.5); // The last frame is late.
    };
    expectLife(ample["lifetime_s"], ample["energy_j"]["total"]);
    expectLife(ample["baseline_lifetime_s"], ample["baseline_j"]["total"]);
    for (const json& baseline : ample["baselines"])
    {
        expectLife(baseline["lifetime_s"], baseline["energy_j"]);
    }

    // This lasts for the run, but not for bare words.
    const json scant = Simulate(options + "0.03");
    EXPECT_EQ(scant["battery_died"], false);
    EXPECT_EQ(scant["saving"], nullptr);
    EXPECT_LT(scant["baseline_lifetime_s"], 5);

    const json dead = SimulateBroken(options + "0.005");
    const double lifetimeS = dead["lifetime_s"];
    EXPECT_THAT(dead["violation"], HasSubstr("the battery was empty"));
    EXPECT_NEAR(dead["energy_j"]["total"].get<double>() + 1e-3 * lifetimeS, 0.005, 1e-12);
    EXPECT_GE(dead["lost_samples"], 2000 - 400 * lifetimeS);
    const json skipped = SimulateBroken(
        RADIO + "--samples 2000 --max-rmse 900 --baselines --battery 1e-6")["baselines"][2];
    EXPECT_THAT(skipped["name"], HasSubstr("samples left out"));
    EXPECT_EQ(skipped["lost_samples"], 2000);
    EXPECT_LE(dead["lost_samples"], 2000 - 400 * lifetimeS + 200); // Under two frames
}

TEST(RadioStudy, AShortTraceGivesTheLifetimeOfALongOne)
{
    const auto live = [](uint64_t samples) {
        VdbScenario scenario = MakeRamp(samples);
        scenario.radio->batteryJ = 2400;
        const VdbStudy study(scenario);
        return std::pair(study.GetPlainResult().radio.value().lifetimeS.value(),
                         study.Run(study.Solve({})).radio.value().lifetimeS.value());
    };
    const auto [bareS, codedS] = live(88);
    const auto [longBareS, longCodedS] = live(88000);
    EXPECT_NEAR(bareS / longBareS, 1, 1.0 / 16); // One frame of the least that it takes
    EXPECT_NEAR(codedS / longCodedS, 1, 1.0 / 16);
    EXPECT_THROW(live(19), VdbError);
    EXPECT_THAT(RunVdb("simulate --samples 88 " + BOUND).out, HasSubstr("of this short run"));
}

TEST(RadioStudy, ARunEndsWithItsBattery)
{
    // It sleeps until its first frame, long after this.
    VdbScenario scenario = MakeRamp(20000);
    scenario.rateHz = 0.001;
    scenario.radio->batteryJ = 0.001;
    scenario.radio->nodePowerW = 1e-6;
    const VdbResult result = VdbStudy(scenario).GetPlainResult();
    const VdbTransceiver& part = scenario.radio->transceiver;
    EXPECT_NEAR(result.durationS, 0.001 / (1e-6 + part.supplyV * part.sleepA), 1e-6);
    EXPECT_EQ(result.radio.value().lostSamples, 20000U);
    EXPECT_EQ(result.radio->frames, 0U);
}

TEST(RadioStudy, SamplesThatTheRadioCannotCarryAreLost)
{
    const json run = SimulateBroken("--radio cc2420 --rate 1e5 --bound power:64,2 --samples 20000");
    EXPECT_GT(run["lost_samples"], 10000);
    EXPECT_LT(run["mean_delay_s"], 0.2);
    EXPECT_EQ(run["saving"], nullptr);
}

TEST(RadioStudy, RayleighFadingLosesTheFramesThatFallBelowTheEdge)
{
    // Frames stop arriving near 44 m, and the loss goes with the cube of the distance.
    VdbScenario scenario = MakeRamp(82 * 400);
    scenario.radio->distanceM = 30;
    scenario.radio->retries = 0;
    EXPECT_EQ(VdbStudy(scenario).GetPlainResult().radio.value().lostSamples, 0U);
    scenario.radio->fadingM = 1;
    const double share = 1 - std::exp(-std::pow(30 / 44.0, 3));
    EXPECT_NEAR(VdbStudy(scenario).GetPlainResult().radio.value().lostSamples / 82.0 / 400,
                share,
                4 * std::sqrt(share * (1 - share) / 400));
}

TEST(RadioStudy, TheRivalsAreLosslessCodingAndOneDitheredStep)
{
    const json run = Simulate(BOUND + "--samples 2000 --baselines");
    const json lossless = FindBaseline(run, "lossless");
    const json step = FindBaseline(run, "quantiser");
    EXPECT_EQ(lossless["energy_j"], run["error_free_j"]);
    EXPECT_EQ(lossless["max_deviation"], 0);
    EXPECT_EQ(step["name"], "One dithered step of 78");
    EXPECT_EQ(step["max_deviation"], 39);
    EXPECT_LT(step["bits_per_word"], lossless["bits_per_word"]);
    EXPECT_GT(step["snr_db"], run["snr_db"]);
    const std::string text = RunVdb("simulate --samples 200 --baselines " + BOUND).out;
    EXPECT_THAT(text, HasSubstr("delay"));
    EXPECT_THAT(text, testing::Not(HasSubstr("sensor")));
}

TEST(RadioStudy, TheLowestPowerIsTheCheapestThatHolds)
{
    // Here -15 dBm still arrives, but with so many retries that more power is cheaper.
    const std::string options = RADIO + "--samples 1000 --retries 7 --distance 13.7 ";
    double leastJ = HUGE_VAL;
    for (const char* dbm : {"-25", "-15", "-10", "-7", "0"})
    {
        const json run =
            json::parse(RunVdb(Concat("simulate --json ", options, "--tx-power=", dbm)).out);
        leastJ = run["holds"] == true ? std::min<double>(leastJ, run["energy_j"]["total"]) : leastJ;
    }
    const json lowest = FindBaseline(Simulate(options + "--baselines"), "lowest-power");
    EXPECT_EQ(lowest["energy_j"], leastJ);
    EXPECT_EQ(lowest["tx_power_dbm"], -10);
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
        scenario.rateHz = 100;
        scenario.radio = {VdbTransceiver::Load("cc2420"), 43.5, 0, 7};
        VdbProblem problem;
        problem.bound = VdbBound::Parse("power:64,2");
        if (keepsDamaged)
        {
            scenario.radio->keepDamagedP = 1e-3;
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
    const std::string damaged = BOUND + "--keep-damaged 1e-3 ";
    for (const auto& [options, message] :
         {std::pair(BOUND + "--draws independent", "it takes --draws dithered or nested"),
          {RADIO + "--p 0.1", "cannot make errors bit by bit"},
          {damaged + "--draws nested", "--draws has no effect with --keep-damaged"},
          {damaged + "--iid", "--iid has no effect with --keep-damaged"},
          {damaged + "--max-p 0.1", "--max-p has no effect with --keep-damaged"},
          {damaged + "--p 0.1", "--p has no effect with --keep-damaged"},
          {RADIO + "--keep-damaged 1e-3", "--bound is missing"},
          {RADIO + "--draws nested", "--draws has no effect without a --bound"},
          {RADIO + "--shift 1", "--shift has no effect on a radio"},
          {RADIO + "--tx-power 4", "it has -25, -15, -10, -7, -5, -3, -1, 0"},
          {RADIO + "--distance 0.5", "--distance must be from 1"},
          {RADIO + "--fading 0.1", "--fading must be from 0.5"},
          {RADIO + "--node-power 1e-3", "give --battery"},
          {RADIO + "--sensor tmp117", "at most 64"},
          {BOUND + "--bus spi", "--bus is for a bus"},
          {"--bound power:64,2 --retries 2", "only with --radio"}})
    {
        const ProcessResult result = RunVdb("simulate --samples 20 " + options);
        EXPECT_EQ(result.status, 2) << options;
        EXPECT_THAT(result.err, HasSubstr(message));
    }
}

TEST(RadioStudy, ASweepReplicatesAndPlots)
{
    const ScratchFolder folder;
    const ProcessResult result = RunVdb(
        "sweep --json --samples 2000 --replications 2 --vary distance=10 --vary distance=44 " +
            BOUND + "--retries 7 -o",
        {folder.GetPath("a.csv"), "--plot", folder.GetPath("a.svg")});
    ASSERT_EQ(result.status, 0) << result.err;
    const auto points = nlohmann::json::parse(result.out)["points"];
    EXPECT_GT(points[1]["energy_j"]["mean"], 1.2 * points[0]["energy_j"]["mean"].get<double>());
    EXPECT_GT(points[1]["energy_j"]["ci95"], 0);
    EXPECT_THAT(ReadBytes(folder.GetPath("a.svg")), HasSubstr("<svg"));
}

} // namespace
} // namespace ns3::vdb
