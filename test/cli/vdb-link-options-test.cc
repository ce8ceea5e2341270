// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Each option of the link reaches the circuit, or is said not to.

#include "vdb-simulate-support.h"

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

/// One read of three bytes, in which the low bit of each may fail half the time.
constexpr const char* READ = "--p 0.5,0,0,0,0,0,0,0 --samples 1 ";

nlohmann::json
SimulateRead(const std::string& link)
{
    return Simulate(READ + link);
}

} // namespace

TEST(LinkOptions, SetThePhasesOfTheRate)
{
    // RC is 354 ns, and a rise is free of errors after 305.6 ns.
    EXPECT_EQ(SimulateRead("--termination rate")["low_times_s"][7], 306e-9);
    // A rise to 0.7 takes 426 ns, so a target that is valid at 900 ns begins at 474 ns.
    EXPECT_EQ(SimulateRead("--termination rate --data-valid 900e-9")["low_times_s"][7], 780e-9);
    EXPECT_EQ(SimulateRead("--termination rate --tolerance 0.5")["low_times_s"][7], 459e-9);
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
    EXPECT_NEAR(getSclJ("--pullup 3000") - getSclJ("--pullup 3000 --low-time 800e-9"),
                56 * lowW * 500e-9,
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
        const nlohmann::json run =
            Simulate(link + "--p 1,1,1,0,0,0,0,0 --samples 10 --rate 100 --host-energy 2e-9");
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
    EXPECT_THAT(solve("--leakage 1e-6"), HasSubstr("hold its level: --leakage under 4.244 uA"));
    EXPECT_THAT(solve("--leakage 10e-6"), HasSubstr("(any-data, one-to-zero"));
    EXPECT_THAT(solve("--termination potentiometer"), HasSubstr("up to a threshold of 0.50"));
}

TEST(LinkOptions, OnWisdmAGateAndANestedTableSaveThreeQuarters)
{
    SKIP_WITHOUT_DATA();
    const nlohmann::json run =
        Simulate("--column 4,5,6 --bits 16 --signed --scale 1600 --rate 400 --samples 5000 --bound "
                 "power:64,2 --gate both --draws nested --guarantee any-data --source",
                 {GetDataPath("traces/data_1600_accel_phone.txt")});
    EXPECT_GE(run["saving"], 0.76);
    EXPECT_NEAR(run["table_saving"].get<double>(), 1 - 58.1 / 68.7, 0.01); // Counts by hand, in nJ
}

TEST(LinkOptions, WarnOfThoseThatTheTerminationDoesNotUse)
{
    const auto getWarnings = [](const char* link) {
        const ProcessResult result = RunVdb(std::string("simulate ") + READ + link);
        EXPECT_EQ(result.status, 0) << result.err;
        return result.err;
    };
    EXPECT_THAT(getWarnings("--termination rate --taps 4"), HasSubstr("--taps is not used"));
    EXPECT_THAT(getWarnings("--termination rate --switch-power 1e-6"),
                HasSubstr("--switch-power is not used by the rate"));
    EXPECT_THAT(getWarnings("--potentiometer 5e4"), HasSubstr("is not used by the switch"));
    EXPECT_THAT(getWarnings("--termination potentiometer --potentiometer 5e4 --taps 64 "
                            "--switch-power 1e-6"),
                testing::Not(HasSubstr("not used")));
}

} // namespace ns3::vdb
