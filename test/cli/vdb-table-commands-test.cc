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

} // namespace

TEST(Commands, EachHasAVersionAndAHelpWhoseExampleWorks)
{
    EXPECT_THAT(RunVdb("--version").out, testing::StartsWith("vdb 1."));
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
    ExpectBadInput("simulate --bound reciprocal --plot p.pdf", "p.pdf");
    ExpectBadInput("simulate --p 0.1 --source",
                   "would overwrite",
                   {trace, "--received", folder.GetPath("./t.csv")});
    ExpectBadInput("frobnicate", "frobnicate");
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
    EXPECT_EQ(solved.out, ReadBytes(path));
    const json table = json::parse(solved.out);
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

TEST(SolveCommand, WarnsOfATableWhoseDrawsAreDiscarded)
{
    const std::string solve = "solve --bits 3 --bound reciprocal --max-flips 2";
    EXPECT_THAT(RunVdb(solve + " --max-p 1").err, HasSubstr("discards 100%"));
    EXPECT_EQ(RunVdb(solve).err, "");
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

TEST(ExportCommand, WritesBothFormats)
{
    const std::string command = "export --bound reciprocal --p 0.5,0.25 --format ";
    EXPECT_THAT(RunProcess({"z3", "-in"}, RunVdb(command + "smt2").out).out,
                testing::StartsWith("sat"));
    EXPECT_EQ(RunProcess({"cc", "-fsyntax-only", "-xc", "-"}, RunVdb(command + "c").out).status, 0);
    EXPECT_THAT(RunVdb(command + "c").out, HasSubstr("#define"));
    ExpectBadInput(command + "pdf", "smt2, c");
}

} // namespace ns3::vdb
