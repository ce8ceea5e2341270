// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-simulate-support.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::HasSubstr;

const std::string WISDM =
    "--column 4,5,6 --bits 16 --signed --scale 1600 --bound power:64,2 --rate 400 ";
const std::string WISDM_FILE = "traces/data_1600_accel_phone.txt";
const std::string MITBIH = "--bits 11 --bound power:8,2 --rate 360 ";
const std::string MITBIH_FILE = "traces/mitbih_100_v5.txt";
const std::string SHORT_SEARCH = "--repeatable --time-limit 1 ";

void
ExpectEnergyTableIsBestAndAsPredicted(const std::string& options, const std::string& file)
{
    for (const std::string termination : {"switch", "potentiometer"})
    {
        SCOPED_TRACE(termination);
        const json run = Simulate(Concat(options,
                                         SHORT_SEARCH,
                                         "--guarantee source --pool --baselines --termination ",
                                         termination),
                                  {"--source", GetDataPath(file)});
        EXPECT_EQ(run["holds"], true);
        EXPECT_NEAR(run["predicted_saving_j"].get<double>() / GetSavedJ(run), 1, 0.05);
        for (const char* id : {"worst-case-table", "single-p", "sum-table"})
        {
            EXPECT_GE(run["saving"], FindBaseline(run, id)["saving"]) << id;
            EXPECT_EQ(FindBaseline(run, id)["holds"], true) << id;
        }
    }
}

} // namespace

TEST(Simulate, TheMainJobKeepsItsBoundAndSavesEnergy)
{
    SKIP_WITHOUT_DATA();
    const json run = Simulate(WISDM, {"--source", GetDataPath(WISDM_FILE)});
    EXPECT_EQ(run["words"], 192933);
    EXPECT_EQ(run["holds"], true);
    EXPECT_GT(GetSavedJ(run), 0);
    EXPECT_NEAR(run["predicted_saving_j"].get<double>() / GetSavedJ(run), 1, 0.05);
}

TEST(Simulate, TheEnergyTableIsBestAndAsPredictedOnWisdm)
{
    SKIP_WITHOUT_DATA();
    ExpectEnergyTableIsBestAndAsPredicted(WISDM, WISDM_FILE);
}

TEST(Simulate, TheEnergyTableIsBestAndAsPredictedOnMitBih)
{
    SKIP_WITHOUT_DATA();
    ExpectEnergyTableIsBestAndAsPredicted(MITBIH, MITBIH_FILE);
}

TEST(Simulate, PrintsOneScreenAndLabelsItsSignal)
{
    const ProcessResult result = RunVdb("simulate --bits 8 --bound power:8,2 --samples 1000");
    EXPECT_THAT(result.err, HasSubstr("synthetic"));
    EXPECT_LE(Split(result.out, '\n').size(), 24U);
    for (const char* part :
         {"Proved", "bound F(m)", "RMSE", "without table", "pays for itself above"})
    {
        EXPECT_THAT(result.out, HasSubstr(part));
    }
}

TEST(Simulate, ItsFilesAgreeWithItsFigures)
{
    const ScratchFolder folder;
    const json run = Simulate("--p 0.5,0.5,0.2 --max-rmse 7 --rate 100 --samples 5 --column 1,2",
                              {"--source",
                               folder.Write("t.csv", "5,2\n7,1\n"),
                               "--received",
                               folder.GetPath("r.csv"),
                               "--vcd",
                               folder.GetPath("b.vcd"),
                               "--pcap",
                               folder.GetPath("b.pcap"),
                               "--plot",
                               folder.GetPath("p.svg")});
    const auto rows = Split(Trim(ReadBytes(folder.GetPath("r.csv"))), '\n');
    ASSERT_EQ(rows.size(), 11U);
    EXPECT_EQ(rows[0], "sent,received");
    std::string sent;
    double squares = 0;
    for (size_t i = 1; i < rows.size(); ++i)
    {
        sent += rows[i][0];
        squares += std::pow(rows[i][0] - rows[i][2], 2);
    }
    EXPECT_EQ(sent, "5271527152");
    EXPECT_DOUBLE_EQ(run["rmse"], std::sqrt(squares / 10));
    EXPECT_EQ(ReadBytes(folder.GetPath("b.pcap")).size(), 24U + 5 * (2 * 21 + 2 + 3));
    EXPECT_THAT(ReadBytes(folder.GetPath("b.vcd")), HasSubstr(" SDA "));
    EXPECT_THAT(ReadBytes(folder.GetPath("p.svg")), HasSubstr("Where the energy went"));
}

TEST(Simulate, TheSeedDecidesTheRun)
{
    const std::string options =
        "--p 0.5,0.5,0.2 --max-rmse 7 --source uniform --samples 500 --seed ";
    EXPECT_EQ(Simulate(options + "4"), Simulate(options + "4"));
    EXPECT_NE(Simulate(options + "4"), Simulate(options + "5"));
}

TEST(Simulate, ABrokenBoundGetsStatusOne)
{
    const auto result = RunVdb("simulate --json --p 0.25,0.44,0.31 --bound reciprocal --source "
                               "uniform --polarity symmetric");
    EXPECT_EQ(result.status, 1);
    EXPECT_EQ(json::parse(result.out)["holds"], false);
}

TEST(Simulate, TheSwitchBreaksEvenAtTheRateThatItNames)
{
    const std::string options =
        "--p 1,0.5,0.5 --max-rmse 7 --source uniform --samples 1000 --rate ";
    const double rateHz = Simulate(options + "100")["break_even_rate_hz"];
    EXPECT_NEAR(Simulate(options + FormatExact(rateHz))["saving"], 0, 1e-8);
    EXPECT_TRUE(Simulate("--p 0,0 --samples 10")["break_even_rate_hz"].is_null());
}

TEST(Simulate, DroppingBitsFreesAByteWhereItCan)
{
    const std::string options =
        "--bits 10 --source uniform --samples 1024 --reference-baselines --bound ";
    const json one = FindBaseline(Simulate(options + "steps:1=0"), "drop-bits");
    const json two = FindBaseline(Simulate(options + "steps:2=0"), "drop-bits");
    EXPECT_EQ(one["name"], "1 low bit dropped");
    EXPECT_EQ(two["name"], "2 low bits dropped, fewer bytes");
    EXPECT_DOUBLE_EQ(two["rmse"], std::sqrt((4 + 1 + 0 + 1) / 4.0));
    EXPECT_GT(two["saving"], 0.2); // One byte of five, and a costly one
}

TEST(Simulate, ARunWithFalseStopsDoesNotHold)
{
    const std::string options =
        "--p 0.5 --max-rmse 1 --source uniform --samples 999 --termination potentiometer";
    EXPECT_EQ(Simulate(options)["late_edges"], 0);
    const ProcessResult result = RunVdb("simulate --json --gate none " + options);
    const json run = json::parse(result.out);
    EXPECT_EQ(result.status, 1);
    EXPECT_GT(run["late_edges"], 0);
    EXPECT_THAT(run["violation"], HasSubstr("looks like a STOP"));
}

TEST(Simulate, TheSavingNamesTheHostsEnergyAtWhichItIsGone)
{
    for (const std::string link : {"--gate both", "--gate both --burst 8", "--radio cc2420"})
    {
        const std::string options = link + " --samples 96 --rate 400 ";
        const double hostJ = Simulate(options + "--host-energy 1e-9")["break_even_host_j"];
        EXPECT_NEAR(Simulate(options + "--host-energy " + FormatExact(hostJ))["saving"], 0, 1e-9)
            << link;
    }
    EXPECT_THAT(
        RunVdb("simulate --gate both --samples 9").out,
        testing::ContainsRegex("of the plain bus's .* host left out: it may spend .*J a read"));
}

TEST(Simulate, TakesAMeasuredCurve)
{
    const ScratchFolder folder;
    const json run =
        Simulate("--bits 1 --bound steps:0=0.25 --source uniform --samples 1000 --curve",
                 {folder.Write("curve.csv", "p,J\n0,2e-9\n0.5,1e-9\n")});
    EXPECT_NEAR(GetSavedJ(run), 1000 * 0.5e-9, 1e-10); // The solver's gap
    EXPECT_EQ(run["energy_j"]["switch"], 0);
}

} // namespace ns3::vdb
