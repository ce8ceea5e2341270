// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <cmath>
#include <iterator>
#include <map>

namespace ns3::vdb
{

namespace
{

using testing::ContainsRegex;
using testing::HasSubstr;
using Rows = std::map<std::string, std::vector<std::string>>;

ProcessResult
RunExample(const std::string& name, std::vector<std::string> arguments = {})
{
    arguments.insert(arguments.begin(), GetBuildPath("examples/" + name));
    return RunProcess(arguments);
}

/// The words of each line of a successful run, by its first word.
Rows
GetRows(const ProcessResult& result)
{
    EXPECT_EQ(result.status, 0) << result.err;
    Rows rows;
    for (const std::string& line : Split(result.out, '\n'))
    {
        std::istringstream words(line);
        std::string first;
        words >> first;
        rows[first].assign(std::istream_iterator<std::string>(words), {});
    }
    return rows;
}

double
GetCell(const Rows& rows, const std::string& row, size_t column)
{
    return std::stod(rows.at(row).at(column));
}

void
ExpectRefusal(const ProcessResult& result, const std::string& message)
{
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(message));
}

/// An SVG figure, or the script that stands in for it.
std::string
ReadFigure(const std::string& path)
{
    return ReadBytes(IsInstalled("gnuplot") ? path : path + ".gp");
}

TEST(PaperExample, SetsItsResultsBesideThePapers)
{
    const ScratchFolder folder;
    const ProcessResult result =
        RunExample("vdb-paper", {"--output=" + folder.GetPath("a b"), "--type=svg"});
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(ReadBytes(folder.GetPath("a b/results.txt")), result.out);
    for (const char* line : {R"(011 101 +\| 011 101 \(y = 2, 8 pairs\))",
                             R"(0.2180 \| 0.2181 0.2181 0.2181)",
                             R"(1.0762 +\| 1.1284)",
                             R"(0.2900 \| 0.3946)",
                             R"(0.5000 +\| 0.4599, holds)",
                             R"(0.5000 +\| 0.5671, violated)",
                             R"(trials +\| +\| 0.5[0-9]+, violated)",
                             R"(0.5000 +\| 0.5203)",
                             R"(\| 0.9215)"})
    {
        EXPECT_THAT(result.out, ContainsRegex(line));
    }
    EXPECT_THAT(ReadFigure(folder.GetPath("a b/bounds.svg")), HasSubstr("L = 8, k = 4"));
    EXPECT_THAT(ReadFigure(folder.GetPath("a b/examples.svg")), HasSubstr("0.4485"));
    EXPECT_THAT(ReadFigure(folder.GetPath("a b/validations.svg")), HasSubstr("10000 trials"));
}

TEST(PaperExample, LeavesScriptsWithoutGnuplot)
{
    const ScratchFolder folder;
    const ProcessResult result = RunProcess({"env",
                                             "PATH=" + folder.GetPath(),
                                             GetBuildPath("examples/vdb-paper"),
                                             "--output=" + folder.GetPath()});
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.err, HasSubstr("gnuplot is not installed"));
    EXPECT_THAT(ReadBytes(folder.GetPath("bounds.png.gp")), HasSubstr("\n1 510\n"));
}

TEST(PaperExample, DrawsTheWisdmHistograms)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    const std::string wisdm = "--wisdm=" + GetDataPath("traces/data_1600_accel_phone.txt");
    RunExample("vdb-paper", {"--output=" + folder.GetPath(), "--type=svg", wisdm});
    EXPECT_THAT(ReadFigure(folder.GetPath("histograms.svg")), HasSubstr("64311 samples"));
}

TEST(StepCounterExample, CountsASyntheticWalk)
{
    const ProcessResult result = RunExample("vdb-step-counter");
    EXPECT_THAT(result.out, HasSubstr("synthetic"));
    const Rows rows = GetRows(result);
    EXPECT_NEAR(GetCell(rows, "Without", 1), 2000, 2); // 1000 s at 2 steps a second
    EXPECT_EQ(GetCell(rows, "power:4,2", 1), 0);
    EXPECT_GT(GetCell(rows, "power:16384,2", 2), 0);
    EXPECT_GT(GetCell(rows, "power:4,2", 4), 0);
    EXPECT_GT(GetCell(rows, "power:16384,2", 4), GetCell(rows, "power:4,2", 4));

    // The two savings differ by the switch: 0.5 uW for 1000 s. Each is rounded to 0.01.
    EXPECT_NEAR(GetCell(rows, "power:4,2", 4) - GetCell(rows, "power:4,2", 5),
                100 * 0.5e-6 * 1000 / GetCell(rows, "Without", 4),
                0.011);
}

TEST(StepCounterExample, TakesARealTrace)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    const Rows rows =
        GetRows(RunExample("vdb-step-counter",
                           {"--source=" + GetDataPath("traces/data_1600_accel_phone.txt"),
                            "--loosest=64.0",
                            "--credit=G. M. Weiss",
                            "--plot=" + folder.GetPath("steps.svg")}));
    // Three activities of three minutes are on foot, at 1.5 to 3 steps a second; of the rest,
    // only three sports of the same length can add any.
    EXPECT_GT(GetCell(rows, "Without", 1), 3 * 180 * 1.5);
    EXPECT_LT(GetCell(rows, "Without", 1), 6 * 180 * 3);
    EXPECT_LT(std::abs(GetCell(rows, "power:64,2", 1)), 1);
    EXPECT_EQ(rows.count("power:256,2"), 0);
    EXPECT_THAT(ReadFigure(folder.GetPath("steps.svg")), HasSubstr("G. M. Weiss"));
}

/// Checks a run of the image example against what follows from first principles.
void
ExpectSoundComparison(const Rows& rows)
{
    EXPECT_EQ(rows.at("clean").at(0), "inf");
    EXPECT_EQ(rows.at("table").at(3), "holds");
    EXPECT_GT(GetCell(rows, "table", 2), 0);
    EXPECT_GT(GetCell(rows, "table+mean", 0), GetCell(rows, "table", 0));
    EXPECT_EQ(rows.at("ones-5").at(3), "violated");
    for (int dropped = 1; dropped <= 4; ++dropped)
    {
        const std::string ones = Concat("ones-", dropped);
        const std::string packed = Concat("packed-", dropped);
        // The square error of even low bits, rounded to the upper middle, is (4^d + 2) / 12.
        const double psnr = 10 * std::log10(255 * 255 * 12 / (std::pow(4, dropped) + 2));
        EXPECT_NEAR(GetCell(rows, ones, 0), psnr, 0.6);
        EXPECT_EQ(GetCell(rows, packed, 0), GetCell(rows, ones, 0));
        EXPECT_GT(GetCell(rows, packed, 2), GetCell(rows, ones, 2));
        EXPECT_LT(GetCell(rows, packed, 2), 100.0 * dropped / 8);
    }
}

TEST(ImageExample, ComparesOnASyntheticImage)
{
    const ScratchFolder folder;
    const std::string sheet = folder.GetPath("sheet.png");
    const ProcessResult result = RunExample("vdb-image", {"--output=" + sheet});
    EXPECT_THAT(result.out, HasSubstr("Synthetic"));
    ExpectSoundComparison(GetRows(result));

    // The three versions read back as one image, and a bound of zero leaves them alone.
    const ProcessResult again =
        RunExample("vdb-image", {"--image=" + sheet, "--output=" + sheet, "--bound=steps:0=0"});
    EXPECT_THAT(again.out, HasSubstr("768 x 256"));
    EXPECT_EQ(GetRows(again).at("table").at(0), "inf");
    EXPECT_THAT(again.err, HasSubstr("0 bits dropped"));
}

/// Writes an image of one pixel of 128, and returns its path.
std::string
WriteDot(const ScratchFolder& folder)
{
    using namespace std::string_literals;
    return folder.Write("dot.png",
                        "\x89\x50\x4e\x47\x0d\x0a\x1a\x0a\x00\x00\x00\x0d\x49\x48\x44\x52\x00\x00"
                        "\x00\x01\x00\x00\x00\x01\x08\x00\x00\x00\x00\x3a\x7e\x9b\x55\x00\x00\x00"
                        "\x0a\x49\x44\x41\x54\x78\x9c\x63\x68\x00\x00\x00\x82\x00\x81\x77\xcd\x72"
                        "\xb6\x00\x00\x00\x00\x49\x45\x4e\x44\xae\x42\x60\x82"s);
}

TEST(ImageExample, AddsBackTheMeanOfTheLawAndNotOfTheRun)
{
    // The table takes 128 from the pixel half the time, so the receiver adds 64 and is off by 64
    // either way. One that knew the loss of this run would make a single pixel exact.
    const ScratchFolder folder;
    const Rows rows = GetRows(RunExample("vdb-image",
                                         {"--image=" + WriteDot(folder),
                                          "--output=" + folder.GetPath("a.png"),
                                          "--bound=steps:0=0.5"}));
    EXPECT_NEAR(GetCell(rows, "table+mean", 0), 20 * std::log10(255 / 64.0), 0.01);
}

TEST(ImageExample, SolvesForThePixelsAndNotForThePadding)
{
    // 31 of the 32 bytes read are padding that no error can change.
    const ScratchFolder folder;
    const std::string dot = WriteDot(folder);
    const Rows rows = GetRows(RunExample(
        "vdb-image",
        {"--image=" + dot, "--output=" + folder.GetPath("a.png"), "--bound=steps:0=0.04"}));
    EXPECT_EQ(rows.at("table").at(0), "inf");
}

TEST(ImageExample, TakesARealImage)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    ExpectSoundComparison(GetRows(RunExample(
        "vdb-image",
        {"--image=" + GetDataPath("traces/camera.png"), "--output=" + folder.GetPath("a.png")})));
}

TEST(StudyExamples, RefuseBadInput)
{
    const ScratchFolder folder;
    const std::string still = folder.Write("still.csv", "0,0,1\n0,0,1\n");
    ExpectRefusal(RunExample("vdb-paper", {"--trials=-1"}), "--trials: '-1'");
    ExpectRefusal(RunExample("vdb-paper", {"--trials=1.5"}), "whole number");
    ExpectRefusal(RunExample("vdb-paper", {"--type=pdf"}), "--type");
    ExpectRefusal(RunExample("vdb-paper", {"--output=" + still}), "still.csv");
    ExpectRefusal(RunExample("vdb-step-counter", {"--rate=20Hz"}), "--rate");
    ExpectRefusal(RunExample("vdb-step-counter", {"--rate=1e5"}), "cannot carry");
    ExpectRefusal(RunExample("vdb-step-counter", {"--source=" + still, "--column=1,2,3"}),
                  "no step");
    ExpectRefusal(RunExample("vdb-image", {"--image=" + still}), "still.csv as PNG");
    ExpectRefusal(RunExample("vdb-image", {"--bound=rising"}), "rising");
    ExpectRefusal(RunExample("vdb-image", {"--output=" + folder.GetPath("no/a.png")}), "no/a.png");
}

TEST(StudyExamples, EveryOptionShowsADefaultAsSemNeeds)
{
    for (const char* name : {"vdb-paper", "vdb-step-counter", "vdb-image"})
    {
        const std::string help = RunExample(name, {"--PrintHelp"}).out;
        const size_t first = help.find("    --");
        ASSERT_NE(first, std::string::npos) << name;
        for (const auto& line : Split(help.substr(first, help.find("\n\n", first) - first), '\n'))
        {
            EXPECT_THAT(line, testing::MatchesRegex(R"(--[a-z]+: .* \[[^ ]+\])"));
        }
    }
}

} // namespace

} // namespace ns3::vdb
