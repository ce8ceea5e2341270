// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include <array>
#include <sstream>

namespace ns3::vdb
{

using testing::HasSubstr;

namespace
{

ProcessResult
RunExample(const std::string& name, std::vector<std::string> arguments)
{
    arguments.insert(arguments.begin(), GetBuildPath("examples/" + name));
    return RunProcess(arguments);
}

/// The first numbers of the row that begins with a name.
template <size_t CELLS>
std::array<double, CELLS>
ReadRow(const std::string& table, const std::string& name)
{
    std::istringstream text(table.substr(table.find('\n' + name)).substr(1 + name.size()));
    std::array<double, CELLS> row{};
    for (double& cell : row)
    {
        text >> cell;
    }
    return row;
}

} // namespace

TEST(NetworkExamples, UdpSharesATableFileAmongItsHops)
{
    const ScratchFolder folder;
    const std::string table = folder.GetPath("t.json");
    ASSERT_EQ(RunVdb("solve --bits 8 --bound power:8,2 -o", {table}).status, 0);
    const auto result = RunExample("vdb-udp", {"--table=" + table, "--hops=4"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    EXPECT_THAT(result.out, HasSubstr("5000 samples arrived over 4 hop(s), 0 lost"));
    EXPECT_THAT(result.out, HasSubstr("holds from end to end"));
    EXPECT_EQ(RunExample("vdb-udp", {"--table=" + folder.GetPath("none.json")}).status, 2);
}

TEST(NetworkExamples, SixLowPanSavesOnItsRadioAndItsPartsAddUp)
{
    const auto result = RunExample("vdb-sixlowpan", {"--nodes=10", "--seconds=20", "--scales=64"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    for (const bool hasTable : {false, true})
    {
        const auto [rmse, bus, radio, retried, node, samples] =
            ReadRow<6>(result.out, hasTable ? "power:64,2" : "no table");
        EXPECT_NEAR(bus + radio + 15000, node, 0.002);
        EXPECT_EQ(radio < 0.9 * retried, hasTable);
        EXPECT_EQ(samples, 10 * 20 * 5);
        EXPECT_EQ(rmse > 0, hasTable);
    }
}

TEST(NetworkExamples, LrWpanLeavesLiveAsACountByHandSays)
{
    const auto result =
        RunExample("vdb-lr-wpan", {"--leaves=2", "--runs=1", "--seconds=85", "--sweep=false"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    const auto getDays = [&](const char* name) { return ReadRow<1>(result.out, name)[0]; };
    // A CC2420 at 3 V sends 17 samples in 131 bytes of 32 us, listens for 2.2 ms, and starts up.
    const double frameJ = 3 * (17.4e-3 * 131 * 32e-6 + 18.8e-3 * 2.2e-3 + 0.7e-6);
    const double days = 2400 / (20.0 / 17 * frameJ + 50e-6) / 86400;
    EXPECT_NEAR(getDays("plain words"), days, 0.03 * days);
    EXPECT_GT(getDays("lossless"), getDays("plain words"));
    EXPECT_GT(getDays("one step, power:64,2"), 1.3 * getDays("lossless"));
    EXPECT_GT(getDays("table, power:64,2"), getDays("one step, power:64,2"));
}

} // namespace ns3::vdb
