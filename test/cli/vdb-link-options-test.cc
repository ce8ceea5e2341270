// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Each option of the link reaches the circuit, or is refused.

#include "vdb-simulate-support.h"

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

/// One read of three bytes, in which the low bit of each may fail half the time.
constexpr const char* READ = "--p 0.5,0,0,0,0,0,0,0 --bound steps:1=0 --samples 1 ";

nlohmann::json
SimulateRead(const std::string& link)
{
    return Simulate(READ + link);
}

} // namespace

TEST(LinkOptions, SetThePhasesOfTheRate)
{
    const auto getPhaseS = [](const std::string& link) {
        return SimulateRead("--termination rate " + link)["low_times_s"][7].get<double>();
    };
    // RC is 354 ns, and a rise to half the supply is free of errors after 305.6 ns.
    const std::string ideal = "--threshold 0.5 --leakage 0 ";
    EXPECT_EQ(getPhaseS(ideal + "--data-valid 0 --tolerance 0"), 306e-9);
    EXPECT_EQ(getPhaseS(ideal + "--data-valid 0 --tolerance 0.5"), 459e-9);
    // A rise to 0.7 takes 426 ns, so a target that is valid at 900 ns begins at 474 ns.
    EXPECT_EQ(getPhaseS(ideal + "--tolerance 0"), 780e-9);
    EXPECT_EQ(getPhaseS(""), 1040e-9);
}

TEST(LinkOptions, LateRisesBringTheGateThatPreventsFalseStopsAndPayForIt)
{
    for (const std::string lever : {"potentiometer", "rate"})
    {
        const std::string options =
            "--bits 8 --bound power:8,2 --time-limit 0.5 --samples 500 --rate 400 --termination " +
            lever;
        const nlohmann::json run = Simulate(options);
        EXPECT_EQ(run["gate"], "sda");
        EXPECT_GT(run["rmse"], 0);
        EXPECT_EQ(run["late_edges"], 0);
        EXPECT_NEAR(run["energy_j"]["switch"].get<double>(), 0.5e-6 * 500 / 400, 1e-15);
        const ProcessResult ungated = RunVdb("simulate --json --gate none " + options);
        EXPECT_GT(nlohmann::json::parse(ungated.out)["late_edges"], 0);
        EXPECT_EQ(ungated.status, 1);
    }
}

TEST(LinkOptions, ASensorGetsASupplyThatItTakes)
{
    const auto getSclJ = [](const std::string& supply) {
        return Simulate("--sensor ads1115 --gate sda --samples 1 " + supply)["baseline_j"]["scl"]
            .get<double>();
    };
    EXPECT_NEAR(getSclJ("") / getSclJ("--vdd 2"), 3.3 * 3.3 / 4, 1e-9);
    EXPECT_GT(Simulate("--sensor sht31 --rate 10 --samples 50 --bound power:64,2 --ignore-crc")
                  ["crc_failures"],
              0);
}

TEST(LinkOptions, SetTheLevelsOfTheSwing)
{
    const nlohmann::json run = SimulateRead("--bus spi --swing 1 --taps 4 --active-power 1e-3");
    EXPECT_EQ(run["swings_v"][0], 0);
    EXPECT_EQ(run["swings_v"][7], 0.5); // The first step above 14.07 times the noise
    EXPECT_NEAR(run["energy_j"]["active"].get<double>(), 1e-3 * 32.5 * 250e-9, 1e-18);
}

TEST(LinkOptions, ShortenEveryLowPhase)
{
    const auto getSclJ = [](const char* link) {
        return SimulateRead(link)["baseline_j"]["scl"].get<double>();
    };
    // Six bytes of nine slots, the repeated START and the STOP
    const double lowW = 1.8 * 1.8 / 3000;
    EXPECT_NEAR(getSclJ("--pullup 3000") - getSclJ("--pullup 3000 --low-time 1100e-9"),
                56 * lowW * 200e-9,
                1e-18);
}

TEST(LinkOptions, AGateSavesAgainstThePlainBusAndTheTableAgainstTheGate)
{
    const std::string words = "--bits 16 --signed --rate 400 --samples 200 ";
    const nlohmann::json alone = Simulate(words + "--gate both");
    const nlohmann::json run =
        Simulate(words + "--gate both --draws nested --max-rmse 8 --reference-baselines");
    const nlohmann::json ungated = Simulate(words + "--max-rmse 8 --reference-baselines");
    const auto getJ = [](const nlohmann::json& one) {
        return one["energy_j"]["total"].get<double>();
    };
    EXPECT_EQ(run["baseline_j"], ungated["baseline_j"]);
    EXPECT_EQ(alone["rmse"], 0);
    EXPECT_NEAR(run["table_saving"].get<double>(), 1 - getJ(run) / getJ(alone), 1e-12);
    EXPECT_EQ(FindBaseline(ungated, "gated")["saving"], alone["saving"]);
    EXPECT_GT(FindBaseline(run, "drop-bits")["saving"], alone["saving"]) << "it has the gate too";
}

TEST(LinkOptions, TheHostsEnergyIsPaidPredictedAndInTheBreakEvenRate)
{
    // Bits that are always cut leave nothing to chance.
    for (const std::string link : {"", "--gate sda ", "--burst 5 "})
    {
        const nlohmann::json run = Simulate(
            link +
            "--p 1,1,1,0,0,0,0,0 --bound steps:7=0 --samples 10 --rate 100 --host-energy 2e-9");
        const double switchJ = run["energy_j"]["switch"];
        EXPECT_NEAR(run["energy_j"]["host"].get<double>(),
                    link == "--burst 5 " ? 4e-9 : 20e-9,
                    1e-20);
        EXPECT_EQ(run["baseline_j"]["host"], 0);
        EXPECT_NEAR(run["predicted_saving_j"].get<double>(), GetSavedJ(run), 1e-18);
        EXPECT_NEAR(run["break_even_rate_hz"].get<double>(),
                    0.5e-6 * 10 / (GetSavedJ(run) + switchJ),
                    1e-6);
    }
}

TEST(LinkOptions, SayWhatLeakageAndThresholdAProofRestsOn)
{
    const auto solve = [](const char* link) {
        return RunVdb(std::string("solve --bits 8 --bound power:8,2 --guarantee any-data ") + link)
            .out;
    };
    EXPECT_THAT(solve("--leakage 1e-6"), HasSubstr("hold its level: --leakage under 2.228 uA"));
    EXPECT_THAT(solve("--leakage 10e-6"), HasSubstr("(any-data, one-to-zero"));
    EXPECT_THAT(solve("--termination potentiometer"), HasSubstr("up to a threshold of 0.72"));
}

TEST(LinkOptions, OnWisdmAGateAndANestedTableSaveThreeQuarters)
{
    SKIP_WITHOUT_DATA();
    const nlohmann::json run = Simulate(
        "--column 4,5,6 --bits 16 --signed --scale 1600 --rate 400 --samples 5000 --bound "
        "power:64,2 --gate both --data-valid 0 --draws nested --guarantee any-data --source",
        {GetDataPath("traces/data_1600_accel_phone.txt")});
    EXPECT_GE(run["saving"], 0.76);
    EXPECT_NEAR(run["table_saving"].get<double>(), 1 - 58.1 / 68.7, 0.01); // Counts by hand, in nJ
}

TEST(LinkOptions, ThatWouldNotActOrCannotBeBuiltAreRefused)
{
    for (const auto& [options, cause] :
         {std::pair("--termination rate --taps 4", "--taps is not used by the rate"),
          {"--termination rate --gate none --switch-power 1e-6", "--switch-power is not used"},
          {"--potentiometer 5e4", "--potentiometer is not used by the switch"},
          {"--stretch --no-stretch", "not both"},
          {"--bus spi --no-stretch", "only with --bus i2c"},
          {"--data-valid -1", "must be from 0 s"},
          {"--ignore-crc", "needs a --sensor that has a CRC"},
          {"--bus spi --clock 100e6 --capacitance 100e-12", "at most 40 MHz"},
          {"--sensor sht31 --rate 10", "say so with --ignore-crc"},
          {"--sensor tmp117 --rate 2000", "at most 64 samples a second"},
          {"--sensor ads1115 --clock 1e6", "takes at most 400 kHz"},
          {"--sensor ads1115 --vdd 1.8", "takes from 2 V"}})
    {
        const ProcessResult result =
            RunVdb(std::string("simulate --bits 16 --bound steps:3=0 --samples 1 ") + options);
        EXPECT_EQ(result.status, 2) << options;
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
    SimulateRead("--termination potentiometer --potentiometer 5e4 --taps 64 --switch-power 1e-6");
}

} // namespace ns3::vdb
