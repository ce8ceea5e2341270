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

TEST(NetworkExamples, SixLowPanSavesOnThePayloadAndItsPartsAddUp)
{
    const auto result = RunExample("vdb-sixlowpan", {"--nodes=10", "--seconds=20", "--scales=64"});
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    std::vector<std::array<double, 11>> rows;
    for (const std::string name : {"\nno table", "\npower:64,2"})
    {
        ASSERT_THAT(result.out, HasSubstr(name));
        std::istringstream text(result.out.substr(result.out.find(name) + name.size()));
        for (double& cell : rows.emplace_back())
        {
            text >> cell;
        }
        const auto [rmse,
                    bus,
                    payload,
                    singleP,
                    headers,
                    radio,
                    retried,
                    listening,
                    battery,
                    samples,
                    lost] = rows.back();
        EXPECT_NEAR(bus + payload + headers + listening, battery, 0.003);
        EXPECT_NEAR(payload + headers, radio, 0.002);
        EXPECT_EQ(radio < retried, rows.size() == 2);
        EXPECT_EQ(samples + lost, 10 * 20 * 5);
        EXPECT_EQ(rmse > 0, rows.size() == 2);
    }
    EXPECT_LT(rows[1][2], rows[0][2] / 4);
    EXPECT_LT(rows[1][2], rows[1][3]);
    EXPECT_LT(rows[1][4], rows[0][4] / 2); // Headers go under the CRC.
    EXPECT_EQ(rows[1][6], rows[0][6]);
}

} // namespace ns3::vdb
