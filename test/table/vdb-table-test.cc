// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-solver.h"

#include <nlohmann/json.hpp>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::Pair;

std::string
GetSamplePath()
{
    return GetSourcePath("test/tables/version-1.json");
}

/// The sample with the value at a JSON pointer replaced.
std::string
Edit(const std::string& pointer, const nlohmann::json& value)
{
    auto json = nlohmann::json::parse(ReadBytes(GetSamplePath()));
    json[nlohmann::json::json_pointer(pointer)] = value;
    return json.dump();
}

void
ExpectRefusal(const std::string& text, const std::string& message)
{
    EXPECT_THAT([&] { VdbTable::FromJson(text, "t.json"); },
                testing::AllOf(FailsWith("t.json: "), FailsWith(message)));
}

} // namespace

// Every later release must pass this test with the sample unchanged.
TEST(TableFile, OpensVersionOneWhole)
{
    const VdbTable table = VdbTable::Load(GetSamplePath());
    const VdbProblem& problem = table.GetProblem();
    EXPECT_EQ(problem.format, VdbWordFormat(3, true, VdbWordFormat::ByteOrder::LITTLE, 2));
    EXPECT_EQ(problem.bound.GetSpec(3), "steps:0=1/2,2=0.1");
    EXPECT_EQ(problem.safety.GetSpec(3), "power:8,2");
    EXPECT_EQ(problem.guarantee, VdbGuarantee::SOURCE);
    EXPECT_EQ(problem.polarity, VdbPolarity::ONE_TO_ZERO);
    EXPECT_EQ(problem.objective, VdbObjective::GAINS);
    EXPECT_TRUE(problem.unsignedLoss);
    EXPECT_TRUE(problem.iid);
    EXPECT_EQ(problem.maxFlips, 2U);
    EXPECT_EQ(problem.maxP, 0.125);
    EXPECT_THAT(problem.source->GetCounts(), ElementsAre(Pair(-4, 1), Pair(0, 5), Pair(3, 2)));
    EXPECT_EQ(problem.gains.at(2)(0.5), 1.5);
    EXPECT_THAT(table.GetProbabilities(), ElementsAre(0.125, 0.125, 0.125));
    ASSERT_TRUE(table.GetProof());
    EXPECT_EQ(table.GetProof()->value, 0.75);
    EXPECT_EQ(table.GetProof()->limit, 0.7500000000000004);
    EXPECT_TRUE(table.GetProof()->isOptimal);
    EXPECT_TRUE(VdbCheck(table).holds);
}

TEST(TableFile, SavesWhatItOpened)
{
    const ScratchFolder folder;
    VdbTable::Load(GetSamplePath()).Save(folder.GetPath("t.json"));
    EXPECT_EQ(ReadBytes(folder.GetPath("t.json")), ReadBytes(GetSamplePath()));
}

TEST(TableFile, KeepsEveryBitOfAProbability)
{
    const VdbTable table(VdbWordFormat::Unsigned(3), {1e-300, 1.0 / 3, 1 - 0x1p-53});
    EXPECT_EQ(VdbTable::FromJson(table.ToJson()).GetProbabilities(), table.GetProbabilities());
    EXPECT_FALSE(VdbTable::FromJson(table.ToJson()).GetProof());
}

TEST(TableFile, LosesItsProofWhenEditedButNotWhenReformatted)
{
    EXPECT_TRUE(VdbTable::FromJson(Edit("/bits", 3.0)).GetProof());
    EXPECT_FALSE(VdbTable::FromJson(Edit("/p/0", 0.126)).GetProof());
    EXPECT_FALSE(VdbTable::FromJson(Edit("/limit", 0.7)).GetProof());
    EXPECT_FALSE(VdbTable::FromJson(Edit("/problem/bound", "exp:1")).GetProof());
    EXPECT_THAT(VdbTable::FromJson(Edit("/p/0", 0.126)).ToJson(), testing::HasSubstr("unproved"));
}

TEST(TableFile, OpensAsWindowsEditorsSaveIt)
{
    std::string utf8 = "\xEF\xBB\xBF";
    std::string utf16 = "\xFF\xFE";
    for (const char c : ReadBytes(GetSamplePath()))
    {
        for (const char saved : c == '\n' ? std::string("\r\n") : std::string(1, c))
        {
            utf8 += saved;
            utf16 += {saved, '\0'};
        }
    }
    const ScratchFolder folder;
    EXPECT_TRUE(VdbTable::Load(folder.Write("a.json", utf8)).GetProof());
    EXPECT_TRUE(VdbTable::Load(folder.Write("b.json", utf16)).GetProof());
}

TEST(TableFile, NeedsOnlyFourKeys)
{
    const auto table =
        VdbTable::FromJson(R"({"format":"vdb-table","version":1,"bits":2,"p":[0,1]})");
    EXPECT_EQ(table.GetFormat(), VdbWordFormat::Unsigned(2));
    EXPECT_FALSE(table.GetProblem().bound.IsSet());
}

TEST(TableFile, NamesWhatIsWrong)
{
    ExpectRefusal("{\n\"p\": [0.1,,]}", "line 2");
    ExpectRefusal("[1]", "not a table");
    ExpectRefusal(Edit("/version", 2), "version 2, which is newer");
    ExpectRefusal(Edit("/bits", 4), "3 probabilities");
    ExpectRefusal(Edit("/p/1", 1.5), "p[1] is 1.5");
    ExpectRefusal(Edit("/p/1", "0.1"), "p[1] must be a number");
    ExpectRefusal(Edit("/problem/polarty", "symmetric"), "'polarty'");
    ExpectRefusal(Edit("/problem/bound", "file:other.txt"), "problem.bound");
    ExpectRefusal(Edit("/problem/source/0/0", 9), "do not fit");
    ExpectRefusal(Edit("/problem/gains/0/1", {1}), "problem.gains[0][1]");
}

TEST(TableFile, RefusesDeepOrHugeInputBeforeParsingIt)
{
    ExpectRefusal(std::string(1000000, '['), "at byte 9:");
    ExpectRefusal('[' + std::string(2000000, ','), "at byte 1000001:");
}

} // namespace ns3::vdb
