// SPDX-License-Identifier: GPL-2.0-only

#include "model/table/vdb-table-schema.h"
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
GetSamplePath(int version = 1)
{
    return GetSourcePath("test/tables/version-" + std::to_string(version) + ".json");
}

/// The sample with the value at a JSON pointer replaced.
std::string
Edit(const std::string& pointer, const nlohmann::json& value, int version = 1)
{
    auto json = nlohmann::json::parse(ReadBytes(GetSamplePath(version)));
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

// And this one.
TEST(TableFile, OpensVersionTwoWhole)
{
    const VdbTable table = VdbTable::Load(GetSamplePath(2));
    const VdbProblem& problem = table.GetProblem();
    EXPECT_EQ(problem.format, VdbWordFormat::Signed(3));
    EXPECT_EQ(problem.bound.GetSpec(3), "steps:0=1/2,2=0.1");
    EXPECT_EQ(problem.guarantee, VdbGuarantee::SOURCE);
    EXPECT_EQ(problem.polarity, VdbPolarity::OPEN_DRAIN);
    EXPECT_EQ(problem.maxRmse, 1.25);
    EXPECT_FALSE(problem.source);
    ASSERT_EQ(problem.sources.size(), 2U);
    EXPECT_EQ(problem.sources[0].GetLabel(), "walk.csv, column x, part 1");
    EXPECT_EQ(problem.sources[1].GetLabel(), "walk.csv, column x, part 2");
    EXPECT_THAT(problem.sources[0].histogram.GetCounts(), ElementsAre(Pair(-4, 1), Pair(1, 2)));
    EXPECT_THAT(problem.sources[1].histogram.GetCounts(), ElementsAre(Pair(2, 1), Pair(3, 2)));
    EXPECT_TRUE(table.GetProof());
    EXPECT_TRUE(VdbCheck(table).holds);

    const VdbTable anyData = VdbTable::Load(GetSourcePath("test/tables/version-2-any-data.json"));
    EXPECT_EQ(anyData.GetProblem().guarantee, VdbGuarantee::ANY_DATA);
    EXPECT_EQ(anyData.GetFormat(), VdbWordFormat(10, false, VdbWordFormat::ByteOrder::LITTLE, 6));
    EXPECT_TRUE(anyData.GetProof());
    EXPECT_TRUE(VdbCheck(anyData).holds);
}

// And this one.
TEST(TableFile, OpensVersionThreeWhole)
{
    const VdbTable table = VdbTable::Load(GetSamplePath(3));
    EXPECT_EQ(table.GetProblem().draws, VdbDraws::NESTED);
    EXPECT_EQ(table.GetProblem().polarity, VdbPolarity::OPEN_DRAIN);
    EXPECT_EQ(table.GetProblem().sources.at(0).GetLabel(), "walk.csv, column x");
    EXPECT_TRUE(table.GetProof());
    EXPECT_TRUE(VdbCheck(table).holds);
    EXPECT_FALSE(VdbTable::FromJson(Edit("/problem/draws", "independent", 3)).GetProof());
    ExpectRefusal(Edit("/problem/draws", "both", 3), "problem.draws");
}

// And this one.
TEST(TableFile, OpensVersionFourWhole)
{
    const VdbTable table = VdbTable::Load(GetSamplePath(4));
    EXPECT_EQ(table.GetProblem().draws, VdbDraws::DITHERED);
    EXPECT_EQ(table.GetProblem().bound.GetSpec(8), "steps:2=1/4,10=0");
    EXPECT_EQ(table.GetSteps().back(), (VdbStep{21, 21 * 262143 * 0x1p-24}));
    EXPECT_TRUE(table.GetProof());
    EXPECT_TRUE(VdbCheck(table).holds);
    EXPECT_TRUE(VdbCheck(VdbTable::FromJson(Edit("/steps/2/0", 23, 4))).isRefuted);
    ExpectRefusal(Edit("/steps/1", 7, 4), "steps[1] must be a pair");
    ExpectRefusal(Edit("/p", {0.5}, 4), "p must be left out");
    ExpectRefusal(Edit("/problem/draws", "nested", 4), "steps must be left out");
}

TEST(TableFile, SavesWhatItOpenedInTheOldestVersionThatHoldsIt)
{
    const ScratchFolder folder;
    for (const int version : {1, 2, 3, 4})
    {
        VdbTable::Load(GetSamplePath(version)).Save(folder.GetPath("t.json"));
        EXPECT_EQ(ReadBytes(folder.GetPath("t.json")), ReadBytes(GetSamplePath(version)));
    }
}

TEST(TableFile, KeepsUniformAndUnlabelledSourcesAndAnyPath)
{
    VdbProblem problem;
    problem.sources = {{VdbHistogram::Uniform()}, {VdbHistogram(), "caf\xE9\n\"[.csv", "\u00B5T"}};
    problem.sources[1].histogram.Add(255, uint64_t{1} << 53);
    const VdbTable table(problem, std::vector(8, 0.0), VdbProof{});
    const VdbTable opened = VdbTable::FromJson(table.ToJson());
    EXPECT_TRUE(opened.GetProof());
    const std::vector<VdbSource>& sources = opened.GetProblem().sources;
    EXPECT_TRUE(sources.at(0).histogram.IsUniform());
    EXPECT_EQ(sources.at(0).GetLabel(), "uniform words");
    EXPECT_EQ(sources.at(1).histogram, problem.sources[1].histogram);
    EXPECT_EQ(sources.at(1).GetLabel(), "caf\uFFFD\n\"[.csv, column \u00B5T");
}

TEST(TableFile, UnsignedLossDoesNotHideASymmetricError)
{
    // All three flips take 3 to -4, which as unsigned words is a step of 1.
    const VdbTable table = VdbTable::FromJson(R"({"format":"vdb-table","version":1,"bits":3,
        "p":[1,1,1],"problem":{"signed":true,"unsigned_loss":true,"polarity":"symmetric",
        "guarantee":"source","source":[[3,1]],"bound":"steps:1=0"}})");
    EXPECT_TRUE(VdbCheck(table).isRefuted);

    // Version 1's proofs of such tables were false. Those of later versions are not.
    const VdbTable proved(table.GetProblem(), {1, 0, 0}, VdbProof{});
    auto json = nlohmann::json::parse(proved.ToJson());
    EXPECT_TRUE(VdbTable::FromJson(json.dump()).GetProof());
    json.erase("digest");
    json["version"] = 1;
    json["digest"] = Digest(Canonicalise(json));
    EXPECT_FALSE(VdbTable::FromJson(json.dump()).GetProof());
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
    EXPECT_FALSE(VdbTable::FromJson(Edit("/problem/max_rmse", 1, 2)).GetProof());
    EXPECT_FALSE(VdbTable::FromJson(Edit("/problem/sources/0/counts/0", 9, 2)).GetProof());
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
    ExpectRefusal(Edit("/version", 5), "version 5, which is newer");
    ExpectRefusal(Edit("/bits", 4), "3 probabilities");
    ExpectRefusal(Edit("/p/1", 1.5), "p[1] is 1.5");
    ExpectRefusal(Edit("/p/1", "0.1"), "p[1] must be a number");
    ExpectRefusal(Edit("/problem/polarty", "symmetric"), "'polarty'");
    ExpectRefusal(Edit("/problem/bound", "file:other.txt"), "problem.bound");
    ExpectRefusal(Edit("/problem/source/0/0", 9), "do not fit");
    ExpectRefusal(Edit("/problem/gains/0/1", {1}), "problem.gains[0][1]");
    ExpectRefusal(Edit("/problem/max_rmse", -1, 2), "maxRmse is -1");
    ExpectRefusal(Edit("/problem/guarantee", "per-distance", 2), "maxRmse");
    ExpectRefusal(Edit("/problem/sources", 7, 2), "problem.sources must be a list");
    ExpectRefusal(Edit("/problem/sources/1", 7, 2), "problem.sources[1] must be an object");
    ExpectRefusal(Edit("/problem/sources/1/colum", "x", 2), "'colum'");
    ExpectRefusal(Edit("/problem/sources/1/counts", {1}, 2),
                  "sources[1].counts must be a list of 2");
    ExpectRefusal(Edit("/problem/sources/1/counts", {0, 0}, 2), "part 2: the source has no values");
    ExpectRefusal(Edit("/problem/sources/1/values/0", 9, 2), "part 2: the source's values");
}

TEST(TableFile, RefusesDeepOrHugeInputBeforeParsingIt)
{
    ExpectRefusal(std::string(1000000, '['), "at byte 9:");
    ExpectRefusal('[' + std::string(4000000, ','), "at byte 3000001:");
}

} // namespace ns3::vdb
