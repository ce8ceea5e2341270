// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-trace.h"

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

/// A file whose columns hold the rows (1.5, -2) and (1234.25, 40).
struct Form
{
    std::string name;
    std::string bytes;
    std::string columns{"x,y"};
};

void
PrintTo(const Form& form, std::ostream* stream)
{
    *stream << form.name;
}

std::string
ToUtf16(std::u16string_view text, bool isBig)
{
    std::string bytes;
    for (const char16_t unit : text)
    {
        bytes += static_cast<char>(isBig ? unit >> 8 : unit & 0xFF);
        bytes += static_cast<char>(isBig ? unit & 0xFF : unit >> 8);
    }
    return bytes;
}

std::vector<Form>
ListForms()
{
    const std::string rows = "1.5,-2\n1234.25,40\n";
    return {
        {"Commas", "x,y\n" + rows},
        {"NoHeader", rows, "1,2"},
        {"Semicolons", "x;y\n1.5;-2\n1234.25;40\n"},
        {"Tabs", "x\ty\n1.5\t-2\n1234.25\t40\n"},
        {"Spaces", "   x     y\n 1.5   -2\n1234.25 \t 40  \n"},
        {"Bars", "x | y\n1.5 | -2\n1234.25 | 40\n"},
        {"CommasAndTabs", "1.5,\t-2\n1234.25,\t40\n", "1,2"},
        {"DeclaredSeparator", "sep=;\nx;y\n1.5;-2\n1234.25;40\n"},
        {"DecimalCommas", "x;y\n1,5;-2\n1234,25;40\n"},
        {"DecimalCommasBetweenSpaces", "1,5 -2,0\n1234,25 40,0\n", "1,2"},
        {"DecimalCommasInQuotes", "x,y\n\"1,5\",-2\n\"1234,25\",40\n"},
        {"GroupedByCommas", "x,y\n1.5,-2\n\"1,234.25\",40\n"},
        {"GroupedByPoints", "x;y\n1,5;-2\n1.234,25;40\n"},
        {"GroupedByNoBreakSpaces",
         "x;y\n1,5;-2\n1\xA0"
         "234,25;40\n"},
        {"ByteOrderMark", "\xEF\xBB\xBFx,y\n" + rows},
        {"Utf16Little",
         ToUtf16(u"\uFEFFx\t\U0001F600\r\n1.5\t-2\r\n1234.25\t40", false),
         "x,\xF0\x9F\x98\x80"},
        {"Utf16Big", ToUtf16(u"\uFEFFx,y\n1.5,-2\n1234.25,40\n", true)},
        {"Utf16WithoutMark", ToUtf16(u"x,y\n1.5,-2\n1234.25,40\n", false)},
        {"Latin1",
         "\xB0"
         "C,H\xD6HE\n" +
             rows,
         "\xC2\xB0"
         "C,h\xC3\xB6he"},
        {"WindowsLineEnds", "x,y\r\n1.5,-2\r\n1234.25,40\r\n"},
        {"MacLineEnds", "x,y\r1.5,-2\r1234.25,40"},
        {"Quotes",
         "\"x, \"\"raw\"\"\",\"y\"\n\"1.5\",\"-2\"\n\"1234.25\",\"40\"\n",
         R"("x, ""raw""",y)"},
        {"Exponents", "x,y\n15E-1,-2e0\n+1.23425e+03,.4e2\n"},
        {"IntegersWithPoint", "x,y\n1.5,-2.0\n1234.25,40.\n"},
        {"MinusSign",
         "x,y\n1.5,\xE2\x88\x92"
         "2\n1234.25,40\n"},
        {"Title", "Walk 3, left pocket\n\nx,y\n" + rows},
        {"ExportDetails", "Rate,100\nDevice,MPU\nGain,2\nx,y\n" + rows},
        {"ExportDetailsByNumber", "Rate,100\nDevice,MPU\nx,y\n" + rows, "1,2"},
        {"Comments", "# 1,2\nx,y\n// raw\n1.5,-2 # first\n% half\n1234.25,40\n"},
        {"HeaderInComment", "# x y\n1.5 -2\n1234.25 40\n"},
        {"Units", "x,y\nm/s^2,1/s\n" + rows},
        {"GroupNames", "Acceleration,\nx,y\n" + rows},
        {"EmptyRows", "\nx,y\n\n1.5,-2\n  \n,\n1234.25,40\n,,\n\n"},
        {"TrailingSeparators", "x,y,\n1.5,-2,\n1234.25,40,\n"},
        {"TrailingSeparatorsOnRowsOnly", "x,y\n1.5,-2,\n1234.25,40\n"},
        {"ClosingSemicolons", "1.5,-2;\n1234.25,\"40;\"\n", "1,2"},
        {"Padding",
         "\0\0x,y\n1.5,-2\0\0\n\0"
         "1234.25,40\0\n\x1A\xFF\xFF"s +
             std::string(3 << 20, '\0')},
        {"Labels", "Ready\nSTART 1.5 -2 END\nSTART 1234.25 40 END\n", "2,3"},
        {"LabelsInCells", "x=1.5 y=-2\nx=1234.25 y=40\n"},
        {"LabelsWithColons", "x: 1.5 y: -2\nx: 1234.25 y: 40\n"},
        {"LabelsBetweenBars", "x = 1.5 | y = -2\nx = 1234.25 | y = 40\n"},
        {"LabelsOnLinesOfTheirOwn", "x = 1.5 m\ny = -2 m\n\nx = 1234.25 m\ny = 40 m\n"},
        {"LabelsWithDecimalCommas", "x: 1,5 y: -2\nx: 1234,25 y: 40\n"},
        {"LabelsWithUnits", "x(g):1.5,y(g):-2\nx(g):1234.25,y(g):40\n"},
        {"LabelsAfterUnits", "x: 1.5 C y: -2 %\nx: 1234.25 C y: 40 %\n"},
        {"LabelsThatTouch", "x1.5 y-2\nx1234.25 y40\n"},
        {"LabelsAfterALogPrefix", "I (312) imu: x=1.5, y=-2\nI (412) imu: x=1234.25, y=40\n"},
        {"PythonDictionaries", "{'x': 1.5, 'y': -2}\n{'x': 1234.25, 'y': 40}\n"},
        {"Tuples", "(1.5, -2)\n(1234.25, 40)\n", "1,2"},
        {"UnitsThatTouch", "1.5g\t-2m/s^2\n1234.25g\t40m/s^2\n", "1,2"},
        {"StampsInBrackets",
         "[2026-01-31 10:00:00.1] 1.5,-2\n[2026-01-31 10:00:00.2] 1234.25,40\n",
         "1,2"},
        {"NestedLists", "[[1.5, -2],\n [1234.25, 40]]\n", "1,2"},
        {"JsonRecords", R"([{"x": 1.5, "y": -2}, {"y": "40", "x": "1234.25"}])"},
        {"JsonLists", R"({"name": "walk", "x": [1.5, 1234.25], "y": [-2, 40]})"},
        {"JsonMatrix", "[[1.5,-2],[1234.25,40]]", "1,2"},
        {"JsonMatrixUnderAKey",
         "{\n\"ms\": 16,\n\"values\": [\n[1.5, -2],\n[1234.25, 40]\n]}",
         "values.1,2"},
        {"JsonNested", R"({"data": [{"a": {"x": 1.5, "y": -2}}, {"a": {"x": 1234.25, "y": 40}}]})"},
        {"JsonInUtf16",
         ToUtf16(u"\uFEFF{\"x\":1.5,\"y\":-2}\r\n{\"x\":1234.25,\"y\":40}\r\n", false)},
        {"JsonObjectsInARow", "{\n\"x\": 1.5,\n\"y\": -2\n}\n{\n\"x\": 1234.25,\n\"y\": 40\n}\n"},
        {"JsonLinesWithVectors", "{\"a\":[1.5,-2]}\n{\"a\":[1234.25,40]}\n", "a.1,a.2"},
        {"JsonLinesUnderABanner", "Ready\n{\"x\":1.5,\"y\":-2}\n{\"x\":1234.25,\"y\":40}\n"},
        {"DatesWithSpaces",
         "time,x,y\n21 Dec 2026 10 00 01,1.5,-2\n21 Dec 2026 10 00 02,1234.25,40\n"},
        {"FreeTextWithNumbers",
         "walk of 12000000 steps,1.5,-2\nwalk of 13000000 steps,1234.25,40\n",
         "2,3"},
        {"FreeTextBeforeTabs", "21 Dec 2026\t1.5\t-2\n22 Dec 2026\t1234.25\t40\n", "2,3"},
        {"OneNameShort", "\"x\",\"y\"\n\"7\",1.5,-2\n\"9\",1234.25,40\n"},
        {"OneNameShortUnquoted", "x y\n1 1.5 -2\n2 1234.25 40\n"},
        {"OneNameShortAndEmptyColumn", "\"x\",\"y\",\"z\"\n\"1\",1.5,-2,\n\"2\",1234.25,40,\n"},
        {"AnotherCase", " X , Y \n" + rows},
        {"ExactCaseFirst", "X,x,y\n0,1.5,-2\n0,1234.25,40\n"},
        {"RepeatedHeader", "x,y\n1.5,-2\n\xEF\xBB\xBFx,y\n1234.25,40\n"},
        {"GapsInOtherColumns", "t,x,y,note\nNaN,1.5,-2,\n,1234.25,40,\"a, b\"\n"},
    };
}

class TraceForms : public testing::TestWithParam<Form>
{
};

TEST_P(TraceForms, GiveTheWordsOfACleanFile)
{
    const ScratchFolder folder;
    const auto trace = VdbTrace::Read(folder.Write("trace.txt", GetParam().bytes),
                                      VdbWordFormat::Signed(16),
                                      {GetParam().columns, 4});
    EXPECT_THAT(trace.GetValues(), ElementsAre(6, -8, 4937, 160));
    EXPECT_EQ(trace.GetWordsPerSample(), 2U);
}

INSTANTIATE_TEST_SUITE_P(All,
                         TraceForms,
                         testing::ValuesIn(ListForms()),
                         testing::PrintToStringParamName());

TEST(RealTraces, HaveTheirRowsAndFirstWords)
{
    SKIP_WITHOUT_DATA();
    const auto expect = [](const char* file,
                           const VdbWordFormat& format,
                           const VdbTraceOptions& options,
                           uint64_t rows,
                           int64_t first,
                           int64_t last) {
        const auto trace = VdbTrace::Read(GetDataPath("traces/") + file, format, options);
        EXPECT_EQ(trace.GetSamples(), rows) << file;
        EXPECT_EQ(trace.GetValues().front(), first) << file;
        EXPECT_EQ(trace.GetValues().back(), last) << file;
    };
    const VdbWordFormat wide = VdbWordFormat::Signed(16);
    expect("data_1600_accel_phone.txt", wide, {"4,5,6", 1600}, 64311, -584, -999);
    expect("mitbih_100_v5.txt", VdbWordFormat::Unsigned(11), {}, 10799, 1011, 964);
    expect("mpu6050_m_sample_0_19.txt", wide, {"2,3,4"}, 85, 26496, 32767);
    expect("phyphox_walking.csv",
           VdbWordFormat::Signed(14),
           {"Acceleration x (m/s^2)", 200},
           5267,
           -442,
           508);
    expect("datatest.txt", VdbWordFormat::Unsigned(12), {"CO2"}, 2665, 749, 1124);
    EXPECT_THAT([&] { VdbTrace::Read(GetDataPath("traces/camera.png"), wide); },
                FailsWith("is a PNG image"));
}

TEST(WordsCommand, ReadsStandardInputAndSaysWhatItRead)
{
    const auto result = RunVdb("words --bits 8 --signed --source - --column b,a --scale 1",
                               {},
                               "a;b\n1;2,5\n\n3;-4,5\n");
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.out, "3\n1\n-5\n3\n");
    EXPECT_THAT(result.err, HasSubstr("2 rows of columns 'b', 'a'; words from -5 to 3"));
    EXPECT_THAT(result.err, HasSubstr("skipped 1 header line, 1 empty row"));
}

TEST(WordsCommand, ReadsSeveralFilesInTurn)
{
    const ScratchFolder folder;
    const std::string path = folder.Write("a", "x,y\n1,2\n");
    EXPECT_EQ(RunVdb("words --bits 8 --column x --source - --source", {path}, "y,x\n3,4\n").out,
              "4\n1\n");
    EXPECT_EQ(RunVdb("words --bits 8 --source uniform --source", {path}).status, 2);
}

TEST(WordsCommand, PrintsJson)
{
    EXPECT_THAT(RunVdb("words --bits 8 --source - --json", {}, "7\n9\n").out,
                testing::EndsWith(R"("samples":2,"words_per_sample":1,"words":[7,9]})"
                                  "\n"));
}

TEST(WordsCommand, ListsTheUniformSource)
{
    EXPECT_EQ(RunVdb("words --bits 2 --signed --source uniform").out, "-2\n-1\n0\n1\n");
    EXPECT_EQ(RunVdb("words --bits 32 --source uniform").status, 2);
    EXPECT_THAT(RunVdb("words --bits 2 --source uniform --scale 2").err,
                HasSubstr("--scale applies to a file"));
}

} // namespace

} // namespace ns3::vdb
