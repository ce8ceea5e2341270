// SPDX-License-Identifier: GPL-2.0-only

#include "model/columns/vdb-number-pairs.h"
#include "model/columns/vdb-text-input.h"
#include "vdb-words-support.h"

#include "ns3/vdb-trace.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

TEST(AmbiguousFiles, ThousandsOrDecimals)
{
    ExpectAdvice("t;x\n1;1,234\n",
                 "--column x",
                 "line 2: '1,234' may be 1234 or 1.234",
                 {"--decimal point: 1234", "--decimal comma: 1"});
    EXPECT_EQ(GetWords("t;x\n0,5;1.234\n", "--column x"), "1234");
    ExpectAdvice("t;x\n1;1.234\n",
                 "--column x",
                 "may be 1.234 or 1234",
                 {"--decimal point: 1", "--decimal comma: 1234"});
    ExpectAdvice("987\n1.011\n",
                 "",
                 "line 2: '1.011' may be",
                 {"--decimal point: 987 1", "--decimal comma: 987 1011"});
    EXPECT_EQ(GetWords("1.234\n9.810\n", "--scale 100"), "123 981");
    ExpectAdvice("1,234\n",
                 "--separator none --skip-bad-rows",
                 "may be",
                 {"--decimal point: 1234", "--decimal comma: 1"});
}

TEST(AmbiguousFiles, MarkChangesAfterTheLinesExamined)
{
    ExpectAdvice(Repeat("1.5\n", 1100) + "2,5\n",
                 "",
                 "line 1101: column 1 has '2,5', but the file's decimal mark is a point",
                 {"--skip-bad-rows: 2" + Repeat(" 2", 1099)});
}

TEST(AmbiguousFiles, OneColumnWithCommas)
{
    ExpectAdvice("21,5\n20,25\n",
                 "--scale 4",
                 "line 1: '21,5' may be one number or several",
                 {"--separator comma --column 1-2: 84 20 80 100", "--decimal comma: 86 81"});
    EXPECT_EQ(GetWords("temp\n21,5\n20,25\n19\n", "--scale 4"), "86 81 76");
    EXPECT_EQ(GetWords("temp\n20,5\n21,25\n", "--column temp --scale 4"), "82 85");
    EXPECT_EQ(GetWords("21,5\n20,25\n", "--column 2"), "5 25");
    EXPECT_EQ(GetWords("a,b\n21,5\n20,25\n", "--column a"), "21 20");
    EXPECT_THAT(ReadWords("21,5\n20,25\n", "--column 1 --json").out,
                HasSubstr("--decimal comma reads one"));
    ExpectAdvice("21,5\n20,05\n",
                 "--column 1",
                 "or several",
                 {"--separator comma: 21 20", "--decimal comma: 22 20"});
    ExpectAdvice("x\n1,50\n2,70\n",
                 "--column x",
                 "or several",
                 {"--separator comma: 50 70", "--decimal comma: 2 3"});
}

TEST(AmbiguousFiles, HeaderOfNumbers)
{
    const std::string spectrum = "time,400,500\n0.1,7,8\n0.2,9,10\n";
    ExpectAdvice(spectrum,
                 "--column 2",
                 "line 1: 'time,400,500' may be data",
                 {"--first-row 2: 7 9", "--first-row 1: 400 7 9"});
    EXPECT_EQ(GetWords(spectrum, "--column \"500\""), "8 10");
    ExpectAdvice(",0,1\n0,7,8\n1,9,10\n",
                 "--column 2",
                 "may be data",
                 {"--first-row 2: 7 9", "--first-row 1: 0 7 9"});
    EXPECT_THAT(ReadWords("0,1\n7,8\n", "--column 2").err, HasSubstr("'0,1' is read as data"));
    ExpectAdvice("1;2\n3;4\nx;y\n5;6\n",
                 "--column x",
                 "line 1: '1;2' may be data",
                 {"--first-row 4: 5"});
}

TEST(AmbiguousFiles, Columns)
{
    EXPECT_THAT(GetRefusal("x,x\n1,2\n", "--column x"),
                HasSubstr("columns 1 and 2 are both named"));
    EXPECT_EQ(GetWords("x,x\n1,2\n", "--column 2"), "2");
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column z"),
                HasSubstr("no column 'z': line 1 names 1: 'x', 2: 'y'"));
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column 3"), HasSubstr("no column 3, only 2"));
    EXPECT_THAT(GetRefusal("Axis,x\nx,y\n1,2\n", "--column x"),
                HasSubstr("other columns than on line 1"));
    EXPECT_EQ(GetWords("Axis,x\nx,y\n1,2\n", "--column 1"), "1");
    EXPECT_EQ(GetWords("x\nx,y\n1,7\n2,8\n", "--column x"), "1 2");
    EXPECT_THAT(GetRefusal("x,y\n1,2\n", "--column 0"), HasSubstr("--column: '0' is not"));
    EXPECT_THAT(GetRefusal("t,x\n1,2V\n2,3V\n"), HasSubstr("choose with --column"));
    EXPECT_EQ(GetWords("t,x\n1,2V\n2,3V\n", "--column x"), "2 3");
    ExpectAdvice("x,y\n0.5,1,234\n1.5,2,345\n",
                 "--column y",
                 "2 names for 3 columns",
                 {"--column 3: 234 345", "--ragged: 1 2"});
    EXPECT_THAT(ReadWords("n,x\n1,5,\n2,6,\n", "--column x").err,
                HasSubstr("if column 1 names the rows"));
    EXPECT_EQ(GetWords("10:00:01,walk,5\n10:00:02,run,6\n"), "5 6");
}

TEST(Columns, ByRangeOrWithoutTheirUnit)
{
    const std::string file = "t (s),x (g),x [raw],y (g),7-8\n1,2,3,4,5\n";
    EXPECT_EQ(GetWords(file, "--column 2-4,1"), "2 3 4 1");
    EXPECT_EQ(GetWords(file, "--column Y,t"), "4 1");
    EXPECT_EQ(GetWords(file, "--column 7-8"), "5");
    EXPECT_THAT(GetRefusal(file, "--column x"), HasSubstr("columns 2 and 3 are both named"));
    EXPECT_THAT(GetRefusal(file, "--column 4-2"), HasSubstr("from 4"));
}

TEST(Columns, KeepTheirNumbersWhereTextCountedAsOne)
{
    EXPECT_EQ(GetWords("10:00:00.100 -> 11 21\n10:00:00.200 -> 12 22\n", "--column 3,4"),
              "11 21 12 22");
    EXPECT_EQ(GetWords("[ 11 21 ]\n[ 12 22 ]\n", "--column 2,3"), "11 21 12 22");
    EXPECT_EQ(GetWords("T = 21 *C\nT = 22 *C\n", "--column 3"), "21 22");
    EXPECT_EQ(GetWords("21 C, 40 %\n22 C, 41 %\n", "--column 1,3"), "21 40 22 41");
    EXPECT_EQ(GetWords("x: 1 y: 2\nx: 3 y: 4\n", "--column x,4"), "1 2 3 4");
    EXPECT_EQ(GetWords("Rate: 100 Hz\nx\n1\n2\n"), "1 2");
    EXPECT_EQ(GetWords("{\"t\": 0, \"x\": 11, \"y\": 5}\n{\"t\": 1, \"x\": 12, \"y\": 6}\n",
                       "--column 4"),
              "11 12");
}

TEST(BadRows, AreRefusedWhereverTheyStand)
{
    for (const std::string bad :
         {"NaN", "-inf", "#N/A", "12x4", "1.2.3", "(5)", "<5", "5V", "\"\""})
    {
        ExpectAdvice(bad + "\n1\n2\n", "", "line 1: column 1", {"--first-row 2: 1 2"});
        ExpectAdvice("x\n" + bad + "\n1\n2\n", "", "line 2: column 1", {"--first-row 3: 1 2"});
        ExpectAdvice("1\n2\n" + bad, "", "line 3: column 1", {"--skip-bad-rows: 1 2"});
    }
    ExpectAdvice("1\n1e999\n2\n", "", "line 2", {"--skip-bad-rows: 1 2"});
    ExpectAdvice("t,x,y\n0,ERR,ERR\n1,2,3\n", "--column 2", "line 2", {"--first-row 3: 2"});
    ExpectAdvice("t,x\n0,1\n1,\n",
                 "--column x",
                 "line 3: column 'x' is empty",
                 {"--skip-bad-rows: 1"});
    ExpectAdvice("1\n2\n3\0\0\0"
                 "4\n"s,
                 "",
                 "line 3",
                 {"--skip-bad-rows: 1 2"});
    EXPECT_THAT(GetRefusal("x,y\n1,2\ny,x\n3,4\n", "--column x"),
                HasSubstr("line 3: the names stand in other columns"));
    ExpectAdvice("t=21\nh=40\nt=22\n", "", "line 2: column 1 has 'h=40'", {"--column t: 21 22"});
    ExpectAdvice("5mV\n6mV\n7V\n", "", "other rows have the unit 'mV'", {"--skip-bad-rows: 5 6"});
    ExpectAdvice("1\t2\n3\t4\t5\n6\t7\n",
                 "--column 1",
                 "'3\\t4\\t5' has 3 cells",
                 {"--skip-bad-rows: 1 6", "--ragged: 1 3 6"});
}

TEST(BadRows, RaggedOnesToo)
{
    const std::string cut = "2 3 END\nSTART 1 2 3 END\nSTART 4 5 6 END\nSTART 7 8";
    ExpectAdvice(cut,
                 "--column 2 --first-row 2",
                 "line 4: 'START 7 8' has 3 cells where other rows have 5",
                 {"--skip-bad-rows: 1 4", "--ragged: 1 4 7"});
    // The 8 may have been 80, and the row has no column 4.
    ExpectAdvice(cut, "--column 3 --first-row 2", "line 4", {"--skip-bad-rows: 2 5"});
    ExpectAdvice(cut, "--column 4 --first-row 2", "line 4", {"--skip-bad-rows: 3 6"});
    ExpectAdvice("1,2\n3,4,tap\n5,6\n7,8,tap\n9,1\n2,3\n",
                 "--column 1",
                 "line 2",
                 {"--ragged: 1 3 5 7 9 2", "--skip-bad-rows: 1 5 9 2"});
}

TEST(BadRows, AreCountedWhenSkipped)
{
    const auto result = ReadWords("t,x\n0,1\n1,NaN\n2\n3,4\n", "--column x --skip-bad-rows");
    EXPECT_EQ(result.out, "1\n4\n");
    EXPECT_THAT(result.err, HasSubstr("2 bad rows (the first on line 3)"));
    EXPECT_THAT(GetRefusal("t,x\n0,on\n1,off\n", "--column x"), HasSubstr("line 2"));
    EXPECT_THAT(GetRefusal("t,x\n0,on\n", "--column x --skip-bad-rows"),
                HasSubstr("no row that can be read"));
}

TEST(Advice, MendsSeveralFaultsAndReadsALongPipeAgain)
{
    ExpectAdvice("1\n-2\nNaN\n3\n", "--bits 8", "line 3", {"--skip-bad-rows --signed: 1 -2 3"});
    const std::string filler = "#" + std::string(100000, '-') + "\n";
    ExpectAdvice("1\n" + Repeat(filler, 15) + "2\nNaN\n" + Repeat(filler, 5) + "3\n",
                 "",
                 "line 18",
                 {"--skip-bad-rows: 1 2 3"});
}

TEST(Advice, NamesMembersInTheLibrary)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("trace", "1\nNaN\n2\n");
    EXPECT_THAT([&] { VdbTrace::Read(path, {}); },
                FailsWith("give VdbTraceOptions::skipBadRows = true"));
    VdbTraceOptions options;
    options.skipBadRows = true;
    EXPECT_THAT(VdbTrace::Read(path, {}, options).GetValues(), testing::ElementsAre(1, 2));
}

TEST(Range, LosslessAdviceComesFirst)
{
    ExpectAdvice("1\n-3\n", "--bits 8", "line 2: -3 in column 1 does not fit", {"--signed: 1 -3"});
    ExpectAdvice("1\n300\n9000\n",
                 "--bits 8",
                 "from 1 to 9000",
                 {"--bits 14: 1 300 9000", "--scale 0.028: 0 8 252"});
    ExpectAdvice("1\n-300\n100\n",
                 "--bits 8",
                 "line 2",
                 {"--signed --bits 10: 1 -300 100",
                  "--scale 0.63 --offset 191: 192 2 254",
                  "--clip: 1 0 100"});
    ExpectAdvice("1\n1e7\n",
                 "--scale 2",
                 "line 2: 1e+07 in column 1 becomes 2e+07",
                 {"--bits 26: 2 20000000", "--scale 0.83: 1 8300000", "--clip: 2 8388607"});
    ExpectAdvice("40000\n41000\n",
                 "--bits 16 --signed",
                 "line 1",
                 {"--wrap: -25536 -24536", "--bits 17: 40000 41000", "--scale 0.79: 31600 32390"});
    EXPECT_EQ(GetWords("4294967260\n65500\n4060\n7\n", "--bits 12 --signed --wrap"),
              "-36 -36 -36 7");
    EXPECT_THAT(GetRefusal("1\n", "--bits 8 --wrap"), HasSubstr("needs --signed"));
}

TEST(Range, AdviceKeepsASensorsFormat)
{
    const std::string command = "words --sensor mpu6050 --source - ";
    const auto advice = ListAdvice(RunVdb(command, {}, "1\n-80000\n-90000\n").err);
    ASSERT_THAT(advice, testing::ElementsAre("--scale 0.36"));
    EXPECT_EQ(RunVdb(command + advice[0], {}, "1\n-80000\n-90000\n").out, "0\n-28800\n-32400\n");
}

TEST(Range, AStartTimeThatFitsIsPointedOut)
{
    ExpectWarning("1700000000\n64\n-90\n80\n3\n10\n",
                  "--bits 32 --signed",
                  "the first row is far",
                  {"--first-row 3: -90 80 3 10"});
}

TEST(Scale, IsSuggestedWhenRoundingHasLostTheSignal)
{
    ExpectWarning("0.1\n1.02\n1.6\n0.7\n",
                  "--bits 16 --signed",
                  "rounding has lost",
                  {"--scale 20000: 2000 20400 32000 14000"});
    ExpectWarning("1001.2\n1001.4\n1001.7\n",
                  "--bits 10",
                  "rounding has lost",
                  {"--scale 2000 --offset -2002389: 11 411 1011"});
    EXPECT_EQ(GetQuietWords("0\n1\n2\n1\n", "--bits 16"), "0 1 2 1");
    EXPECT_EQ(GetQuietWords("749.2\n760.4\n1124\n", "--bits 12"), "749 760 1124");
    EXPECT_EQ(GetQuietWords("0.1\n1.02\n", "--scale 16384/1.0"), "1638 16712");
    EXPECT_THAT(GetRefusal("1\n", "--scale 1/0"), HasSubstr("--scale must not be 0"));
}

TEST(Hexadecimal, NeverPassesAsDecimal)
{
    EXPECT_EQ(GetWords("1\n0x1F\n-0X10\n"), "1 31 -16");
    EXPECT_EQ(GetWords("0xFF38\n", "--bits 16"), "65336");
    EXPECT_EQ(GetWords("0312,FFFFFE64\n02F6,FFFFFE62\n", "--bits 16 --signed --hex --column 1,2"),
              "786 -412 758 -414");
    ExpectAdvice("1A4\n1A9\n190\n", "", "line 1", {"--hex: 420 425 400"});
    ExpectAdvice("2E1\n210\n",
                 "",
                 "may be hexadecimal",
                 {"--hex: 737 528", "--decimal point: 20 210"});
    ExpectAdvice("10\n1A\n11\n1B\n",
                 "--skip-bad-rows",
                 "seems to be hexadecimal",
                 {"--hex: 16 26 17 27"});
    ExpectAdvice("x=10 y=2\nx=1A4 y=3\nx=FF y=4\n", "--column x", "line 2", {"--hex: 16 420 255"});
}

/// The rate that `vdb words --json` prints, then its warnings.
std::string
GetRate(const std::string& bytes, const std::string& options)
{
    const auto result = ReadWords(bytes, "--json " + options);
    const size_t start = result.out.find("\"rate_hz\":") + 10;
    const bool isQuiet = result.err.find("vdb: ") == std::string::npos;
    return (result.status == 0 ? result.out.substr(start, result.out.find(',', start) - start)
                               : "") +
           (isQuiet ? "" : " " + result.err);
}

TEST(Rate, ComesFromTheMedianStep)
{
    EXPECT_EQ(GetRate("t,x\n0,1\n0.08,2\n0.16,3\n60,4\n60.08,5\n", "--time-column t"), "12.5");
    EXPECT_EQ(GetRate("t,x\n0,1\n80,2\n", "--time-column 1 --time-unit ms"), "12.5");
    EXPECT_EQ(GetRate("Time (us),x\n0,1\n2500,2\n", "--column x --time-column time"), "400.0");
    EXPECT_EQ(GetRate("millis=0 x=1\nmillis=20 x=2\n", "--column x --time-column millis"), "50.0");
    EXPECT_EQ(GetRate("2026-01-31 23:59:59.5,1\n2026-02-01 00:00:00,2\n", "--time-column 1"),
              "2.0");
    EXPECT_EQ(
        GetRate("10:00:00.100 -> 1,2,3\n10:00:00.200 -> 4,5,6\n", "--column 1-3 --time-column 1"),
        "10.0");
    EXPECT_EQ(
        GetRate("10:00:00.0 -> T: 1\n10:00:00.0 -> P: 2\n10:00:00.5 -> T: 3\n10:00:00.5 -> P: 4\n",
                "--column T,P --time-column 1"),
        "2.0");
    EXPECT_EQ(GetRate("{\"t_ms\":0,\"x\":1}\n{\"t_ms\":4,\"x\":2}\n", "--time-column t_ms"),
              "250.0");
    EXPECT_EQ(GetRate("9:59:59,1\n10:0:1,2\n10:0:3,3\n", "--time-column 1"), "0.5");
    EXPECT_EQ(GetRate("1\n2\n", ""), "null");
}

TEST(Rate, IsDoubtedOrRefused)
{
    EXPECT_THAT(GetRate("t,x\n0,1\n80,2\n", "--time-column t"), HasSubstr("taken for seconds"));
    EXPECT_THAT(GetRate("t_ms,x\n0,1\n2,2\n5,3\n7,4\n", "--time-column 1"),
                HasSubstr("median gives 500 samples a second, but their mean 428.6"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n0,2\n0,3\n1,4\n", "--time-column t"),
                HasSubstr("does not rise in most rows"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n", "--time-column t"), HasSubstr("two rows"));
    EXPECT_THAT(GetRefusal("1\n", "--time-unit ms"), HasSubstr("needs --time-column"));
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
    EXPECT_THAT(GetRefusal("MATLAB 5.0 MAT-file\0\1IM"s), HasSubstr("writematrix"));
    EXPECT_EQ(GetWords("MATLAB export\n1\n2\n"), "1 2");
    const ScratchFolder folder;
    folder.Write("100.hea", "100 2 360 650000\n100.dat 212 200 11 1024\n");
    for (const std::string& path :
         {folder.Write("100.dat", "\xE3\x33\xF3"), folder.GetPath("100.hea")})
    {
        EXPECT_THAT([&] { VdbTrace::Read(path, {}); }, FailsWith("WFDB record; convert"));
    }
    EXPECT_THAT(GetRefusal("PK\x03\x04 sheet"), HasSubstr("workbook"));
    EXPECT_THAT(GetRefusal(Repeat("1\x02\x03\n", 50)), HasSubstr("binary file"));
    EXPECT_THAT(RunVdb("words --bits 8 --source /").err, HasSubstr("cannot read /"));
}

TEST(Limits, TheLongestLineIsRead)
{
    const std::string longest = Repeat("1,", MOST_LINE_BYTES / 2 - 1) + "42";
    EXPECT_EQ(GetWords(longest, Concat("--column ", MOST_LINE_BYTES / 2)), "42");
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
    EXPECT_EQ(ReadTextFile(folder.Write("text",
                                        "\xFF\xFE\x3D\xD8"
                                        "a\0"s),
                           100),
              "\xEF\xBF\xBD"
              "a\n");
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
    EXPECT_THAT(read("1,5%\n2,1%\n"), FailsWith("line 1"));
    EXPECT_THAT(read("1,half\n2,0.1\n"), FailsWith("line 1"));
}

TEST(Trace, RefusesValuesThatMakeNoSamples)
{
    EXPECT_THAT([] { VdbTrace({}, {}); }, FailsWith("at least one sample"));
    EXPECT_THAT([] { VdbTrace({}, {1, 2, 3}, 2); }, FailsWith("whole samples"));
    EXPECT_THAT([] { VdbTrace({}, {1}, 1, "", {"", {"x", "y"}}); }, FailsWith("2 names"));
    EXPECT_THAT([] { VdbTrace({}, {1, 256}); }, FailsWith("256 does not fit"));
}

TEST(Trace, KeepsTheWidestWordsOfALongFile)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a", Repeat("0,1,4294967295\n", 100000));
    const VdbTrace trace = VdbTrace::Read(path, VdbWordFormat::Unsigned(32), {"1-3"});
    ASSERT_EQ(trace.GetSamples(), 100000U);
    EXPECT_EQ(trace.GetValues().back(), 4294967295);
    EXPECT_EQ(trace.GetHistogram().GetCounts().at(1), 100000U);
}

TEST(Trace, CountsNarrowAndWideValues)
{
    using testing::Pair;
    for (const int64_t far : {5, 2000000000})
    {
        EXPECT_THAT(VdbTrace(VdbWordFormat::Signed(32), {far, -3, far}).GetHistogram().GetCounts(),
                    testing::ElementsAre(Pair(-3, 1), Pair(far, 2)));
    }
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
