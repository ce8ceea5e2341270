// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// `vdb solve`, `check` and `export`, and what all commands share.

#include "vdb-test-support.h"

#include <nlohmann/json.hpp>

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

void
ExpectBadInput(const std::string& words,
               const std::string& message,
               const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb(words, more);
    EXPECT_EQ(result.status, 2) << words;
    EXPECT_THAT(result.err, HasSubstr(message)) << words;
    EXPECT_EQ(result.out, "") << words;
}

/// Column x hardly uses bit 2, and column y does only in its second half.
std::string
WriteTwoColumns(const ScratchFolder& folder)
{
    std::string text = "x,y\n";
    for (int row = 0; row < 20; ++row)
    {
        text += row < 10 ? "1,2\n" : "1,4\n";
    }
    return folder.Write("two.csv", text);
}

constexpr const char* SOLVE_TWO_COLUMNS = "solve --bits 3 --bound steps:3=1/8 --guarantee source "
                                          "--polarity one-to-zero --column x,y ";

json
Check(const std::string& words, const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb("check --json " + words, more);
    json verdict = json::parse(result.out);
    EXPECT_EQ(result.status, verdict["holds"] ? 0 : 1) << words;
    return verdict;
}

} // namespace

TEST(Commands, EachHasAVersionAndAHelpWhoseExampleWorks)
{
    EXPECT_THAT(RunVdb("--version").out, testing::StartsWith("vdb 2."));
    for (const std::string command :
         {"simulate", "solve", "check", "export", "sweep", "validate", "words", "count"})
    {
        EXPECT_THAT(RunVdb("--help").out, HasSubstr("\n  " + command + ' '));
        EXPECT_EQ(RunVdb(command + " --version").out, RunVdb("--version").out);
        const std::string help = RunVdb(command + " --help").out;
        const std::string example = help.substr(help.find("Example:\n") + 9);
        const ScratchFolder folder;
        folder.Write("walk.csv", "x,y,z\n0.1,9.8,-0.3\n");
        const auto result = RunProcess({"sh",
                                        "-c",
                                        R"(PATH="$0:$PATH"; cd "$1"; )" + example,
                                        GetBuildPath(""),
                                        folder.GetPath()});
        EXPECT_EQ(result.status, 0) << example << result.err;
    }
}

TEST(Commands, BadInputGetsStatusTwoAndItsCause)
{
    const ScratchFolder folder;
    const std::string table =
        folder.Write("t.json", R"({"format":"vdb-table","version":1,"bits":2,"p":[0,1]})");
    const std::string newer = folder.Write("n.json", R"({"format":"vdb-table","version":7})");
    const std::string trace = folder.Write("t.csv", "x,y\n1,2\n3,300\n");
    ExpectBadInput("solve --bits 3 --bound steps:1=0.1,2=0.5", "CDF");
    ExpectBadInput("solve --bits 3 --bound steps:1=1.5", "--bound");
    ExpectBadInput("solve --bits 3", "--bound is missing");
    ExpectBadInput("solve --bits 3 --bound reciprocal --guarantee source", "--source is missing");
    ExpectBadInput("solve --bits 3 --bound reciprocal --max-flips 4", "--max-flips");
    ExpectBadInput("solve --bits 3 --bound reciprocal --max-p 2", "--max-p is 2");
    ExpectBadInput("solve --bits 3 --max-rmse=-1", "--max-rmse is -1");
    ExpectBadInput("solve --bits 3 --max-rmse 1 --guarantee per-distance", "--max-rmse needs");
    const std::string source = "solve --bits 3 --max-rmse 1 --guarantee source --column x ";
    ExpectBadInput(source + "--parts 3 --source", "--parts is 3, but", {trace});
    ExpectBadInput(source + "--parts 0 --source", "--parts", {trace});
    ExpectBadInput(source + "--parts 2 --pool --source", "not both", {trace});
    ExpectBadInput("check --parts 5",
                   "--parts cuts",
                   {GetSourcePath("test/tables/version-2.json")});
    ExpectBadInput("solve --bits 3 --bound reciprocal --colour", "--colour");
    ExpectBadInput("solve --bits 3 --bound reciprocal -o",
                   "cannot write",
                   {folder.GetPath("no/t.json")});
    ExpectBadInput("check --bound reciprocal --p 0.1,1.2", "p[1] is 1.2");
    ExpectBadInput("check --bound reciprocal --table", "no.json", {folder.GetPath("no.json")});
    ExpectBadInput("check --bound reciprocal --bits 8 --table", "is for 2 bits", {table});
    ExpectBadInput("check --table", "version 7", {newer});
    ExpectBadInput("simulate --bits 8 --bound reciprocal --column z --source", "'z'", {trace});
    ExpectBadInput("simulate --bits 8 --bound reciprocal --column y --source", "line 3", {trace});
    ExpectBadInput("simulate --bound reciprocal --rate 5000", "cannot carry a rate of 5000");
    ExpectBadInput("simulate --bound reciprocal --plot p.gif", "p.gif");
    ExpectBadInput("simulate --p 0.1 --source",
                   "would overwrite",
                   {trace, "--received", folder.GetPath("./t.csv")});
    ExpectBadInput("frobnicate", "frobnicate");
}

TEST(Commands, AnOptionThatWouldNotActIsRefused)
{
    const ScratchFolder folder;
    const std::string trace = WriteTwoColumns(folder);
    const std::string solve = "solve --bits 3 --bound reciprocal ";
    ExpectBadInput(solve + "--bound exp:2", "--bound is given twice");
    ExpectBadInput(solve + "--guarantee any-data --parts 2", "--parts needs --guarantee source");
    ExpectBadInput(solve + "--guarantee source --source uniform --pool", "--pool has no effect");
    ExpectBadInput(solve + "--column x --source", "--source has no effect", {trace});
    ExpectBadInput(solve + "--vdd 3", "--vdd has no effect without --termination");
    ExpectBadInput(solve + "--no-stretch", "--no-stretch has no effect");
    ExpectBadInput(solve + "--in-units", "--in-units needs --scale");
    ExpectBadInput("solve --bits 3 --field a --max-rmse 1 --field b --safety exp:2",
                   "--field b: --safety has no effect");
    ExpectBadInput(solve + "--iid --trim 0.1", "--trim cannot act");
    for (const char* option : {"--polarity one-to-zero",
                               "--max-p 0.5",
                               "--max-flips 1",
                               "--iid",
                               "--objective product",
                               "--guarantee per-distance",
                               "--guarantee source --source uniform",
                               "--termination switch"})
    {
        EXPECT_EQ(RunVdb(solve + "--draws dithered " + option).status, 2) << option;
    }
    const std::string given = " --bound reciprocal --p 0.5,0.25 ";
    ExpectBadInput("validate" + given + "--trim 0.1", "--trim has no effect beside a table");
    ExpectBadInput("export --format c" + given + "--trim 0.1", "--trim has no effect");
    ExpectBadInput("check" + given + "--max-p 0.1", "--max-p has no effect");
    ExpectBadInput("check" + given + "--source uniform", "--guarantee source");
    ExpectBadInput("check --field acelerometer --table",
                   "has tables only for",
                   {GetSourcePath("test/tables/fields-version-1.json")});
}

TEST(Commands, ADitheredTableIsSolvedSavedCheckedAndValidated)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("t.json");
    const std::string solve = "solve --bits 16 --signed --bound power:64,2 --draws dithered ";
    EXPECT_THAT(RunVdb(solve + "-o", {path}).out, HasSubstr("The best single step is 78"));
    const json table = json::parse(ReadBytes(path));
    EXPECT_EQ(table["version"], 4);
    EXPECT_NEAR(table["value"], 7.0153, 3e-3);
    EXPECT_NEAR(json::parse(RunVdb(solve + "--trim 0 --json").out)["value"], 7.0589, 3e-3);
    EXPECT_EQ(Check("--table", {path})["largest_error"], 256);
    EXPECT_EQ(Check("--safety steps:256=0 --table", {path})["holds"], true);
    EXPECT_EQ(Check("--safety steps:255=0 --table", {path})["worst_bound"], "safety");
    EXPECT_EQ(Check("--max-rmse 39 --table", {path})["refuted"], true);
    ExpectBadInput("export --format smt2", "no dithered table", {path});

    const json trials = json::parse(RunVdb("validate --json --trials 1e5", {path}).out);
    EXPECT_EQ(trials["holds"], true);
    EXPECT_EQ(trials["steps"], table["steps"]);
    for (const json& row : trials["rows"])
    {
        const double p = row["exact"];
        EXPECT_NEAR(row["observed"], p, 5 * std::sqrt(p * (1 - p) / 1e5)) << row;
    }
    const auto stricter = RunVdb("validate --json --trials 1e4 --bound power:32,2", {path});
    EXPECT_EQ(stricter.status, 1);
    EXPECT_FALSE(json::parse(stricter.out)["observed_violation_m"].is_null());

    RunVdb("solve --draws dithered --in-units --field a --bits 32 --scale 10 --bound steps:5=0 "
           "--field b --bits 8 --scale 2 --max-rmse 1 -o",
           {path});
    const json fields = Check("--table", {path})["fields"];
    EXPECT_EQ(fields[0]["steps"].back()[0], 101);
    EXPECT_EQ(fields[1]["steps"].back()[0], 7);
    EXPECT_EQ(json::parse(RunVdb("validate --json --trials 99", {path}).out)["fields"][1]["name"],
              "b");
}

TEST(Commands, ABoundInUnitsHoldsBetweenWholeCountsToo)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("t.json");
    for (const std::string draws : {"independent", "nested", "dithered"})
    {
        RunVdb("solve --bits 4 --scale 16 --in-units --bound power:0.05,2 --trim 0 --draws " +
                   draws,
               {"-o", path});
        EXPECT_EQ(json::parse(ReadBytes(path))["version"], 4);
        // A word that is wrong by more than m counts is wrong by (m + 1) / 16 units or more.
        EXPECT_EQ(Check("--bound steps:0=16/81,1=16/196,2=16/361,3=16/576", {path})["holds"], true);
        EXPECT_EQ(Check("--bound steps:0=15/81", {path})["holds"], false);
    }
}

TEST(Commands, ASourceTableIsProvedForAStretchedClock)
{
    // With every bit cut these values all arrive as 0, unless a byte finds the line high.
    const ScratchFolder folder;
    const std::string trace = folder.Write("t.txt", "-8\n-7\n-6\n-5\n-4\n-3\n-2\n-1\n");
    const std::string path = folder.GetPath("t.json");
    for (const std::string errors : {"--termination switch", "--polarity open-drain"})
    {
        const std::string problem =
            "--bits 9 --signed --bound power:32,2 --guarantee source " + errors;
        const std::string all = problem + " --p 1,1,1,1,1,1,1,1,1 ";
        EXPECT_EQ(Check(all + "--no-stretch --source", {trace})["holds"], true);
        EXPECT_EQ(Check(all + "--stretch --source", {trace})["refuted"], true);
        EXPECT_THAT(RunVdb("check " + all + "--source", {trace}).out,
                    HasSubstr("Violated if the target stretches"));
        for (const bool mayStretch : {false, true})
        {
            RunVdb("solve --trim 0 --gap 0.05 " + problem + (mayStretch ? "" : " --no-stretch"),
                   {"--source", trace, "-o", path});
            EXPECT_EQ(Check("--table", {path})["holds"], mayStretch) << errors;
        }
    }
}

TEST(Commands, EndlessOrDeepTablesAndBoundsAreRefusedUnderACapOnMemory)
{
    for (const auto& [feed, words, cause] :
         {std::tuple("yes '[1,2],'", "check --table -", "33554432"),
          {"yes '[' | head -c 30000000", "check --table -", "levels deep"},
          {"yes '1 0.5'", "solve --bits 8 --bound file:-", "limit"}})
    {
        const ProcessResult result = FeedVdbUnderMemoryCap(feed, words);
        EXPECT_EQ(result.status, 2) << feed;
        EXPECT_THAT(result.err, HasSubstr(cause)) << feed;
    }
}

TEST(SolveCommand, PrintsTheFileThatItSavesAndCheckProvesIt)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("t.json");
    const ProcessResult solved = RunVdb("solve --bits 3 --bound reciprocal --json -o", {path});
    const json table = json::parse(solved.out);
    json saved = json::parse(ReadBytes(path));
    saved.update({{"largest_error", 7}, {"digest", table["digest"]}});
    EXPECT_EQ(table, saved);
    EXPECT_EQ(RunVdb("check", {folder.Write("printed.json", solved.out)}).err, "");
    EXPECT_EQ(table["format"], "vdb-table");
    EXPECT_EQ(table["status"], "optimal");
    EXPECT_NEAR(table["value"], 16.0 / 15, 1e-3);
    EXPECT_EQ(RunVdb("check", {path}).status, 0);

    const ProcessResult stricter = RunVdb("check --json --bound steps:3=0 --table", {path});
    EXPECT_EQ(stricter.status, 1);
    EXPECT_EQ(json::parse(stricter.out)["holds"], false);
    EXPECT_TRUE(json::parse(stricter.out)["worst_ratio"].is_number());
}

TEST(SolveCommand, ASourceTableWarnsOfOtherDataUnlessItHasASafetyBound)
{
    const ScratchFolder folder;
    const std::string path = folder.GetPath("t.json");
    const std::string solve =
        "solve --bits 6 --bound exp:4 --guarantee source --polarity one-to-zero --gap 0.01";
    const std::vector<std::string> files = {"--source",
                                            folder.Write("low.txt", "0\n1\n2\n3\n"),
                                            "-o",
                                            path};
    const std::vector<std::string> other = {"--table",
                                            path,
                                            "--source",
                                            folder.Write("high.txt", "63\n")};

    EXPECT_THAT(RunVdb(solve, files).err, HasSubstr("above 31 can have probability 1"));
    EXPECT_EQ(RunVdb("check --table", {path}).status, 0); // The file holds its histogram.
    EXPECT_EQ(RunVdb("check", other).status, 1);
    EXPECT_THAT(RunVdb("simulate --samples 9 --table", {path}).err,
                HasSubstr("polarity one-to-zero"));

    EXPECT_THAT(RunVdb(solve + " --safety exp:4", files).err, Not(HasSubstr("warning")));
    EXPECT_EQ(RunVdb("check", other).status, 0);
}

TEST(SolveCommand, HoldsForThePoolForEachColumnOrForEachPart)
{
    const ScratchFolder folder;
    const std::string trace = WriteTwoColumns(folder);
    // Bit 2 is set in a quarter of all words, in half of y, and in all of y's second half.
    for (const auto& [options, p, version] : {std::tuple("--pool", 0.5, 1),
                                              {"--iid --pool", 0.5, 1},
                                              {"--parts 1", 0.25, 2},
                                              {"--parts 2", 0.125, 2}})
    {
        const auto result =
            RunVdb(SOLVE_TWO_COLUMNS + std::string(options), {"--json", "--source", trace});
        const json table = json::parse(result.out);
        EXPECT_NEAR(table["p"][2], p, 1e-3) << options;
        EXPECT_EQ(table["version"], version) << options;
    }
    const auto plain = RunVdb(SOLVE_TWO_COLUMNS + std::string("--source"), {trace});
    EXPECT_THAT(plain.out, HasSubstr("It holds for each of 2 columns."));
    EXPECT_THAT(plain.err, HasSubstr("Tenths of the trace exceed the bound up to 2 times"));
    EXPECT_THAT(plain.err, HasSubstr("column y, part "));
    EXPECT_THAT(plain.err, HasSubstr("--parts 10"));
    EXPECT_THAT(RunVdb(SOLVE_TWO_COLUMNS + std::string("--parts 2 --source"), {trace}).err,
                Not(HasSubstr("Tenths")));

    const auto both = RunVdb(SOLVE_TWO_COLUMNS + std::string("--json --source"),
                             {trace, "--source", folder.Write("high.csv", "x,y\n0,7\n")});
    EXPECT_NEAR(json::parse(both.out)["p"][2], 0.125, 1e-3);
}

TEST(SolveCommand, ALargestRmseNeedsNoBound)
{
    // One bit that flips with probability p has an RMSE of the root of p.
    const json table = json::parse(RunVdb("solve --bits 1 --max-rmse 0.5 --json").out);
    EXPECT_NEAR(table["p"][0], 0.25, 1e-4);
    EXPECT_EQ(Check("--max-rmse 0.5 --p 0.25")["rmse"], 0.5);
    const json broken = Check("--max-rmse 0.25 --bound reciprocal --p 0.25");
    EXPECT_EQ(broken["worst_bound"], "rmse");
    EXPECT_NEAR(broken["worst_ratio"], 2, 1e-12);
    EXPECT_THAT(RunVdb("check --max-rmse 0.25 --p 0.25").out,
                HasSubstr("Worst is the RMSE: 0.5 against 0.25"));
}

TEST(SolveCommand, ItsUpperLimitNamesWhatItAssumes)
{
    const std::string solve = "solve --bits 3 --bound reciprocal";
    EXPECT_THAT(RunVdb(solve).out, HasSubstr("no table with each p at most 0.5 has more"));
    EXPECT_THAT(RunVdb(solve + " --max-p 1").out, HasSubstr("no table has more"));
    EXPECT_THAT(RunVdb(solve + " --max-p 1 --iid").out, HasSubstr("no table with one p for all"));
}

TEST(SolveCommand, WarnsOfATableWhoseDrawsAreDiscarded)
{
    const std::string solve = "solve --bits 3 --bound reciprocal --max-flips 2";
    EXPECT_THAT(RunVdb(solve + " --max-p 1").err, HasSubstr("discards 100%"));
    EXPECT_EQ(RunVdb(solve).err, "");
}

TEST(SolveCommand, ACapOnFlipsGetsATableThatSaves)
{
    const std::string run = "simulate --bits 16 --signed --bound power:64,2 --max-flips 2 --rate "
                            "400 --samples 500 --json";
    const double byHand = json::parse(RunVdb(run + " --max-p 0.2").out)["predicted_saving_j"];
    const json chosen = json::parse(RunVdb(run).out);
    EXPECT_GT(chosen["saving"], 0);
    EXPECT_GT(chosen["predicted_saving_j"], 0.99 * byHand);
}

TEST(SolveCommand, TrimsByDefaultWhereThatHalvesTheLargestError)
{
    const auto getLargest = [](const std::string& options) {
        return json::parse(RunVdb("solve --json --bits 16 " + options).out)["largest_error"];
    };
    EXPECT_EQ(getLargest("--draws nested --bound power:64,2"), 256);
    EXPECT_EQ(getLargest("--draws nested --bound power:64,2 --trim 0"), 32768);
    // With the switch a signed word's top bit makes 32768, and all the others 32767.
    EXPECT_EQ(getLargest("--signed --polarity one-to-zero --bound steps:0=1,32767=0.001"), 32768);
}

TEST(SolveCommand, CtrlCKeepsTheBestProvedTable)
{
    // The search has begun, and so handles the signal, once it has locked its cache entry.
    const char* script =
        R"(set -m; "$0" solve --bits 12 --bound reciprocal --guarantee per-distance --time-limit 800 --cache "$1" -o "$1/t" &
        until ls "$1"/*.lock; do sleep 0.05; done; kill -INT $!; wait $!)";
    const ScratchFolder folder;
    EXPECT_EQ(RunProcess({"bash", "-c", script, GetBuildPath("vdb"), folder.GetPath()}).status, 0);
    const json table = json::parse(ReadBytes(folder.GetPath("t")));
    EXPECT_EQ(table["status"], "time-limit");
    EXPECT_GT(table["gap"], 1e-4);
    EXPECT_EQ(RunVdb("check", {folder.GetPath("t")}).status, 0);
}

TEST(SolveCommand, ATerminationMakesEnergyTheObjective)
{
    const auto objective = [](const std::string& options) {
        return json::parse(RunVdb("solve --bits 4 --bound reciprocal --json " + options)
                               .out)["problem"]["objective"];
    };
    EXPECT_EQ(objective(""), "sum");
    EXPECT_EQ(objective("--termination switch"), "energy");
    EXPECT_EQ(objective("--termination potentiometer --objective sum"), "sum");
}

TEST(CheckCommand, ExplainsAnExcessThatIsOnlyRounding)
{
    EXPECT_THAT(RunVdb("check --bound steps:0=0.1 --p 0.1").out, HasSubstr("rounding error"));
    EXPECT_THAT(RunVdb("check --bound steps:0=0.1 --p 0.2").out, Not(HasSubstr("rounding")));
}

TEST(CheckCommand, GivesAVerdictForEachPartAndColumnFromTheFileAlone)
{
    const ScratchFolder folder;
    const std::string trace = WriteTwoColumns(folder);
    const std::string path = folder.GetPath("t.json");
    RunVdb(SOLVE_TWO_COLUMNS + std::string("--parts 2 --source"), {trace, "-o", path});
    EXPECT_EQ(Check("--table", {path})["holds"], true);

    const json verdict = Check("--bound steps:3=0.1 --table", {path});
    EXPECT_EQ(verdict["holds"], false);
    ASSERT_EQ(verdict["sources"].size(), 4U);
    const json& last = verdict["sources"][3];
    EXPECT_EQ(last["file"], trace);
    EXPECT_EQ(last["column"], "y");
    EXPECT_EQ(last["part"], 2);
    EXPECT_EQ(last["holds"], false);
    EXPECT_NEAR(last["worst_ratio"], 1.25, 1e-2);
    EXPECT_NEAR(last["mean_error"], -0.5, 1e-2);
    EXPECT_EQ(verdict["sources"][2]["holds"], true);
    ASSERT_EQ(verdict["columns"].size(), 2U);
    EXPECT_EQ(verdict["columns"][1]["holds"], true);
    EXPECT_TRUE(verdict["columns"][1]["part"].is_null());

    // Its own trace, under any name, is cut as it was; other data is taken by whole columns.
    const std::string copy = folder.Write("copy.csv", ReadBytes(trace));
    const std::string other = folder.Write("other.csv", "x,y\n1,4\n1,4\n");
    EXPECT_EQ(Check("--column x,y --table", {path, "--source", copy})["sources"].size(), 4U);
    EXPECT_EQ(Check("--column x,y --table", {path, "--source", other})["sources"].size(), 2U);
    EXPECT_EQ(Check("--pool --table", {path})["sources"].size(), 1U);
}

TEST(CheckCommand, APooledTableIsCheckedPooledAndItsHeadingSaysSo)
{
    const ScratchFolder folder;
    const std::string trace = WriteTwoColumns(folder);
    const std::string path = folder.GetPath("t.json");
    RunVdb(SOLVE_TWO_COLUMNS + std::string("--pool --source"), {trace, "-o", path});
    const ProcessResult pooled = RunVdb("check --column x,y --source", {trace, "--table", path});
    EXPECT_EQ(pooled.status, 0);
    EXPECT_THAT(pooled.out, testing::StartsWith("Holds for all columns together, but"));
    EXPECT_THAT(pooled.out, HasSubstr("column y is at 2 times"));
    EXPECT_THAT(pooled.out, HasSubstr("violated"));
    EXPECT_EQ(Check("--parts 1 --column x,y --source", {trace, "--table", path})["holds"], false);
}

TEST(CheckCommand, APerDistanceHeadingSaysWhatTheTailCanBe)
{
    // Each bit alone keeps 1/2, but some bit fails in three words of four.
    EXPECT_THAT(
        RunVdb("check --guarantee per-distance --bound steps:0=0.5 --p 0.5,0.5").out,
        testing::StartsWith("Holds for each distance alone, but Pr(M > m) can be 1.5 times"));
}

TEST(ValidateCommand, TestsTheSafetyBound)
{
    const std::string table = " --bits 8 --p 0.1,0.1,0.1,0.1,0,0,0,0 --trials 1e3 --safety steps:";
    EXPECT_EQ(RunVdb("validate --bound power:64,2" + table + "3=0").status, 1);
    EXPECT_EQ(RunVdb("validate" + table + "3=0").status, 1);
    EXPECT_EQ(RunVdb("validate --bound power:64,2" + table + "15=0").status, 0);
    EXPECT_EQ(RunVdb("validate --p 0.5 --trials 9").status, 1); // With no bound, none may change.
    EXPECT_EQ(RunVdb("validate --p 0 --trials 9").status, 0);
}

TEST(CheckCommand, OnALinkItChecksTheLinksErrorsAndGivesItsSettings)
{
    // On an open-drain line no word risks both bits at once: 11 loses its second only after its
    // first.
    EXPECT_EQ(Check("--guarantee any-data --bound steps:0=0.5 --p 0.5,0.5")["holds"], false);
    EXPECT_EQ(
        Check("--guarantee any-data --bound steps:0=0.5 --p 0.5,0.5 --termination switch")["holds"],
        true);

    const json verdict = Check("--bound steps:0=0.5 --p 0.1,0.01 --bus spi");
    ASSERT_EQ(verdict["swings_v"].size(), 2U);
    EXPECT_LT(verdict["swings_v"][0], verdict["swings_v"][1]);
    EXPECT_GT(verdict["tolerance"], 0);
    EXPECT_THAT(RunVdb("solve --bits 2 --bound reciprocal --bus spi").out, HasSubstr("level, V"));
    EXPECT_THAT(RunVdb("export --format c --bits 2 --bound reciprocal --termination rate").out,
                HasSubstr("VDB_LOW_TIMES_S[VDB_BITS]"));
}

TEST(ExportCommand, WritesBothFormats)
{
    const std::string command = "export --bound reciprocal --p 0.5,0.25 --format ";
    EXPECT_THAT(RunProcess({"z3", "-in"}, RunVdb(command + "smt2").out).out,
                testing::StartsWith("sat"));
    EXPECT_EQ(RunProcess({"cc", "-fsyntax-only", "-xc", "-"}, RunVdb(command + "c").out).status, 0);
    EXPECT_THAT(RunVdb(command + "c").out, HasSubstr("#define"));
    ExpectBadInput(command + "c --guarantee any-data --bus spi --polarity open-drain",
                   "errors are symmetric");
    ExpectBadInput("export --format smt2 --bits 12 --bound reciprocal --guarantee any-data "
                   "--termination switch",
                   "any-data has");
    ExpectBadInput(command + "pdf", "smt2, c");
}

} // namespace ns3::vdb
