// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <random>

namespace ns3::vdb
{

namespace
{

using nlohmann::json;
using testing::HasSubstr;
using Lines = std::vector<std::string>;

const std::string WORDS = " --column x,y --bits 12 --signed";
const std::string LOSSLESS = "unpack --words 2 --bits 12 --signed";

Lines
ToLines(const std::string& text)
{
    return Split(Trim(text), '\n');
}

class Pack : public testing::Test
{
  protected:
    Pack()
    {
        std::mt19937 random(1);
        std::string text = "x,y\n";
        for (int i = 0; i < 600; ++i)
        {
            m_rows.push_back(Concat(std::lround(900 * std::sin(i / 20.0)), ',', random() % 64));
            text += m_rows.back() + '\n';
        }
        m_trace = m_folder.Write("trace.csv", text);
    }

    /// The payloads of the trace, with the report in m_report.
    Lines Run(const std::string& options)
    {
        const auto result = RunVdb("pack --json -o - " + options, {"--source", m_trace});
        EXPECT_EQ(result.status, 0) << result.err;
        m_report = json::parse(result.err.substr(result.err.find("{\n")));
        return ToLines(result.out);
    }

    /// The rows of samples, with the report in m_report.
    Lines Unpack(const std::string& options, const Lines& payloads, int status = 0)
    {
        const auto result = RunVdb(options + " --json", {}, Join(payloads, "\n"));
        EXPECT_EQ(result.status, status) << result.err;
        m_report = json::parse(result.err.substr(result.err.find("{\n")));
        const Lines lines = ToLines(result.out);
        return {lines.begin() + 1, lines.end()};
    }

    /// The trace's rows, numbered from there.
    Lines Number(int64_t first) const
    {
        Lines rows;
        for (const std::string& row : m_rows)
        {
            rows.push_back(Concat(first++, ',', row));
        }
        return rows;
    }

    /// What a shell script prints.
    std::string Shell(const std::string& script, const std::string& input = "") const
    {
        const std::string start = R"(PATH=$0:$PATH; cd "$1" || exit; )";
        const auto result = RunProcess(
            {"timeout", "300", "bash", "-c", start + script, GetBuildPath(""), m_folder.GetPath()},
            input);
        EXPECT_EQ(result.status, 0) << script << '\n' << result.err;
        return result.out;
    }

    ScratchFolder m_folder;
    Lines m_rows;
    std::string m_trace;
    json m_report;
};

TEST_F(Pack, WithNoBoundGivesBackTheTrace)
{
    const Lines payloads = Run("--payload-bytes 30 --first-number 7" + WORDS);
    EXPECT_EQ(m_report["payloads"], payloads.size());
    EXPECT_EQ(m_report["samples"], 600);
    EXPECT_EQ(m_report["bits_per_word"], 4.0 * Join(payloads, "").size() / 1200);
    EXPECT_EQ(m_report["baselines"][0]["payloads"], 60) << "ten bare samples of 24 bits fit";
    EXPECT_THAT(payloads, testing::Each(testing::SizeIs(testing::Le(60))));
    EXPECT_EQ(Unpack(LOSSLESS, payloads), Number(7));
}

TEST_F(Pack, ReportsTheErrorsThatUnpackDelivers)
{
    const std::string table = m_folder.GetPath("t.json");
    ASSERT_EQ(
        RunVdb("solve --draws dithered --bound power:8,2 -o", {table, "--bits=12", "--signed"})
            .status,
        0);
    const Lines payloads = Run("--payload-bytes 30 --bound power:8,2" + WORDS);
    const json report = m_report;
    EXPECT_EQ(
        ToLines(Shell("vdb pack t.json --source trace.csv --column x,y --payload-bytes 30 -o -")),
        payloads);
    const std::string csv = Shell("vdb unpack t.json --words 2", Join(payloads, "\n"));
    EXPECT_EQ(Shell("cat > p.hex; vdb unpack t.json p.hex --words 2", Join(payloads, "\n")), csv);

    const Lines rows = ToLines(csv);
    ASSERT_EQ(rows.size(), 601);
    EXPECT_EQ(rows[0], "sample,word_1,word_2");
    double squares = 0;
    for (size_t i = 0; i < 1200; ++i)
    {
        squares += std::pow(std::stod(Split(rows[i / 2 + 1], ',')[i % 2 + 1]) -
                                std::stod(Split(m_rows[i / 2], ',')[i % 2]),
                            2);
    }
    EXPECT_GT(squares, 0);
    EXPECT_NEAR(report["rmse"], std::sqrt(squares / 1200), 1e-9);
    EXPECT_EQ(report["holds"], true);
    EXPECT_EQ(report["baselines"][2]["id"], "quantiser");
    Run("--payload-bytes 30" + WORDS);
    EXPECT_EQ(report["baselines"][1]["bits_per_word"], m_report["bits_per_word"]);
}

TEST_F(Pack, GivesEachFieldItsOwnTable)
{
    const Lines payloads = Run("--payload-bytes 30 --first-number 0 --field a --column x --bits 12 "
                               "--signed --bound steps:5=0 --field b --column y --bits 6");
    const Lines rows = Unpack("unpack --field a --words 1 --bits 12 --signed --bound steps:5=0 "
                              "--field b --words 1 --bits 6",
                              payloads);
    ASSERT_EQ(rows.size(), 600);
    int largest = 0;
    for (size_t i = 0; i < rows.size(); ++i)
    {
        const Lines sent = Split(m_rows[i], ',');
        largest =
            std::max(largest, std::abs(std::stoi(Split(rows[i], ',')[1]) - std::stoi(sent[0])));
        EXPECT_EQ(Split(rows[i], ',')[2], sent[1]);
    }
    EXPECT_EQ(largest, 5);
}

TEST_F(Pack, ReadsPayloadsAfterLossesAndOutOfOrderAcrossAWrap)
{
    Lines payloads = Run("--payload-bytes 30 --first-number 16777000" + WORDS);
    Lines expected = Number(16777000);
    size_t lost = 0;
    for (const size_t place : {30, 21, 20, 3})
    {
        const size_t count = Unpack(LOSSLESS, {payloads.at(place)}).size();
        const auto first = expected.begin() +
                           Unpack(LOSSLESS, {payloads.begin(), payloads.begin() + place}).size();
        expected.erase(first, first + count);
        payloads.erase(payloads.begin() + place);
        lost += count;
    }
    payloads.push_back(payloads[9]);
    std::shuffle(payloads.begin() + 1, payloads.end(), std::mt19937(2));
    Lines rows = Unpack(LOSSLESS, payloads);
    std::sort(rows.begin(), rows.end());
    EXPECT_EQ(rows, expected);
    EXPECT_EQ(m_report["gaps"], 3);
    EXPECT_EQ(m_report["missing_samples"], lost);
    EXPECT_EQ(m_report["duplicates"], 1);
}

TEST_F(Pack, KeepsTheSamplesOfANodeThatUsesItsNumbersAgain)
{
    const Lines before = Run("--payload-bytes 30 --first-number 0" + WORDS);
    const Lines after = Run("--payload-bytes 30 --first-number 0 --offset 1" + WORDS);
    EXPECT_EQ(Unpack(LOSSLESS, {Join(before, "\n"), Join(after, "\n")}, 1).size(), 1200);
    EXPECT_EQ(m_report["reused_numbers"], 600);
}

TEST_F(Pack, CountsNoMissingSamplesInTheJumpOfARestart)
{
    const Lines before = Run("--payload-bytes 30 --first-number 0" + WORDS);
    const Lines after = Run("--payload-bytes 30 --first-number 1600000" + WORDS);
    EXPECT_EQ(Unpack(LOSSLESS, {Join(before, "\n"), Join(after, "\n")}).size(), 1200);
    EXPECT_EQ(m_report["missing_samples"], 0);
    EXPECT_EQ(m_report["restarts_or_outages"], 1);
}

TEST_F(Pack, AndUnpackTakeTheSameBoundInUnits)
{
    const std::string bound = " --bound power:8,2 --in-units --scale 2";
    EXPECT_EQ(Unpack(LOSSLESS + bound, Run("--payload-bytes 30" + bound + WORDS)).size(), 600);
}

TEST_F(Pack, TakesTheRateOfItsFile)
{
    m_trace = m_folder.Write("timed.csv", "t,x,y\n0,1,2\n0.25,3,4\n");
    Run("--payload-bytes 30 --time-column t" + WORDS);
    EXPECT_EQ(m_report["payloads_per_s"], 2);
}

TEST_F(Pack, DoesNotGuessWhetherASensorsExactFieldIsSent)
{
    Shell("vdb solve --sensor mpu6050 --draws dithered --field accelerometer --max-rmse 9 "
          "--field gyroscope --max-rmse 4 -o t.json");
    const std::string command = "vdb export t.json --format c-codec --sensor mpu6050 ";
    EXPECT_THAT(Shell("! " + command + "2>&1"), HasSubstr("name all that are sent with --field"));
    EXPECT_THAT(Shell(command + "--field accelerometer --field temperature --field gyroscope"),
                testing::ContainsRegex("VDB_WORDS +7"));
}

TEST_F(Pack, DropsDuplicatesAfterALongRunAndARestartAtALowerNumber)
{
    const Lines after = Run("--payload-bytes 30 --first-number 0" + WORDS);
    m_trace = m_folder.Write("long.csv", "x,y\n" + Join(Lines(17000, "1,2"), "\n") + '\n');
    const Lines before = Run("--payload-bytes 8 --first-number 1000" + WORDS);
    ASSERT_EQ(before.size(), 17000) << "which is more than unpack remembers";
    const std::string again = Join(after, "\n");
    EXPECT_EQ(Unpack(LOSSLESS, {Join(before, "\n"), again, again}).size(), 17600);
    EXPECT_EQ(m_report["duplicates"], after.size());
}

TEST_F(Pack, ReadsWhatConsolesAndServersPrint)
{
    const std::string hex = Join(Run("--payload-bytes 29 --first-number 0" + WORDS), "\n") + '\n';
    const std::string base64 =
        R"(tr a-f A-F | while read -r l; do echo $l | basenc -d --base16 | base64 -w0; echo; done)";
    for (const std::string& filter : Lines{"tr a-f A-F",
                                           "sed 's/../& /g'",
                                           "sed 's/../ &/g; s/ 0/ /g; s/$/\\r/'",
                                           "sed 's/../0x&, /g'",
                                           "sed 's/../&\xC2\xA0/g; s/.*/\x1B[0;32m&\x1B[0m/'",
                                           "sed 's/../&:/g; s/:$//'",
                                           "sed 's/^/0x/; G'",
                                           "iconv -t UTF-16",
                                           base64,
                                           base64 + " | tr -d =",
                                           base64 + R"( | sed 's/.*/"&"/')"})
    {
        EXPECT_EQ(Unpack(LOSSLESS, {Shell(filter, hex)}), Number(0)) << filter;
    }
}

TEST_F(Pack, InventsNoSampleFromADamagedOrForeignLine)
{
    const Lines payloads = Run("--payload-bytes 30 --first-number 0" + WORDS);
    const Lines good = Unpack(LOSSLESS, {payloads[0]});
    Lines lines = {payloads[0],
                   "Booting",
                   payloads[1] + "00",
                   Run("--payload-bytes 30 --bound exp:4" + WORDS)[0]};
    for (size_t i = 1; i < payloads[1].size(); ++i)
    {
        lines.push_back(payloads[1].substr(0, i));
        lines.emplace_back(payloads[1])[i] = payloads[1][i] == '0' ? '1' : '0';
    }
    EXPECT_EQ(Unpack(LOSSLESS, lines, 1), good);
    EXPECT_EQ(m_report["failed_checks"], lines.size() - 1);

    const auto wrong =
        RunVdb("unpack --words 3 -o", {m_folder.GetPath("a.csv"), "--bits=12"}, payloads[0]);
    EXPECT_EQ(wrong.status, 2);
    EXPECT_THAT(wrong.err, HasSubstr("line 1 fails its check"));
    EXPECT_EQ(Shell("ls"), "trace.csv\n");
}

TEST_F(Pack, AnswersEachLineOfALivePipeAndKeepsItsFileAtCtrlC)
{
    const Lines payloads = Run("--payload-bytes 30 --first-number 0" + WORDS);
    const std::string start = "mkfifo in out; env --default-signal=INT vdb " + LOSSLESS;
    EXPECT_EQ(Shell(Concat(start,
                           " <in >out & exec 3>in; echo ",
                           payloads[0],
                           " >&3; head -2 out; rm in out")),
              "sample,word_1,word_2\n" + Number(0)[0] + '\n');
    EXPECT_EQ(Shell(Concat(start,
                           " -o a.csv <in >/dev/null 2>out & exec 3>in 4<out; printf '",
                           payloads[0]) +
                    "\\nbad\\n' >&3; read -r <&4; kill -INT $!; wait; sed -n 2p a.csv"),
              Number(0)[0] + '\n');
}

TEST_F(Pack, StreamsTenTimesTheSamplesInTheSameMemory)
{
    // Both stand in one pipe. Holding the later rows' words would take each over 8 MB more.
    const Lines peaksKb = ToLines(Shell(R"sh(
        export ASAN_OPTIONS=quarantine_size_mb=0:thread_local_quarantine_size_kb=0
        mkfifo in between
        vdb pack --source - --column 1,2 --bits 12 --signed --payload-bytes 200 -o - <in >between &
        pack=$!
        vdb unpack --words 2 --bits 12 --signed <between >out &
        exec 3>in
        for rounds in 100 900; do
            yes "$(tail -n +2 trace.csv)" | head -n $((600 * rounds)) >&3
            grep -h VmHWM /proc/{$pack,$!}/status | tr -dc '0-9\n'
        done
        exec 3>&-; wait; wc -l <out)sh"));
    ASSERT_EQ(peaksKb.size(), 5);
    EXPECT_LT(std::stoi(peaksKb[2]) - std::stoi(peaksKb[0]), 3000);
    EXPECT_LT(std::stoi(peaksKb[3]) - std::stoi(peaksKb[1]), 3000);
    EXPECT_EQ(peaksKb[4], "600001");
}

TEST_F(Pack, RefusesWhatItCannotDo)
{
    for (const auto& [options, cause] : std::vector<std::pair<std::string, std::string>>{
             {"7", "one sample can take 8"},
             {"30 --shift 1", "--shift acts only"},
             {"30 --words 3", "gives 2 columns for 3 words"},
             {"30 --seed 2 --first-number 3", "--seed only chooses"},
             {"30 --trim 0", "--trim needs --bound"},
             {"30 --bound exp:4 --draws independent", "nested"}})
    {
        const auto result =
            RunVdb(Concat("pack", WORDS, " --payload-bytes ", options), {"--source", m_trace});
        EXPECT_EQ(result.status, 2) << options;
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
    EXPECT_THAT(RunVdb("unpack --bits 8").err, HasSubstr("--words is missing"));
}

TEST_F(Pack, FitsAtLeast28SamplesOfWisdmWhere8BareOnesFit)
{
    SKIP_WITHOUT_DATA();
    m_trace = GetDataPath("traces/data_1600_accel_phone.txt");
    Run("--column 4,5,6 --bits 16 --signed --scale 1600 --rate 400 --bound power:64,2 "
        "--payload-bytes 51");
    const double samples = m_report["samples"];
    EXPECT_GE(samples / m_report["payloads"].get<double>(), 28);
    EXPECT_EQ(m_report["baselines"][0]["payloads"], std::ceil(samples / 8));
}

} // namespace

} // namespace ns3::vdb
