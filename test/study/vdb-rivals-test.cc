// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// What stands beside a study's result: the exact verdict, the table's own share, and what the
/// host could do alone.

#include "../cli/vdb-simulate-support.h"

#include "ns3/vdb-study.h"

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::HasSubstr;
using Values = std::vector<int64_t>;

const std::string WISDM =
    "--column 4,5,6 --bits 16 --signed --scale 1600 --rate 400 --bound power:64,2 ";

std::vector<std::string>
GetWisdm()
{
    return {"--source", GetDataPath("traces/data_1600_accel_phone.txt")};
}

VdbProblem
WithBound(const std::string& spec)
{
    VdbProblem problem;
    problem.bound = VdbBound::Parse(spec);
    return problem;
}

VdbBaseline
RunBaseline(const VdbScenario& scenario, const VdbProblem& problem, const std::string& id)
{
    for (const VdbBaseline& baseline : VdbStudy(scenario).RunReferenceBaselines(problem))
    {
        if (baseline.id == id)
        {
            return baseline;
        }
    }
    throw VdbError("there is no baseline " + id);
}

} // namespace

TEST(ExactVerdict, SeesAnErrorThatIsTooRareForTheRun)
{
    // Only a 1 can be lost, and the rows are 1, 0, 0, 0.
    VdbScenario scenario{{{VdbWordFormat::Unsigned(1), {1, 0, 0, 0}}}, 100};
    VdbProblem problem = WithBound("steps:0=1e-7");
    problem.format = VdbWordFormat::Unsigned(1);
    const VdbTable table(problem, {3e-7});
    for (const auto& [samples, ratio] : {std::pair(4, 0.75), {2, 1.5}, {5, 1.2}, {8, 0.75}})
    {
        scenario.samples = samples;
        const VdbStudy study(scenario);
        const VdbExactVerdict exact = study.Check(table);
        const VdbResult result = study.Run(table);
        EXPECT_EQ(result.deviations.GetMaxDeviation(), 0U);
        EXPECT_EQ(result.holds, ratio < 1);
        EXPECT_NEAR(exact.worstRatio.value_or(0), ratio, 1e-9);
        EXPECT_EQ(exact.holds, ratio < 1);
        EXPECT_EQ(exact.isRefuted, ratio > 1);
    }
    std::swap(problem.bound, problem.safety);
    scenario.samples = 1;
    EXPECT_THAT(VdbStudy(scenario).Check({problem, {3e-7}}).detail, HasSubstr("the safety bound"));
}

TEST(ExactVerdict, CoversAClockStretchUnlessTheTargetNeverStretches)
{
    const ScratchFolder folder;
    const std::string table = folder.GetPath("t.json");
    const std::string source = folder.Write("t.csv", "x\n-8\n-7\n-6\n-5\n-4\n-3\n-2\n-1\n");
    ASSERT_EQ(
        RunVdb("solve --bits 16 --signed --bound power:64,2 --guarantee source --gap 0.1 --trim 0 "
               "--termination switch --no-stretch -o",
               {table, "--source", source})
            .status,
        0);
    const std::vector<std::string> files = {table, "--source", source};
    EXPECT_EQ(Simulate("--rate 400 --no-stretch", files)["holds"], true);
    const ProcessResult result = RunVdb("simulate --rate 400", files);
    EXPECT_EQ(result.status, 1);
    EXPECT_THAT(result.out, HasSubstr("after a clock stretch"));
}

TEST(ExactVerdict, ASourceTableIsFittedToTheSamplesAskedFor)
{
    SKIP_WITHOUT_DATA();
    const json run = Simulate("--guarantee source --samples 10000 --gap 0.1 " + WISDM, GetWisdm());
    EXPECT_EQ(run["proved"], true);
    EXPECT_EQ(run["exact_holds"], true);
}

TEST(ExactVerdict, OnePersonsSourceTableDoesNotHoldForAnother)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    const std::string table = folder.GetPath("t.json");
    const std::string columns = "--column 4,5,6 --scale 1600 ";
    ASSERT_EQ(RunVdb("solve --bits 16 --signed --bound power:64,2 --guarantee source --gap 0.1 "
                     "--polarity open-drain " +
                         columns + "-o",
                     {table, "--source", GetWisdm().back()})
                  .status,
              0);
    const ProcessResult result = RunVdb("simulate --json --rate 400 " + columns + "--source",
                                        {GetDataPath("traces/data_1632_accel_phone.txt"), table});
    const json run = json::parse(result.out);
    EXPECT_EQ(result.status, 1);
    EXPECT_EQ(run["holds"], false);
    EXPECT_EQ(run["exact_holds"], false);
    EXPECT_GT(run["exact_ratio"], 1);
}

TEST(TableSaving, LeavesOutWhatTheHardwareSavesOrCosts)
{
    for (const std::string link : {"--termination switch",
                                   "--termination potentiometer",
                                   "--termination rate",
                                   "--bus spi",
                                   "--gate both"})
    {
        const std::string options =
            link + " --source uniform --samples 200 --rate 400 --max-rmse 3 --p ";
        const json none = Simulate(options + "0,0,0,0");
        const json some = Simulate(options + "0.4,0.3,0,0");
        const double savedJ = GetSavedJ(some) - GetSavedJ(none);
        EXPECT_NE(none["saving"], 0) << link;
        EXPECT_EQ(none["table_saving"], 0) << link;
        EXPECT_GT(savedJ, 0) << link;
        EXPECT_NEAR(some["table_saving"], savedJ / none["energy_j"]["total"].get<double>(), 1e-12)
            << link;
        EXPECT_NEAR(some["table_saving_w"], savedJ / 0.5, 1e-15) << link;
        EXPECT_NEAR(some["saving_w"], GetSavedJ(some) / 0.5, 1e-15) << link;
    }
}

TEST(SkipSamples, LeavesOutAsManyAsAParabolaAllows)
{
    // A chord over k rows of n^2 is out by floor(k^2 / 4) in its middle: 4 for k = 4, 6 for k = 5.
    Values squares;
    for (int64_t row = 0; row <= 120; ++row)
    {
        squares.push_back(row * row);
    }
    const VdbWordFormat format = VdbWordFormat::Unsigned(16);
    VdbScenario scenario{{{format, squares}}, 100};
    const VdbBaseline skipped = RunBaseline(scenario, WithBound("steps:4=0"), "skip-samples");
    EXPECT_EQ(skipped.name, "3 in 4 samples left out");
    EXPECT_FALSE(skipped.needsSensorChange);
    EXPECT_TRUE(skipped.result.holds);
    EXPECT_DOUBLE_EQ(skipped.result.deviations.GetMeanError(), 30 * (3 + 4 + 3) / 121.0);
    Values read;
    for (size_t row = 0; row <= 120; row += 4)
    {
        read.push_back(squares[row]);
    }
    EXPECT_DOUBLE_EQ(skipped.result.energyJ,
                     VdbStudy({{{format, read}}, 100}).GetPlainResult().energyJ);

    scenario.samples = 121 + 3; // The last gap is closed by one more read.
    const VdbResult around = RunBaseline(scenario, WithBound("steps:4=0"), "skip-samples").result;
    EXPECT_EQ(around.deviations.GetWords(), 124U);
    EXPECT_EQ(around.deviations.GetMaxDeviation(), 4U);

    VdbProblem forAnyData = WithBound("steps:4=0");
    forAnyData.safety = VdbBound::Parse("steps:100=0");
    EXPECT_EQ(RunBaseline(scenario, forAnyData, "skip-samples").result.saving, 0);
}

TEST(SkipSamples, BeatsTheTableOnASmoothSignal)
{
    // In exact fractions, 24 in 60 come to 0.971 of the bound, and 25 in 60 to 1.082.
    const json run = Simulate("--sensor mpu6050 --column ax,ay,az --scale 16384 --bound power:64,2 "
                              "--rate 400 --reference-baselines --source",
                              {GetSourcePath("examples/logs/synthetic-jog.log")});
    const json skipped = FindBaseline(run, "skip-samples");
    EXPECT_EQ(skipped["name"], "2 in 5 samples left out");
    EXPECT_NEAR(skipped["saving"], 0.4, 0.01);
}

TEST(SkipSamples, CanLeaveNothingOutOfWisdm)
{
    SKIP_WITHOUT_DATA();
    const json run = Simulate("--samples 5000 --reference-baselines " + WISDM, GetWisdm());
    EXPECT_EQ(FindBaseline(run, "skip-samples")["name"], "No sample can be left out");
}

TEST(ShortRead, OfOneByteNeedsNoChangedSensor)
{
    VdbScenario scenario{{{VdbWordFormat::Signed(16), {0x1234, -0x1200}}}, 100};
    scenario.sensor = VdbSensor::Load("ads1115");
    scenario.link.vddV = 3.3;
    const VdbBaseline shorter = RunBaseline(scenario, WithBound("steps:128=0"), "short-read");
    EXPECT_FALSE(shorter.needsSensorChange);
    EXPECT_EQ(shorter.result.deviations.GetMeanError(), (0x80 - 0x34 + 0x80) / 2);
    // Its address and register are those of a plain target.
    const VdbStudy highBytes({{{VdbWordFormat::Unsigned(8), {0x12, 0xEE}}}, 100, scenario.link});
    EXPECT_DOUBLE_EQ(shorter.result.energyJ, highBytes.GetPlainResult().energyJ);

    // These words could lose ten bits within this bound, but not eight.
    EXPECT_EQ(RunBaseline(scenario, WithBound("steps:127=0"), "short-read").result.saving, 0);
}

TEST(FastestClock, KeepsTheSensorsLimitAndTheSpecification)
{
    const auto find = [](const std::string& options) {
        return FindBaseline(Simulate(options + " --max-rmse 3 --samples 9 --reference-baselines"),
                            "fastest-clock");
    };
    EXPECT_EQ(find("--sensor lsm6dso")["name"], "Fastest clock, 1 MHz");
    EXPECT_EQ(find("--sensor ads1115 --clock 1e5")["name"], "Fastest clock, 400 kHz");
    EXPECT_EQ(find("--sensor adxl345 --bus spi")["name"], "Fastest clock, 5 MHz");
    // The chips then draw nearly all, for a quarter of the time.
    EXPECT_NEAR(find("--sensor tmp117 --rate 9 --clock 1e5 --active-power 1")["saving"],
                0.75,
                0.01);
}

TEST(Baselines, OnlyThoseThatBreakTheSpecificationAreSaidTo)
{
    const std::string options = "--bits 4 --max-rmse 1 --samples 9 --reference-baselines ";
    const json run = Simulate(options);
    EXPECT_EQ(FindBaseline(run, "spec-pullup")["breaks_specification"], false);
    EXPECT_EQ(FindBaseline(run, "largest-pullup")["breaks_specification"], true);
    // With this much noise, the largest error-free pull-up is inside the specification.
    const json noisy = Simulate(options + "--noise 0.07 --pullup 1.4e3");
    EXPECT_EQ(FindBaseline(noisy, "largest-pullup")["breaks_specification"], false);
}

TEST(StudyFields, AreSolvedAndRunByName)
{
    const VdbTrace wide = VdbTrace::Synthetic(VdbWordFormat::Unsigned(24), 300);
    const VdbTrace narrow = VdbTrace::Synthetic(VdbWordFormat::Signed(8), 300);
    VdbScenario scenario;
    scenario.rateHz = 100;
    scenario.fields = {{"wide", {wide}}, {"narrow", {narrow}}};
    const VdbStudy study(scenario);
    const VdbTable table = study.Solve(WithBound("steps:3=0"), "narrow");
    const VdbResult result = study.Run(VdbFieldTables{{"narrow", table}});
    EXPECT_TRUE(result.holds);
    EXPECT_EQ(result.fields.at(0).deviations.GetMaxDeviation(), 0U);
    EXPECT_EQ(result.fields.at(1).deviations.GetMaxDeviation(), 3U);
    EXPECT_EQ(result.columns.at(3).field, "narrow");

    EXPECT_THAT([&] { study.Run(table); }, FailsWith("wide"));
    EXPECT_THAT([&] { study.Run(VdbFieldTables{{"wide", table}}); }, FailsWith("not wide's"));
    EXPECT_THAT(
        [&] {
            study.Run({{"narrow", table}, {"narrow", table}});
        },
        FailsWith("two tables"));
    scenario.fields[1].traces = {VdbTrace::Synthetic(VdbWordFormat::Signed(8), 299)};
    EXPECT_THAT([&] { VdbStudy{scenario}; }, FailsWith("not as long as those of wide"));
}

} // namespace ns3::vdb
