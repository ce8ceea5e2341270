// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

#include "ns3/vdb-trace.h"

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
    ExpectAdvice("21,5\n20,7\n",
                 "--column 1 --scale 10",
                 "or several",
                 {"--decimal comma: 215 207"});
    ExpectAdvice("21,5\n20,05\n",
                 "--column 1 --scale 1",
                 "or several",
                 {"--separator comma: 21 20", "--decimal comma: 22 20"});
    ExpectAdvice("x\n1,50\n2,70\n",
                 "--column x --scale 1",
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
    ExpectAdvice("0,1\n7,8\n",
                 "--column 2",
                 "give --first-row 2 if it is not data",
                 {"--first-row 2: 8", "--first-row 1: 1 8"});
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
                 "2 names for 3 columns, so choose the columns by their numbers",
                 {});
    EXPECT_THAT(GetRefusal("x,y\n0.5,1,234\n1.5,2,345\n", "--column y --ragged"),
                HasSubstr("2 names for 3"));
    EXPECT_EQ(GetWords("x,y\n1,2\n3,4,tap\n5,6,tap\n", "--column y --ragged"), "2 4 6");
    EXPECT_EQ(GetWords("n,x\n1,5,\n2,6,\n", "--column x"), "5 6");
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
    EXPECT_EQ(GetWords("x: 1 y: 2\nx: 3 y: 4\n", "--column 2,4"), "1 2 3 4");
    EXPECT_EQ(GetWords("Rate: 100 Hz\nx\n1\n2\n"), "1 2");
}

TEST(BadRows, AreRefusedWhereverTheyStand)
{
    for (const std::string bad : {"NaN", "-inf", "#N/A", "12x4", "1.2.3", "<5", "5V", "\"\""})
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

TEST(Advice, NamesMembersInTheLibrary)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("trace", "1\nNaN\n2\n");
    EXPECT_THAT([&] { VdbTrace::Read(path, {}); },
                FailsWith("VdbTraceOptions::skipBadRows leaves"));
    VdbTraceOptions options;
    options.skipBadRows = true;
    EXPECT_THAT(VdbTrace::Read(path, {}, options).GetValues(), testing::ElementsAre(1, 2));
}

} // namespace

} // namespace ns3::vdb
