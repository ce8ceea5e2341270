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
    #define vdb_random() call(7, 0)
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
        pins.log.clear();
        pins.waveform.clear();
        Words received(sent.size());
        running = this;
        using Run = int (*)(uint32_t(*)(int, uint32_t), int64_t*);
        status = reinterpret_cast<Run>(dlsym(m_library, "run"))(Call, received.data());
        return status == 0 ? received : Words();
    }

    I2cPinModel pins;
    std::function<uint32_t()> random{std::mt19937(1)};
    uint64_t numbers{0};
    int status{0};

  private:
    static uint32_t Call(int what, uint32_t value)
    {
        const auto pin = static_cast<I2cPinModel::Pin>(what % 4);
        if (what == 7)
        {
            ++running->numbers;
            return running->random();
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
    };

    std::mt19937 engine(2);
    for (const Case& it : {Case{"mpu6050", 3, "--gate none", VdbDraws::INDEPENDENT, 0x82DB},
                           {"mpu6050", 3, "--gate sda", VdbDraws::NESTED, 0x7FF},
                           {"mpu6050", 3, "--gate both", VdbDraws::NESTED, 0xFFFF},
                           {"mpu6050", 3, "--gate both --leakage 1e-4", VdbDraws::NESTED, 0x1F},
                           {"lis3dh", 3, "--gate both --clock 1e5", VdbDraws::INDEPENDENT, 0x13D},
                           {"lis3dh", 3, "--gate none", VdbDraws::NESTED, 0x3F},
                           {"ads1115", 1, "--gate both", VdbDraws::NESTED, 0},
                           {"sht31", 1, "--gate sda", VdbDraws::NESTED, 0x7}})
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
        ASSERT_EQ(run.status, 0) << run.err;

        Driver driver(sensor, options, {table});
        const Words received = driver.Read(sent);
        ASSERT_EQ(received.size(), sent.size());
        EXPECT_EQ(driver.pins.waveform, ReadVcd(folder.GetPath("bus.vcd")));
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
        for (const std::string gate : {"none", "both --data-valid 900e-9"})
        {
            const VdbTable table = MakeTable(sensor.layout.GetFormat(), draws, [](int bit) {
                return std::pow(0.75, bit + 1);
            });
            const ScratchFolder folder;
            Driver driver(sensor,
                          "--sensor lis3dh --gate " + gate,
                          {folder.Write("table.json", table.ToJson())});
            driver.pins.stretchNs = gate == "none" ? 1500 : 0;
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

TEST(CDriver, KeepsAnAnyDataBoundWithACounterForItsNumbers)
{
    constexpr int READS = 1000;
    Driver driver(VdbSensor::Load("mpu6050").WithWords(3),
                  "--sensor mpu6050 --bound power:64,2 --draws nested --guarantee any-data");
    driver.random = [count = 0U]() mutable { return count += 0x9E3779B9; };
    const Words worst{0x7F7F, -1, 0};
    std::vector<Words> received(READS);
    std::generate(received.begin(), received.end(), [&] { return driver.Read(worst); });
    for (size_t i = 0; i < worst.size(); ++i)
    {
        for (int64_t m = 1; m < 1024; m = 2 * m + 1)
        {
            const auto seen = std::count_if(received.begin(), received.end(), [&](const Words& it) {
                return std::abs(it.at(i) - worst[i]) > m;
            });
            // A step near the golden ratio misses an interval's share by a few counts at most.
            EXPECT_LE(seen, READS * std::pow(1 + m / 64.0, -2) + 6) << i << ' ' << m;
        }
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
          {"--sensor mpu6050 --clock 1e6", "takes at most 400 kHz"}})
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
