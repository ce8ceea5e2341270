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
