// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/i2c-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/vdb-helper.h"
#include "ns3/vdb-sources.h"
#include "ns3/vdb-study.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Values = std::vector<int64_t>;

const VdbWordFormat TWO_BITS = VdbWordFormat::Unsigned(2);

/// A trace of 2-bit words that has one sample so many times, 100 a second.
VdbTrace
Repeat(const Values& sample, size_t times, const std::string& name = "")
{
    Values values;
    for (size_t i = 0; i < times; ++i)
    {
        values.insert(values.end(), sample.begin(), sample.end());
    }
    return {TWO_BITS, values, static_cast<uint32_t>(sample.size()), "a test", {name, {}, 100}};
}

/// A source problem that allows 30% of words to change. Under HALF, the switch changes half of
/// the words that are 1, and none that is 0.
VdbProblem
MakeProblem(const std::vector<VdbTrace>& traces, const VdbSourceSplit& split)
{
    VdbProblem problem;
    problem.format = TWO_BITS;
    problem.bound = VdbBound::Parse("steps:0=0.3");
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    VdbSetSources(problem, traces, split);
    return problem;
}

const std::vector<double> HALF = {0.5, 0};

const VdbBaseline&
Find(const std::vector<VdbBaseline>& baselines, const std::string& id)
{
    const auto found = std::find_if(baselines.begin(), baselines.end(), [&id](const auto& one) {
        return one.id == id;
    });
    if (found == baselines.end())
    {
        throw VdbError("there is no baseline " + id);
    }
    return *found;
}

} // namespace

TEST(Study, TakesTheRateOfItsTracesAndAssumesNone)
{
    const VdbTrace slow(TWO_BITS, {1, 2}, 1, "a test", {"slow", {}, 20});
    EXPECT_DOUBLE_EQ(VdbStudy({{slow}}).GetPlainResult().durationS, 0.1);
    EXPECT_DOUBLE_EQ(VdbStudy({{slow}, 50}).GetPlainResult().durationS, 0.04);
    EXPECT_THAT(
        [&] {
            VdbStudy({{slow, Repeat({1}, 2, "fast")}});
        },
        FailsWith("slow has 20 samples a second, but fast has 100"));
    EXPECT_THAT([] { VdbStudy({{{TWO_BITS, {1, 2}}}}); }, FailsWith("has no rate"));
}

TEST(Study, WordsWithNoBoundMustArriveExact)
{
    const VdbStudy study({{Repeat({1}, 50)}});
    EXPECT_TRUE(study.Run({TWO_BITS, {0, 0}}).holds);
    EXPECT_THAT(study.Run({TWO_BITS, HALF}).violation, HasSubstr("no bound allows"));
}

TEST(Study, SnrAndPrdSetErrorsAgainstEachColumnsOwnSpread)
{
    // Five samples are 1 1 3 1 1 and 0 2 2 0 2, whose variances are 0.64 and 0.96. Each word of
    // the first column loses 1.
    VdbScenario scenario{{{TWO_BITS, {1, 0, 1, 2, 3, 2}, 2}}, 100};
    scenario.samples = 5;
    const VdbResult result = VdbStudy(scenario).Run({TWO_BITS, {1, 0}});
    ASSERT_EQ(result.columns.size(), 2U);
    // A 1 that follows another finds the line high, so the 3 arrives whole.
    EXPECT_NEAR(result.columns[0].prd, 100 * std::sqrt(0.8 / 0.64), 1e-9);
    EXPECT_NEAR(result.columns[0].snrDb, 10 * std::log10(0.64 / 0.8), 1e-9);
    EXPECT_EQ(result.columns[1].prd, 0);
    EXPECT_NEAR(result.snrDb, 10 * std::log10((0.64 + 0.96) / 0.8), 1e-9);
}

TEST(Study, MeasuresWhatAScriptWithTheHelpersDoes)
{
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(8), 500);
    const VdbStudy study({{trace}, 400});
    VdbProblem problem;
    problem.bound = VdbBound::Parse("power:8,2");
    const VdbResult result = study.Run(study.Solve(problem));

    const NodeContainer nodes(2);
    const NetDeviceContainer devices = I2cHelper().Install(nodes.Get(0), nodes.Get(1));
    VdbHelper vdb;
    vdb.SetWordFormat(trace.GetFormat());
    vdb.SetBound(problem.bound);
    vdb.Install(devices);
    VdbHelper::AssignStreams(devices, 0);
    VdbStatistics seen;
    I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, 400)
        ->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &seen));
    Simulator::Stop(Seconds(1.25));
    Simulator::Run();
    const double energyJ = I2cHelper::GetChannel(devices.Get(0))->GetEnergy().GetTotalJ();
    EXPECT_THAT([&] { study.Run(study.Solve(problem)); }, FailsWith("this script's nodes"));
    Simulator::Destroy();

    EXPECT_TRUE(result.holds);
    EXPECT_GT(seen.GetRmse(), 0);
    EXPECT_EQ(result.deviations.GetRmse(), seen.GetRmse());
    EXPECT_EQ(result.deviations.GetMeanError(), seen.GetMeanError());
    EXPECT_DOUBLE_EQ(result.energyJ, energyJ);
    EXPECT_NEAR(result.standingJ / (0.5e-6 * 1.25), 1, 1e-12); // A sum of a thousand terms
}

TEST(Study, AColumnThatBreaksTheBoundIsNotHiddenByAnother)
{
    const std::vector<VdbTrace> traces = {Repeat({0, 1}, 2000)};
    const VdbResult result = VdbStudy({traces}).Run({MakeProblem(traces, {}), HALF});
    EXPECT_LT(result.deviations.GetTail(0), 0.3);
    EXPECT_FALSE(result.holds);
    EXPECT_THAT(result.violation, HasSubstr("column 2"));
    EXPECT_THAT(result.columns.at(0).violation, IsEmpty());
    EXPECT_THAT(result.columns.at(1).violation, HasSubstr("m = 0"));
    // Five standard deviations of a share of 2000 words.
    EXPECT_NEAR(result.columns[1].deviations.GetMeanError(), -0.5, 5 * 0.5 / std::sqrt(2000));
}

TEST(Study, APooledTableIsJudgedAsItWasSolvedWithAWarning)
{
    const WarningLog log;
    const std::vector<VdbTrace> traces = {Repeat({0, 1}, 2000)};
    VdbProblem problem = MakeProblem(traces, {1, true});
    const VdbStudy study({traces});
    const VdbResult result = study.Run({problem, HALF});
    EXPECT_TRUE(result.holds);
    EXPECT_THAT(result.columns.at(1).violation, HasSubstr("VIOLATED"));
    EXPECT_THAT(log.GetText(), HasSubstr("column 2 alone"));

    problem.safety = problem.bound; // That is a promise about any data.
    EXPECT_THAT(study.Run({problem, HALF}).violation, HasSubstr("the safety bound"));
}

TEST(Study, TheVerdictCoversEachPart)
{
    Values values(4000, 0);
    std::fill(values.begin() + 2000, values.begin() + 3000, 1);
    const std::vector<VdbTrace> traces = {{TWO_BITS, values}};
    const VdbStudy study({traces, 100});
    EXPECT_TRUE(study.Run({MakeProblem(traces, {2}), HALF}).holds);
    EXPECT_THAT(study.Run({MakeProblem(traces, {4}), HALF}).violation, HasSubstr("part 3"));
}

TEST(Study, TheVerdictCoversTheRmseOfEachColumn)
{
    const std::vector<VdbTrace> traces = {Repeat({0, 1}, 2000)};
    const VdbStudy study({traces});
    VdbProblem problem = MakeProblem(traces, {});
    problem.bound = {};
    problem.maxRmse = std::sqrt(0.5) + 1e-9; // That of the second column
    EXPECT_TRUE(study.Run({problem, HALF}).holds);
    problem.maxRmse = 0.6; // Above that of both together
    EXPECT_THAT(study.Run({problem, HALF}).violation, HasSubstr("RMSE of 0.6"));
}

TEST(Study, SendsTracesInTurnAndGoesRound)
{
    VdbScenario scenario{{Repeat({1}, 2, "a"), Repeat({2}, 3, "b")}};
    scenario.samples = 8;
    Values sent;
    const VdbResult result = VdbStudy(scenario).Run(
        {TWO_BITS, {0, 1}},
        {[&sent](const Values& sample, const Values&) { sent.push_back(sample.at(0)); }});
    EXPECT_THAT(sent, ElementsAre(1, 1, 2, 2, 2, 1, 1, 2));
    ASSERT_EQ(result.columns.size(), 2U);
    EXPECT_EQ(result.columns[1].file, "b");
    EXPECT_EQ(result.columns[0].deviations.GetWords(), 4U);
    EXPECT_EQ(result.columns[0].deviations.GetMeanError(), 0);
    EXPECT_EQ(result.columns[1].deviations.GetMeanError(), -2);
}

TEST(Study, ATraceThatIsNeverReachedIsRefused)
{
    const std::vector<VdbTrace> traces = {Repeat({0}, 4, "a"), Repeat({0}, 4, "b")};
    EXPECT_THAT([&] { VdbStudy({traces, 100, {}, 4}); }, FailsWith("never reaches b"));
}

TEST(Study, FitsASourceTableToTheRowsThatAreSent)
{
    // Only a 1 can change, and 30% of the words may.
    VdbScenario scenario{{{TWO_BITS, {1, 0, 0, 0, 0, 0, 0, 0, 1, 1}}}, 100};
    VdbProblem problem = MakeProblem(scenario.traces, {});
    problem.sources.clear();
    for (const auto& [samples, ones] : {std::pair(2, 1), {11, 4}, {20, 6}})
    {
        scenario.samples = samples;
        const VdbStudy study(scenario);
        const VdbTable table = study.Solve(problem);
        EXPECT_NEAR(table.GetProbabilities()[0], 0.3 * samples / ones, 0.02) << samples;
        EXPECT_TRUE(study.Check(table).holds) << samples;
    }
}

TEST(Study, SolvesForEachColumnUnlessTheProblemHasASource)
{
    const std::vector<VdbTrace> traces = {Repeat({0, 1}, 10)};
    const VdbStudy study({traces});
    VdbProblem problem = MakeProblem(traces, {1, true});
    EXPECT_NEAR(study.Solve(problem).GetProbabilities()[0], 0.6, 1e-3);
    problem.source.reset();
    EXPECT_NEAR(study.Solve(problem).GetProbabilities()[0], 0.3, 1e-3);
}

TEST(Study, PredictsTheSavingOnTheSamplesThatAreSent)
{
    // With probabilities of 0 and 1, a run has nothing random in it.
    VdbScenario scenario{{{TWO_BITS, {0, 3, 1, 2, 2}}}, 100};
    for (const uint64_t samples : {2, 5, 11})
    {
        scenario.samples = samples;
        const VdbStudy study(scenario);
        const VdbTable table(TWO_BITS, {0, 1});
        const double savedJ = study.GetPlainResult().energyJ - study.Run(table).energyJ;
        EXPECT_NEAR(study.PredictSavingJ(table) / savedJ, 1, 1e-6) << samples;
    }
}

TEST(Study, UsesItsOwnRunNumberAndLeavesTheScripts)
{
    const uint64_t before = RngSeedManager::GetRun();
    const auto measure = [](uint64_t rngRun) {
        VdbScenario scenario{{Repeat({1}, 500)}};
        scenario.rngRun = rngRun;
        return VdbStudy(scenario).Run({TWO_BITS, HALF}).energyJ;
    };
    EXPECT_EQ(measure(before + 1), measure(before + 1));
    EXPECT_NE(measure(before + 1), measure(before + 2));
    EXPECT_EQ(RngSeedManager::GetRun(), before);
}

TEST(Study, WarnsOfATableForOtherErrors)
{
    const WarningLog log;
    const std::vector<VdbTrace> traces = {Repeat({1}, 10)};
    VdbProblem problem = MakeProblem(traces, {});
    problem.polarity = VdbPolarity::ZERO_TO_ONE;
    VdbStudy({traces}).Run({problem, HALF});
    EXPECT_THAT(log.GetText(), HasSubstr("proved for the polarity zero-to-one"));
}

TEST(Study, RefusesWhatItCannotRun)
{
    const auto make = [](const VdbScenario& scenario) {
        return [scenario] { const VdbStudy study(scenario); };
    };
    const VdbTrace one = Repeat({1}, 4);
    EXPECT_THAT(make({}), FailsWith("needs a trace"));
    EXPECT_THAT(make({{one, Repeat({1, 1}, 4)}}), FailsWith("trace 2 has other words or columns"));
    EXPECT_THAT(make({{one}, 1e6}), FailsWith("cannot carry"));
    EXPECT_THAT(make({{one}, -1}), FailsWith("rate"));

    const VdbStudy study({{one}}); // The failures have left no nodes behind.
    const VdbTable other(VdbWordFormat::Signed(2), HALF);
    EXPECT_THAT([&] { study.Run(other); }, FailsWith("not the trace's"));
    EXPECT_THAT([&] { study.PredictSavingJ(other); }, FailsWith("not the trace's"));
    EXPECT_THAT([&] { study.RunWithoutLowBits(2, false, {}); }, FailsWith("cannot drop 2 bits"));
}

TEST(StudyBaselines, DroppedBitsCostWhatTheirBytesDo)
{
    const VdbStudy study({{{VdbWordFormat::Signed(12), {-2048, 0x5A7}, 2}}, 100});
    const auto cost = [](const Values& bytes) {
        const VdbTrace trace(VdbWordFormat::Unsigned(8), bytes, bytes.size());
        return VdbStudy({{trace}, 100}).GetPlainResult().energyJ;
    };
    Values restored;
    const VdbObserver keep{[&restored](const Values&, const Values& read) { restored = read; }};
    EXPECT_EQ(study.RunWithoutLowBits(2, false, {}, keep).energyJ, cost({0x08, 0x03, 0x05, 0xA7}));
    EXPECT_THAT(restored, ElementsAre(-2046, 0x5A6));
    EXPECT_EQ(study.RunWithoutLowBits(5, false, {}).energyJ, cost({0x81, 0x5B}));
    // 1000000000 and 0101101001, and then four ones.
    EXPECT_EQ(study.RunWithoutLowBits(2, true, {}).energyJ, cost({0x80, 0x16, 0x9F}));
}

TEST(StudyBaselines, DropOnlyTheBitsThatEachColumnAndTheRmseAllow)
{
    // One dropped bit moves every 0 and no 1.
    const std::vector<VdbTrace> traces = {Repeat({0, 1, 1, 1}, 10)};
    const VdbStudy study({traces});
    const auto name = [&study](const VdbProblem& problem) {
        return Find(study.RunReferenceBaselines(problem), "drop-bits").name;
    };
    VdbProblem pooled = MakeProblem(traces, {1, true});
    EXPECT_EQ(name(MakeProblem(traces, {})), "0 low bits dropped");
    EXPECT_EQ(name(pooled), "1 low bit dropped");
    pooled.maxRmse = 0.49;
    EXPECT_EQ(name(pooled), "0 low bits dropped");
}

} // namespace ns3::vdb
