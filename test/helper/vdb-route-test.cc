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

VdbTable
MakeNested(const VdbWordFormat& format, const std::vector<double>& p)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = VdbDraws::NESTED;
    return {problem, p};
}

/// The middle of the words that look the same to a receiver, by listing them.
uint32_t
RestoreByListing(const VdbWordFormat& format, VdbPolarity polarity, uint32_t word, uint32_t cut)
{
    const uint32_t drawn = (1U << cut) - 1;
    std::vector<int64_t> values;
    for (uint32_t other = 0; other >> format.GetBits() == 0; ++other)
    {
        if (ReceiveBitByBit(format, polarity, other, drawn) ==
            ReceiveBitByBit(format, polarity, word, drawn))
        {
            values.push_back(format.ToValue(other));
        }
    }
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return format.ToWord(*least + (*most - *least) / 2);
}

/// The largest Pr(M > m) over two nested links, for each m, over all words and polarities.
std::vector<double>
ListWorstTail(const VdbTable& a, const VdbTable& b)
{
    const VdbWordFormat& format = a.GetFormat();
    const uint32_t bits = format.GetBits();
    const auto getShare = [bits](const VdbTable& table, uint32_t cut) {
        const std::vector<double>& p = table.GetProbabilities();
        return (cut == 0 ? 1 : p[cut - 1]) - (cut == bits ? 0 : p[cut]);
    };
    const VdbPolarity polarities[] = {VdbPolarity::ONE_TO_ZERO, VdbPolarity::OPEN_DRAIN};
    std::vector<double> worst(1U << bits);
    for (uint32_t choice = 0; choice < 4U << bits; ++choice)
    {
        const uint32_t sent = choice / 4;
        std::vector<double> tail(worst.size());
        for (uint32_t first = 0; first <= bits; ++first)
        {
            const uint32_t middle = RestoreByListing(format, polarities[choice % 2], sent, first);
            for (uint32_t second = 0; second <= bits; ++second)
            {
                const uint32_t last =
                    RestoreByListing(format, polarities[choice / 2 % 2], middle, second);
                for (int64_t m = std::abs(format.ToValue(last) - format.ToValue(sent)); m-- > 0;)
                {
                    tail[m] += getShare(a, first) * getShare(b, second);
                }
            }
        }
        for (size_t m = 0; m < worst.size(); ++m)
        {
            worst[m] = std::max(worst[m], tail[m]);
        }
    }
    return worst;
}

} // namespace

TEST(Stretch, ATableThatRestsOnItsSignBitIsDoubtedRefusedOrSolvedAgain)
{
    const VdbProblem problem = MakeCancellingProblem();
    const VdbTable all(problem, std::vector<double>(16, 1));
    ASSERT_TRUE(VdbCheck(all).holds);
    const WarningLog warnings;
    const TestBus bus;
    VdbHelper helper;
    helper.SetProblem(problem);
    EXPECT_THAT(Route{VdbLink()}.FindDoubt(all), HasSubstr("stretches the clock"));
    EXPECT_THAT([&] { bus.Install(all); }, FailsWith("stretches the clock"));
    helper.Install(bus.devices);
    EXPECT_THAT(warnings.GetText(), testing::Not(HasSubstr("stretches the clock")));
    std::vector<double> p = bus.target->GetErrorModels().at(0)->GetTable()->GetProbabilities();
    EXPECT_GT(p[0], 0);
    EXPECT_TRUE(VdbCheck({problem, p}).holds);
    p.back() = 0;
    EXPECT_TRUE(VdbCheck({problem, p}).holds);

    VdbLink steady;
    steady.mayStretch = false;
    EXPECT_EQ(Route{steady}.FindDoubt(all), "");
}

TEST(Steps, ASolvedTableHoldsWithTheLinksOwnLevels)
{
    // 01 and 10 are one apart only if both bits flip, so the low bit's errors help the high one.
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(2);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source.emplace().Add(1);
    problem.maxP = 0.49;
    VdbLink link = VdbLink::Spi();
    link.tolerance = 0;
    const Route route{link};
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
        EXPECT_EQ(proof.isOptimal, plain.GetProof().value_or(VdbProof()).isOptimal);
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

TEST(Steps, CheckProvesWhatSolveProvedForSpi)
{
    SKIP_WITHOUT_DATA();
    const ScratchFolder folder;
    const std::string table = folder.GetPath("table.json");
    const ProcessResult solved =
        RunVdb("solve --bits 11 --bound power:2,2 --guarantee source --bus spi --tolerance 0 "
               "--trim 0 --source",
               {GetDataPath("traces/mitbih_100_v5.txt"), "-o", table});
    EXPECT_THAT(solved.out, HasSubstr("Proved. Objective energy"));
    EXPECT_EQ(RunVdb("check --bus spi --tolerance 0", {table}).status, 0);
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

TEST(PathProof, AJoinOfNestedTablesCoversEveryInputAndPolarity)
{
    for (const bool isSigned : {false, true})
    {
        const VdbWordFormat format(4, isSigned);
        const VdbTable a = MakeNested(format, {0.9, 0.5, 0.25, 0.1});
        const VdbTable b = MakeNested(format, {1, 0.4, 0.05, 0});
        for (const auto& [first, second] : {std::pair(a, b), {b, a}, {a, a}, {b, b}})
        {
            const VdbTable joined = VdbJoinPath({first, second});
            const std::vector<double> worst = ListWorstTail(first, second);
            for (size_t m = 0; m < worst.size(); ++m)
            {
                EXPECT_GE(VdbWorstCaseTail(joined, m), worst[m] - 1e-12) << m;
            }
        }
        // One cut of all four bits is wrong by 8 at most, but a second cut adds to that.
        EXPECT_GT(ListWorstTail(a, b)[8], 0);
        const VdbVerdict open = VdbCheckPath({a, b}, VdbBound::Parse("steps:8=0"));
        EXPECT_FALSE(open.holds);
        EXPECT_TRUE(VdbCheckPath({a}, VdbBound::Parse("steps:8=0")).holds);
        EXPECT_TRUE(VdbCheckPath({a, b}, VdbBound::Parse("steps:7=0.09")).isRefuted);
        EXPECT_THAT(
            [&] {
                VdbJoinPath({a, VdbTable(format, {0.1, 0, 0, 0})});
            },
            FailsWith("both nested and independent"));
    }
}

TEST(PathProof, SetHopsSharesANestedBound)
{
    const VdbBound bound = VdbBound::Parse("power:2,2");
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Signed(5));
    helper.SetBound(bound);
    helper.SetDraws(VdbDraws::NESTED);
    helper.SetObjective(VdbObjective::ENERGY);
    helper.SetHops(2);
    const VdbTable table = helper.GetTable(VdbLink());
    EXPECT_EQ(table.GetProblem().draws, VdbDraws::NESTED);
    EXPECT_NEAR(table.GetProbabilities()[0], 1 - std::sqrt(1 - bound(1)), 1e-3);
    EXPECT_TRUE(VdbCheckPath({table, table}, bound).holds);
    EXPECT_FALSE(VdbCheckPath({table, table, table}, bound).holds);
    const std::vector<double> worst = ListWorstTail(table, table);
    for (size_t m = 0; m < worst.size(); ++m)
    {
        EXPECT_LE(worst[m], bound(m)) << m;
    }
}

} // namespace ns3::vdb
