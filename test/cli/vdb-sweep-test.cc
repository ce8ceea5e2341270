// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "model/columns/vdb-cells.h"
#include "vdb-loopback-worker.h"
#include "vdb-test-support.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <regex>
#include <set>

namespace ns3::vdb
{

namespace
{

namespace fs = std::filesystem;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// A name that a shell, GNU parallel or gnuplot would act on if it were not quoted.
const std::string AWKWARD = "it's {} {= 1 =} $(echo x) `echo y`; \"z\"";
const std::string AXES = "sweep --bits 8 --vary bound=power:8,2 --vary clock=1e5 "
                         "--vary bound=steps:4=1/2,32=0 --vary clock=4e5";
const std::string GRID = AXES + " --samples 300 --replications 2";

struct Curve
{
    std::string mark;
    std::vector<std::pair<double, double>> points;
};

/// By the names in its legend.
using Panel = std::map<std::string, Curve>;

class Sweep : public testing::Test
{
  protected:
    /// The whole command line of a sweep of m_trace.
    std::vector<std::string> GetWords(const std::string& words,
                                      const std::string& output,
                                      const std::vector<std::string>& more = {}) const
    {
        auto all = Split(words, ' ');
        all.insert(all.begin(), GetBuildPath("vdb"));
        all.insert(all.begin(), m_environment.begin(), m_environment.end());
        all.insert(all.end(), {"--source", m_trace, "-o", m_folder.GetPath(output)});
        if (words.find("rate=") == words.npos && words.find("--rate") == words.npos)
        {
            all.emplace_back("--rate=100");
        }
        all.insert(all.end(), more.begin(), more.end());
        return all;
    }

    /// The CSV of a sweep that must succeed.
    std::string Run(const std::string& words,
                    const std::string& output,
                    const std::vector<std::string>& more = {})
    {
        m_last = RunProcess(GetWords(words, output, more));
        EXPECT_EQ(m_last.status, 0) << m_last.err;
        return ReadBytes(m_folder.GetPath(output));
    }

    std::string GetRefusal(const std::string& words, const std::vector<std::string>& more = {})
    {
        const auto result = RunProcess(GetWords(words, "refused.csv", more));
        EXPECT_EQ(result.status, 2);
        EXPECT_FALSE(fs::exists(m_folder.GetPath("refused.csv")));
        return result.err;
    }

    /// The panels of a sweep's figure, from the script that is written where gnuplot is missing.
    std::vector<Panel> Draw(const std::string& words)
    {
        m_environment.emplace_back("PATH=");
        m_csv = Run(words, "drawn.csv", {"--plot", m_folder.GetPath("drawn.svg")});
        m_environment.pop_back();
        m_script = ReadBytes(m_folder.GetPath("drawn.svg.gp"));
        const std::regex entry(R"re((\$data\d+) using 1:2 with .*?(pt \d+)? title "(.*?)")re");
        std::vector<Panel> panels;
        for (const std::string& line : Split(m_script, '\n'))
        {
            panels.resize(panels.size() + (line.rfind("plot ", 0) == 0 ? 1 : 0));
            if (std::smatch found; std::regex_search(line, found, entry))
            {
                Curve& curve = panels.back()[found[3]] = {found[2], {}};
                const std::string head = found.str(1) + " << END";
                std::istringstream data(m_script.substr(m_script.find(head) + head.size()));
                for (double x = 0, y = 0; data >> x >> y;)
                {
                    curve.points.emplace_back(x, y);
                }
            }
        }
        return panels;
    }

    int CountReused() const
    {
        return nlohmann::json::parse(m_last.out).at("reused");
    }

    ScratchFolder m_folder;
    std::string m_trace{m_folder.Write(AWKWARD, "17\n200\n93\n255\n64\n131\n")};
    /// GNU parallel keeps files of its own in the home folder.
    std::vector<std::string> m_environment{"env", "HOME=" + m_folder.GetPath()};
    ProcessResult m_last{};
    std::string m_csv;    ///< Of the last Draw()
    std::string m_script; ///< Likewise
};

std::vector<std::string>
GetColumn(const std::string& csv, const std::string& name)
{
    std::vector<std::string> column;
    std::vector<Cell> cells;
    size_t place = 0;
    for (const std::string& line : Split(Trim(csv), '\n'))
    {
        SplitCells(line, ',', cells);
        while (column.empty() && cells.at(place).text != name)
        {
            ++place;
        }
        column.emplace_back(cells.at(place).text);
    }
    return {column.begin() + 1, column.end()};
}

TEST_F(Sweep, RowsAreRunsOfSimulateInAFixedOrder)
{
    const std::string csv = Run(GRID + " --seed 5", "a.csv");
    EXPECT_THAT(csv, testing::StartsWith("bound,clock,energy_j,baseline_j,rmse,holds,"));
    EXPECT_THAT(GetColumn(csv, "clock"),
                ElementsAre("1e5", "1e5", "4e5", "4e5", "1e5", "1e5", "4e5", "4e5"));
    EXPECT_THAT(GetColumn(csv, "seed"), ElementsAre("5", "6", "5", "6", "5", "6", "5", "6"));
    EXPECT_EQ(GetColumn(csv, "bound")[5], "steps:4=1/2,32=0");

    const auto alone = nlohmann::json::parse(
        RunVdb(
            "simulate --json --bits 8 --samples 300 --bound steps:4=1/2,32=0 --clock 1e5 --seed 6",
            {"--source", m_trace, "--rate=100"})
            .out);
    EXPECT_EQ(std::stod(GetColumn(csv, "energy_j")[5]), alone["energy_j"]["total"]);
    EXPECT_EQ(std::stod(GetColumn(csv, "baseline_j")[5]), alone["baseline_j"]["total"]);
    EXPECT_EQ(std::stod(GetColumn(csv, "rmse")[5]), alone["rmse"]);
}

TEST_F(Sweep, IntervalsAreStudents)
{
    // With one degree of freedom Student's law is Cauchy's, whose quantile is a tangent.
    const std::string csv =
        Run("sweep --bits 8 --samples 300 --bound exp:8 --replications 2", "a.csv");
    const double first = std::stod(GetColumn(csv, "rmse")[0]);
    const double second = std::stod(GetColumn(csv, "rmse")[1]);
    ASSERT_NE(first, second);
    EXPECT_NEAR(std::stod(GetColumn(csv, "rmse_mean")[0]), (first + second) / 2, 1e-12);
    EXPECT_NEAR(std::stod(GetColumn(csv, "rmse_ci95")[1]),
                std::tan(0.475 * std::acos(-1)) * std::abs(first - second) / 2,
                1e-9);
}

TEST_F(Sweep, JobsDoNotChangeTheCsv)
{
    EXPECT_EQ(Run(GRID + " --jobs 1", "a.csv"), Run(GRID + " --jobs 2", "b.csv"));
}

TEST_F(Sweep, ResumesAfterAKillWithoutLosingOrRepeatingARun)
{
    const std::string longer = AXES + " --samples 30000 --replications 2";
    Background(GetWords(longer + " --jobs 1", "a.csv")).Await("Finished 2 of 8");
    ASSERT_FALSE(fs::exists(m_folder.GetPath("a.csv")));
    const std::string journal = ReadBytes(m_folder.GetPath("a.csv.journal"));
    const auto finished = std::count(journal.begin(), journal.end(), '\n');
    EXPECT_GE(finished, 2);
    m_folder.Write("a.csv.journal", journal + journal.substr(0, 50)); // A line that was cut short

    const std::string resumed = Run(longer + " --json", "a.csv");
    EXPECT_EQ(CountReused(), finished);
    EXPECT_EQ(Run(longer + " --json", "a.csv"), resumed);
    EXPECT_EQ(CountReused(), 8);
    EXPECT_EQ(Run(longer, "plain.csv"), resumed);
}

TEST_F(Sweep, ReusesOnlyWhatIsUnchanged)
{
    const std::string bound = "file:" + m_folder.Write("bound", "4,0.5\n32,0\n");
    const auto countReused = [&](const std::string& more) {
        Run("sweep --json --bits 8 --vary bound=exp:4" + more,
            "a.csv",
            {"--vary", "bound=" + bound});
        return CountReused();
    };
    EXPECT_EQ(countReused(""), 0);
    EXPECT_EQ(countReused(" --replications 2"), 2);
    EXPECT_EQ(countReused(" --vdd 3.3"), 0);
    m_folder.Write("bound", "4,0.4\n32,0\n");
    EXPECT_EQ(countReused(""), 1);
    m_folder.Write(AWKWARD, "18\n200\n93\n255\n64\n131\n");
    EXPECT_EQ(countReused(""), 0);

    std::string journal = ReadBytes(m_folder.GetPath("a.csv.journal"));
    journal[journal.rfind("\"words\":") + 8] = '7';
    m_folder.Write("a.csv.journal", journal);
    EXPECT_EQ(countReused(""), 1);
}

TEST_F(Sweep, ReusesNoRunOfAnotherNs3Environment)
{
    const std::string grid = "sweep --json --bits 8 --samples 300 --bound exp:8";
    const std::string plain = Run(grid, "a.csv");
    m_environment.emplace_back("NS_GLOBAL_VALUE=RngSeed=7");
    EXPECT_NE(GetColumn(Run(grid, "a.csv"), "rmse"), GetColumn(plain, "rmse"));
    m_environment.back() = "NS_ATTRIBUTE_DEFAULT=ns3::RandomVariableStream::Antithetic=true";
    Run(grid, "a.csv");
    EXPECT_EQ(CountReused(), 0);
    m_environment.back() = "NS_GLOBAL_VALUE=RngRun=5";
    EXPECT_EQ(Run(grid, "a.csv"), Run(grid + " --seed 5", "b.csv"));
    m_environment.pop_back();
    EXPECT_EQ(Run(grid, "a.csv"), plain);
    EXPECT_EQ(CountReused(), 1);
}

TEST_F(Sweep, AReusedRunGivesItsWarningsAgain)
{
    const std::string grid = "sweep --json --bits 8 --bound exp:8 --vary pullup=5000";
    Run(grid, "a.csv");
    Run(grid, "a.csv");
    EXPECT_EQ(CountReused(), 1);
    EXPECT_THAT(m_last.err, testing::ContainsRegex("warning: .*rise.*first with pullup=5000"));
}

TEST_F(Sweep, KeepsNoRunWhoseSearchWasInterrupted)
{
    // This worker sends its run SIGINT after it has spent 0.3 s of processor time, in a search
    // that could not end before its time limit.
    const std::string program =
        m_folder.Write("worker",
                       Concat("#!/bin/sh\n",
                              "(while ticks=$(cut -d' ' -f14 /proc/$$/stat) && [ $ticks -lt 30 ]; "
                              "do sleep 0.05; done\n",
                              "[ $ticks ] && kill -INT $$) >/dev/null 2>&1 &\n",
                              "exec env --default-signal=INT '",
                              GetBuildPath("vdb"),
                              "' \"$@\"\n"));
    fs::permissions(program, fs::perms::owner_all);
    EXPECT_THAT(GetRefusal("sweep --bits 16 --bound exp:999 --gap 0 --time-limit 100 --sshlogin :",
                           {"--worker-program", program}),
                HasSubstr("the run ended with status 130"));
}

TEST_F(Sweep, TwoSweepsCannotShareAnOutput)
{
    Background first(GetWords(AXES + " --samples 30000 --replications 50 --jobs 1", "a.csv"));
    first.Await("Read ");
    EXPECT_THAT(RunProcess(GetWords(GRID, "a.csv")).err, HasSubstr("another sweep is writing"));
}

TEST_F(Sweep, RefusesABadGridBeforeAnyRun)
{
    for (const auto& [more, cause] : std::vector<std::pair<std::string, std::string>>{
             {"--vary vcd=a", "'vcd' is not an option"},
             {"--vary rate", "OPTION=VALUE"},
             {"--vary clock=1e5", "given twice"},
             {"--clock 2e5", "--clock is also varied"},
             {"--credit Someone", "needs --plot"},
             {"--plot a.gif", ".png"},
             {"--source -", "save it to a file"},
             {"--samples few", "'few'"},
             {"--replications 1e5", "limit of 100000 runs"}})
    {
        EXPECT_THAT(GetRefusal(Concat(AXES, ' ', more)), HasSubstr(cause));
        EXPECT_FALSE(fs::exists(m_folder.GetPath("refused.csv.journal"))) << more;
    }
    EXPECT_THAT(RunProcess(GetWords(GRID, AWKWARD)).err, HasSubstr("is an input"));
    const std::string bound = m_folder.Write("b.journal", "4,0.5\n");
    for (const char* output : {"b.journal", "b"})
    {
        EXPECT_THAT(RunProcess(GetWords(GRID, output, {"--vary", "bound= file:" + bound})).err,
                    HasSubstr("is an input (--bound)"));
    }
    EXPECT_EQ(ReadBytes(bound), "4,0.5\n");
}

TEST_F(Sweep, ABadValueShowsBeforeAnyPointRunsTwiceAndLosesNoRun)
{
    const std::string grid = "sweep --json --bits 8 --bound exp:8 --jobs 1 --vary rate=10";
    EXPECT_THAT(GetRefusal(grid + " --vary rate=9e4 --replications 50"),
                HasSubstr("with rate=9e4: "));
    Run(grid + " --replications 2", "refused.csv");
    EXPECT_EQ(CountReused(), 1);
}

TEST_F(Sweep, AViolationIsAResult)
{
    const std::string csv = Run("sweep --bits 8 --samples 300 --bound exp:2 --vary "
                                "p=0,0,0,0,0,0,0,0 --vary p=0,0,0,0,0,0,0,0.9",
                                "a.csv");
    EXPECT_THAT(GetColumn(csv, "holds"), ElementsAre("true", "false"));
}

TEST_F(Sweep, VariesFlagsAndKeepsTextAsText)
{
    m_folder.Write(AWKWARD, "=1+1,@a,1-2,mar1,marker\n1,2,3,4,5\n");
    const std::string csv = Run("sweep --bits 8 --bound exp:2 --first-row 2 --vary iid=yes --vary "
                                "column==1+1 --vary column=@a "
                                "--vary column=1-2 --vary column=mar1 --vary column=1,2,3 --vary "
                                "column=marker --vary column=2 --vary offset=-1",
                                "a.csv");
    EXPECT_THAT(GetColumn(csv, "column"),
                ElementsAre("'=1+1", "'@a", "'1-2", "'mar1", "'1,2,3", "marker", "2"));
    EXPECT_EQ(GetColumn(csv, "offset")[0], "-1");
    EXPECT_EQ(GetColumn(csv, "iid")[0], "true");
    const auto errors = GetColumn(Run("sweep --bits 8 --samples 300 --bound exp:8 --column 5 "
                                      "--first-row 2 --vary iid=true --vary iid=false",
                                      "b.csv"),
                                  "rmse");
    EXPECT_LT(std::stod(errors[0]), std::stod(errors[1]));
}

TEST_F(Sweep, EachRivalIsACurveWithItsOwnMark)
{
    const std::vector<Panel> panels = Draw(GRID + " --credit Someone");
    ASSERT_EQ(panels.size(), 3);
    std::set<std::string> marks;
    size_t marked = 0;
    for (const auto& [name, curve] : panels[0])
    {
        marked += curve.mark.empty() ? 0 : 1;
        marks.insert(curve.mark);
    }
    marks.erase("");
    EXPECT_EQ(marks.size(), marked);
    for (const char* clock : {", clock 1e5 Hz", ", clock 4e5 Hz"})
    {
        EXPECT_EQ(panels[0].at(Concat("Table", clock)).points.size(), 2);
        EXPECT_EQ(panels[0].at(Concat("Low bits dropped (changed sensor)", clock)).points.size(),
                  2);
    }
    EXPECT_THAT(m_script, testing::AllOf(HasSubstr("Someone"), HasSubstr("Means of 2 runs")));
    EXPECT_EQ(Draw("sweep --bits 8 --vary max-rmse=2 --vary max-rmse=8").size(), 1)
        << "any other panel would repeat the first";
}

TEST_F(Sweep, KeepsTheGatesShareApartFromTheTables)
{
    const std::string csv = Run("sweep --bits 8 --samples 60 --rate 1000 --termination switch "
                                "--draws nested --max-rmse 4 --vary gate=none --vary gate=both",
                                "a.csv",
                                {"--plot", m_folder.GetPath("a.svg")});
    const auto get = [&csv](const char* name, size_t row) {
        return std::stod(GetColumn(csv, name)[row]);
    };
    EXPECT_EQ(get("baseline_j", 0), get("baseline_j", 1));
    EXPECT_LT(get("error_free_j", 1), get("baseline_j", 1) / 2);
    EXPECT_NEAR(get("table_saving", 1), 1 - get("energy_j", 1) / get("error_free_j", 1), 1e-12);
    EXPECT_THAT(ReadBytes(m_folder.GetPath("a.svg")),
                HasSubstr(">Same hardware, no errors, gate both"));
}

TEST_F(Sweep, ShowsTheFieldWhoseLimitVaries)
{
    m_trace = m_folder.Write("xy", "17,3\n200,9\n93,250\n255,77\n");
    const std::string figure = m_folder.GetPath("a.svg");
    m_last = RunVdb("sweep --bits 8 --draws nested --vary b.max-rmse=2 --vary b.max-rmse=8 --rate "
                    "100 -o - --plot",
                    {figure,
                     "--source",
                     m_trace,
                     "--field",
                     "a",
                     "--column",
                     "1",
                     "--field",
                     "b",
                     "--column",
                     "2"});
    EXPECT_THAT(GetColumn(m_last.out, "a_rmse"), Each("0"));
    EXPECT_THAT(GetColumn(m_last.out, "b_rmse"), Each(Not("0")));
    EXPECT_THAT(m_last.err, HasSubstr("b RMSE"));
    EXPECT_THAT(ReadBytes(figure), HasSubstr(">RMSE of b (counts)<"));
}

TEST_F(Sweep, DrawsARadiosEnergyAgainstItsDistance)
{
    if (RunVdb("simulate --radio cc2420 --samples 1").err.find("lr-wpan") != std::string::npos)
    {
        GTEST_SKIP() << "ns-3 has no lr-wpan";
    }
    const std::string csv = Run("sweep --bits 8 --samples 300 --radio cc2420 --draws nested "
                                "--bound exp:8 --vary distance=5 --vary distance=20",
                                "a.csv",
                                {"--plot", m_folder.GetPath("a.svg")});
    EXPECT_THAT(GetColumn(csv, "lost_samples"), Each("0"));
    for (const char* text : {">distance (m)<", "Radio energy", "Bare words", "cheapest power"})
    {
        EXPECT_THAT(ReadBytes(m_folder.GetPath("a.svg")), HasSubstr(text));
    }
}

TEST_F(Sweep, GivesAndDrawsTheLifetimesOfTheTableAndEachRival)
{
    if (RunVdb("simulate --radio cc2420 --samples 1").err.find("lr-wpan") != std::string::npos)
    {
        GTEST_SKIP() << "ns-3 has no lr-wpan";
    }
    std::string wave;
    for (int i = 0; i < 900; ++i)
    {
        wave += Concat(std::lround(900 * std::sin(i / 9.0)) + i * i % 23, '\n');
    }
    m_folder.Write(AWKWARD, wave);
    const std::string grid =
        "sweep --bits 12 --signed --radio cc2420 --battery 9000 --replications 2 "
        "--vary bound=power:2,2 --vary bound=power:30,2";
    const std::vector<Panel> panels = Draw(grid);
    EXPECT_EQ(Run(grid, "drawn.csv"), m_csv) << "a battery alone brings the rivals";
    ASSERT_EQ(panels.size(), 2);
    std::vector<std::pair<double, double>> all; // Of RMSE and days
    for (const auto& [prefix, name] :
         std::map<std::string, std::string>{{"", "Table"},
                                            {"quantiser_", "One dithered step"},
                                            {"lowest_power_", "Lossless at the cheapest power"},
                                            {"lossless_", ""},
                                            {"skip_samples_", ""}})
    {
        const auto get = [&, &prefix = prefix](const char* column, size_t row) {
            return std::stod(GetColumn(m_csv, prefix + column).at(row));
        };
        for (const size_t row : {0, 2})
        {
            const double first = get("lifetime_s", row);
            const double second = get("lifetime_s", row + 1);
            EXPECT_NEAR(get("lifetime_s_ci95", row),
                        std::tan(0.475 * std::acos(-1)) * std::abs(first - second) / 2,
                        1e-9 * first);
            all.emplace_back((get("rmse", row) + get("rmse", row + 1)) / 2,
                             (first + second) / 2 / 86400);
            if (!name.empty())
            {
                EXPECT_NEAR(panels[1].at(name).points.at(row / 2).second, all.back().second, 1e-6);
            }
        }
    }
    std::vector<double> unbeaten;
    std::sort(all.begin(), all.end(), [](auto a, auto b) {
        return std::pair(a.first, -a.second) < std::pair(b.first, -b.second);
    });
    for (const auto& [rmse, days] : all)
    {
        unbeaten.insert(unbeaten.end(), unbeaten.empty() || days > unbeaten.back() ? 1 : 0, days);
    }
    const auto& front = panels[0].at("Pareto front").points;
    ASSERT_EQ(front.size(), unbeaten.size());
    for (size_t i = 0; i < front.size(); ++i)
    {
        EXPECT_NEAR(front[i].second, unbeaten[i], 1e-6);
    }
}

TEST_F(Sweep, TracesTheFrontierOfEachGuarantee)
{
    m_trace = m_folder.Write("xy", "17,3\n200,9\n93,250\n255,77\n64,1\n131,18\n");
    const std::string common = "--bits 8 --column 1,2 --samples 600 --termination switch";
    const std::string csv = Run("sweep --parts 2 --vary guarantee=any-data --vary guarantee=source "
                                "--vary max-rmse=2 --vary max-rmse=16 " +
                                    common,
                                "a.csv",
                                {"--plot", m_folder.GetPath("a.svg")});
    EXPECT_THAT(m_last.err, Not(HasSubstr("no effect")));
    EXPECT_THAT(GetColumn(csv, "holds"), Each("true"));
    const auto saving = [&csv](size_t row) { return std::stod(GetColumn(csv, "saving")[row]); };
    EXPECT_LT(saving(0), saving(1));
    EXPECT_LT(saving(1), saving(3));

    const auto alone = nlohmann::json::parse(
        RunVdb("simulate --json --parts 2 --guarantee source --max-rmse 16 " + common,
               {"--source", m_trace, "--rate=100"})
            .out);
    EXPECT_EQ(std::stod(GetColumn(csv, "mean_error")[3]), alone["mean_error"]);
    EXPECT_EQ(std::stod(GetColumn(csv, "column_2_rmse")[3]), alone["columns"][1]["rmse"]);
    EXPECT_EQ(std::stod(GetColumn(csv, "sda_j")[3]), alone["energy_j"]["sda"]);
    const std::string figure = ReadBytes(m_folder.GetPath("a.svg"));
    EXPECT_THAT(figure, HasSubstr(">Table, guarantee any-data<"));
}

TEST_F(Sweep, PairsEachTerminationWithItsBus)
{
    const std::string levers = "sweep --bits 8 --bound exp:8 --pullup 3000 --spi-mode 3 "
                               "--vary termination=switch --vary termination=swing";
    const std::string csv = Run(levers + " --vary bus=i2c --vary bus=spi", "a.csv");
    EXPECT_THAT(m_last.err, HasSubstr("no meaning: swing on i2c, switch on spi"));
    EXPECT_THAT(GetColumn(csv, "bus"), ElementsAre("i2c", "spi"));
    EXPECT_THAT(GetColumn(csv, "sda_j"), ElementsAre(Not(""), ""));
    EXPECT_THAT(GetColumn(csv, "miso_j"), ElementsAre("", Not("")));
    const auto alone = nlohmann::json::parse(
        RunVdb("simulate --json --bits 8 --bound exp:8 --pullup 3000 --termination switch",
               {"--source", m_trace, "--rate=100"})
            .out);
    EXPECT_EQ(std::stod(GetColumn(csv, "energy_j")[0]), alone["energy_j"]["total"]);

    EXPECT_EQ(GetColumn(Run(levers, "b.csv", {"--plot", m_folder.GetPath("b.svg")}), "energy_j"),
              GetColumn(csv, "energy_j"));
    for (const char* text : {">Table, termination swing<", "Plain SPI", "What the table saves"})
    {
        EXPECT_THAT(ReadBytes(m_folder.GetPath("b.svg")), HasSubstr(text));
    }

    const std::string plain = "sweep --bits 8 --bound exp:8 ";
    EXPECT_THAT(GetRefusal(plain + "--bus spi --vary termination=swing --vary termination=rate"),
                HasSubstr("with termination=rate: "));
    EXPECT_THAT(GetRefusal(plain + "--termination switch --vary bus=i2c --vary bus=spi"),
                HasSubstr("with bus=spi: "));
    EXPECT_THAT(
        GetRefusal(plain + "--spi-mode 1 --vary termination=switch --vary termination=rate"),
        HasSubstr("only with --bus spi"));
}

TEST_F(Sweep, LeavesOutNestedDrawsWhereErrorsComeFromNoise)
{
    const std::string levers =
        "sweep --bits 8 --bound exp:8 --vary termination=switch --vary termination=rate ";
    const std::string csv = Run(levers + "--vary draws=independent --vary draws=nested", "a.csv");
    EXPECT_THAT(m_last.err, HasSubstr("no meaning: nested draws with rate"));
    EXPECT_THAT(GetColumn(csv, "termination"), ElementsAre("switch", "switch", "rate"));
    EXPECT_THAT(GetRefusal(levers + "--draws nested"), HasSubstr("cannot be nested"));
}

TEST_F(Sweep, GivesAndDrawsErrorsInTheUnitsOfItsLimits)
{
    for (const std::string field : {"", "a"})
    {
        const Panel panel = Draw("sweep --bits 10 --scale 4 --in-units --vary max-rmse=2" +
                                 (field.empty() ? "" : " --field " + field))
                                .at(0);
        const double rmse = std::stod(GetColumn(m_csv, "rmse").at(0));
        EXPECT_GT(rmse, 0);
        const char* column = field.empty() ? "rmse_in_units" : "a_rmse_in_units";
        EXPECT_EQ(std::stod(GetColumn(m_csv, column).at(0)), rmse / 4);
        EXPECT_EQ(panel.at("Table").points.at(0).first, rmse / 4);
        EXPECT_THAT(m_script, Not(HasSubstr("(counts)")));
    }
}

TEST_F(Sweep, SendsEveryRepeatedSourceAndWatchesEach)
{
    const std::string grid = "sweep --json --bits 8 --guarantee source --vary bound=exp:8";
    const std::vector<std::string> second = {"--source", m_folder.Write("second", "1\n2\n")};
    const std::string csv = Run(grid, "a.csv", second);
    EXPECT_THAT(GetColumn(csv, "words"), ElementsAre("8"));
    EXPECT_THAT(GetColumn(csv, "column_2_holds"), ElementsAre("true"));
    m_folder.Write(AWKWARD, "5\n");
    EXPECT_THAT(GetColumn(Run(grid, "a.csv", second), "words"), ElementsAre("3"));
}

TEST_F(Sweep, ComparesSensorsAndBurstsSampleForSample)
{
    m_trace = m_folder.Write("xyz", "17,3,1\n200,9,-5\n93,250,8\n255,77,0\n");
    const std::string csv =
        Run("sweep --column 1,2,3 --samples 64 --bound exp:8 --vary sensor=adxl345 "
            "--vary sensor=mpu6050 --vary burst=1 --vary burst=8",
            "a.csv");
    EXPECT_THAT(GetColumn(csv, "samples"), Each("64"));
    const auto energies = GetColumn(csv, "baseline_j");
    EXPECT_NE(energies[0], energies[2]);
    EXPECT_LT(std::stod(energies[3]), std::stod(energies[2]));
}

TEST_F(Sweep, WorkersOnLoopbackGiveTheSameCsv)
{
    LoopbackWorker worker;
    if (const std::string obstacle = worker.FindObstacle(); !obstacle.empty())
    {
        ASSERT_STREQ(std::getenv("VDB_SSHD"), nullptr) << obstacle;
        GTEST_SKIP() << obstacle;
    }
    fs::permissions(m_folder.GetPath(), fs::perms::others_exec, fs::perm_options::add);
    fs::permissions(m_trace, fs::perms::others_read, fs::perm_options::add);
    m_environment.emplace_back("NS_GLOBAL_VALUE=RngSeed=7"); // ssh itself passes none of it on.
    const std::string remote = Run(GRID + " --jobs 1", "a.csv", worker.Start());
    worker.RequireLogin();
    EXPECT_EQ(remote, Run(GRID, "plain.csv"));
}

TEST_F(Sweep, AWorkerChecksItsProgramAndItsInput)
{
    const std::string grid = "sweep --bits 8 --bound exp:2 --sshlogin : --worker-program";
    EXPECT_THAT(GetRefusal(grid + " true"), HasSubstr("true is not vdb"));

    // This program stands for a worker whose copy of the trace is stale.
    m_trace = m_folder.Write("trace", "1\n");
    const std::string program = m_folder.Write(
        "worker",
        Concat("#!/bin/sh\necho 2 >'", m_trace, "'\nexec '", GetBuildPath("vdb"), "' \"$@\"\n"));
    fs::permissions(program, fs::perms::owner_all);
    EXPECT_THAT(
        GetRefusal("sweep --bits 8 --bound exp:2 --sshlogin :", {"--worker-program", program}),
        HasSubstr("trace is missing or differs"));
}

} // namespace

} // namespace ns3::vdb
