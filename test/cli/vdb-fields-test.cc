// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// --field and --in-units, in each command. All signals are synthetic.

#include "model/base/vdb-text.h"
#include "vdb-simulate-support.h"

#include "ns3/vdb-field-tables.h"

#include <array>
#include <cmath>
#include <map>
#include <random>

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Bytes = std::vector<int>;

const std::string IMU = "--sensor mpu6050 --guarantee any-data --in-units "
                        "--field accelerometer --column ax,ay,az --scale 16384 "
                        "--bound power:0.004,2 "
                        "--field gyroscope --column gx,gy,gz --scale 131 --max-rmse 0.03 ";

/// The options that name a file of random values, each below its column's limit.
std::vector<std::string>
WriteSource(const ScratchFolder& folder,
            const std::string& header,
            const std::vector<double>& limits,
            int rows)
{
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    std::string text = header + '\n';
    for (int row = 0; row < rows; ++row)
    {
        for (const double& limit : limits)
        {
            const double value = std::ldexp(random(), -32) * limit;
            text += Concat(FormatExact(limit > 1000 ? std::floor(value) : value),
                           &limit == &limits.back() ? '\n' : ',');
        }
    }
    return {"--source", folder.Write("source.csv", text)};
}

std::vector<std::string>
WriteImu(const ScratchFolder& folder, int rows)
{
    return WriteSource(folder, "ax,ay,az,t,gx,gy,gz", {1, -1, 1.5, 30, 200, -200, 1}, rows);
}

/// A run with its words, sent and received, and the bytes of each read as sigrok decodes them.
struct Recording
{
    json report;
    std::vector<std::pair<int64_t, int64_t>> words;
    std::vector<Bytes> writes;
    std::vector<Bytes> reads;
};

Recording
Record(const ScratchFolder& folder,
       const std::string& options,
       std::vector<std::string> more,
       bool decodes)
{
    more.insert(more.end(),
                {"--received",
                 folder.GetPath("r.csv"),
                 "--vcd",
                 decodes ? folder.GetPath("b.vcd") : "/dev/null"});
    const bool hasRate = options.find("--rate") != std::string::npos;
    Recording run{Simulate(options + (hasRate ? "" : " --rate 100"), more), {}, {}, {}};
    const std::vector<std::string> rows = Split(Trim(ReadBytes(folder.GetPath("r.csv"))), '\n');
    for (size_t i = 1; i < rows.size(); ++i)
    {
        run.words.emplace_back(std::stoll(Split(rows[i], ',')[0]),
                               std::stoll(Split(rows[i], ',')[1]));
    }
    if (!decodes)
    {
        return run;
    }
    const ProcessResult decoded = RunProcess({"sigrok-cli",
                                              "-i",
                                              folder.GetPath("b.vcd"),
                                              "-I",
                                              "vcd:downsample=100:compress=1000",
                                              "-P",
                                              "i2c:scl=SCL:sda=SDA",
                                              "-A",
                                              "i2c=addr-data"});
    EXPECT_EQ(decoded.status, 0) << decoded.err;
    for (const std::string& line : Split(Trim(decoded.out), '\n'))
    {
        std::vector<Bytes>& messages =
            line.find(" read: ") != std::string::npos ? run.reads : run.writes;
        if (line.find("Address") != std::string::npos)
        {
            messages.emplace_back();
        }
        if (line.find("Address") != std::string::npos || line.find("Data") != std::string::npos)
        {
            messages.back().push_back(std::stoi(line.substr(line.size() - 2), nullptr, 16));
        }
    }
    return run;
}

/// What an open-drain line makes of a big-endian word: it is low before each byte, and a bit
/// that is cut cannot rise.
uint32_t
CutByHand(uint32_t word, uint32_t cut, uint32_t bytes)
{
    for (uint32_t bit = 8 * bytes; bit-- > 0;)
    {
        const bool wasHigh = bit % 8 != 7 && (word >> (bit + 1) & 1) != 0;
        word &= (cut >> bit & 1) != 0 && !wasHigh ? ~(1U << bit) : ~0U;
    }
    return word;
}

/// Tests how often each bit of a field's words was lost. A byte's 256 draws are listed.
void
ExpectExactLaw(const Recording& run,
               size_t field,
               const std::vector<size_t>& places,
               size_t wordsPerSample,
               uint32_t shift)
{
    std::vector<double> p = run.report["fields"][field]["p"];
    p.insert(p.begin(), shift, 0);
    std::vector<double> mean(p.size());
    std::vector<double> variance(p.size());
    std::vector<double> seen(p.size());
    std::map<std::pair<size_t, uint32_t>, std::array<double, 8>> lossByByte;
    const auto getLosses = [&](size_t first, uint32_t byte) {
        const auto [entry, isNew] = lossByByte.insert({{first, byte}, {}});
        for (uint32_t cut = 0; isNew && cut < 256; ++cut)
        {
            double chance = 1;
            for (size_t bit = 0; bit < 8; ++bit)
            {
                chance *= (cut >> bit & 1) != 0 ? p[first + bit] : 1 - p[first + bit];
            }
            const uint32_t lost = byte ^ CutByHand(byte, cut, 1);
            for (size_t bit = 0; bit < 8; ++bit)
            {
                entry->second[bit] += chance * (lost >> bit & 1);
            }
        }
        return entry->second;
    };
    for (size_t sample = 0; sample < run.words.size(); sample += wordsPerSample)
    {
        for (const size_t place : places)
        {
            const uint32_t sent = static_cast<uint32_t>(run.words[sample + place].first) << shift;
            const uint32_t received = static_cast<uint32_t>(run.words[sample + place].second)
                                      << shift;
            for (size_t bit = 0; bit < p.size(); ++bit)
            {
                const double chance = getLosses(bit / 8 * 8, sent >> (bit / 8 * 8) & 0xFF)[bit % 8];
                mean[bit] += chance;
                variance[bit] += chance * (1 - chance);
                seen[bit] += (sent ^ received) >> bit & 1;
            }
        }
    }
    EXPECT_GT(seen[shift], 100);
    for (size_t bit = 0; bit < p.size(); ++bit)
    {
        // Bernstein's inequality gives this margin a chance below 1e-5 of being passed.
        const double margin = mean[bit] == 0 ? 0 : 5 * std::sqrt(std::abs(variance[bit])) + 9;
        EXPECT_NEAR(seen[bit], mean[bit], margin) << "field " << field << ", bit " << bit;
    }
}

void
ExpectRefusal(const std::string& command,
              const std::string& message,
              const std::vector<std::string>& more = {})
{
    const ProcessResult result = RunVdb(command, more);
    EXPECT_EQ(result.status, 2) << command;
    EXPECT_THAT(result.err, HasSubstr(message));
}

const std::string BME280 = "--sensor bme280 --rate 25 --field pressure --column p --max-rmse 200 "
                           "--field temperature --column t --bound power:8,2 "
                           "--field humidity --column h --max-rmse 5 ";

std::vector<std::string>
WriteWeather(const ScratchFolder& folder, int rows)
{
    return WriteSource(folder, "p,t,h", {1 << 20, 1 << 20, 1 << 16}, rows);
}

} // namespace

TEST(Fields, SigrokDecodesOneReadOfAnImuFromItsFirstFieldToItsLast)
{
    const ScratchFolder folder;
    const Recording run = Record(folder, IMU, WriteImu(folder, 12), true);
    ASSERT_EQ(run.reads.size(), 12U);
    ASSERT_EQ(run.words.size(), 72U);
    EXPECT_GT(run.report["fields"][1]["rmse"], 0);
    for (size_t sample = 0; sample < 12; ++sample)
    {
        Bytes expected = {0x68};
        for (size_t word = 0; word < 6; ++word)
        {
            expected.insert(expected.end(), word == 3 ? 2 : 0, 0); // The temperature
            const auto received = static_cast<uint16_t>(run.words[6 * sample + word].second);
            expected.insert(expected.end(), {received >> 8, received & 0xFF});
        }
        EXPECT_THAT(run.writes[sample], ElementsAre(0x68, 0x3B));
        EXPECT_EQ(run.reads[sample], expected);
    }
}

TEST(Fields, SigrokDecodesThreeFormatsWithTheirPaddingExact)
{
    const ScratchFolder folder;
    const Recording run = Record(folder, BME280, WriteWeather(folder, 12), true);
    ASSERT_EQ(run.reads.size(), 12U);
    for (size_t sample = 0; sample < 12; ++sample)
    {
        const auto get = [&](size_t word) {
            return static_cast<int>(run.words[3 * sample + word].second);
        };
        EXPECT_THAT(run.writes[sample], ElementsAre(0x76, 0xF7));
        EXPECT_EQ(run.reads[sample],
                  Bytes({0x76,
                         get(0) >> 12,
                         get(0) >> 4 & 0xFF,
                         get(0) << 4 & 0xFF,
                         get(1) >> 12,
                         get(1) >> 4 & 0xFF,
                         get(1) << 4 & 0xFF,
                         get(2) >> 8,
                         get(2) & 0xFF}));
    }
}

TEST(Fields, AReadStartsAtTheFirstFieldThatIsNamed)
{
    const ScratchFolder folder;
    const Recording run = Record(folder,
                                 "--sensor mpu6050 --field gyroscope --column gx,gy --scale 131 "
                                 "--max-rmse 4 --field temperature --column t --scale 340",
                                 WriteImu(folder, 3),
                                 true);
    ASSERT_EQ(run.reads.size(), 3U);
    EXPECT_THAT(run.writes[0], ElementsAre(0x68, 0x41));
    ASSERT_EQ(run.reads[0].size(), 7U);
    EXPECT_EQ(run.reads[0][1] << 8 | run.reads[0][2], run.words[2].first); // Named last, and exact
    EXPECT_EQ(run.report["fields"][1]["largest_error"], 0);
}

TEST(Fields, EachFollowsItsOwnExactLaw)
{
    const ScratchFolder folder;
    const Recording imu = Record(folder, IMU, WriteImu(folder, 1500), false);
    ExpectExactLaw(imu, 0, {0, 1, 2}, 6, 0);
    ExpectExactLaw(imu, 1, {3, 4, 5}, 6, 0);
    const json& gyroscope = imu.report["fields"][1];
    EXPECT_EQ(gyroscope["name"], "gyroscope");
    EXPECT_LT(gyroscope["in_units"]["rmse"], 0.03);
    EXPECT_DOUBLE_EQ(gyroscope["in_units"]["rmse"], gyroscope["rmse"].get<double>() / 131);
    EXPECT_LE(gyroscope["max_deviation"], gyroscope["largest_error"]);
    EXPECT_GT(imu.report["fields"][0]["rmse"], 20);

    const Recording weather = Record(folder, BME280, WriteWeather(folder, 2000), false);
    for (size_t field = 0; field < 3; ++field)
    {
        ExpectExactLaw(weather, field, {field}, 3, field < 2 ? 4 : 0);
        EXPECT_EQ(weather.report["fields"][field]["holds"], true);
    }
}

TEST(Fields, WithoutASensorTheyLieInPlainRegistersInTheOrderGiven)
{
    const ScratchFolder folder;
    const std::vector<std::string> file = {"--source", folder.Write("t.csv", "p,t\n1193047,-3\n")};
    const Recording run = Record(
        folder,
        "--field pressure --column p --bits 24 --p 0,0,0,0,1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0 "
        "--max-rmse 16 --field temperature --column t --bits 16 --signed",
        file,
        true);
    EXPECT_THAT(run.writes, ElementsAre(Bytes{0x48, 0}));
    EXPECT_THAT(run.reads, ElementsAre(Bytes{0x48, 0x12, 0x34, 0x47, 0xFF, 0xFD}));
    // Nothing here is random, so the prediction is exact.
    EXPECT_NEAR(run.report["predicted_saving_j"].get<double>() / GetSavedJ(run.report), 1, 1e-6);
}

TEST(Fields, CostWhatTheSameWordsDoAsOneField)
{
    const ScratchFolder folder;
    const auto file = WriteSource(folder, "a,b,c", {4096, 4096, 4096}, 50);
    for (const std::string link : {"--burst 1", "--burst 8", "--bus spi", "--termination rate"})
    {
        const std::string options = link + " --rate 100 --p 0,0,0,0,0,0,0,0,0,0,0,0 ";
        const json one = Simulate(options + "--column a,b,c", file);
        const json two = Simulate(options + "--field x --column a --field y --column b,c", file);
        EXPECT_NEAR(two["baseline_j"]["total"].get<double>() /
                        one["baseline_j"]["total"].get<double>(),
                    1,
                    1e-12)
            << link;
        EXPECT_NEAR(two["energy_j"]["total"].get<double>() / one["energy_j"]["total"].get<double>(),
                    1,
                    1e-12)
            << link;
    }
}

TEST(Fields, OneThatBreaksItsBoundFailsTheRunAndIsNamed)
{
    const ProcessResult result = RunVdb("simulate --json --source uniform --samples 2000 --p 0.9 "
                                        "--field a --max-rmse 1 --field b --max-rmse 0.1");
    EXPECT_EQ(result.status, 1);
    const json run = json::parse(result.out);
    EXPECT_EQ(run["fields"][0]["holds"], true);
    EXPECT_EQ(run["fields"][1]["holds"], false);
    EXPECT_EQ(run["exact_holds"], false);
    EXPECT_THAT(run["violation"].get<std::string>(), HasSubstr("in b, "));
}

TEST(Fields, TheBaselinesKeepEachFieldsOwnBound)
{
    const ScratchFolder folder;
    const json run =
        Simulate("--sensor bme280 --rate 25 --baselines --gap 0.1 --time-limit 0.05 --repeatable "
                 "--field pressure --column p --bound steps:8=0 "
                 "--field temperature --column t --field humidity --column h --bound steps:128=0",
                 WriteWeather(folder, 20));
    EXPECT_EQ(FindBaseline(run, "drop-bits")["name"], "4, 0, 8 low bits dropped, fewer bytes");
    EXPECT_EQ(FindBaseline(run, "short-read")["fields"][0]["rmse"], 0);
    EXPECT_GT(FindBaseline(run, "short-read")["fields"][2]["rmse"], 0);
    EXPECT_GT(FindBaseline(run, "worst-case-table")["table_saving"], 0);
    for (const json& baseline : run["baselines"])
    {
        EXPECT_EQ(baseline["holds"], true) << baseline["id"];
        EXPECT_EQ(baseline["fields"][1]["rmse"], 0) << baseline["id"];
    }
}

TEST(Fields, ARunWithASensorSaysWhereEachColumnWent)
{
    const ScratchFolder folder;
    const auto file = WriteImu(folder, 5);
    ExpectRefusal(
        "simulate --sensor mpu6050 --rate 100 --column ax,ay,az,gx,gy,gz --scale 100 --max-rmse 9",
        "--field",
        file);
    const ProcessResult two = RunVdb("simulate --rate 100 " + IMU, file);
    EXPECT_THAT(two.out, HasSubstr("az as accelerometer; gx, gy, gz as gyroscope"));
    EXPECT_THAT(two.out, HasSubstr("also covers temperature"));
    EXPECT_THAT(two.err, Not(HasSubstr("warning")));
}

TEST(Fields, OneFileTakesTheirTablesFromSolveToCheckAndSimulate)
{
    const ScratchFolder folder;
    std::vector<std::string> files = WriteImu(folder, 20);
    const json direct = Simulate("--rate 100 --termination switch " + IMU, files);
    const std::string path = folder.GetPath("tables.json");
    files.insert(files.end(), {"-o", path});
    EXPECT_THAT(RunVdb("solve --termination switch " + IMU, files).out,
                HasSubstr("Field gyroscope"));

    const json checked = json::parse(RunVdb("check --json", {path}).out);
    EXPECT_EQ(checked["holds"], true);
    EXPECT_EQ(checked["fields"][1]["name"], "gyroscope");
    const ProcessResult tighter =
        RunVdb("check --json --field accelerometer --field gyroscope --max-rmse 1", {path});
    EXPECT_EQ(tighter.status, 1);
    EXPECT_EQ(json::parse(tighter.out)["fields"][0]["holds"], true);

    const json again = Simulate(
        "--rate 100 --sensor mpu6050 --field accelerometer --column ax,ay,az --scale 16384 "
        "--field gyroscope --column gx,gy,gz --scale 131",
        {files[0], files[1], path});
    EXPECT_EQ(again["proved"], true);
    EXPECT_EQ(again["columns"], direct["columns"]);
    ExpectRefusal("simulate", "give each its columns", {files[0], files[1], path});
    EXPECT_THAT(RunVdb("validate --trials 99", {path}).out, HasSubstr("Field gyroscope"));
}

TEST(Fields, EachIsExportedUnderItsOwnPrefix)
{
    const ScratchFolder folder;
    const std::string tables = GetSourcePath("test/tables/fields-version-1.json");
    RunVdb("export --format c --prefix bme", {tables, "-o", folder.GetPath("tables.h")});
    const std::string program = folder.Write(
        "main.c",
        "#include \"tables.h\"\n"
        "typedef char widths[BME_PRESSURE_BITS == 20 && BME_HUMIDITY_BITS == 16 ? 1 : -1];\n");
    const ProcessResult compiled = RunProcess({"cc", "-std=c99", "-fsyntax-only", program});
    EXPECT_EQ(compiled.status, 0) << compiled.err;
    ExpectRefusal("export --format smt2", "give one --field", {tables});
}

TEST(Fields, TheSampleFileOpensWithItsProofs)
{
    const std::string path = GetSourcePath("test/tables/fields-version-1.json");
    const VdbFieldTables tables = VdbLoadFieldTables(path);
    ASSERT_EQ(tables.size(), 2U);
    EXPECT_EQ(tables[0].field, "pressure");
    EXPECT_EQ(tables[0].table.GetFormat().GetBits(), 20U);
    EXPECT_EQ(VdbFindTable(tables, "humidity")->GetProblem().maxRmse, 5);
    EXPECT_TRUE(tables[0].table.GetProof() && tables[1].table.GetProof());

    const ScratchFolder folder;
    VdbSaveFieldTables(tables, folder.GetPath("again.json"));
    EXPECT_EQ(ReadBytes(folder.GetPath("again.json")), ReadBytes(path));
    const auto load = [&](const std::string& from, const std::string& to) {
        std::string text = ReadBytes(path);
        text.replace(text.find(from), from.size(), to);
        return [file = folder.Write("edited.json", text)] { VdbLoadFieldTables(file); };
    };
    EXPECT_THAT(load("\"version\": 1", "\"version\": 2"), FailsWith("update vdb"));
    EXPECT_THAT(load("humidity", "pressure"), FailsWith("fields[1].name"));
    EXPECT_THAT(load("\"bits\": 16", "\"bits\": 15"), FailsWith("field 'humidity'"));
}

TEST(Fields, ASweepVariesOneOfThem)
{
    const ScratchFolder folder;
    const ProcessResult result = RunVdb(
        "sweep --bits 4 --source uniform --samples 200 --field a --bound steps:0=0 --field b "
        "--vary b.max-rmse=0 --vary b.max-rmse=3 --json -o",
        {folder.GetPath("s.csv")});
    ASSERT_EQ(result.status, 0) << result.err;
    const json points = json::parse(result.out)["points"];
    EXPECT_EQ(points[0]["rmse"]["mean"], 0);
    EXPECT_EQ(points[1]["rmse"]["mean"],
              Simulate("--bits 4 --source uniform --samples 200 --field a --bound steps:0=0 "
                       "--field b --max-rmse 3")["rmse"]);
    EXPECT_GT(points[1]["rmse"]["mean"], 0);
    ExpectRefusal("sweep --field a --vary c.max-rmse=1 -o /dev/null", "no --field 'c'");
    ExpectRefusal("sweep --field a --vary a.rate=1 -o /dev/null", "for the whole sample");
    ExpectRefusal("sweep --field a --max-rmse 2 --vary max-rmse=1 -o /dev/null", "a.max-rmse");
}

TEST(Fields, WhatCannotBeHonouredIsRefused)
{
    const ScratchFolder folder;
    const std::string imu = "simulate --rate 100 --sensor mpu6050 --max-rmse 9 --scale 99 --field ";
    ExpectRefusal(imu + "gyro --column gx",
                  "accelerometer, temperature, gyroscope",
                  WriteImu(folder, 3));
    ExpectRefusal(imu + "accelerometer --column ax --field gyroscope --column gx",
                  "has 3 words, not 1",
                  WriteImu(folder, 3));
    ExpectRefusal("simulate --max-rmse 9 --field a --field a", "a name of its own");
    ExpectRefusal("simulate --field a --field b", "--bound is missing");
    ExpectRefusal("simulate --max-rmse 9 --field a --rate 1 --field b --rate 2",
                  "--rate is for the whole sample");
    ExpectRefusal("simulate --max-rmse 9 --field a --polarity symmetric --field b",
                  "one --polarity");
    ExpectRefusal("simulate --max-rmse 9 --bits 8 --source - --field a --field b",
                  "save it to a file");
}

TEST(InUnits, ScalesEachBoundExactlyOrTowardsTheStricter)
{
    const auto solve = [](const std::string& options) {
        const ProcessResult result = RunVdb("solve --bits 2 --json --in-units " + options);
        EXPECT_EQ(result.status, 0) << result.err;
        return json::parse(result.out)["problem"];
    };
    EXPECT_EQ(solve("--scale 1600 --bound power:0.04,2")["bound"], "next:power:64,2");
    EXPECT_EQ(solve("--scale -20/3 --bound exp:0.1")["bound"], "next:exp:0.66666666666");
    EXPECT_EQ(solve("--scale 3 --bound reciprocal")["bound"], "next:power:3,1");
    // As doubles, 0.29 times 100 is just below 29.
    const json steps =
        solve("--scale 100 --bound steps:0.011=0.5,0.019=0.4,0.29=0 --safety steps:0.025=0.1");
    EXPECT_EQ(steps["bound"], "steps:1=0.4,29=0");
    EXPECT_EQ(steps["safety"], "steps:2=0.1");
    EXPECT_EQ(solve("--scale 131 --max-rmse 0.03")["max_rmse"], 3.93);

    const ScratchFolder folder;
    const ProcessResult file = RunVdb("solve --bits 2 --json --in-units --scale 10 --bound",
                                      {"file:" + folder.Write("b.csv", "m,F\n0,0.5\n0.25,0.1\n")});
    EXPECT_EQ(json::parse(file.out)["problem"]["bound"], "steps:0=0.5,2=0.1");
    ExpectRefusal("solve --bits 2 --in-units --scale 10 --bound steps:0.11=0.1,0.12=0.5", "fall");
}

TEST(InUnits, ABoundInCountsThatAllowsNoErrorGetsAWarning)
{
    const ScratchFolder folder;
    const auto file = WriteImu(folder, 5);
    const std::string options = "simulate --rate 100 --bits 16 --signed --column ax --scale 16384 ";
    for (const char* bound : {"--max-rmse 0.004", "--bound power:0.004,2"})
    {
        EXPECT_THAT(RunVdb(options + bound, file).err, HasSubstr("--in-units takes it"));
        const ProcessResult meant = RunVdb(options + bound + " --in-units", file);
        EXPECT_THAT(meant.err, Not(HasSubstr("warning")));
        EXPECT_THAT(meant.out, HasSubstr("In the file's units: RMSE"));
    }
}

} // namespace ns3::vdb
