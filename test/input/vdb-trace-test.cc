// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "model/columns/vdb-number-pairs.h"
#include "model/columns/vdb-text-input.h"
#include "vdb-test-support.h"

#include "ns3/vdb-trace.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

ProcessResult
ReadWords(const std::string& bytes, const std::string& options)
{
    return RunVdb("words --source - --bits 24 --signed " + options, {}, bytes);
}

/// The words, with a space after each.
std::string
GetWords(const std::string& bytes, const std::string& options = "")
{
    auto result = ReadWords(bytes, options);
    std::replace(result.out.begin(), result.out.end(), '\n', ' ');
    return result.status == 0 ? result.out : result.err;
}

/// The message of a refusal, which must have printed no word.
std::string
GetRefusal(const std::string& bytes, const std::string& options = "")
{
    const auto result = ReadWords(bytes, options);
    return result.status == 2 && result.out.empty() ? result.err : "accepted: " + result.out;
}

std::string
Repeat(const std::string& text, size_t times)
{
    return Join(std::vector(times, text), "");
}

TEST(AmbiguousFiles, ThousandsOrDecimals)
{
    EXPECT_THAT(GetRefusal("t;x\n1;1,234\n", "--column x"),
                HasSubstr("line 2: '1,234' may be 1234 or 1.234; give --decimal"));
    EXPECT_EQ(GetWords("t;x\n1;1,234\n", "--column x --decimal point"), "1234 ");
    EXPECT_EQ(GetWords("t;x\n1;1,234\n", "--column x --decimal comma --scale 10"), "12 ");
    EXPECT_EQ(GetWords("t;x\n0,5;1.234\n", "--column x"), "1234 ");
    EXPECT_THAT(GetRefusal("t;x\n1;1.234\n", "--column x"), HasSubstr("may be 1.234 or 1234"));
    EXPECT_THAT(GetRefusal("987\n1.011\n"), HasSubstr("line 2: '1.011' may be"));
    EXPECT_EQ(GetWords("1.234\n9.810\n", "--scale 100"), "123 981 ");
    EXPECT_THAT(GetRefusal("1,234\n", "--separator none --skip-bad-rows"), HasSubstr("may be"));
}

TEST(AmbiguousFiles, MarkChangesAfterTheLinesExamined)
{
    EXPECT_THAT(GetRefusal(Repeat("1.5\n", 3000) + "2,5\n"),
                HasSubstr("line 3001: column 1 has '2,5', but the file's decimal mark is a point"));
}

TEST(AmbiguousFiles, OneColumnWithCommas)
{
    EXPECT_THAT(GetRefusal("21,5\n20,25\n"),
                HasSubstr("line 1: '21,5' may be one number or several"));
    EXPECT_EQ(GetWords("21,5\n20,25\n", "--decimal comma --scale 4"), "86 81 ");
    EXPECT_EQ(GetWords("temp\n21,5\n20,25\n19\n", "--scale 4"), "86 81 76 ");
    EXPECT_EQ(GetWords("temp\n20,5\n21,25\n", "--column temp --scale 4"), "82 85 ");
    EXPECT_EQ(GetWords("21,5\n20,25\n", "--column 2"), "5 25 ");
    EXPECT_EQ(GetWords("a,b\n21,5\n20,25\n", "--column a"), "21 20 ");
    EXPECT_THAT(ReadWords("21,5\n20,25\n", "--column 1").err,
                HasSubstr("--decimal comma reads one"));
    EXPECT_THAT(GetRefusal("21,5\n20,05\n", "--column 1"), HasSubstr("one number or several"));
    EXPECT_THAT(GetRefusal("x\n1,50\n2,70\n", "--column x"), HasSubstr("one number or several"));
    EXPECT_EQ(GetWords("x\n1,50\n2,70\n", "--column x --separator comma"), "50 70 ");
}

TEST(AmbiguousFiles, HeaderOfNumbers)
{
    const std::string spectrum = "time,400,500\n0.1,7,8\n0.2,9,10\n";
    EXPECT_THAT(GetRefusal(spectrum, "--column 2"),
                HasSubstr("line 1: 'time,400,500' may be data"));
    EXPECT_EQ(GetWords(spectrum, "--column 2 --first-row 2"), "7 9 ");
    EXPECT_EQ(GetWords(spectrum, "--column \"500\""), "8 10 ");
    EXPECT_THAT(GetRefusal(",0,1\n0,7,8\n1,9,10\n", "--column 2"), HasSubstr("--first-row"));
    EXPECT_THAT(ReadWords("0,1\n7,8\n", "--column 2").err, HasSubstr("'0,1' is read as data"));
    EXPECT_THAT(GetRefusal("1;2\n3;4\nx;y\n5;6\n", "--column x"),
                HasSubstr("line 1: '1;2' may be data"));
}

TEST(AmbiguousFiles, Columns)
{
    EXPECT_THAT(GetRefusal("x,x\n1,2\n", "--column x"),
                HasSubstr("columns 1 and 2 are both named"));
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column z"),
                HasSubstr("no column 'z': line 1 names 'x', 'y'"));
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column 3"), HasSubstr("no column 3, only 2"));
    EXPECT_THAT(GetRefusal("Axis,x\nx,y\n1,2\n", "--column x"),
                HasSubstr("other columns than on line 1"));
    EXPECT_EQ(GetWords("x\nx,y\n1,7\n2,8\n", "--column x"), "1 2 ");
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column 0"), HasSubstr("--column"));
    EXPECT_THAT(GetRefusal("x,y\n1,2\n"), HasSubstr("choose with --column"));
    EXPECT_THAT(GetRefusal("t,x\n1,2V\n2,3V\n"), HasSubstr("choose with --column"));
    EXPECT_THAT(GetRefusal("t,x\n0.5,1,234.5\n1.5,2,345.5\n", "--column x"),
                HasSubstr("2 names for 3 columns"));
    EXPECT_THAT(ReadWords("n,x\n1,5,\n2,6,\n", "--column x").err,
                HasSubstr("if column 1 names the rows"));
    EXPECT_EQ(GetWords("10:00:01,walk,5\n10:00:02,run,6\n"), "5 6 ");
}

TEST(BadRows, AreRefusedWhereverTheyStand)
{
    for (const std::string bad : {"NaN", "-inf", "#N/A", "1e999", "12x4", "1.2.3", "0x1F", "\"\""})
    {
        EXPECT_THAT(GetRefusal(bad + "\n1\n2\n"), HasSubstr("line 1: column 1")) << bad;
        EXPECT_THAT(GetRefusal("x\n" + bad + "\n1\n2\n"), HasSubstr("line 2: column 1")) << bad;
        EXPECT_THAT(GetRefusal("1\n2\n" + bad), HasSubstr("line 3: column 1")) << bad;
    }
    EXPECT_THAT(GetRefusal("t,x,y\n0,ERR,ERR\n1,2,3\n", "--column 2"), HasSubstr("line 2"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n1,\n", "--column x"),
                HasSubstr("line 3: column 'x' is empty"));
    EXPECT_THAT(GetRefusal("1\n2\n3\0\0\0"
                           "4\n"s),
                HasSubstr("line 3"));
    EXPECT_THAT(GetRefusal("x,y\n1,2\ny,x\n3,4\n", "--column x"), HasSubstr("line 3"));
    EXPECT_THAT(GetRefusal("t=21\nh=40\nt=22\n"), HasSubstr("line 2: column 1 has 'h=40'"));
}

TEST(BadRows, RaggedOnesToo)
{
    const std::string cut = "2 3 END\nSTART 1 2 3 END\nSTART 4 5 6 END\nSTART 7 8";
    EXPECT_THAT(GetRefusal(cut, "--column 2"), HasSubstr("line 1"));
    EXPECT_THAT(GetRefusal(cut, "--column 2 --first-row 2"),
                HasSubstr("line 4: 'START 7 8' has 3 cells where other rows have 5"));
    EXPECT_EQ(GetWords(cut, "--column 2 --first-row 2 --ragged"), "1 4 7 ");
    EXPECT_THAT(GetRefusal("t,x\n0,1\n1,2,5\n2,3\n", "--column x"), HasSubstr("line 3"));
}

TEST(BadRows, AreCountedWhenSkipped)
{
    const auto result = ReadWords("t,x\n0,1\n1,NaN\n2\n3,4\n", "--column x --skip-bad-rows");
    EXPECT_EQ(result.out, "1\n4\n");
    EXPECT_THAT(result.err, HasSubstr("2 bad rows (the first on line 3)"));
    EXPECT_THAT(GetRefusal("t,x\n0,a\n", "--column x --skip-bad-rows"),
                HasSubstr("no row that can be read"));
}

TEST(Range, TheSuggestedOptionsWork)
{
    for (const std::string format : {"--bits 8", "--bits 8 --signed", "--bits 32 --offset 5e9"})
    {
        for (const std::string bytes : {"1\n300.5\n9000\n", "1\n-300.5\n9000\n"})
        {
            const std::string command = "words --source - " + format;
            const std::string message = RunVdb(command, {}, bytes).err;
            ASSERT_THAT(message, HasSubstr("fits with --scale"));
            const size_t start = message.find("--scale");
            const std::string advice = message.substr(start, message.find(';', start) - start);
            EXPECT_EQ(RunVdb(Concat(command, ' ', advice), {}, bytes).status, 0) << message;
        }
    }
    EXPECT_THAT(GetRefusal("1\n1e7\n", "--scale 2"),
                HasSubstr("line 2: 1e+07 in column 1 becomes 2e+07"));
}

TEST(Range, ClippingIsCounted)
{
    const auto result = RunVdb("words --source - --bits 8 --clip", {}, "-1\n255.4\n1e300\n");
    EXPECT_EQ(result.out, "0\n255\n255\n");
    EXPECT_THAT(result.err, HasSubstr("2 clipped"));
}

TEST(Limits, FilesThatAreNotTraces)
{
    EXPECT_THAT(GetRefusal(""), HasSubstr("is empty"));
    EXPECT_THAT(GetRefusal("x,y\n"), HasSubstr("no rows of numbers"));
    EXPECT_THAT(GetRefusal("PK\x03\x04 sheet"), HasSubstr("workbook"));
    EXPECT_THAT(GetRefusal(Repeat("1\x02\x03\n", 50)), HasSubstr("binary file"));
    EXPECT_THAT(RunVdb("words --bits 8 --source /").err, HasSubstr("cannot read /"));
}

TEST(Limits, TheLongestLineIsRead)
{
    const std::string longest = Repeat("1,", MOST_LINE_BYTES / 2 - 1) + "42";
    EXPECT_EQ(GetWords(longest, Concat("--column ", MOST_LINE_BYTES / 2)), "42 ");
    EXPECT_THAT(GetRefusal("1\n" + longest + "0"), HasSubstr("line 2: the line is longer than"));
}

TEST(Limits, AnEndlessLineIsRefusedUnderACapOnMemory)
{
    for (const char* feed : {"tr '\\0' 7 </dev/zero", "cat /dev/zero"})
    {
        const auto result = FeedVdbUnderMemoryCap(feed, "words --bits 8 --source -");
        EXPECT_EQ(result.status, 2);
        EXPECT_THAT(result.err, HasSubstr("longer than the limit of 1048576 bytes"));
    }
}

TEST(TextInput, LineEndsAndCharactersMayStraddleBlocks)
{
    const ScratchFolder folder;
    for (const size_t shift : {0, 1, 2})
    {
        const std::string start(shift, 'a');
        const auto path = folder.Write("text", start + Repeat("b\r\n", 30000));
        EXPECT_EQ(ReadTextFile(path, 1 << 20), start + Repeat("b\n", 30000));
    }
    const auto path = folder.Write("text", "\xFF\xFE" + Repeat("\x3D\xD8\x00\xDE"s, 20000));
    EXPECT_EQ(ReadTextFile(path, 1 << 20), Repeat("\xF0\x9F\x98\x80", 20000) + "\n");
    EXPECT_THAT([&] { ReadTextFile(folder.Write("text", Repeat("a\n", 51)), 100); },
                FailsWith("limit of 100 bytes"));
}

TEST(NumberPairs, KeepTheExactText)
{
    const ScratchFolder folder;
    const auto pairs =
        ReadNumberPairs(folder.Write("bound", "m;F\r\n1;22/30\r\n\r\n1.000;0,10\r\n2e3;1E-3\r\n"));
    ASSERT_EQ(pairs.size(), 3U);
    EXPECT_THAT(pairs[0].text, testing::ElementsAre("1", "22/30"));
    EXPECT_EQ(pairs[0].value[1], 22.0 / 30);
    EXPECT_THAT(pairs[1].text, testing::ElementsAre("1000", "0.10"));
    EXPECT_EQ(pairs[1].line, 4U);
    EXPECT_THAT(pairs[2].text, testing::ElementsAre("2e3", "1e-3"));
    EXPECT_EQ(ReadNumberPairs(folder.Write("bound", "0,1\n5,0\n"))[1].value[0], 5);
    EXPECT_EQ(ReadNumberPairs(folder.Write("bound", "\"m\",\"F\"\n\"1\",8,0.5\n"))[0].value[0], 8);
}

TEST(NumberPairs, FollowTheNamesOfReversedColumns)
{
    const ScratchFolder folder;
    const auto getFirst = [&folder](const std::string& header) {
        return ReadNumberPairs(folder.Write("pairs", header + "\n0.25,0.5\n"))[0].value[0];
    };
    EXPECT_EQ(getFirst("Joules a bit,p"), 0.5);
    EXPECT_EQ(getFirst("probability,distance"), 0.5);
    EXPECT_EQ(getFirst("error probability,energy"), 0.25);
    EXPECT_EQ(getFirst("a,b"), 0.25);
}

TEST(NumberPairs, RefuseOtherShapes)
{
    const ScratchFolder folder;
    const auto read = [&folder](const std::string& bytes) {
        return [&folder, bytes] { ReadNumberPairs(folder.Write("bound", bytes)); };
    };
    EXPECT_THAT(read("1,0,5\n"), FailsWith("3 columns of numbers"));
    EXPECT_THAT(read("0.5\n"), FailsWith("it must have 2"));
    EXPECT_THAT(read("1 0.5\n2 1/0\n"), FailsWith("line 2: column 2 has '1/0'"));
    EXPECT_THAT(read("from 1 0.5\n2 0.25\n3 0.1\n"), FailsWith("line 1"));
    EXPECT_THAT(read("1,half\n2,0.1\n"), FailsWith("line 1"));
}

TEST(Trace, RefusesValuesThatMakeNoSamples)
{
    EXPECT_THAT([] { VdbTrace({}, {}); }, FailsWith("at least one sample"));
    EXPECT_THAT([] { VdbTrace({}, {1, 2, 3}, 2); }, FailsWith("whole samples"));
    EXPECT_THAT([] { VdbTrace({}, {1, 256}); }, FailsWith("256 does not fit"));
}

TEST(SyntheticTrace, HasGravityOnTheSecondAxisInEveryFormat)
{
    for (uint32_t bits = 1; bits <= VdbWordFormat::MAX_BITS; ++bits)
    {
        for (const bool isSigned : {false, true})
        {
            const VdbWordFormat format(bits, isSigned);
            const VdbTrace trace = VdbTrace::Synthetic(format, 2000);
            double sum = 0;
            for (size_t i = 1; i < trace.GetValues().size(); i += 3)
            {
                sum += static_cast<double>(trace.GetValues()[i] - format.GetMin());
            }
            // The steps average out to under 0.01 g, and a word is rounded down by under 1.
            const double g = std::ldexp(1, static_cast<int>(bits) - 2);
            EXPECT_NEAR(sum / 2000, 3 * g - 0.5, 0.01 * g + 0.5) << format.ToString();
        }
    }
}

TEST(SyntheticTrace, IsTheSameOnEveryMachine)
{
    std::string text;
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(32));
    for (const int64_t value : trace.GetValues())
    {
        text += std::to_string(value) + ' ';
    }
    EXPECT_EQ(Digest(text), "163cf21a08fbb786");
}

} // namespace

} // namespace ns3::vdb
