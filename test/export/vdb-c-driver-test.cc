// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-pin-model.h"
#include "model/base/vdb-text.h"
#include "vdb-c-compiler.h"

#include "ns3/vdb-deviation-law.h"
#include "ns3/vdb-sensor.h"

#include <cmath>
#include <dlfcn.h>
#include <functional>
#include <random>

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;
using Words = std::vector<int64_t>;

constexpr const char* FIRMWARE = R"(
    #include <stdint.h>
    static uint32_t (*call)(int what, uint32_t value);
    #define vdb_set_scl(is_released) call(0, (uint32_t)(is_released))
    #define vdb_set_sda(is_released) call(1, (uint32_t)(is_released))
    #define vdb_set_scl_pullup(is_on) call(2, (uint32_t)(is_on))
    #define vdb_set_sda_pullup(is_on) call(3, (uint32_t)(is_on))
    #define vdb_get_scl() call(4, 0)
    #define vdb_get_sda() call(5, 0)
    #define vdb_wait_ns(ns) call(6, ns)
    uint32_t state = 1;
    #define vdb_random() (call(7, 0), vdb_generate(&state))
    #define VDB_STRETCH_NS 100000
    #include "driver.h"
    #include "driver.h"
    int run(uint32_t (*pins)(int, uint32_t), int64_t *values)
    {
        vdb_value words[VDB_WORDS];
        int i, status;
        call = pins;
        status = vdb_read(words);
        for (i = 0; i < VDB_WORDS && status == VDB_OK; ++i) values[i] = words[i];
        return status;
    })";

/// What `vdb export` writes with some options, compiled and wired to the pins of a sensor.
class Driver
{
  public:
    Driver(VdbSensor sensor, const std::string& options, const std::vector<std::string>& more = {})
        : m_sensor(std::move(sensor))
    {
        const ProcessResult exported = RunVdb("export --format c-driver " + options, more);
        EXPECT_EQ(exported.status, 0) << exported.err;
        m_folder.Write("driver.h", exported.out);
        const ProcessResult built = CompileC(m_folder, FIRMWARE, {"-shared", "-fPIC"});
        m_library = dlopen(m_folder.GetPath("out").c_str(), RTLD_NOW);
        if (m_library == nullptr)
        {
            Fail(built.err);
        }
        pins.address = m_sensor.i2c->address;
    }

    ~Driver()
    {
        dlclose(m_library);
    }

    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;

    /// The words that the firmware gets; none if the read fails.
    Words Read(const Words& sent)
    {
        pins.answer.resize(m_sensor.layout.GetBytes());
        m_sensor.layout.Write(sent.data(), pins.answer.data());
        pins.answer.front() ^= damage;
        pins.log.clear();
        pins.waveform.clear();
        pins.clocks = calls = 0;
        Words received(sent.size());
        running = this;
        using Run = int (*)(uint32_t(*)(int, uint32_t), int64_t*);
        status = reinterpret_cast<Run>(dlsym(m_library, "run"))(Call, received.data());
        pins.Wait(0); // It records the last edge.
        return status == 0 ? received : Words();
    }

    I2cPinModel pins;
    uint8_t damage{0}; ///< Bits that flip in the first byte
    int calls{0};      ///< Of pin functions, in this read
    int resetAt{-1};   ///< From this call on, the host no longer drives its pins
    uint64_t numbers{0};
    int status{0};

  private:
    static uint32_t Call(int what, uint32_t value)
    {
        const auto pin = static_cast<I2cPinModel::Pin>(what % 4);
        if (what == 7)
        {
            ++running->numbers;
            return 0;
        }
        if (running->calls++ >= running->resetAt && running->resetAt >= 0)
        {
            return 1;
        }
        if (what == 6)
        {
            running->pins.Wait(value);
        }
        else if (what < 4)
        {
            running->pins.Set(pin, value != 0);
        }
        return running->pins.Get(pin);
    }

    static inline Driver* running{nullptr};
    VdbSensor m_sensor;
    ScratchFolder m_folder;
    void* m_library{nullptr};
};

/// The changes in a VCD file, from its first on.
Waveform
ReadVcd(const std::string& path)
{
    Waveform waveform;
    std::map<std::string, std::string> names;
    std::optional<int64_t> firstNs;
    int64_t nowNs = 0;
    for (const std::string& line : Split(ReadBytes(path), '\n'))
    {
        if (line.rfind("$var", 0) == 0)
        {
            names[Split(line, ' ').at(3)] = Split(line, ' ').at(4);
        }
        else if (line[0] == '#')
        {
            nowNs = std::stoll(line.substr(1));
        }
        else if (line[0] == '0' || line[0] == '1')
        {
            const std::string& name = names.at(line.substr(1));
            const bool isHigh = waveform.count(name) == 0 || waveform[name].size() % 2 == 0;
            if (isHigh != (line[0] == '1'))
            {
                firstNs = firstNs.value_or(nowNs);
                waveform[name].push_back(nowNs - *firstNs);
            }
        }
    }
    return waveform;
}

VdbTable
MakeTable(const VdbWordFormat& format, VdbDraws draws, const std::function<double(int)>& getP)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = draws;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    std::vector<double> p(format.GetBits());
    for (size_t bit = 0; bit < p.size(); ++bit)
    {
        p[bit] = getP(bit);
    }
    return {problem, p};
}

Words
DrawWords(const VdbSampleLayout& layout, std::mt19937& engine)
{
    Words words(layout.GetWords());
    for (size_t i = 0; i < words.size(); ++i)
    {
        const VdbWordFormat& format = layout.GetFormat(i);
        // Mostly ones, which are what a cut can change.
        const uint64_t word = engine() | (engine() & ~(1U << (format.GetBits() - 1)));
        words[i] = format.ToValue(word % (uint64_t{1} << format.GetBits()));
    }
    return words;
}

TEST(CDriver, HasTheWaveformAndTheWordsOfTheSimulation)
{
    struct Case
    {
        const char* sensor;
        uint32_t words;
        const char* link;
        VdbDraws draws;
        uint32_t cutBits;
        int64_t delayNs{474}; ///< The data valid time, less a rise to 0.7
    };

    std::mt19937 engine(2);
    for (const Case& it :
         {Case{"mpu6050", 3, "--gate none", VdbDraws::INDEPENDENT, 0x82DB},
          {"mpu6050", 3, "--gate sda", VdbDraws::NESTED, 0x7FF},
          {"mpu6050", 3, "--gate both", VdbDraws::NESTED, 0xFFFF},
          {"mpu6050", 3, "--gate both --leakage 1e-5", VdbDraws::NESTED, 0x1F},
          {"mpu6050", 3, "--gate both --data-valid 0", VdbDraws::NESTED, 0x1F, 0},
          {"lis3dh", 3, "--gate both --clock 1e5", VdbDraws::INDEPENDENT, 0x13D, 2029},
          {"lis3dh", 3, "--gate none", VdbDraws::NESTED, 0x3F},
          {"ads1115", 1, "--gate both", VdbDraws::NESTED, 0},
          {"sht31", 1, "--gate sda --ignore-crc", VdbDraws::NESTED, 0x7}})
    {
        const std::string options = Concat("--sensor ", it.sensor, ' ', it.link);
        SCOPED_TRACE(options);
        const VdbSensor sensor = VdbSensor::Load(it.sensor).WithWords(it.words);
        const ScratchFolder folder;
        const std::string table = folder.GetPath("table.json");
        MakeTable(sensor.layout.GetFormat(), it.draws, [&](int bit) {
            return it.cutBits >> bit & 1;
        }).Save(table);
        const Words sent = DrawWords(sensor.layout, engine);
        std::vector<std::string> cells;
        std::vector<std::string> columns;
        for (const int64_t word : sent)
        {
            cells.push_back(Concat(word));
            columns.push_back(Concat(cells.size()));
        }
        const ProcessResult run =
            RunVdb("simulate --rate 10 --samples 1 --column " + Join(columns, ",") + ' ' + options,
                   {table,
                    "--source",
                    folder.Write("sent.csv", Join(cells, ",") + '\n'),
                    "--vcd",
                    folder.GetPath("bus.vcd"),
                    "--received",
                    folder.GetPath("received.csv")});
        ASSERT_LE(run.status, 1) << run.err; // The table has no bound to keep.

        Driver driver(sensor, options, {table});
        driver.pins.delayNs = it.delayNs;
        const Words received = driver.Read(sent);
        ASSERT_EQ(received.size(), sent.size());
        // For a cut, the driver opens the switch as SCL falls, in case the target is quick.
        Waveform simulated = ReadVcd(folder.GetPath("bus.vcd"));
        const std::vector<int64_t>& falls = simulated["SCL"];
        const std::vector<int64_t>& driven = driver.pins.waveform["SDA_SWITCH"];
        std::vector<int64_t>& moves = simulated["SDA_SWITCH"];
        for (size_t i = 0; i < std::min(moves.size(), driven.size()); i += 2)
        {
            const bool isAtFall = std::count(falls.begin(), falls.end(), driven[i]) != 0;
            moves[i] -= isAtFall && driven[i] + it.delayNs == moves[i] ? it.delayNs : 0;
        }
        for (const auto& [signal, edges] : simulated)
        {
            EXPECT_THAT(driver.pins.waveform[signal], testing::ElementsAreArray(edges)) << signal;
        }
        EXPECT_EQ(driver.pins.waveform.size(), simulated.size());
        std::string rows;
        for (size_t i = 0; i < sent.size(); ++i)
        {
            rows += Concat(sent[i], ',', received[i], '\n');
        }
        EXPECT_THAT(ReadBytes(folder.GetPath("received.csv")), testing::EndsWith(rows));
    }
}

TEST(CDriver, FollowsTheExactLawAndMakesNoFalseStartOrStop)
{
    constexpr int READS = 1500;
    const VdbSensor sensor = VdbSensor::Load("lis3dh");
    std::mt19937 engine(3);
    for (const VdbDraws draws : {VdbDraws::INDEPENDENT, VdbDraws::NESTED})
    {
        for (const std::string gate : {"none --data-valid 0", "both"})
        {
            const VdbTable table = MakeTable(sensor.layout.GetFormat(), draws, [](int bit) {
                return std::pow(0.75, bit + 1);
            });
            const ScratchFolder folder;
            Driver driver(sensor,
                          "--sensor lis3dh --gate " + gate,
                          {folder.Write("table.json", table.ToJson())});
            driver.pins.stretchNs = gate != "both" ? 1500 : 0;
            VdbHistogram source;
            std::vector<uint64_t> errors;
            for (int read = 0; read < READS; ++read)
            {
                const Words sent = DrawWords(sensor.layout, engine);
                const Words received = driver.Read(sent);
                ASSERT_EQ(driver.pins.log, "S 48 168 S 49 A A A A A N P ");
                for (size_t i = 0; i < sent.size(); ++i)
                {
                    source.Add(sent[i]);
                    errors.push_back(std::abs(received.at(i) - sent[i]));
                }
            }
            EXPECT_EQ(driver.numbers, errors.size() * (draws == VdbDraws::NESTED ? 1 : 12));
            const std::vector<double> tail = VdbDeviationTail(table, source);
            for (uint64_t m = 0; m < tail.size(); m = 2 * m + 1)
            {
                const double seen = std::count_if(errors.begin(), errors.end(), [m](uint64_t it) {
                    return it > m;
                });
                // Five deviations of the binomial, which is wider than a sum of unequal chances.
                const double mean = tail[m] * errors.size();
                EXPECT_NEAR(seen, mean, 5 * std::sqrt(mean * (1 - tail[m])) + 1e-6) << m;
            }
        }
    }
}

TEST(CDriver, ItsGeneratorGivesTheLawOnDataAtRestWithNoTieBetweenWords)
{
    constexpr int READS = 3000;
    const VdbSensor sensor = VdbSensor::Load("mpu6050").WithWords(3);
    for (const VdbDraws draws : {VdbDraws::INDEPENDENT, VdbDraws::NESTED})
    {
        const VdbTable table = MakeTable(sensor.layout.GetFormat(), draws, [](int bit) {
            return bit < 12 ? std::pow(0.7, bit + 1) : 0;
        });
        const ScratchFolder folder;
        Driver driver(sensor, "--sensor mpu6050", {folder.Write("table.json", table.ToJson())});
        constexpr int64_t SENT = 0x2AAA;
        Words errors;
        for (int read = 0; read < READS; ++read)
        {
            for (const int64_t word : driver.Read({SENT, SENT, SENT}))
            {
                errors.push_back(std::abs(word - SENT));
            }
        }
        VdbHistogram source;
        source.Add(SENT);
        const std::vector<double> tail = VdbDeviationTail(table, source);
        for (int64_t m = 0; m < 2048; m = 2 * m + 1)
        {
            // Disjoint pairs of words that are neighbours, or in neighbouring reads.
            for (const size_t lag : {0, 1, 3})
            {
                double seen = 0;
                for (size_t i = 0; i < errors.size(); i += 2)
                {
                    seen += errors[i] > m && errors[(i + lag) % errors.size()] > m ? 1 : 0;
                }
                const double p = lag == 0 ? tail.at(m) : tail.at(m) * tail.at(m);
                const double mean = p * errors.size() / 2;
                // Bernstein's inequality, once in a million.
                const double slack = 14.5 / 3 + std::sqrt(14.5 * 14.5 / 9 + 29 * mean * (1 - p));
                EXPECT_NEAR(seen, mean, slack) << m << ' ' << lag;
            }
        }
    }
}

TEST(CDriver, AfterAResetOfTheHostAtAnyMomentTheNextReadIsRight)
{
    for (const char* options : {"--gate both", "--bound steps:0=0 --data-valid 0"})
    {
        Driver driver(VdbSensor::Load("mpu6050").WithWords(3),
                      Concat("--sensor mpu6050 ", options));
        for (const Words& sent : {Words{0, 0, 0}, Words{0x5A01, -1, -0x7F80}})
        {
            ASSERT_EQ(driver.Read(sent), sent);
            const int calls = driver.calls;
            for (int moment = 0; moment < 2 * calls; ++moment)
            {
                driver.resetAt = moment / 2;
                driver.Read(sent);
                driver.resetAt = -1;
                // The pins let go, the clock first or the data.
                for (const auto pin : {I2cPinModel::SCL_SWITCH,
                                       I2cPinModel::SDA_SWITCH,
                                       moment % 2 == 0 ? I2cPinModel::SCL : I2cPinModel::SDA,
                                       moment % 2 == 0 ? I2cPinModel::SDA : I2cPinModel::SCL})
                {
                    driver.pins.Set(pin, true);
                    driver.pins.Wait(10);
                }
                ASSERT_EQ(driver.Read({1, -2, 0x3456}), (Words{1, -2, 0x3456})) << moment;
                ASSERT_THAT(driver.pins.log, testing::EndsWith("S 208 59 S 209 A A A A A N P "));
            }
        }
        EXPECT_EQ(driver.pins.strayWrites, 0);
        // Fast-mode's bus free time, after the longest rise to 0.7 of the supply.
        EXPECT_GE(driver.pins.leastFreeNs, 1300 + 426);
    }
}

TEST(CDriver, ASclHeldAtAnyClockGivesTheRightWordsOrATimeOut)
{
    const VdbSensor sensor = VdbSensor::Load("mpu6050").WithWords(3);
    // The six lowest bits are always cut, and in the last word they float high.
    Driver driver(sensor, "--sensor mpu6050 --gate both --draws nested --bound steps:32=0");
    const Words sent{0, 0x5A81, 0x17F};
    const Words expected{31, 0x5A9F, 0x17F};
    ASSERT_EQ(driver.Read(sent), expected);
    const int clocks = driver.pins.clocks;
    ASSERT_EQ(clocks, 83);
    for (const int64_t holdNs : {90000, 150000})
    {
        int timeOuts = 0;
        for (int clock = 1; clock <= clocks; ++clock)
        {
            driver.pins.holdNs = holdNs;
            driver.pins.holdsSclAt = clock;
            const Words received = driver.Read(sent);
            EXPECT_TRUE(received == expected || driver.status == 2) << clock;
            timeOuts += driver.status == 2 ? 1 : 0;
            driver.pins.holdsSclAt = -1;
            driver.pins.Wait(holdNs - 90000); // The next read may have to wait out the rest.
            ASSERT_EQ(driver.Read(sent), expected) << clock;
        }
        EXPECT_EQ(timeOuts, holdNs > 100000 ? clocks : 6);
    }
    EXPECT_EQ(driver.pins.strayWrites, 0);
}

TEST(CDriver, ASdaStuckLowFromAnyClockIsABusError)
{
    Driver driver(VdbSensor::Load("mpu6050").WithWords(3), "--sensor mpu6050 --gate both");
    const Words sent{0x1234, -1, 77};
    for (int clock = 0; clock < 83; ++clock) // The words are whole by the STOP's.
    {
        driver.pins.sticksSdaAt = clock;
        EXPECT_EQ(driver.Read(sent), Words()) << clock;
        EXPECT_EQ(driver.status, 3) << clock;
        driver.pins.sticksSdaAt = -1;
        ASSERT_EQ(driver.Read(sent), sent) << clock;
    }
    EXPECT_EQ(driver.pins.strayWrites, 0);
}

TEST(CDriver, ChecksACrcUnlessItIsIgnored)
{
    for (const bool isIgnored : {false, true})
    {
        Driver driver(VdbSensor::Load("sht31"),
                      Concat("--sensor sht31 --gate both ",
                             isIgnored ? "--ignore-crc " : "",
                             "--field temperature --field humidity"));
        EXPECT_EQ(driver.Read({0x67A2, 0xBEEF}), (Words{0x67A2, 0xBEEF}));
        driver.damage = 0x10;
        EXPECT_EQ(driver.Read({0x67A2, 0xBEEF}), (isIgnored ? Words{0x77A2, 0xBEEF} : Words()));
        EXPECT_EQ(driver.status, isIgnored ? 0 : 4);
    }
}

TEST(CDriver, GatesWithNoTableAndReportsFaults)
{
    Driver driver(VdbSensor::Load("mpu6050").WithWords(3), "--sensor mpu6050 --gate both");
    const Words sent{-32768, 32767, -1};
    EXPECT_EQ(driver.Read(sent), sent);
    EXPECT_EQ(driver.numbers, 0U);
    driver.pins.stretchNs = 90000;
    EXPECT_EQ(driver.Read(sent), sent);

    driver.pins.address = 1;
    EXPECT_EQ(driver.Read(sent), Words());
    EXPECT_EQ(driver.status, 1);
    EXPECT_EQ(driver.pins.log, "S 208 P ");

    driver.pins.address = 0x68;
    driver.pins.stretchNs = 200000;
    EXPECT_EQ(driver.Read(sent), Words());
    EXPECT_EQ(driver.status, 2);
    EXPECT_TRUE(driver.pins.Get(I2cPinModel::SDA_SWITCH));
    EXPECT_TRUE(driver.pins.Get(I2cPinModel::SCL_SWITCH));
}

TEST(CDriver, RefusesWhatItCannotDrive)
{
    for (const auto& [options, cause] :
         {std::pair("--bits 16 --bound power:64,2", "--sensor"),
          {"--sensor mpu6050 --bound power:64,2 --termination rate", "only for the switch"},
          {"--sensor mpu6050 --clock 1e6", "takes at most 400 kHz"},
          {"--sensor ads1115 --gate both --vdd 1.8", "takes from 2 V to 5.5 V"},
          {"--sensor sht31 --bound power:64,2", "--ignore-crc"},
          {"--sensor mpu6050 --gate both --draws nested", "no effect on a driver with no table"},
          {"--sensor mpu6050 --gate both --host-energy 1e-9", "no effect on what is exported"},
          {"--sensor mpu6050 --bound power:64,2 --draws dithered", "dithered"},
          {"--sensor lis3dh --bound power:64,2 --p 0,0,0,0,0,0,0,0,0,0,0,0.5", "not proved"}})
    {
        const ProcessResult result = RunVdb(std::string("export --format c-driver ") + options);
        EXPECT_EQ(result.status, 2);
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
}

} // namespace

TEST(CDriver, GivesEachFieldItsTableAndTheOthersExactly)
{
    Driver driver(VdbSensor::Load("mpu6050"),
                  "--sensor mpu6050 --draws nested --gate both --field accelerometer --bound "
                  "steps:32=0 --field gyroscope --bound steps:2=0");
    // Six bits are cut, and two. After a 1 the line is high, so the first cut bit is still read.
    EXPECT_EQ(driver.Read({0, 64, -64, 1234, 0, 4, -4}), (Words{31, 79, -49, 1234, 1, 4, -4}));
}

} // namespace ns3::vdb
