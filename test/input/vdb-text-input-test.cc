// SPDX-License-Identifier: GPL-2.0-only

#include "model/columns/vdb-number-pairs.h"
#include "model/columns/vdb-text-input.h"
#include "vdb-words-support.h"

#include "ns3/vdb-trace.h"

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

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
    EXPECT_THAT(GetRefusal("ULog\x01\x12\x35\x01"), HasSubstr("ulog2csv"));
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

TEST(Limits, AThousandNamedColumnsAreRead)
{
    std::vector<std::string> names;
    std::string values;
    std::string log;
    std::string json;
    for (int i = 0; i < 1000; ++i)
    {
        names.push_back(Concat('c', i));
        values += Concat(' ', i);
        log += Concat(" c", i, '=', i);
        json += Concat(i == 0 ? "{" : ",", "\"c", i, "\":", i);
    }
    for (const std::string& file : {Join(names, " ") + Repeat('\n' + values, 3),
                                    Repeat(log + '\n', 3),
                                    Repeat(json + "}\n", 3)})
    {
        EXPECT_EQ(' ' + GetWords(file, "--column " + Join(names, ",")), Repeat(values, 3));
    }
}

TEST(Limits, ATraceHasAMostOfWords)
{
    const std::string columns = "--column 1" + Repeat(",1", 8191);
    EXPECT_THAT(GetRefusal(Repeat("1\n", 16385), columns), HasSubstr("limit of 134217728 words"));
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
    // A late line in another encoding, with a byte that Windows-1252 leaves out
    EXPECT_EQ(
        ReadTextFile(folder.Write("text", Repeat("\u00B0\n", 30000) + "\x80\xB0\x81"), 1 << 20),
        Repeat("\u00B0\n", 30000) + "\u20AC\u00B0\uFFFD\n");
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
    EXPECT_THAT(read("1 0.5\n2 0.25\n3 0.1\0\0"s),
                FailsWith("line 3: the last number runs into padding"));
    EXPECT_THAT(read("1,half\n2,0.1\n"), FailsWith("line 1"));
}

} // namespace

} // namespace ns3::vdb
