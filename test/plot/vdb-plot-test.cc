// SPDX-License-Identifier: GPL-2.0-only

#include "helper/plot/vdb-gnuplot.h"
#include "model/base/vdb-output-file.h"
#include "vdb-test-support.h"

#include "ns3/vdb-plot.h"

#include <cmath>
#include <cstdlib>
#include <filesystem>

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;
using testing::StartsWith;
using Style = VdbPlot::Style;

constexpr std::array STYLES =
    {Style::LINES, Style::POINTS, Style::LINES_POINTS, Style::STEPS, Style::BARS, Style::STRIPE};

VdbPlot
MakePlot(const std::string& text)
{
    return {text, text, text, false, false, {text}, {{text, Style::BARS, {{0, 2, 1, 3}}}}};
}

size_t
CountIn(const std::string& text, const std::string& part)
{
    size_t count = 0;
    for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
    {
        ++count;
    }
    return count;
}

/// Runs each test in an empty folder, where any file that a command made would show.
class PlotTest : public testing::Test
{
  protected:
    void SetUp() override
    {
        if (!IsInstalled("gnuplot"))
        {
            GTEST_SKIP() << "gnuplot is not installed";
        }
        std::filesystem::current_path(m_folder.GetPath());
    }

    void TearDown() override
    {
        std::filesystem::current_path(m_home);
    }

    static size_t CountFiles()
    {
        return std::distance(std::filesystem::directory_iterator("."), {});
    }

    /// Writes a figure while the PATH holds only this folder.
    bool WriteWithOwnPath(const std::string& path, const VdbPlot& plot) const
    {
        const std::string saved = std::getenv("PATH");
        const std::shared_ptr<void> restore(nullptr,
                                            [&](void*) { setenv("PATH", saved.c_str(), 1); });
        setenv("PATH", m_folder.GetPath().c_str(), 1);
        return VdbWriteFigure(path, {plot});
    }

  private:
    std::filesystem::path m_home{std::filesystem::current_path()};
    ScratchFolder m_folder;
};

TEST_F(PlotTest, WritesEachFormat)
{
    ASSERT_TRUE(VdbWriteFigure("a.PDF", {MakePlot("x")}));
    EXPECT_THAT(ReadBytes("a.PDF"), StartsWith("%PDF-"));
    ASSERT_TRUE(VdbWriteFigure("a.png", {MakePlot("x")}));
    EXPECT_THAT(ReadBytes("a.png"), StartsWith("\x89PNG"));
    ASSERT_TRUE(VdbWriteFigure("a.svg", {MakePlot("one"), MakePlot("two"), MakePlot("µJ")}, "by"));
    const std::string svg = ReadBytes("a.svg");
    EXPECT_EQ(CountIn(svg, ">µJ</text>"), 5);
    EXPECT_EQ(CountIn(svg, ">by<"), 1);
    EXPECT_THAT(svg, HasSubstr("</svg>"));
}

TEST_F(PlotTest, AnAxisOfProbabilitiesEndsAtOne)
{
    VdbPlot plot{"", "", "", false, true, {}, {{"", Style::POINTS, {{10, 1}, {90, 0.9}}}}};
    ASSERT_TRUE(VdbWriteFigure("a.svg", {plot}));
    EXPECT_EQ(CountIn(ReadBytes("a.svg"), ">2<"), 1);
    plot.yMost = 1;
    ASSERT_TRUE(VdbWriteFigure("a.svg", {plot}));
    EXPECT_EQ(CountIn(ReadBytes("a.svg"), ">2<"), 0);
    EXPECT_EQ(CountIn(ReadBytes("a.svg"), ">1<"), 1);
}

TEST_F(PlotTest, ARunNamesItsSensorBoundAndCircuitAndShowsItsErrors)
{
    const auto result = RunVdb("simulate --sensor tmp117 --rate 50 --samples 50 --bound "
                               "steps:255=0 --termination switch --plot a.svg --credit Someone");
    ASSERT_EQ(result.status, 0) << result.err;
    const std::string svg = ReadBytes("a.svg");
    for (const char* text :
         {">Someone;", "tmp117", "steps:255=0", "kohm", "Received - sent", "the table alone"})
    {
        EXPECT_THAT(svg, HasSubstr(text));
    }
}

TEST_F(PlotTest, DrawsTextAsItIs)
{
    for (const std::string text : {"`touch made`",
                                   "\"; system(\"touch made\"); \"",
                                   "'; system('touch made'); '",
                                   "@GNUTERM $1 #2",
                                   "| touch made",
                                   "a_b^2 {/Symbol m} ~x",
                                   "100% %s%n",
                                   "\\140touch made\\140 \\n",
                                   "ends in \\"})
    {
        ASSERT_TRUE(VdbWriteFigure("a.svg", {MakePlot(text)}, text));
        EXPECT_EQ(CountIn(ReadBytes("a.svg"), ">" + text + "</text>"), 6) << text;
        EXPECT_EQ(CountFiles(), 1) << text;
    }
}

TEST_F(PlotTest, KeepsLineEndsAndMarkupOut)
{
    ASSERT_TRUE(VdbWriteFigure("a.svg", {MakePlot("<b>&#x\xff\n!touch made\r\ne")}));
    const std::string svg = ReadBytes("a.svg");
    EXPECT_EQ(CountIn(svg, "&lt;b>&amp; #x !touch made  e</text>"), 5);
    EXPECT_EQ(CountIn(svg, "<b>"), 0);
    EXPECT_EQ(CountFiles(), 1);
}

TEST_F(PlotTest, FileNamesAreOnlyNames)
{
    for (const std::string name :
         {"|touch made;.svg", "<touch made;.svg", "`touch made`'\"\n!touch made\n.svg"})
    {
        ASSERT_TRUE(VdbWriteFigure(name, {MakePlot("x")}));
        const std::string direct = ReadBytes(name);
        std::filesystem::remove(name);

        ASSERT_FALSE(WriteWithOwnPath(name, MakePlot("x")));
        EXPECT_FALSE(std::filesystem::exists(name));
        EXPECT_EQ(RunProcess({"gnuplot"}, ReadBytes(name + ".gp")).status, 0);
        EXPECT_EQ(ReadBytes(name), direct);
        std::filesystem::remove(name);
        std::filesystem::remove(name + ".gp");
        EXPECT_EQ(CountFiles(), 0) << name;
    }
}

TEST_F(PlotTest, CopesWithLittleOrOddData)
{
    const std::vector<std::vector<VdbPlot::Point>> cases = {
        {},
        {{0, 0}},
        {{3, 5, 0, 7}},
        {{1, 2}, {2, 2}},
        {{1, NAN}, {INFINITY, 1}, {-1, -1}, {2, 1, NAN, INFINITY}},
        {{1e-200, 1e200}, {1e200, 1e-200}}};
    for (const auto& points : cases)
    {
        std::vector<VdbPlot> panels = {VdbPlot{}};
        for (const bool isLog : {false, true})
        {
            for (const Style style : STYLES)
            {
                panels.push_back({"t", "x", "y", isLog, isLog, {}, {{"entry", style, points}}});
            }
        }
        ASSERT_TRUE(VdbWriteFigure("a.svg", panels));
        EXPECT_EQ(CountIn(ReadBytes("a.svg"), ">entry</text>"), 2 * STYLES.size());
    }
}

TEST_F(PlotTest, AFailureLeavesTheEarlierImage)
{
    ASSERT_TRUE(VdbWriteFigure("a.svg", {MakePlot("x")}));
    const std::string earlier = ReadBytes("a.svg");
    WriteFile("gnuplot", "#!/bin/sh\necho half\necho no terminal >&2\nexit 1\n");
    std::filesystem::permissions("gnuplot", std::filesystem::perms::owner_all);
    EXPECT_THAT([&] { WriteWithOwnPath("a.svg", MakePlot("y")); }, FailsWith("no terminal"));
    EXPECT_EQ(ReadBytes("a.svg"), earlier);
    EXPECT_EQ(CountFiles(), 2);
}

TEST_F(PlotTest, AnImageThatIsCutShortIsAFailureWhateverTheStatus)
{
    WriteFile("gnuplot", "#!/bin/sh\necho '<svg><g>'\n");
    std::filesystem::permissions("gnuplot", std::filesystem::perms::owner_all);
    for (const char* name : {"a.svg", "a.png", "a.pdf"})
    {
        EXPECT_THAT([&] { WriteWithOwnPath(name, MakePlot("y")); }, FailsWith("cut short"));
    }
    EXPECT_EQ(CountFiles(), 1);
}

TEST_F(PlotTest, AStreamNeedsGnuplot)
{
    EXPECT_THAT([&] { WriteWithOwnPath("-", MakePlot("y")); }, FailsWith("is not installed"));
    EXPECT_EQ(CountFiles(), 0);
}

TEST_F(PlotTest, RefusesBadRequests)
{
    EXPECT_THAT([] { VdbWriteFigure("a.gif", {MakePlot("x")}); }, FailsWith(".svg or .png"));
    EXPECT_THAT([] { VdbWriteFigure("a.svg", {}); }, FailsWith("no panel"));
    EXPECT_THAT([] { CheckFigurePath("absent/a.svg"); }, FailsWith("absent/a.svg"));
    CheckFigurePath("a.svg");
    EXPECT_EQ(CountFiles(), 0);
}

TEST(PlotText, WrapsAtSpacesAndNeverInsideACharacter)
{
    EXPECT_THAT(Wrap("one two three", 7), testing::ElementsAre("one two", "three"));
    EXPECT_THAT(Wrap("µµµµ", 5), testing::ElementsAre("µµ", "µµ"));
    EXPECT_EQ(ToPrintable("\xe0\x80\x80|\xed\xa0\x80|\xc3"), "||");
}

} // namespace

} // namespace ns3::vdb
