// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"
#include "model/base/vdb-output-file.h"

#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"

#include <filesystem>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;

/// The one table in a cache folder.
std::string
FindEntry(const std::string& folder)
{
    std::vector<std::string> tables;
    for (const auto& entry : fs::directory_iterator(folder))
    {
        if (entry.path().extension() == ".json")
        {
            tables.push_back(entry.path());
        }
    }
    EXPECT_EQ(tables.size(), 1U);
    return tables.at(0);
}

std::string
SolveThrough(const std::string& folder)
{
    const auto result = RunVdb("solve --bits 4 --bound reciprocal --json --cache", {folder});
    EXPECT_EQ(result.status, 0) << result.err;
    return result.out;
}

} // namespace

TEST(VdbHelper, SolvesOnceForAllDevicesAndHelpers)
{
    // Past 16 bits a function is called only by the solver, so its calls show each search.
    const auto calls = std::make_shared<std::atomic<uint64_t>>(0);
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Unsigned(17));
    helper.SetBound(VdbBound::FromFunction([calls](uint64_t m) {
        ++*calls;
        return m < 4 ? 0.5 : 0.0;
    }));
    const TestBus bus({}, 1, 3);
    helper.Install(bus.devices.Get(1));
    const uint64_t afterFirst = *calls;
    EXPECT_GT(afterFirst, 0U);
    VdbHelper(helper).Install(bus.devices);
    EXPECT_EQ(*calls, afterFirst);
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

TEST(TableCache, ALaterProcessUsesTheSavedTable)
{
    const ScratchFolder folder;
    const VdbTable solved = VdbTable::FromJson(SolveThrough(folder.GetPath()));
    // A sound but poor entry shows whether the solver ran again.
    const VdbTable poor(solved.GetProblem(), {0.25, 0, 0, 0}, VdbProof{0.25, 2, 0.875, false});
    poor.Save(FindEntry(folder.GetPath()));
    EXPECT_EQ(SolveThrough(folder.GetPath()), poor.ToJson());
}

TEST(TableCache, ADamagedEntryIsSolvedAgain)
{
    const ScratchFolder folder;
    const std::string good = SolveThrough(folder.GetPath());
    const VdbTable solved = VdbTable::FromJson(good);
    const VdbTable unsound(solved.GetProblem(), {0.5, 0.5, 0.5, 0.5}, solved.GetProof());
    for (const std::string& damaged : {std::string(), good.substr(0, 99), unsound.ToJson()})
    {
        WriteFile(FindEntry(folder.GetPath()), damaged);
        EXPECT_EQ(SolveThrough(folder.GetPath()), good);
        EXPECT_EQ(ReadBytes(FindEntry(folder.GetPath())), good);
    }
}

TEST(TableCache, ParallelRunsAllGetOneTableEvenWhenCutShort)
{
    const ScratchFolder folder;
    const char* script =
        R"(for i in 1 2 3 4; do "$0" solve --bits 10 --bound reciprocal --guarantee per-distance --time-limit 0.2 --cache "$1/cache" -o "$1/$i" & done; wait)";
    RunProcess({"sh", "-c", script, GetBuildPath("vdb"), folder.GetPath()});
    for (const char* name : {"1", "2", "3", "4"})
    {
        EXPECT_EQ(ReadBytes(folder.GetPath(name)), ReadBytes(FindEntry(folder.GetPath("cache"))));
    }
}

} // namespace ns3::vdb
