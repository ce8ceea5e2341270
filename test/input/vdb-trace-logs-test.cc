// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

std::string
ReadLog(const std::string& name)
{
    return ReadBytes(GetSourcePath("test/input/logs/" + name));
}

TEST(SampleLogs, AreReadRightlyOrRefusedWithTheCause)
{
    const auto lines = Split(Trim(ReadLog("expected.tsv")), '\n');
    ASSERT_GT(lines.size(), 70U);
    for (size_t i = 1; i < lines.size(); ++i)
    {
        SCOPED_TRACE(lines[i]);
        const auto cells = Split(lines[i], '\t');
        const std::string options =
            Concat("--source '", GetSourcePath("test/input/logs/" + cells[0]), "' ", cells[1]);
        const size_t colon = cells[2].find(": ");
        if (colon == std::string::npos)
        {
            EXPECT_EQ(GetQuietWords("", options), cells[2]);
            continue;
        }
        const auto result = ReadWords("", options);
        EXPECT_EQ(result.status, cells[2].substr(0, colon) == "refused" ? 2 : 0);
        EXPECT_THAT(result.err, HasSubstr(cells[2].substr(colon + 2)));
        EXPECT_THAT(result.err, testing::Not(HasSubstr("warning")));
    }
}

TEST(Headings, NestAndEndWithTheirIndent)
{
    const std::string block =
        "header: \n  stamp:\n    secs: 7\n  x: 1\npose:\n  at:\n    x: 2\n# note\n    y: 3\nx: 4\n";
    EXPECT_EQ(GetQuietWords(Repeat(block, 300), "--column header.x,at.x,pose.at.y"),
              "1 2 3" + Repeat(" 1 2 3", 299));
    EXPECT_EQ(GetQuietWords(Repeat(block, 2), "--column x"), "4 4");
    EXPECT_EQ(GetQuietWords("Accel:\n X = 1\nAccel:\n X = 2\n", "--column X"), "1 2");
}

TEST(Headings, WithoutIndentsAreNeverMerged)
{
    for (const char* block : {"Accel:\nx: 1\nGyro:\nx: 2\n",
                              "-- Accel --\nx: 1\n-- Gyro --\nx: 2\n",
                              "Sensor 1:\n x: 1\nSensor 2:\n x: 2\n"})
    {
        ExpectAdvice(Repeat(block, 2), "--column x", "in turn", {"--ragged: 1 2 1 2"});
    }
    EXPECT_EQ(GetQuietWords(Repeat("Fan on\nx: 1\nx: 2\nFan off\nx: 3\nx: 4\n", 2), "--column x"),
              "1 2 3 4 1 2 3 4");
}

TEST(NumbersAfterALabel, AreFoundWhateverTheBracketsAndBlanks)
{
    for (const char* line : {"a: 1, -2, 3",
                             "a:1,-2,3",
                             "a = (1, -2, 3)",
                             "a [ 1 -2  3 ]",
                             "a (1;-2;3)",
                             "a: {1, -2, 3} b: 4 5",
                             "t=9 a: 1g, -2g, 3g"})
    {
        EXPECT_EQ(GetQuietWords(Repeat(line + "\n"s, 2), "--column a.3,a.2"), "3 -2 3 -2") << line;
    }
    EXPECT_THAT(GetRefusal("a: 1 2 b: 3\na: 1 2 b: 3\n", "--column a.3"), HasSubstr("3 numbers"));
    EXPECT_THAT(GetRefusal("a: [ 1 -2]\na: [-3  4 ]\n", "--column 3"),
                HasSubstr("line 2: padding"));
    EXPECT_EQ(GetQuietWords("a,a.1\n1,2\na,a.1\n3,4\n", "--column a.1"), "2 4");
}

TEST(Signs, AreNeverLost)
{
    EXPECT_EQ(GetQuietWords("x\n\u20132\n3\n"), "-2 3");
    EXPECT_EQ(GetQuietWords("x: \u20132\nx: 3\n", "--column x"), "-2 3");
    EXPECT_THAT(GetRefusal("x\n1\n(2)\n3\n"), HasSubstr("line 3: '(2)' has brackets"));
    EXPECT_THAT(GetRefusal("x\n1\n2-\n3\n"), HasSubstr("line 3: '2-' has its sign at the end"));
    EXPECT_THAT(GetRefusal("x: 1- y: 2\nx: 3- y: 4\n", "--column x"), HasSubstr("sign"));
    EXPECT_THAT(GetRefusal("x: 1\nx: 2\nx: 3\nx: 4-\n", "--column x --skip-bad-rows"),
                HasSubstr("sign"));
    EXPECT_THAT(GetRefusal("x: 1\nx: (2)\n", "--column x"), HasSubstr("line 2: '(2)'"));
    EXPECT_EQ(GetQuietWords("x: 1 - y: 2\nx: 3 - y: 4\n", "--column x,y"), "1 2 3 4");
}

TEST(Padding, SpoilsARowOnlyWhereItMayHaveCutANumber)
{
    ExpectAdvice("21\n22\n2\xFF\xFF\xFF", "", "line 3", {"--skip-bad-rows: 21 22"});
    EXPECT_EQ(GetQuietWords("21\0\n22\0\n23\0\n"s), "21 22 23");
    EXPECT_EQ(GetQuietWords("21\n22\n23\n\0\0\0"s), "21 22 23");
}

TEST(Labels, SelectOnlyTheirOwnNumbers)
{
    EXPECT_THAT(ReadWords(ReadLog("one-a-line.txt"), "--column Pressure --scale 100").err,
                HasSubstr("skipped 3 lines without 'Pressure'"));
    EXPECT_THAT(GetRefusal(ReadLog("one-a-line.txt"), "--column Humidity"),
                HasSubstr("its labels are 'Pressure', 'Temperature'"));
    EXPECT_EQ(GetQuietWords("Temp: 1\nDew Temp: 2\nTemp: 3\nDew Temp: 4\n", "--column Temp"),
              "1 3");
    EXPECT_EQ(GetQuietWords("t=1 T=2\nt=3 T=4\n", "--column T"), "2 4");
    EXPECT_EQ(GetQuietWords("CO2: 400 PM2.5: 7\nCO2: 410 PM2.5: 8\n", "--column pm2.5,co2"),
              "7 400 8 410");
    EXPECT_EQ(GetQuietWords("Temp: sensor found\nTemp: 21\nFan on\nTemp: 22\n", "--column Temp"),
              "21 22");
    EXPECT_EQ(GetQuietWords("x=1 y=nan\nx=2 y=3\n", "--column x"), "1 2");
    const std::string twice = "Acc X: 1 Gyro X: 2\nAcc X: 3 Gyro X: 4\n";
    EXPECT_THAT(GetRefusal(twice, "--column X"), HasSubstr("give more of the label"));
    EXPECT_EQ(GetQuietWords(twice, "--column 'Gyro X'"), "2 4");
}

TEST(Labels, OfSeveralNumbersNeedAChoice)
{
    const std::string log = "Acc: 1, 2, 3\nGyro: 7, 8, 9\nAcc: 4, 5, 6\n";
    ExpectAdvice(log, "--column Acc", "line 1: several numbers follow 'Acc'", {});
    EXPECT_THAT(GetRefusal(log, "--column Acc,2,3"), HasSubstr("choose all by name"));
    EXPECT_EQ(GetQuietWords(log, "--column Acc.1"), "1 4");
}

TEST(Labels, AreFoundAmongATerminalsColours)
{
    const std::string line = "\x1B[0;32mI (312) imu: x=1 y=2\x1B[0m\n";
    EXPECT_EQ(GetQuietWords(Repeat(line, 20), "--column x,y"), "1 2" + Repeat(" 1 2", 19));
}

TEST(Labels, AreCheckedForColumnsByNumberToo)
{
    ExpectAdvice(ReadLog("one-a-line.txt"),
                 "--scale 100",
                 "without the label 'Temperature'",
                 {"--column Temperature: 2125 2150 2175"});
    ExpectAdvice(ReadLog("two-quantities.txt"),
                 "--column 2",
                 "take turns",
                 {"--where Temperature: 21 22 23", "--where Pressure: 1001 1002 1003"});
}

TEST(Labels, NeverPairNumbersOfDifferentSamples)
{
    ExpectAdvice("T: 1\nP: 2\nT: 3\nT: 5\nP: 6\n",
                 "--column T,P",
                 "line 3: 'T: 3' has no 'P'",
                 {"--skip-bad-rows: 1 2 5 6"});
    ExpectAdvice("T: 1\nP: 2\nT: nan\nP: 4\nT: 5\nP: 6\n",
                 "--column T,P",
                 "line 3",
                 {"--skip-bad-rows: 1 2 5 6"});
    ExpectAdvice("P: 0\nT: 1\nP: 2\nT: 3\nP: 4\n",
                 "--column T,P",
                 "give --first-row 2",
                 {"--first-row 2: 1 2 3 4"});
    const auto cut = ReadWords("T: 1\nP: 2\nT: 3\n", "--column T,P");
    EXPECT_EQ(cut.out, "1\n2\n");
    EXPECT_THAT(cut.err, HasSubstr("1 unfinished row"));
}

TEST(Labels, ShowDamagedLines)
{
    const std::string whole = "x=1 y=2 z=0\nx=3 y=4 z=0\nx=5 y=6 z=0\n";
    ExpectAdvice("y=9 z=0\n" + whole, "--column x,y", "line 1", {"--skip-bad-rows: 1 2 3 4 5 6"});
    ExpectAdvice(whole + "x=7 y=8",
                 "--column x,y",
                 "line 4: 'x=7 y=8' is unlike",
                 {"--skip-bad-rows: 1 2 3 4 5 6"});
    ExpectAdvice(whole + "x=7 y=x=9 y=1 z=0\n",
                 "--column x",
                 "several numbers",
                 {"--skip-bad-rows: 1 3 5"});
    ExpectAdvice(whole + "x=ERR y=8 z=0\n", "--column x", "'ERR'", {"--skip-bad-rows: 1 3 5"});
    ExpectAdvice("Offset x=9 y=9 z=9\n" + Repeat("Acc x=1 y=2 z=0\n", 3),
                 "--column x",
                 "line 1",
                 {"--skip-bad-rows: 1 1 1"});
}

TEST(SeveralSensors, AreToldApart)
{
    ExpectAdvice("T = 21 *C\nT = 70 *F\nT = 22 *C\nT = 72 *F\n",
                 "--column T",
                 "different kinds",
                 {"--where C: 21 22", "--where F: 70 72"});
    ExpectAdvice(ReadLog("two-sensors.csv"),
                 "--column 3",
                 "take turns",
                 {"--where 0x68: 11 12 13", "--where 0x69: 900 901 902"});
    const std::string numbered = "Sensor 1 T: 21\nSensor 2 T: 50\nSensor 1 T: 22\nSensor 2 T: "
                                 "51\nSensor 1 T: 21\nSensor 2 T: 52\n";
    ExpectAdvice(numbered,
                 "--column T",
                 "take turns",
                 {"--where 'Sensor 1': 21 22 21", "--where 'Sensor 2': 50 51 52"});
    const std::string irregular = "tag,x\nacc,1\nacc,2\ngyr,90\nacc,3\ngyr,91\ngyr,92\nacc,2\n";
    ExpectAdvice(irregular,
                 "--column x",
                 "take turns",
                 {"--where acc: 1 2 3 2", "--where gyr: 90 91 92", "--ragged: 1 2 90 3 91 92 2"});
    // A second sensor may start after the lines that settle the layout.
    ExpectAdvice(Repeat("A x=1\n", 1000) + Repeat("B x=2\nA x=1\n", 2),
                 "--column x",
                 "line 1001: 'B x=2' is unlike",
                 {"--where A: 1" + Repeat(" 1", 1001), "--where B: 2 2"});
    EXPECT_THAT(GetRefusal("1\n", "--where acc"), HasSubstr("no line with 'acc'"));
}

TEST(SeveralSensors, AreNotSeenInOne)
{
    ExpectAdvice("walk x=1\nwalk x=2\nrun x=3\nrun x=4\n",
                 "--column x",
                 "different kinds",
                 {"--ragged: 1 2 3 4", "--where walk: 1 2", "--where run: 3 4"});
    EXPECT_EQ(GetQuietWords(Repeat("0\n255\n", 4)), "0 255 0 255 0 255 0 255");
    EXPECT_EQ(GetQuietWords("walk,1\nwalk,2\nwalk,3\nwalk,1\nrun,70\nrun,71\nrun,72\nrun,70\n"),
              "1 2 3 1 70 71 72 70");
}

} // namespace

} // namespace ns3::vdb
