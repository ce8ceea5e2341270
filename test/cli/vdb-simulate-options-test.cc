// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// `vdb simulate` with several columns and files, sensors, bursts, and each bus and termination.

#include "model/base/vdb-text.h"
#include "vdb-simulate-support.h"

#include <cmath>
#include <map>

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::string
RepeatLine(const std::string& line, int times)
{
    std::string text;
    for (int i = 0; i < times; ++i)
    {
        text += line + '\n';
    }
    return text;
}

std::vector<std::string>
ListKeys(const json& object)
{
    std::vector<std::string> keys;
    for (const auto& item : object.items())
    {
        keys.push_back(item.key());
    }
    return keys;
}

void
ExpectRefusal(const std::string& options,
              const std::string& message,
              const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb("simulate " + options, more);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_THAT(result.err, HasSubstr(message));
}

} // namespace

TEST(SimulateColumns, OneThatBreaksTheBoundFailsTheRunUnlessPooled)
{
    const ScratchFolder folder;
    const std::vector<std::string> files = {
        "--source",
        folder.Write("a.csv", "x,y\n" + RepeatLine("0,0", 900)),
        "--source",
        folder.Write("b.csv", "x,y\n" + RepeatLine("0,1", 900))};
    const std::string options =
        "simulate --p 0.5 --bound steps:0=0.3 --column x,y --rate 100 --json ";
    const ProcessResult each = RunVdb(options, files);
    EXPECT_EQ(each.status, 1);
    const json run = json::parse(each.out);
    ASSERT_EQ(run["columns"].size(), 4U);
    for (const json& column : run["columns"])
    {
        const bool isOnes = column["file"] == files[3] && column["column"] == "y";
        EXPECT_EQ(column["holds"], !isOnes);
        EXPECT_EQ(column["mean_error"] < 0, isOnes);
        EXPECT_DOUBLE_EQ(column["rmse"], std::sqrt(-column["mean_error"].get<double>()));
    }

    const ProcessResult pooled =
        RunVdb(options + "--guarantee source --pool --polarity open-drain", files);
    EXPECT_EQ(pooled.status, 0);
    EXPECT_THAT(pooled.err, HasSubstr("b.csv, column y alone"));
}

TEST(SimulateColumns, TheRmseIsJudgedWithoutABound)
{
    const std::string options = "simulate --source uniform --samples 4000 --max-rmse 0.3 ";
    EXPECT_THAT(RunVdb(options + "--bits 4").out, HasSubstr("The largest RMSE holds"));
    const ProcessResult broken = RunVdb(options + "--p 0.5"); // A quarter of words lose 1.
    EXPECT_EQ(broken.status, 1);
    EXPECT_THAT(broken.out, HasSubstr("RMSE of 0.3 is VIOLATED"));
}

TEST(SimulateOutput, TheCaptionNamesTheFileWithoutItsFolder)
{
    const ScratchFolder folder;
    Simulate("--p 0.5 --max-rmse 1 --rate 100",
             {"--source", folder.Write("walk.csv", "1\n0\n"), "--plot", folder.GetPath("p.svg")});
    const std::string figure = ReadBytes(folder.GetPath("p.svg"));
    EXPECT_THAT(figure, HasSubstr(">walk.csv"));
    EXPECT_THAT(figure, Not(HasSubstr("/walk.csv")));
}

TEST(SimulateRate, IsTheOptionsOrElseTheFilesAndIsNeverAssumedOfAFile)
{
    const ScratchFolder folder;
    const std::vector<std::string> file = {
        "--source",
        folder.Write("t.csv", "time,x\n0,1\n0.08,0\n0.16,1\n0.24,0\n")};
    const std::string options = "--p 0.5 --max-rmse 1 --column x ";
    const std::string timed = options + "--time-column time --time-unit s ";
    const json own = Simulate(timed, file);
    EXPECT_EQ(own["rate_from"], "file");
    EXPECT_NEAR(own["rate_hz"], 12.5, 1e-9);
    EXPECT_NEAR(own["energy_j"]["switch"], 0.5e-6 * 4 / 12.5, 1e-15);
    EXPECT_THAT(RunVdb("simulate " + timed, file).out,
                HasSubstr("12.5 a second (the file's rate)"));

    const json given = Simulate(timed + "--rate 50", file);
    EXPECT_EQ(given["rate_from"], "option");
    EXPECT_EQ(given["rate_hz"], 50);

    ExpectRefusal(options, "has no rate, and the saving depends on it; give --rate", file);
    EXPECT_EQ(Simulate("--bound power:4,2 --bits 4 --samples 9")["rate_from"], "default");
}

TEST(SensorLimits, TheReportSaysWhenTheBreakEvenRateCannotBeReached)
{
    const std::string options = "--bound power:64,2 --samples 200 --sensor ";
    const auto report = [&](const char* rest) { return RunVdb("simulate " + options + rest).out; };
    EXPECT_THAT(report("tmp117"), HasSubstr("which this sensor cannot give"));
    EXPECT_THAT(report("ads1115 --rate 860"), Not(HasSubstr("cannot")));
    EXPECT_EQ(Simulate(options + "tmp117")["max_rate_hz"], 64);
    EXPECT_TRUE(Simulate("--bound power:64,2 --samples 9").at("max_rate_hz").is_null());
}

TEST(SimulateOptions, OneThatCannotActIsRefused)
{
    const std::string given = "--p 0.5 --max-rmse 1 ";
    const std::string fields = "--field a --max-rmse 1 --field b ";
    for (const auto& [options, message] :
         {std::pair(given + "--gap 0.1", "--gap has no effect beside a table"),
          {given + "--credit me", "needs --plot"},
          {given + "--baselines --reference-baselines", "choose one"},
          {"--gate both --guarantee any-data", "--guarantee has no effect without a --bound"},
          {fields + "--draws nested", "--field b: --draws has no effect"}})
    {
        ExpectRefusal(options, message);
    }
    Simulate("--samples 9 --bits 4 --draws nested " + fields); // It acts on one field.
}

TEST(SimulateSensor, ColumnsThatWouldSpillIntoAnotherFieldAreRefused)
{
    const ScratchFolder folder;
    const std::vector<std::string> file = {"--source",
                                           folder.Write("t.csv", "5,2,3,4,5,6\n4,5,6,7,8,9\n")};
    const std::string options = "--bound power:4,2 --rate 100 --sensor ";
    ExpectRefusal(options + "mpu6050 --column 1-6", "--field", file);
    ExpectRefusal(options + "mpu6050 --column 1-6 --radio cc2420", "--field", file);
    ExpectRefusal(options + "bme280 --column 1-3", "humidity in bme280 are unlike", file);
}

TEST(SimulateSensor, SetsTheWordFormatAndRefusesAnother)
{
    const json run = Simulate("--sensor lis3dh --bound power:4,2 --samples 200");
    EXPECT_EQ(run["sensor"], "lis3dh");
    EXPECT_EQ(run["p"].size(), 12U);
    EXPECT_EQ(run["words"], 600);
    EXPECT_GT(run["rmse"], 0);
    EXPECT_EQ(Simulate("--sensor tmp117 --bound power:4,2 --samples 9")["words"], 9);
    ExpectRefusal("--sensor lis3dh --bits 16 --bound power:4,2", "12-bit signed");
    ExpectRefusal("--sensor lis3dh --p 0.5,0.5", "12-bit signed");
    ExpectRefusal("--sensor lis3dh --burst 33 --bound power:4,2", "32");
    ExpectRefusal("--sensor lis3dh --bus spi --spi-mode 0 --bound power:4,2", "try 3");
    ExpectRefusal("--sensor mpu6050 --bus spi --bound power:4,2", "SPI");
}

TEST(SimulateSensor, ATableForOtherWordsIsCheckedAndNotTrusted)
{
    const ScratchFolder folder;
    const std::vector<std::string> table = {folder.GetPath("t.json")};
    const std::string solve = "solve --bound power:64,2 --gap 0.1 ";
    const std::string simulate = "simulate --sensor adxl345 --samples 9";
    RunVdb(solve + "--bits 16 --signed -o", table);
    const ProcessResult other = RunVdb(simulate, table);
    EXPECT_THAT(other.out, HasSubstr("Not proved"));
    EXPECT_THAT(other.out, HasSubstr("Exactly, on the rows sent"));

    RunVdb(solve + "--sensor adxl345 -o", table);
    EXPECT_THAT(RunVdb(simulate, table).out, HasSubstr("Proved."));
}

TEST(SimulateSensor, CountsTheSamplesThatFailTheirCrc)
{
    // A CRC-8 catches every single error, and only the lowest bit of a 1 is ever lost here.
    const ScratchFolder folder;
    const ProcessResult result = RunVdb("simulate --json --sensor sht31 --rate 10 --ignore-crc --p "
                                        "0.5,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0",
                                        {"--source", folder.Write("t.csv", RepeatLine("1", 100))});
    const json run = json::parse(result.out);
    EXPECT_GT(run["crc_failures"], 0);
    EXPECT_DOUBLE_EQ(run["crc_failures"], -100 * run["mean_error"].get<double>());
}

TEST(SimulateBurst, SendsTheSameWordsForLess)
{
    const std::string options =
        "--sensor lis3dh --p 1,1,0,0,0,0,0,0,0,0,0,0 --max-rmse 3 --samples 100 ";
    const json single = Simulate(options + "--reference-baselines");
    const json burst = Simulate(options + "--burst 32");
    EXPECT_EQ(burst["columns"], single["columns"]);
    EXPECT_LT(burst["energy_j"]["total"], single["energy_j"]["total"]);
    EXPECT_EQ(FindBaseline(single, "burst")["energy_j"], burst["baseline_j"]["total"]);
    EXPECT_EQ(Simulate("--p 0.5 --max-rmse 1 --samples 1 --burst 8")["words"], 3);
}

TEST(SimulateBaselines, SayWhichNeedAnotherSensor)
{
    const auto listChanges = [](const std::string& options) {
        const json run =
            Simulate(options + " --bound power:16,2 --samples 64 --reference-baselines");
        std::map<std::string, bool> changes;
        for (const json& baseline : run["baselines"])
        {
            changes[baseline["id"]] = baseline["needs_sensor_change"];
        }
        return changes;
    };
    std::map<std::string, bool> expected = {{"spec-pullup", false},
                                            {"largest-pullup", false},
                                            {"shortest-phase", false},
                                            {"gated", false},
                                            {"spi", true},
                                            {"fastest-clock", false},
                                            {"skip-samples", false},
                                            {"short-read", false},
                                            {"burst", true},
                                            {"zero-table", false},
                                            {"drop-bits", true},
                                            {"pack-bits", true}};
    EXPECT_EQ(listChanges("--bits 16 --signed"), expected);
    expected["spi"] = expected["burst"] = false;
    expected.erase("short-read"); // Its low bytes come first.
    EXPECT_EQ(listChanges("--sensor adxl345"), expected);
    expected = {{"least-swing", true},
                {"skip-samples", false},
                {"short-read", false},
                {"burst", true},
                {"zero-table", true},
                {"drop-bits", true},
                {"pack-bits", true}};
    EXPECT_EQ(listChanges("--bits 16 --signed --bus spi"), expected);
}

TEST(SimulateLevers, SpiReportsEachLineAndEachLevel)
{
    const json run = Simulate("--bus spi --bits 8 --bound power:8,2 --samples 2000");
    EXPECT_THAT(ListKeys(run["energy_j"]),
                ElementsAre("active", "cs", "host", "miso", "mosi", "sclk", "total"));
    // Four bytes a read are 32 rises of SCLK, each of C V^2.
    EXPECT_NEAR(run["energy_j"]["sclk"].get<double>() / (2000 * 32 * 20e-12 * 1.8 * 1.8), 1, 1e-6);
    EXPECT_EQ(run["swings_v"].size(), 8U);
    EXPECT_LT(run["swings_v"][0], run["swings_v"][7]);
    EXPECT_FALSE(run.contains("pullups_ohm"));
    EXPECT_EQ(run["break_even_rate_hz"], 0);
    ExpectRefusal("--bus spi --p 0.1 --pcap /dev/null", "--vcd");
}

TEST(SimulateLevers, AnAnalogueSettingComesWithItsTolerance)
{
    const std::string options = "simulate --bits 4 --bound power:2,2 --samples 9 --termination ";
    EXPECT_THAT(RunVdb(options + "rate").out, HasSubstr("keep the proof if RC is up to"));
    EXPECT_THAT(RunVdb(options + "switch").out, Not(HasSubstr("RC")));
}

TEST(SimulateLevers, EachKeepsItsBoundAndSavesWhatIsPredicted)
{
    for (const char* link : {"--termination switch",
                             "--termination potentiometer --tolerance 0.05",
                             "--termination rate --active-power 1e-3",
                             "--termination rate --burst 10",
                             "--bus spi",
                             "--bus spi --sensor lis3dh --burst 20"})
    {
        const bool hasSensor = std::string(link).find("--sensor") != std::string::npos;
        const json run = Simulate(Concat(link,
                                         hasSensor ? "" : " --bits 12 --signed",
                                         " --bound power:8,2 --rate 1300 --samples 5000"));
        EXPECT_EQ(run["proved"], true) << link;
        EXPECT_GT(run["rmse"], 0) << link;
        // Only the switch's energy is random. A word's saving has a standard deviation below its
        // mean, so 15000 words give at most 0.8%, and this is five of those.
        EXPECT_NEAR(run["predicted_saving_j"].get<double>() / GetSavedJ(run),
                    1,
                    run["termination"] == "switch" ? 0.04 : 0.005)
            << link;
    }
}

} // namespace ns3::vdb
