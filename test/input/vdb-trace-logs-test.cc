// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

#include <map>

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

TEST(SampleLogs, GiveTheExpectedWordsAndAdviceThatWorks)
{
    const std::map<std::string, std::vector<std::string>> outcomesByFile = {
        {"accel-and-gyro.txt",
         {"--where Accel: 11 21 31 12 22 32 13 23 33",
          "--where Gyro: 900 800 700 901 801 701 902 802 702"}},
        {"hex-bare.csv",
         {"--hex: 528 49 529 41 521 48 737 40 530 50",
          "--decimal point: 210 31 211 29 209 30 20 28 212 32"}},
        {"raw-unsigned.csv", {"--wrap: 120 -36 118 -46 -6 12 121 -26 119 8"}},
        {"start-and-rate.csv", {"--first-row 3: -12 60 -11 61 -13 59 -12 62"}},
        {"arduino-time-two.txt",
         {"--separator comma --column 1-2: 11 21 12 22 13 23 14 24 15 25",
          "--decimal comma: 11 12 13 14 15"}},
        {"bracket-labels.txt", {}},
        {"blocks.txt",
         {"--column turn.x,turn.y,turn.z: 1 -1 1 2 -2 2 3 -3 3",
          "--column push.x,push.y,push.z: 12 -31 981 13 -29 980 14 -27 979"}},
        {"label-then-numbers.txt",
         {"--column tilt.1,tilt.2,tilt.3: 125 -250 975 130 -245 970 135 -240 965"}},
        {"padded-list.txt",
         {"--column spin.1,spin.2,spin.3: -11 22 33 44 -55 66 -77 88 -99 12 34 56"}},
        {"hex-bytes.txt", {"--hex:" + Repeat(" 44 64", 6)}},
        {"hex-words.txt", {"--hex: 1180891 5913537 1180882 5913540"}},
        {"byte-rows.csv", {}},
        {"capture.sr", {}},
        {"stale-header.wav", {}},
        {"valid-bits.wav", {"--scale 0.0625 --bits 12: 11 -12 13 -14"}},
        {"minus-after.csv", {}},
        {"minus-brackets.csv", {}},
        {"cut-number.log", {}},
        {"repeated-key.jsonl", {"--skip-bad-rows: 1 3"}}};
    const auto lines = Split(Trim(ReadLog("expected.tsv")), '\n');
    ASSERT_EQ(lines.size(), 50U);
    for (size_t i = 1; i < lines.size(); ++i)
    {
        SCOPED_TRACE(lines[i]);
        const auto cells = Split(lines[i], '\t');
        const std::string options =
            Concat("--source '", GetSourcePath("test/input/logs/" + cells[0]), "' ", cells[1]);
        const std::string kind = cells[2].substr(0, 9);
        if (kind == "refused: " || kind == "warning: ")
        {
            ExpectAdvice("",
                         options,
                         cells[2].substr(kind.size()),
                         outcomesByFile.at(cells[0]),
                         kind[0] == 'r' ? 2 : 0);
        }
        else
        {
            EXPECT_EQ(GetQuietWords("", options), cells[2]);
        }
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
    ExpectAdvice("a: [-1  2  3]\na: [ 4  5  6]\n",
                 "--column a,4",
                 "another of the numbers",
                 {"--column a.1,a.2: -1 2 4 5"});
}

TEST(Signs, AreNeverLost)
{
    EXPECT_EQ(GetQuietWords("x\n\u20132\n3\n"), "-2 3");
    EXPECT_EQ(GetQuietWords("x: \u20132\nx: 3\n", "--column x"), "-2 3");
    EXPECT_THAT(GetRefusal("x\n1\n(2)\n3\n"), HasSubstr("line 3: '(2)' has brackets"));
    EXPECT_THAT(GetRefusal("x\n1\n2-\n3\n"), HasSubstr("line 3: '2-' has its sign at the end"));
    EXPECT_THAT(GetRefusal("x: 1- y: 2\nx: 3- y: 4\n", "--column x"), HasSubstr("sign"));
    EXPECT_EQ(GetWords("x: 1\nx: 2\nx: 3\nx: 4-\n", "--column x --skip-bad-rows"), "1 2 3");
    ExpectWarning("x: 1\nx: (2)\n", "--column x", "line 2: '(2)'", {});
    EXPECT_EQ(GetQuietWords("x: 1 - y: 2\nx: 3 - y: 4\n", "--column x,y"), "1 2 3 4");
}

TEST(Padding, IsDoubtedOnlyWhereItMayHaveCutANumber)
{
    ExpectWarning("21\n22\n2\xFF\xFF\xFF", "", "line 3", {});
    EXPECT_EQ(GetQuietWords("21\0\n22\0\n23\0\n"s), "21 22 23");
    EXPECT_EQ(GetQuietWords("21\n22\n23\n\0\0\0"s), "21 22 23");
}

TEST(Labels, SelectOnlyTheirOwnNumbers)
{
    EXPECT_THAT(ReadWords(ReadLog("one-a-line.txt"), "--column Pressure").err,
                HasSubstr("skipped 3 lines without 'Pressure'"));
    EXPECT_THAT(GetRefusal(ReadLog("one-a-line.txt"), "--column Humidity"),
                HasSubstr("its labels are 'Temperature', 'Pressure'"));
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

TEST(Labels, OfSeveralNumbersGiveTheFirstWithAWarning)
{
    const std::string log = "Acc: 1, 2, 3\nGyro: 7, 8, 9\nAcc: 4, 5, 6\n";
    ExpectWarning(log, "--column Acc", "line 1: several numbers follow 'Acc'", {});
    EXPECT_EQ(GetQuietWords(log, "--column Acc,2,3"), "1 2 3 4 5 6");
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
                 "line 5",
                 {"--first-row 2: 1 2 3 4"});
    const auto cut = ReadWords("T: 1\nP: 2\nT: 3\n", "--column T,P");
    EXPECT_EQ(cut.out, "1\n2\n");
    EXPECT_THAT(cut.err, HasSubstr("1 unfinished row"));
}

TEST(Labels, ShowDamagedLines)
{
    const std::string whole = "x=1 y=2 z=0\nx=3 y=4 z=0\nx=5 y=6 z=0\n";
    ExpectAdvice("y=9 z=0\n" + whole, "--column x,y", "line 1", {"--first-row 2: 1 2 3 4 5 6"});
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
                 {"--first-row 2: 1 1 1"});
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
    ExpectWarning(irregular,
                  "--column x",
                  "take turns",
                  {"--where acc: 1 2 3 2", "--where gyr: 90 91 92"});
    // A second sensor may start after the lines that settle the layout.
    ExpectAdvice(Repeat("A x=1\n", 1000) + Repeat("B x=2\nA x=1\n", 2),
                 "--column x",
                 "different kinds",
                 {"--where A: 1" + Repeat(" 1", 1001), "--where B: 2 2"});
    EXPECT_THAT(GetRefusal("1\n", "--where acc"), HasSubstr("no line with 'acc'"));
}

TEST(SeveralSensors, AreNotSeenInOne)
{
    ExpectWarning("walk x=1\nwalk x=2\nrun x=3\nrun x=4\n",
                  "--column x",
                  "all are read",
                  {"--where walk: 1 2", "--where run: 3 4"});
    EXPECT_EQ(GetQuietWords(Repeat("0\n255\n", 4)), "0 255 0 255 0 255 0 255");
    EXPECT_EQ(GetQuietWords("walk,1\nwalk,2\nwalk,3\nwalk,1\nrun,70\nrun,71\nrun,72\nrun,70\n"),
              "1 2 3 1 70 71 72 70");
}

} // namespace

} // namespace ns3::vdb
