// SPDX-License-Identifier: GPL-2.0-only

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <filesystem>
#include <map>
#include <random>
#include <regex>
#include <set>

/// @file
/// Every option that a command's help lists changes its output, or is refused.

namespace ns3::vdb
{

namespace
{

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

namespace fs = std::filesystem;

const std::string REFUSED = "Refused: ";
const std::string ON_TRACE = " source=t.csv column=1,2 guarantee=source";
const std::string ON_BYTES = " bits=9 signed source=negative.csv column=1 guarantee=source";
const std::string HALVES = " table=- bound=exp:4 polarity=open-drain p=.5,.5,.5,.5,.5,.5,.5,.5,.5";
const std::string ON_RADIO = " radio=cc2420 termination=-";
const std::string ON_SPI = " bus=spi termination=swing";

/// An option with a value that should matter, then the options that it needs. A - takes one away.
/// A case for one command begins with its name, and goes before the general one.
const std::vector<std::string> CASES = {
    "source=u.csv column=1 guarantee=source",
    "column=3 source=t.csv guarantee=source",
    "scale=0.5" + ON_TRACE,
    "offset=9 source=t.csv column=2 guarantee=source",
    "missing=3" + ON_TRACE,
    "time-column=1 source=timed.csv column=- separator=comma time-unit=s rate=- guarantee=source",
    "time-unit=ms source=timed.csv column=2 time-column=1 rate=- guarantee=source",
    "where=3" + ON_TRACE,
    "hex source=u.csv column=1 guarantee=source",
    "check:bytes source=u.csv column=1 bits=9 guarantee=source" + HALVES,
    "bytes source=u.csv column=1 bits=9 guarantee=source",
    "wrap signed" + ON_TRACE,
    "clip scale=2" + ON_TRACE,
    "separator=comma source=pairs.csv column=1 guarantee=source",
    "decimal=comma source=marks.csv column=1 separator=semicolon scale=1 guarantee=source",
    "first-row=30" + ON_TRACE,
    "ragged source=ragged.csv column=1,2 guarantee=source",
    "skip-bad-rows source=bad.csv column=1,2 guarantee=source",
    "unpack:bits=7",
    "unpack:signed",
    "bits=7 scale=2" + ON_TRACE,
    "signed scale=0.4 offset=-9" + ON_TRACE,
    "validate:byte-order=little bytes bits=16 source=u.csv",
    "check:byte-order=little bytes bits=9 source=u.csv column=1 guarantee=source" + HALVES,
    "byte-order=little bits=9 pcap=a.pcap",
    "check:shift=7" + ON_BYTES + HALVES,
    "validate:shift=7" + ON_BYTES + HALVES,
    "shift=1 pcap=a.pcap",
    Concat("check:sensor=tmp117 bits=- p=.5,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0",
           " source=negative.csv guarantee=source"),
    "pack:sensor=tmp117 bits=- column=1",
    "words:sensor=tmp117 bits=- column=1",
    "unpack:sensor=tmp117 bits=- words=1",
    "sensor=tmp117 bits=- source=- column=- rate=10",
    "bound=exp:1",
    "draws=nested",
    "validate:guarantee=per-distance bound=exp:1 json=-",
    "guarantee=source source=t.csv column=1,2",
    "max-rmse=0.01",
    "validate:parts=3 bound=exp:1 json=-" + ON_TRACE,
    "parts=3" + ON_TRACE,
    "validate:pool bound=exp:1 json=-" + ON_TRACE,
    "pool" + ON_TRACE,
    "safety=steps:1=0",
    "polarity=zero-to-one" + ON_TRACE,
    "max-flips=1",
    "iid",
    "max-p=0.1",
    "objective=product",
    "gap=0.9",
    "time-limit=1e-9",
    "trim=0.5",
    "repeatable time-limit=9",
    "threads=1",
    "cache=cache",
    "pack:table=dithered.json bound=-",
    "unpack:table=dithered.json bound=-",
    "table=other.json p=-",
    "p=0.3,0,0,0,0,0 table=-",
    "pack:field=temperature sensor=mpu6050 bits=- column=1",
    "field=thermometer",
    "in-units scale=0.5" + ON_TRACE,
    "bus=spi termination=-",
    "termination=rate",
    "vdd=3.3 termination=rate",
    "capacitance=50e-12 termination=rate",
    "clock=1e5 termination=rate",
    "noise=0.04 termination=rate",
    "export:active-power=1e-3 termination=rate cache=cache", // The gains name the cached table.
    "active-power=1e-3 termination=rate",
    "host-energy=1e-7",
    "tolerance=0.2 termination=rate",
    "ignore-crc sensor=sht31 bits=- source=- column=- vdd=3.3 rate=1",
    "taps=16 termination=potentiometer",
    "check:curve=curve.csv termination=curve",
    "curve=curve.csv termination=-",
    "pullup=2000 termination=rate",
    "threshold=0.5 termination=rate",
    "gate=both termination=-" + ON_TRACE,
    "leakage=1e-5" + ON_TRACE,
    "check:no-stretch bound=steps:8=0 p=1,1,1,1,1,1,1,1,1" + ON_BYTES,
    "export:no-stretch bound=steps:8=0 p=1,1,1,1,1,1,1,1,1" + ON_BYTES,
    "no-stretch bound=steps:8=0" + ON_BYTES,
    "stretch no-stretch",
    "switch-power=1e-5",
    "potentiometer=20e3 termination=potentiometer",
    "data-valid=0 termination=rate",
    "low-time=1.5e-6 termination=potentiometer",
    "spi-mode=3 vcd=a.vcd" + ON_SPI,
    "swing=1" + ON_SPI,
    "radio=nrf52840 termination=-",
    "count:distance=3",
    "distance=90" + ON_RADIO,
    "tx-power=-10" + ON_RADIO,
    "retries=0 distance=90" + ON_RADIO,
    "frame-samples=2" + ON_RADIO,
    "max-delay=0.02" + ON_RADIO,
    "keep-damaged=1e-4 bound=power:1,3" + ON_RADIO,
    "battery=10" + ON_RADIO,
    "node-power=1e-3 battery=10" + ON_RADIO,
    "fading=0.5 distance=40" + ON_RADIO,
    "rate=50",
    "samples=30",
    "burst=4",
    "seed=2",
    "baselines",
    "reference-baselines",
    "received=a.csv",
    "vcd=a.vcd",
    "pcap=a.pcap",
    "plot=a.svg",
    "credit=Someone plot=a.svg",
    "json=-",
    "output=other",
    "format=smt2",
    "prefix=other",
    "trials=50",
    "method=enumeration",
    "counts-only",
    "word=1",
    "pack:words=1 sensor=mpu6050 bits=- column=1",
    "export:words=1 format=c-codec termination=-",
    "words=1",
    "payload-bytes=12",
    "first-number=5",
    "payloads=one.hex",
    "vary=seed=2",
    "replications=2",
    "jobs=1",
    "sshlogin=:",
    "worker-program=false sshlogin=:"};

/// These say how, where or how long a search or a sweep runs, so its result may stay as it is.
const std::set<std::string> OF_SPEED =
    {"gap", "time-limit", "repeatable", "threads", "method", "jobs", "sshlogin"};

/// Refusals which show that an option has changed what the other end must be.
const std::string OTHER_END = "has no payload|is not vdb";

/// For each command, its ways of working. The first gets all options; the others, those that
/// decide a table. A ! marks one with no search.
const std::map<std::string, std::vector<std::string>> MODES = {
    {"simulate",
     {"bits=6 bound=exp:4 termination=switch source=t.csv column=1,2 rate=100",
      "! table=t.json source=t.csv column=1,2 rate=100",
      "bits=6 bound=exp:4 radio=cc2420 source=t.csv column=1,2 rate=100",
      "! bits=6 radio=cc2420 source=t.csv column=1,2 rate=100",
      "! bits=6 bound=power:1,3 radio=cc2420 keep-damaged=1e-4 source=t.csv column=1,2 rate=100"}},
    {"solve",
     {"bits=6 bound=exp:4 termination=switch",
      "bits=6 bound=exp:4",
      "bits=6 bound=exp:4 draws=dithered"}},
    {"check", {"bits=6 bound=exp:4 termination=switch p=0.2,0.2,0.1,0,0,0", "table=t.json"}},
    {"export",
     {"format=c bits=6 bound=exp:4 termination=switch",
      "! format=c table=t.json",
      "format=c-codec bits=6 bound=exp:4 words=2"}},
    {"validate",
     {"bits=6 bound=exp:4 trials=200 source=uniform", "! table=t.json trials=200 source=uniform"}},
    {"words", {"bits=6 source=t.csv column=1,2"}},
    {"count", {"bits=6 max-flips=2 distance=2"}},
    {"pack",
     {"bits=6 bound=exp:4 source=t.csv column=1,2 payload-bytes=20 output=a.hex",
      "! bits=6 source=t.csv column=1,2 payload-bytes=20 output=a.hex"}},
    {"unpack", {"bits=6 bound=exp:4 words=2 payloads=p.hex output=a.csv"}},
    {"sweep", {"bits=6 bound=exp:4 samples=20 output=a.csv"}}};

/// Empty if there is none.
std::string
FindCase(const std::string& command, const std::string& option)
{
    for (std::string one : CASES)
    {
        one.erase(0, one.rfind(command + ':', 0) == 0 ? command.size() + 1 : 0);
        if (one.substr(0, one.find_first_of("= ")) == option)
        {
            return one;
        }
    }
    return "";
}

using Settings = std::map<std::string, std::string>;

class OptionsOf : public testing::TestWithParam<std::string>
{
  protected:
    OptionsOf()
    {
        std::mt19937 random(1);
        std::string table;
        std::string column;
        std::string timed;
        std::string negative;
        for (int row = 0; row < 60; ++row)
        {
            table += Concat(row + 3, ',', random() % 8, ',', random() % 64, '\n');
            column += Concat(random() % 2, '\n', random() % 30, '\n');
            negative += Concat(-1 - static_cast<int>(random() % 8), '\n');
            timed += Concat(row * 4, ',', random() % 64, '\n');
        }
        m_folder.Write("t.csv", table);
        m_folder.Write("u.csv", column);
        m_folder.Write("negative.csv", negative);
        m_folder.Write("marks.csv", "1,250;2\n9,500;3\n");
        m_folder.Write("timed.csv", timed);
        m_folder.Write("pairs.csv", "1,5\n2,7\n");
        m_folder.Write("ragged.csv", table + "1,2,3,4\n" + table);
        m_folder.Write("bad.csv", table + "1,x,3\n" + table);
        m_folder.Write("curve.csv", "0,2e-9\n0.1,1e-9\n0.5,0\n");
        fs::current_path(m_folder.GetPath());
        RunVdb("solve --bits 6 --bound exp:4 -o t.json");
        RunVdb("solve --bits 6 --bound exp:1 -o other.json");
        RunVdb("solve --bits 6 --bound exp:2 --draws dithered -o dithered.json");
        RunVdb(
            "pack --bits 6 --bound exp:4 --source t.csv --column 1,2 --payload-bytes 12 -o p.hex");
        m_folder.Write("one.hex", Split(ReadBytes("p.hex"), '\n').front());
        m_inputs = {fs::directory_iterator("."), fs::directory_iterator()};
    }

    ~OptionsOf() override
    {
        fs::current_path(m_home);
    }

    /// The options in a command's help, each with its heading.
    static Settings ListOptions(const std::string& command)
    {
        Settings options;
        std::string heading;
        const std::regex option(R"(^ {2,10}(-o, ?)?--([a-z0-9-]+))");
        std::istringstream help(RunVdb(command + " --help").out);
        for (std::string line; std::getline(help, line) && line != "Example:";)
        {
            heading = line.empty() || line[0] == ' ' ? heading : line;
            if (std::smatch found; std::regex_search(line, found, option) && found[2] != "version")
            {
                options[found[2]] = heading;
            }
        }
        return options;
    }

    /// All that a run gives but its messages; or if it is refused, REFUSED and those.
    const std::string& GetOutput(const std::string& text)
    {
        Settings settings = {{"json", ""}};
        for (const std::string& word : Split(text, ' '))
        {
            const size_t equals = std::min(word.find('='), word.size());
            settings[word.substr(0, equals)] = word.substr(equals);
        }
        std::string line = GetParam();
        for (const auto& [name, value] : settings)
        {
            line += value == "=-" || m_options.count(name) == 0 ? "" : Concat(" --", name, value);
        }
        const auto [output, isNew] = m_outputs.emplace(line, "");
        if (isNew)
        {
            const ProcessResult result = RunVdb(line);
            EXPECT_LE(result.status, 2) << line << '\n' << result.err;
            output->second =
                std::regex_replace(result.out, std::regex(R"("\w*elapsed\w*": .*)"), "");
            for (const fs::path& path :
                 std::set<fs::path>(fs::recursive_directory_iterator("."), {}))
            {
                if (m_inputs.count(path) == 0)
                {
                    const bool isRead = fs::is_regular_file(path) && path.extension() != ".journal";
                    output->second += path.string() + (isRead ? ReadBytes(path) : "");
                    fs::remove_all(path);
                }
            }
            output->second =
                result.status == 2 ? REFUSED + result.err : Concat(result.status, output->second);
        }
        return output->second;
    }

    Settings m_options{ListOptions(GetParam())};

  private:
    fs::path m_home{fs::current_path()};
    ScratchFolder m_folder;
    std::set<fs::path> m_inputs;
    Settings m_outputs; ///< By command line
};

TEST_P(OptionsOf, ActOrAreRefused)
{
    const std::vector<std::string>& modes = MODES.at(GetParam());
    ASSERT_GE(m_options.size(), 5);
    ASSERT_THAT(GetOutput(modes[0]), Not(StartsWith(REFUSED)));
    // A sweep hands its runs all of simulate's options in the same way.
    const Settings passedOn = GetParam() == "sweep" ? ListOptions("simulate") : Settings();
    for (const auto& [name, heading] : m_options)
    {
        const std::string found = FindCase(GetParam(), name);
        if (found.empty())
        {
            ADD_FAILURE() << "--" << name << " has no case";
            continue;
        }
        if (passedOn.count(name) > 0 && heading != "Sweep:" && heading != "Run:")
        {
            continue;
        }
        const size_t end = std::min(found.find(' '), found.size());
        const bool isOfTables = heading == "Problem:" || heading == "Search:" ||
                                heading == "Word format:" || heading.rfind("Table", 0) == 0;
        for (size_t i = 0; i < (isOfTables ? modes.size() : 1); ++i)
        {
            const std::string without = modes[i] + found.substr(end);
            const std::string with = Concat(without, ' ', found.substr(0, end));
            const bool isRefused = GetOutput(with).rfind(REFUSED, 0) == 0;
            if (isRefused && i == 0) // A case that fails for another reason would show nothing.
            {
                const std::string causes =
                    Concat("--", name, " (has|is|acts|changes|needs|or) |", OTHER_END);
                EXPECT_THAT(GetOutput(with), ContainsRegex(causes)) << with;
            }
            if (!isRefused && (OF_SPEED.count(name) == 0 || modes[i][0] == '!'))
            {
                EXPECT_TRUE(GetOutput(with) != GetOutput(without))
                    << "IGNORED: " << GetParam() << " --" << found.substr(0, end) << " with "
                    << without;
            }
        }
    }
}

std::vector<std::string>
ListCommands()
{
    std::vector<std::string> commands;
    commands.reserve(MODES.size());
    for (const auto& [command, modes] : MODES)
    {
        commands.push_back(command);
    }
    return commands;
}

INSTANTIATE_TEST_SUITE_P(, OptionsOf, testing::ValuesIn(ListCommands()), [](const auto& info) {
    return info.param;
});

TEST(Options, EveryCommandIsTried)
{
    const std::string help = RunVdb("--help").out;
    const size_t start = help.find("Commands:\n");
    std::set<std::string> listed;
    const std::string lines = help.substr(start, help.find("\n\n", start) - start);
    const std::regex name("\n  ([a-z]+) ");
    for (std::sregex_iterator at(lines.begin(), lines.end(), name); at != std::sregex_iterator();
         ++at)
    {
        listed.insert(at->str(1));
    }
    EXPECT_THAT(listed, testing::ElementsAreArray(ListCommands()));
}

TEST(Options, NoValueReplacesAnotherInSilence)
{
    for (const auto& [words, cause] : std::vector<std::pair<std::string, std::string>>{
             {"--bound exp:2 --bound exp:9", "give a second bound with --safety"},
             {"--bound exp:2 --bits 5", "--bits is given twice, as '4' and '5'"},
             {"--field a --max-rmse 1 --max-rmse 2", "--max-rmse is given twice"},
             {"--max-rmse 1 --field a --max-rmse 2 --field b --max-rmse 3", "each has its own"},
             {"one.json --table other.json", "--table is given twice"},
             {"--bound exp:2 --signed=perhaps", "--signed takes no value"}})
    {
        const ProcessResult result = RunVdb("check --bits 4 " + words);
        EXPECT_EQ(result.status, 2) << words;
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
    EXPECT_EQ(RunVdb("solve --bits 4 --bound exp:2 --bits 4").status, 0);
}

} // namespace

} // namespace ns3::vdb
