// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include <nlohmann/json.hpp>

namespace ns3::vdb
{

namespace
{

using Json = nlohmann::json;
using testing::HasSubstr;

const std::string PAPER_TABLE = " --bits 3 --bound reciprocal --p 0.25,0.44,0.31 ";

Json
RunJson(const std::string& words, int status = 0, const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb(words + " --json", more);
    EXPECT_EQ(result.status, status) << result.err;
    return Json::parse(result.out);
}

void
ExpectRefusal(const std::string& words, const std::string& message)
{
    const ProcessResult result = RunVdb(words);
    EXPECT_EQ(result.status, 2) << words;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(result.out, "");
}

TEST(CountCommand, GivesThePapersSets)
{
    const Json rows = RunJson("count --bits 3 --max-flips 2")["rows"];
    Json patterns;
    for (const Json& row : rows)
    {
        patterns.push_back(row["patterns"]);
    }
    EXPECT_EQ(patterns.dump(),
              R"([["001","011"],["010","110"],["011","101"],["100"],["101"],["110"]])");
    EXPECT_EQ(rows[0], Json::parse(R"({"m": 1, "y": 2, "z": 4, "bound": 14, "tighter_bound": 12,
                                       "tightest_bound": 8, "patterns": ["001", "011"]})"));
}

TEST(CountCommand, BothMethodsPrintTheSame)
{
    const ProcessResult branching = RunVdb("count --bits 9 --max-flips 5");
    EXPECT_THAT(branching.out, HasSubstr("1 to 496 (from 31 "));
    EXPECT_THAT(branching.out, HasSubstr("  000000001 000000011 000000111 000001111 000011111\n"));
    EXPECT_EQ(RunVdb("count --bits 9 --max-flips 5 --method enumeration").out, branching.out);
}

TEST(CountCommand, OneDistanceIsARowOfTheWhole)
{
    const std::string request = "count --bits 8 --max-flips 3 --word 100";
    const Json row = RunJson(request + " --distance 28")["rows"].at(0);
    EXPECT_EQ(row, RunJson(request)["rows"][27]);
    EXPECT_EQ(row["values"], Json::array({72}));
}

TEST(CountCommand, CountsWideWordsWithoutListing)
{
    const Json row = RunJson("count --bits 32 --distance 1431655765 --counts-only")["rows"].at(0);
    EXPECT_EQ(row["y"], 3524578);
    EXPECT_FALSE(row.contains("patterns"));
}

TEST(CountCommand, RefusesTooMuchWithItsSize)
{
    ExpectRefusal("count --bits 32", "4294967295 rows");
    ExpectRefusal("count --bits 18", "193710244 patterns"); // (3^18 - 1) / 2
    ExpectRefusal("count --bits 17 --max-flips 1 --method enumeration", "6442418176 pairs");
}

TEST(CountCommand, RefusesBadOptions)
{
    ExpectRefusal("count", "--bits");
    ExpectRefusal("count --bits 3 --max-flips 4", "--max-flips");
    ExpectRefusal("count --bits 3 --distance 8", "--distance");
    ExpectRefusal("count --bits 3 --word 8", "--word");
    ExpectRefusal("count --bits 3 --method guess", "branching");
}

TEST(CheckCommand, ThePapersTableMeetsItsInequalityButNotTheTail)
{
    EXPECT_EQ(RunJson("check" + PAPER_TABLE + "--guarantee per-distance")["holds"], true);
    const std::string onUniformWords =
        "check" + PAPER_TABLE + "--guarantee source --source uniform";
    const Json verdict = RunJson(onUniformWords, 1);
    EXPECT_EQ(verdict["holds"], false);
    EXPECT_EQ(verdict["worst_m"], 1);
    EXPECT_THAT(RunVdb(onUniformWords).out, HasSubstr("m = 1"));
}

TEST(ValidateCommand, FindsThePapersViolation)
{
    const Json result = RunJson("validate" + PAPER_TABLE + "--trials 1e4", 1);
    EXPECT_EQ(result["holds"], false);
    EXPECT_EQ(result["trials"], 10000);
    EXPECT_EQ(result["observed_violation_m"], 1);
    EXPECT_EQ(result["exact_violation_m"], 1);

    // M is at most 1 with no error, with 001, with 011 half the time, and with 111 a quarter of it.
    const double near = 0.56 * 0.69 + 0.25 * 0.44 * (0.69 / 2 + 0.31 / 4);
    const Json& row = result["rows"][1];
    EXPECT_NEAR(row["exact"].get<double>(), 1 - near, 1e-12);
    EXPECT_NEAR(row["observed"].get<double>(), 1 - near, 5 * 0.5 / 100); // Five deviations
    EXPECT_LT(row["low"], row["observed"]);
    EXPECT_GT(row["high"], row["observed"]);
}

TEST(ValidateCommand, TrustsTheExactLawWhereTrialsAreTooFew)
{
    const ProcessResult result = RunVdb("validate" + PAPER_TABLE + "--trials 5");
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.out, HasSubstr("m = 1: the exact law gives 0.567"));
    EXPECT_THAT(result.out, HasSubstr("trials alone do not show it"));
}

TEST(ValidateCommand, SolvesAndDrawsRepeatably)
{
    const ScratchFolder folder;
    const std::string request = "validate --bits 8 --bound power:8,2 --trials 2e4 --seed ";
    const Json first = RunJson(request + "7", 0, {"--plot", folder.GetPath("tail.svg")});
    EXPECT_EQ(first["holds"], true);
    EXPECT_EQ(RunJson(request + "7"), first);
    EXPECT_NE(RunJson(request + "8")["rmse"], first["rmse"]);
    const std::string ending = IsInstalled("gnuplot") ? "" : ".gp";
    EXPECT_THAT(ReadBytes(folder.GetPath("tail.svg" + ending)), HasSubstr("Exact law"));
}

TEST(ValidateCommand, DrawsFromTheSourceGiven)
{
    const ScratchFolder folder;
    const std::string request =
        "validate --bits 2 --p 0,0.5 --polarity one-to-zero --bound steps:1=0 --trials 1000";
    EXPECT_EQ(RunJson(request, 0, {"--source", folder.Write("low", "0\n1\n")})["rmse"], 0);
    EXPECT_EQ(RunJson(request, 1)["max_deviation"], 2);
}

TEST(ValidateCommand, CoversEachColumnAndTheRmse)
{
    const ScratchFolder folder;
    const std::vector<std::string> source = {"--source", folder.Write("two", "x,y\n0,1\n0,1\n")};
    const std::string request = "validate --p 0.5 --polarity one-to-zero --column 1,2 --trials 99 ";
    const ProcessResult each = RunVdb(request + "--bound steps:0=0.3", source);
    EXPECT_EQ(each.status, 1);
    EXPECT_THAT(each.out, HasSubstr("column y"));
    RunJson(request + "--bound steps:0=0.3 --guarantee source --pool", 0, source);
    RunJson(request + "--max-rmse 0.70", 1, source);
    RunJson(request + "--max-rmse 0.71", 0, source);
}

TEST(ValidateCommand, DrawsFromTheColumnsThatATableWasSolvedFor)
{
    const ScratchFolder folder;
    const std::string table = folder.GetPath("table.json");
    RunJson(
        "solve --bits 2 --polarity one-to-zero --guarantee source --bound steps:1=0 --column 1,2",
        0,
        {"--source", folder.Write("low", "x,y\n0,1\n1,0\n"), "-o", table});
    EXPECT_EQ(RunJson("validate --trials 1000", 0, {table})["max_deviation"], 1);
}

TEST(ValidateCommand, HasTheExactLawOfWideWords)
{
    std::string request = "validate --bits 32 --bound steps:1e6=0.01 --trials 1e5 --p ";
    for (int bit = 0; bit < 31; ++bit)
    {
        request += "0,";
    }
    EXPECT_NEAR(RunJson(request + "0.01")["rows"][0]["exact"], 0.01, 1e-15);
    EXPECT_EQ(RunJson(request + "0.02", 1)["observed_violation_m"], INT32_MAX);
}

TEST(ValidateCommand, RefusesBadOptions)
{
    ExpectRefusal("validate" + PAPER_TABLE + "--trials 0", "--trials");
    ExpectRefusal("validate" + PAPER_TABLE + "--plot tail.gif", ".svg or .png");
    ExpectRefusal("validate --bits 3", "bound");
}

} // namespace

} // namespace ns3::vdb
