// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// What is proved for a link or a path holds on it, and what cannot be gets a warning.

#include "helper/tables/vdb-route.h"
#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/vdb-path.h"

#include <cmath>
#include <set>

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

/// -1 is wrong by 1 if both of its bytes are lost, but by 255 if only the low one is.
VdbProblem
MakeCancellingProblem()
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Signed(16);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source.emplace().Add(-1);
    problem.bound = VdbBound::Parse("steps:16=0");
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    return problem;
}

} // namespace

TEST(Stretch, ATableThatRestsOnItsSignBitIsDoubtedRefusedOrSolvedAgain)
{
    const VdbProblem problem = MakeCancellingProblem();
    const VdbTable all(problem, std::vector<double>(16, 1));
    ASSERT_TRUE(VdbCheck(all).holds);
    for (const char* attribute : {"", "ReadStretch", "ByteStretch"})
    {
        const WarningLog warnings;
        const TestBus bus;
        VdbHelper helper;
        helper.SetProblem(problem);
        if (*attribute == 0)
        {
            helper.Install(bus.devices);
            EXPECT_THAT(warnings.GetText(), HasSubstr("stretches the clock"));
            continue;
        }
        bus.target->SetAttribute(attribute, TimeValue(MicroSeconds(5)));
        EXPECT_THAT([&] { bus.Install(all); }, FailsWith("stretches the clock"));
        helper.Install(bus.devices);
        EXPECT_THAT(warnings.GetText(), testing::Not(HasSubstr("stretches the clock")));
        std::vector<double> p = bus.target->GetErrorModels().at(0)->GetTable()->GetProbabilities();
        EXPECT_GT(p[0], 0);
        EXPECT_TRUE(VdbCheck({problem, p}).holds);
        p.back() = 0;
        EXPECT_TRUE(VdbCheck({problem, p}).holds);
    }
}

TEST(Stretch, TheCommandProvesOrRefutesForIt)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    const std::string table = folder.GetPath("table.json");
    const std::string solve = "solve --offset -960 --bits 16 --signed --bound power:64,2 "
                              "--guarantee source --termination switch --parts 10 --gap 0.05 ";
    const std::vector<std::string> files = {"--source",
                                            GetDataPath("traces/mitbih_100_v5.txt"),
                                            "-o",
                                            table};
    EXPECT_THAT(RunVdb(solve, files).err, HasSubstr("stretches the clock"));
    EXPECT_EQ(RunVdb("check --termination switch", {table}).status, 0);
    EXPECT_EQ(RunVdb("check --termination switch --stretch", {table}).status, 1);
    EXPECT_THAT(RunVdb(solve + "--stretch", files).err, testing::Not(HasSubstr("stretches")));
    EXPECT_EQ(RunVdb("check --termination switch --stretch", {table}).status, 0);
}

TEST(Steps, ASolvedTableHoldsWithTheLinksOwnLevels)
{
    // 01 and 10 are one apart only if both bits flip, so the low bit's errors help the high one.
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(2);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source.emplace().Add(1);
    problem.maxP = 0.49;
    const Route route{VdbLink::Spi()};
    const VdbProblem fitted = route.Fit(problem);
    const auto solver = [](const VdbProblem& one) { return VdbSolve(one); };
    std::set<double> levels;
    for (int share = 0; share <= 49; ++share)
    {
        levels.insert(route.Apply({fitted, {share / 100.0, 0}}).GetProbabilities()[0]);
    }
    int repairs = 0;
    for (int most = 200; most < 250; most += 3)
    {
        VdbProblem one = fitted;
        one.bound = VdbBound::Parse("steps:0=1,1=0." + std::to_string(most));
        const VdbTable plain = solver(one);
        const VdbTable table = route.Solve(one, solver);
        repairs += VdbCheck(route.Apply(plain)).holds ? 0 : 1;
        const std::vector<double> p = route.Apply(table).GetProbabilities();
        EXPECT_LE(p[1] * (1 - p[0]), most / 1000.0);
        const VdbProof proof = table.GetProof().value_or(VdbProof());
        EXPECT_DOUBLE_EQ(proof.value, table.GetProbabilities()[0] + table.GetProbabilities()[1]);
        double best = 0;
        for (const double low : levels)
        {
            for (const double high : levels)
            {
                best = std::max(best, high * (1 - low) <= most / 1000.0 ? low + high : 0);
            }
        }
        EXPECT_GE(proof.limit, best);
        EXPECT_DOUBLE_EQ(p[0] + p[1], best);
    }
    EXPECT_GT(repairs, 0);
}

TEST(Floor, ADemandBelowItGetsAWarningOnAnalogueLeversAlone)
{
    const auto warn = [](const VdbLink& link, uint32_t bits, const char* bound, double rmse = 1e9) {
        const WarningLog warnings;
        VdbProblem problem;
        problem.format = VdbWordFormat::Unsigned(bits);
        problem.bound = VdbBound::Parse(bound);
        problem.maxRmse = rmse;
        Route{link}.Warn({problem, std::vector<double>(bits)});
        return warnings.GetText();
    };
    std::vector<VdbLink> links = {{}, {}, VdbLink::Spi()};
    links[0].termination = VdbTermination::RATE;
    links[1].termination = VdbTermination::POTENTIOMETER;
    for (const VdbLink& link : links)
    {
        EXPECT_THAT(warn(link, 16, "exp:64"), HasSubstr("1.3e-14 at m = 2047"));
        EXPECT_EQ(warn(link, 11, "exp:64"), "");
        EXPECT_EQ(warn(link, 16, "power:64,2", 4), "");
        EXPECT_THAT(warn(link, 24, "power:64,2", 4), HasSubstr("an RMSE of 9.7"));
    }
    EXPECT_EQ(warn({}, 16, "exp:64"), "");
}

TEST(SlowRises, TheMeanErrorIsThatOfARun)
{
    constexpr uint64_t WORDS = 20000;
    const VdbWordFormat format(12, true, VdbWordFormat::ByteOrder::LITTLE, 2);
    const VdbTrace trace(format, {-1, 0x3F7, -0x235, 0x0FF, 0x555});
    for (const auto& [termination, gate] : {std::pair(VdbTermination::RATE, VdbGate::NONE),
                                            {VdbTermination::POTENTIOMETER, VdbGate::NONE},
                                            {VdbTermination::POTENTIOMETER, VdbGate::SDA}})
    {
        const WarningLog warnings;
        VdbLink link;
        link.termination = termination;
        link.gate = gate;
        const Route route{link};
        VdbProblem problem;
        problem.format = format;
        const VdbTable table(route.Fit(problem),
                             {1, 1, 1, 0.9, 0.9, 0.8, 0.6, 0.5, 0.4, 0.1, 0.01, 0.01});
        const TestBus bus(link);
        bus.Install(table);
        WordLog log;
        I2cHelper::InstallSensor(bus.controller, bus.target, trace, 1000, WORDS)
            ->TraceConnectWithoutContext("Word", MakeCallback(&WordLog::Add, &log));
        Simulator::Run();
        double mean = 0;
        double square = 0;
        for (const auto& [sent, received] : log.words)
        {
            mean += static_cast<double>(received - sent) / WORDS;
            square += std::pow(received - sent, 2) / WORDS;
        }
        const double tolerance = 5 * std::sqrt(square / WORDS); // Five standard errors, at least
        EXPECT_NEAR(route.GetMeanError(table, trace.GetHistogram()), mean, tolerance);
        EXPECT_LT(Route().GetMeanError(route.Apply(table), trace.GetHistogram()), mean - tolerance);
    }
}

TEST(PathProof, RoundingNeitherRefutesNorProves)
{
    const VdbTable half(VdbWordFormat::Unsigned(1), {0.5});
    EXPECT_TRUE(VdbCheckPath({half, half}, VdbBound::Parse("steps:0=3/4")).holds);
    EXPECT_TRUE(
        VdbCheckPath({half, half}, VdbBound::Parse("steps:0=0.7499999999999999")).isRefuted);
    // 1 - (1 - 2^-60)^2 is no double, and is exactly this bound.
    const VdbTable rare(VdbWordFormat::Unsigned(1), {0x1p-60});
    EXPECT_FALSE(
        VdbCheckPath(
            {rare, rare},
            VdbBound::Parse("steps:0=2305843009213693951/1329227995784915872903807060280344576"))
            .isRefuted);
}

} // namespace ns3::vdb
