// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include "ns3/vdb-trace.h"

#include <filesystem>

/// @file
/// The command's outputs and signals, as a shell hands them over.

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using testing::UnorderedElementsAre;

const std::string SOLVE = "vdb solve --bits 4 --bound exp:2 ";
const std::string SIMULATE = "vdb simulate --bits 4 --bound exp:2 --source w.txt --rate 100 ";
const std::string SWEEP = "vdb sweep --bits 4 --vary bound=exp:2 --source w.txt --rate 100 ";
const std::string PACK = "vdb pack --bits 4 --source w.txt --payload-bytes 7 ";

class Streams : public testing::Test
{
  protected:
    Streams()
    {
        m_folder.Write("w.txt", "3\n14\n9\n6\n");
    }

    /// Runs a script in the scratch folder. A script that hangs is ended, and gives status 124.
    ProcessResult Shell(const std::string& script) const
    {
        const std::string start = R"(set -o pipefail; PATH=$0:$PATH; cd "$1" || exit; )";
        return RunProcess(
            {"timeout", "500", "bash", "-c", start + script, GetBuildPath(""), m_folder.GetPath()});
    }

    /// The standard output of a script that must succeed.
    std::string Succeed(const std::string& script) const
    {
        const ProcessResult result = Shell(script);
        EXPECT_EQ(result.status, 0) << script << '\n' << result.err;
        return result.out;
    }

    /// The message of a script that must be refused.
    std::string GetRefusal(const std::string& script) const
    {
        const ProcessResult result = Shell(script);
        EXPECT_EQ(result.status, 2) << script << '\n' << result.err;
        return result.err;
    }

    std::string Read(const std::string& name) const
    {
        return ReadBytes(m_folder.GetPath(name));
    }

    std::vector<std::string> ListFiles() const
    {
        return Split(Trim(Succeed("ls -A")), '\n');
    }

    ScratchFolder m_folder;
};

/// A command line that ends in an output option.
class EachOutput : public Streams, public testing::WithParamInterface<std::string>
{
};

TEST_P(EachOutput, GivesAStreamTheBytesThatAFileGets)
{
    const std::string command = GetParam() + ' ';
    const std::string report = Succeed(command + "file.svg && rm -f *.journal");
    const std::string bytes = Read("file.svg");

    const ProcessResult dash = Shell(command + "-");
    EXPECT_EQ(dash.status, 0);
    EXPECT_EQ(dash.out, bytes);
    EXPECT_THAT(dash.err, HasSubstr(report));

    Succeed(command + "/dev/stdout > out");
    EXPECT_EQ(Read("out"), bytes);
    Succeed("echo earlier > out; " + command + "/dev/fd/1 >> out");
    EXPECT_EQ(Read("out"), "earlier\n" + bytes);

    EXPECT_EQ(Succeed("mkfifo pipe.svg; cat pipe.svg > out & " + command + "pipe.svg && wait"),
              report);
    EXPECT_EQ(Read("out"), bytes);
    EXPECT_THAT(ListFiles(), UnorderedElementsAre("w.txt", "file.svg", "out", "pipe.svg"));
}

TEST_P(EachOutput, ReportsAFullDiskAndKeepsAReadOnlyFile)
{
    const std::string command = GetParam() + ' ';
    EXPECT_THAT(GetRefusal(command + "/dev/full"), HasSubstr("/dev/full: No space left"));
    EXPECT_THAT(GetRefusal("echo kept > a.svg; chmod a-w a.svg; " + command + "a.svg"),
                HasSubstr("a.svg: it is read-only"));
    EXPECT_EQ(Read("a.svg"), "kept\n");
    EXPECT_THAT(ListFiles(), UnorderedElementsAre("w.txt", "a.svg"));
}

INSTANTIATE_TEST_SUITE_P(,
                         EachOutput,
                         testing::Values(SOLVE + "-o",
                                         "vdb export --bits 3 --bound exp:2 --format c -o",
                                         SIMULATE + "--received",
                                         SIMULATE + "--vcd",
                                         SIMULATE + "--pcap",
                                         SIMULATE + "--plot",
                                         PACK + "-o",
                                         SWEEP + "-o",
                                         SWEEP + "-o /dev/null --plot"),
                         [](const auto& info) {
                             const auto words = Split(info.param, ' ');
                             return words[1] + '_' + Split(words.back(), '-').back();
                         });

TEST_F(Streams, AnOutputThatIsAlsoRedirectedIsNotWrittenOver)
{
    const std::string table = Succeed(SOLVE + "-o -");
    EXPECT_EQ(Succeed(SOLVE + "-o - --json"), table);
    EXPECT_EQ(Succeed(SOLVE + "-o /dev/fd/3 3>&1"), table);
    Succeed(SOLVE + "-o out > out");
    EXPECT_EQ(Read("out"), table);
    EXPECT_THAT(Succeed(SOLVE + "-o /dev/stderr 2>> out"), StartsWith("Table"));
    EXPECT_EQ(Read("out"), table + table);
}

TEST_F(Streams, WiresharkReadsAPcapFromAPipe)
{
    if (!IsInstalled("tshark"))
    {
        GTEST_SKIP() << "tshark is not installed";
    }
    // Each of the four reads is two messages: the register's number, and the word.
    EXPECT_EQ(Succeed(SIMULATE + "--pcap - | tshark -r - -T fields -e i2c.addr | uniq -c | xargs"),
              "8 0x48\n");
}

TEST_F(Streams, AClosedDescriptorIsNoWayIntoAnotherOutput)
{
    EXPECT_THAT(GetRefusal(SIMULATE + "--received a.csv --vcd /dev/fd/3 3>&-"),
                HasSubstr("/dev/fd/3: it is not open for writing"));
    EXPECT_THAT(GetRefusal(SOLVE + "-o - >&-"), HasSubstr("standard output"));
    Succeed(SIMULATE + "--received a.csv && " + SWEEP + "-o b.csv 2>&-");
    Succeed(SIMULATE + "--received c.csv 2>&-");
    EXPECT_EQ(Read("c.csv"), Read("a.csv"));
    EXPECT_THAT(Read("b.csv.journal"), Not(HasSubstr("Finished")));
}

TEST_F(Streams, AClosedPipeEndsTheRunAndLeavesNoFile)
{
    const std::string longRun = SIMULATE + "--samples 20000 --received a.csv --vcd ";
    const ProcessResult piped = Shell("env --default-signal=PIPE " + longRun + "- | head -c 1");
    EXPECT_EQ(piped.status, 141);
    EXPECT_THAT(GetRefusal(longRun + ">(head -c 1)"), HasSubstr("Broken pipe"));
    EXPECT_THAT(ListFiles(), UnorderedElementsAre("w.txt"));
}

TEST_F(Streams, AFigureNeedsNoRoomForTemporaryFiles)
{
    const std::string figure = Succeed(SIMULATE + "--plot -");
    const std::string limited = "ulimit -f 16; trap '' XFSZ; " + SIMULATE;
    ASSERT_GT(figure.size(), 16 * 1024);
    EXPECT_EQ(Succeed(limited + "--plot -"), figure);
    EXPECT_THAT(GetRefusal(limited + "--plot a.svg"), HasSubstr("a.svg: File too large"));
    EXPECT_THAT(ListFiles(), UnorderedElementsAre("w.txt"));
}

TEST_F(Streams, NoOutputReplacesAnInputUnderAnyName)
{
    const std::string content = "0,0.5\n1,0\n";
    m_folder.Write("c.csv", content);
    Succeed("ln -s c.csv soft; ln c.csv hard");
    for (const std::string& script : std::vector<std::string>{
             "vdb solve --bits 4 --bound ' file:c.csv' -o c.csv",
             "vdb solve --bits 4 --bound 'file:c.csv ' -o ./c.csv",
             SOLVE + "--safety file:soft -o c.csv",
             SOLVE + "--curve c.csv -o soft",
             SOLVE + "--source c.csv --source w.txt -o hard",
             SOLVE + "--source - -o c.csv < c.csv",
             SOLVE + "--source c.csv -o - >> c.csv",
             SIMULATE + "--sensor c.csv:x --vcd c.csv",
             SIMULATE + "--table c.csv --pcap c.csv",
             SWEEP + "--vary curve=c.csv -o c.csv",
             SWEEP + "--vary 'safety= file:c.csv' -o /dev/null --plot - >> c.csv"})
    {
        EXPECT_THAT(GetRefusal(script), HasSubstr("which is an input")) << script;
        EXPECT_EQ(Read("c.csv"), content) << script;
    }
    Succeed("cat w.txt | " + SOLVE + "--guarantee source --source - -o -");
    Succeed(SOLVE + "--guarantee source --source uniform -o uniform");
}

TEST_F(Streams, TwoOutputsCannotShareAPlace)
{
    Succeed("ln -s new link; mkfifo pipe");
    for (const char* outputs : {"--vcd - --received /dev/stdout",
                                "--vcd - --received - > /dev/null",
                                "--vcd link --received new",
                                "--vcd pipe --received pipe"})
    {
        EXPECT_THAT(GetRefusal(SIMULATE + outputs), HasSubstr("which is an output")) << outputs;
    }
    Succeed(SIMULATE + "--vcd /dev/null --received /dev/null");
}

/// Starts a search that could not end for a long time, and sends it SIGINT when it has used 0.3 s
/// of the processor. With `terminates`, it gets SIGTERM if it goes on for 0.3 s more.
std::string
InterruptSearch(const std::string& launcher, bool terminates)
{
    return launcher + R"( vdb solve --bits 16 --bound exp:999 --gap 0 --time-limit 400 -o t.json &
        await() {
            while ticks=$(cut -d' ' -f14 /proc/$!/stat) && ((ticks < $1)); do sleep 0.05; done
            [[ $ticks ]]
        }
        await 30 && kill -INT $!)" +
           (terminates ? " && await $((ticks + 30)) && kill $!" : "") + "; wait $!";
}

TEST(Messages, OnlyASettingIsSpelledAsItsFlag)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("VdbTraceOptions::firstRow.csv", "1\n2\n");
    EXPECT_EQ(RunVdb("words --bits 8 --first-row 9 --source", {path}).err,
              "vdb: " + path + " ends before line 9, which --first-row names\n");
    VdbTraceOptions options;
    options.firstRow = 9;
    const auto isAboutIt = testing::Property(&VdbError::GetSetting, "VdbTraceOptions::firstRow");
    EXPECT_THAT([&] { VdbTrace::Read(path, {}, options); },
                testing::AllOf(testing::Throws<VdbError>(isAboutIt),
                               FailsWith("which VdbTraceOptions::firstRow names")));
}

TEST_F(Streams, CtrlCKeepsTheTableAndSaysSo)
{
    const ProcessResult result = Shell(InterruptSearch("env --default-signal=INT", false));
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.err, HasSubstr("warning: the search was interrupted"));
    Succeed("vdb check t.json");
}

TEST_F(Streams, AnIgnoredSigintStaysIgnored)
{
    EXPECT_EQ(Shell(InterruptSearch("", true)).status, 128 + 15);
    EXPECT_THAT(ListFiles(), UnorderedElementsAre("w.txt"));
}

} // namespace

} // namespace ns3::vdb
