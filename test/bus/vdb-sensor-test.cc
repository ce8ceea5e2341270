// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Sensor descriptions: their files, their registers on a bus, and sensors that run on time.

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/uinteger.h"

#include <numeric>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using Bytes = std::vector<uint8_t>;
using Timing = VdbReadOptions::Timing;

/// A model that flips the lowest bit of every word.
Ptr<VdbErrorModel>
MakeFlipper(const VdbWordFormat& format)
{
    std::vector<double> p(format.GetBits());
    p[0] = 1;
    auto model = CreateObject<VdbErrorModel>();
    model->SetTable(MakeTable(format, p));
    model->SetPolarity(VdbPolarity::SYMMETRIC);
    return model;
}

/// The values 0, 2, 4 and so on.
VdbTrace
MakeRamp(uint32_t samples, uint32_t words, int64_t step = 2)
{
    std::vector<int64_t> values(samples * words);
    for (size_t i = 0; i < values.size(); ++i)
    {
        values[i] = step * i;
    }
    return {VdbWordFormat::Signed(16), values, words};
}

/// A sensor on a bus that a test reads by hand. Its table flips each word's lowest bit.
struct HandBus : TestBus
{
    explicit HandBus(const VdbSensor& sensor)
    {
        target->SetSensor(sensor);
        target->SetReadErrorModel(MakeFlipper(sensor.layout.GetFormat()));
        const auto application = CreateObject<VdbSensorApplication>();
        application->Setup(target, MakeRamp(8, sensor.layout.GetWords()).GetValues());
        target->GetNode()->AddApplication(application);
        Simulator::Run();
    }

    Bytes Read(const Bytes& pointer, uint32_t size) const
    {
        const auto transfer = I2cTransfer::Read(target->GetI2cAddress(), size);
        if (!pointer.empty())
        {
            transfer->messages.insert(transfer->messages.begin(),
                                      {target->GetI2cAddress(), false, pointer, {}});
        }
        return Run(transfer)->messages.back().data;
    }
};

/// A run of a three-axis ramp, in which the first word of sample n is 3n.
struct TimedRun : TestBus
{
    TimedRun(const std::string& name, const VdbReadOptions& options)
        : applications(VdbBusHelper::InstallApplications(
              controller,
              target,
              name.empty() ? std::nullopt : std::optional(VdbSensor::Load(name)),
              MakeRamp(600, name == "max30102" ? 2 : 3, 1),
              options))
    {
        applications.poller->TraceConnectWithoutContext("Sample",
                                                        MakeCallback(&TimedRun::Add, this));
    }

    void Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& /* received */)
    {
        numbers.push_back(sent[0] / static_cast<int64_t>(sent.size()));
    }

    void CutPower(double fromS, double toS) const
    {
        Simulator::Schedule(Seconds(fromS), &VdbBusChannel::SetPowered, channel, false);
        Simulator::Schedule(Seconds(toS), &VdbBusChannel::SetPowered, channel, true);
    }

    VdbSensorApplications applications;
    std::vector<int64_t> numbers;
};

/// The numbers from `first` up to `end`, after any others.
std::vector<int64_t>
Count(int64_t first, int64_t end, std::vector<int64_t> before = {})
{
    before.resize(before.size() + end - first);
    std::iota(before.end() - (end - first), before.end(), first);
    return before;
}

/// A built-in description with one piece of its text replaced.
auto
ParseEdited(const std::string& name, const std::string& from, const std::string& to)
{
    std::string json = VdbSensor::GetBuiltInJson(name);
    json.replace(json.find(from), from.size(), to);
    return [json] { VdbSensor::Parse(json, "my.json"); };
}

} // namespace

TEST(SensorFile, Version1OpensWhole)
{
    const VdbSensor sensor = VdbSensor::Load(GetSourcePath("test/sensors/version-1.json"));
    const VdbSensor::I2c i2c = sensor.i2c.value_or(VdbSensor::I2c());
    const VdbSensor::Spi spi = sensor.spi.value_or(VdbSensor::Spi());
    const VdbSensor::Fifo fifo = sensor.fifo.value_or(VdbSensor::Fifo());
    const VdbSensor::Level level = fifo.level.value_or(VdbSensor::Level());
    EXPECT_EQ(sensor.name, "made-up");
    EXPECT_EQ(std::tuple(sensor.dataRegister, sensor.registerBytes, sensor.isAdvancing),
              std::tuple(0x196, 2U, true));
    EXPECT_EQ(
        std::tuple(i2c.address, i2c.mostClockHz, i2c.framing.pointerBytes, i2c.framing.advanceBit),
        std::tuple(0x29, 1e6, 2U, 0x20));
    EXPECT_THAT(spi.modes, ElementsAre(1, 2));
    EXPECT_EQ(std::tuple(spi.mostClockHz, spi.framing.readBit, spi.framing.advanceBit),
              std::tuple(8e6, 0x80, 0x40));
    EXPECT_EQ(std::tuple(fifo.dataRegister, fifo.samples, fifo.isOneSampleARead, fifo.isAlwaysOn),
              std::tuple(0x200, 16U, true, false));
    EXPECT_EQ(std::tuple(level.firstRegister,
                         level.format.GetBits(),
                         level.format.GetShift(),
                         level.fullBit),
              std::tuple(300, 4U, 2U, 0x80));
    const int64_t values[] = {0x1234, -2, 0x0506};
    Bytes bytes(8);
    sensor.layout.Write(values, bytes.data());
    EXPECT_THAT(bytes, ElementsAre(0xA5, 0xA5, 0x24, 0x68, 0xFE, 0xFF, 0x06, 0x05));
    bytes.resize(7);
    sensor.GetFifoLayout().Write(values, bytes.data());
    EXPECT_THAT(bytes, ElementsAre(0x40, 0x24, 0x68, 0xFE, 0xFF, 0x06, 0x05));

    const VdbSensor other = VdbSensor::Load(GetSourcePath("test/sensors/version-1-command.json"));
    const VdbSensor::Command command = other.command.value_or(VdbSensor::Command());
    EXPECT_THAT(command.bytes, ElementsAre(0xF3, 1));
    EXPECT_EQ(command.waitS, 0.085);
    const int64_t temperature = 0x66F0 >> 2; // In the SHT21's capture, 66 F0 has the CRC 8D.
    bytes.resize(3);
    other.layout.Write(&temperature, bytes.data());
    EXPECT_THAT(bytes, ElementsAre(0x66, 0xF0, 0x8D));
}

TEST(SensorFile, AnErrorNamesItsCauseAndPlace)
{
    const auto expect = [](const char* name, const char* from, const char* to, const char* cause) {
        EXPECT_THAT(ParseEdited(name, from, to), FailsWith(cause));
    };
    expect("tmp117", "{", "[", "my.json: not JSON");
    expect("tmp117", "vdb-sensor", "vdb-table", "not a sensor description");
    expect("tmp117", "\"version\": 1", "\"version\": 2", "newer than this vdb");
    expect("tmp117", "\"0x48\"", "\"48\"", "i2c.address must be a number");
    expect("tmp117", "0x48", "0x90", "i2c.address must be seven bits");
    expect("tmp117", "register_bytes", "registerbytes", "registerbytes");
    expect("tmp117", "\"register_bytes\": 2", "\"register\": 1", "is there twice");
    expect("tmp117", "\"register_bytes\": 2", "\"register_bytes\": 1", "the pointer stays");
    expect("tmp117", "\"signed\": true,", "", "sample[0].signed must be true or false");
    expect("tmp117", ", \"byte_order\": \"big\"", "", "sample[0].byte_order must be big or little");
    expect("lis3dh", "\"shift\": 4", "\"shift\": 5", "sample[0].shift must be");
    expect("lis3dh", "\"advance_bit\": 7", "\"advance_bit\": 128", "i2c.advance_bit must be");
    expect("lis3dh",
           "\"samples\": 32",
           "\"samples\": 32, \"bytes\": 192",
           "samples or else in bytes");
    expect("lis3dh", "0x2F", "0xAF", "0xaf cannot be named");
    expect("bme280", "0xF7", "0xFA", "ends past the last register");
    expect("bme280", "\"humidity\"", "\"pressure\"", "a name of its own");
    expect("sht31", "\"none\"", "\"none\", \"register\": 0", "register must be left out");
    EXPECT_THAT([] { VdbSensor::Load("mpu6000"); }, FailsWith("is none of mpu6050, adxl345"));
}

TEST(SensorFile, APartOfASampleCanBeRead)
{
    EXPECT_EQ(VdbSensor::Load("MPU-6050:gyroscope").dataRegister, 0x43);
    EXPECT_EQ(VdbSensor::Load("lsm6dso:accelerometer").dataRegister, 0x28);
    EXPECT_EQ(VdbSensor::Load("mpu6050").WithWords(3).GetFifoSamples(), 1024U / 6);
    EXPECT_EQ(VdbSensor::Load("sht31").WithWords(1).layout.GetBytes(), 3U);
    EXPECT_EQ(VdbSensor::Load("lis3dh").WithWords(2).GetFifoSamples(), 0U);
    EXPECT_THAT([] { VdbSensor::Load("mpu6050:gyro"); }, FailsWith("has accelerometer, temp"));
    EXPECT_THAT([] { VdbSensor::Load("sht31:humidity"); }, FailsWith("cannot start at"));
    EXPECT_THAT([] { VdbSensor::Load("tmp117").WithWords(3); }, FailsWith("serve 3 columns"));
}

TEST(SensorRegisters, ThePointerAdvancesOnlyWithItsBit)
{
    const HandBus bus(VdbSensor::Load("lis3dh"));
    EXPECT_THAT(bus.Read({0xA8}, 4), ElementsAre(0x10, 0, 0x30, 0));
    EXPECT_THAT(bus.Read({0x28}, 3), ElementsAre(0x60, 0x60, 0x60)); // No word is whole.
    EXPECT_THAT(bus.Read({0xA9}, 3), ElementsAre(0, 0x90, 0));
    EXPECT_THAT(bus.Read({0xA7}, 3), ElementsAre(0xFF, 0xD0, 0)); // The status comes first.
}

TEST(SensorRegisters, APointerMayStayAndARegisterMayBeWide)
{
    const HandBus bus(VdbSensor::Load("tmp117"));
    EXPECT_THAT(bus.Read({0}, 2), ElementsAre(0, 1));
    EXPECT_THAT(bus.Read({}, 4), ElementsAre(0, 3, 0, 3));
    EXPECT_THAT(bus.Read({1}, 2), ElementsAre(0xFF, 0xFF));
    EXPECT_THAT(bus.Read({}, 2), ElementsAre(0xFF, 0xFF));
}

TEST(SensorRegisters, ARegistersNumberMayHaveSixteenBits)
{
    VdbSensor vl53l1x{"vl53l1x",
                      VdbSampleLayout({VdbField::Words("range", VdbWordFormat::Unsigned(16))}),
                      0x0096};
    vl53l1x.i2c = VdbSensor::I2c{0x29, 400e3, {2}};
    const HandBus bus(vl53l1x);
    EXPECT_THAT(bus.Read({0x00, 0x96}, 2), ElementsAre(0, 1));
    EXPECT_THAT(bus.Read({0x00, 0x95}, 4), ElementsAre(0xFF, 0, 3, 0xFF));
    EXPECT_THAT(bus.Read({0x01, 0x96}, 2), ElementsAre(0xFF, 0xFF));
}

TEST(SensorRegisters, AFifoMayBeReadInPieces)
{
    const HandBus bus(VdbSensor::Load("lsm6dso"));
    EXPECT_THAT(bus.Read({0x78}, 7), ElementsAre(0x08, 1, 0, 3, 0, 5, 0));
    EXPECT_THAT(bus.Read({0x3A}, 2), ElementsAre(2, 0));
    EXPECT_THAT(bus.Read({0x78}, 4), ElementsAre(0x10, 7, 0, 8)); // It cuts the last word.
    EXPECT_THAT(bus.Read({}, 6), ElementsAre(0, 11, 0, 0x08, 13, 0));
}

TEST(SensorRegisters, AResultNeedsItsCommandAndItsTime)
{
    const HandBus bus(VdbSensor::Load("sht31"));
    const auto read = [&bus] { return bus.Run(I2cTransfer::Read(0x44, 6))->status; };
    EXPECT_EQ(read(), I2cTransfer::Status::ADDRESS_NACK);
    bus.Run(I2cTransfer::Write(0x44, {0x24, 0x00}));
    EXPECT_EQ(read(), I2cTransfer::Status::ADDRESS_NACK);
    Simulator::Stop(MilliSeconds(15));
    Simulator::Run();
    EXPECT_EQ(read(), I2cTransfer::Status::DONE);
    EXPECT_EQ(read(), I2cTransfer::Status::ADDRESS_NACK);
}

TEST(SensorRegisters, FailedCrcsAreCountedAndExplained)
{
    for (const bool hasTable : {false, true})
    {
        const WarningLog warnings;
        const TestBus bus;
        bus.target->SetReadErrorModel(hasTable ? MakeFlipper(VdbWordFormat::Unsigned(16))
                                               : nullptr);
        const auto poller = I2cHelper::InstallSensor(bus.controller,
                                                     bus.target,
                                                     VdbSensor::Load("sht31"),
                                                     MakeRamp(9, 2),
                                                     {60});
        Simulator::Run();
        EXPECT_EQ(poller->GetSamples(), 9U);
        EXPECT_EQ(poller->GetCrcFailures(), hasTable ? 9U : 0U);
        EXPECT_EQ(warnings.GetText().find("must ignore the CRC") != std::string::npos, hasTable);
    }
}

TEST(SensorRegisters, AFieldHasItsOwnTableOrTheTargetsOrNone)
{
    const WarningLog warnings;
    const HandBus bus(VdbSensor::Load("bme280"));
    EXPECT_THAT(bus.Read({0xF7}, 8), ElementsAre(0, 0, 0x10, 0, 0, 0x30, 0, 4));
    EXPECT_THAT(warnings.GetText(), HasSubstr("humidity of bme280 arrives exact"));
    const auto humidity = MakeFlipper(VdbWordFormat::Unsigned(16));
    bus.target->SetFieldErrorModel("humidity", humidity);
    bus.target->SetFieldErrorModel("pressure", nullptr);
    EXPECT_THAT(bus.Read({0xF7}, 8), ElementsAre(0, 0, 0x60, 0, 0, 0x90, 0, 11));
    EXPECT_THAT([&] { bus.target->SetFieldErrorModel("pressure", humidity); },
                FailsWith("sends 20-bit unsigned words shifted by 4, but its table is for 16-bit"));
    EXPECT_THAT([&] { bus.target->SetRegisterBlock(0xF7, 6, humidity); },
                FailsWith("no register blocks"));
}

TEST(SensorRegisters, WhatASensorCannotDoIsRefused)
{
    const auto install =
        [](const char* name, uint32_t words, VdbReadOptions options, double clockHz = 400e3) {
            return [=] {
                const WarningLog warnings;
                VdbLink link;
                link.clockHz = clockHz;
                const TestBus bus(link);
                bus.target->SetReadErrorModel(MakeFlipper(VdbWordFormat::Signed(16)));
                I2cHelper::InstallSensor(bus.controller,
                                         bus.target,
                                         VdbSensor::Load(name),
                                         MakeRamp(2, words),
                                         options);
            };
        };
    EXPECT_THAT(install("mpu6050", 3, {}, 1e6), FailsWith("takes at most 400 kHz"));
    EXPECT_THAT(install("lis3dh", 3, {100, 0, 33}), FailsWith("holds 32 samples"));
    EXPECT_THAT(install("mpu6050", 2, {100, 0, 2}), FailsWith("a burst needs a FIFO"));
    EXPECT_THAT(install("mpu6050", 3, {100, 0, 0}), FailsWith("at least one sample"));
    EXPECT_THAT(install("mpu6050", 3, {8000, 0, 32}), FailsWith("cannot carry"));
    EXPECT_THAT(install("sht31", 2, {100}), FailsWith("with the conversion of sht31"));
    EXPECT_THAT(install("lis3dh", 3, {}), FailsWith("lis3dh sends 12-bit signed little-endian"));
}

TEST(SensorRegisters, AClockThatIsRaisedLaterIsRefusedToo)
{
    const HandBus bus(VdbSensor::Load("tmp117"));
    EXPECT_THAT(bus.Read({0}, 2), ElementsAre(0, 1));
    VdbLink link;
    link.clockHz = 1e6;
    EXPECT_THAT([&] { bus.channel->SetLink(link); }, FailsWith("takes at most 400 kHz"));
    bus.channel->SetAttribute("ClockHz", DoubleValue(1e6));
    // On a bus that has rested, a read begins at once. ns-3 would leak an event that throws.
    Simulator::Stop(MilliSeconds(1));
    Simulator::Run();
    EXPECT_THAT([&] { bus.Read({0}, 2); }, FailsWith("takes at most 400 kHz"));
}

TEST(SensorTiming, EachSampleArrivesOnceAndInOrder)
{
    for (const char* name :
         {"", "mpu6050", "adxl345", "lis3dh", "lsm6ds3", "lsm6dso", "mma8451q", "max30102"})
    {
        for (const Timing timing : {Timing::ON_READ, Timing::POLLED, Timing::DATA_READY})
        {
            for (const uint32_t burst : {1, 7, 32})
            {
                SCOPED_TRACE(testing::Message()
                             << name << ' ' << static_cast<int>(timing) << ' ' << burst);
                TimedRun run(name, {1000, 100, burst, timing});
                Simulator::Run();
                EXPECT_EQ(run.numbers, Count(0, 100));
                EXPECT_EQ(run.applications.sensor->GetOverflows(), 0U);
                EXPECT_EQ(run.applications.sensor->GetRepeats(), 0U);
                EXPECT_EQ(run.applications.poller->GetMissed(), 0U);
            }
        }
    }
}

TEST(SensorTiming, AfterAnOutageOnlyASensorOnTimeIsUpToDate)
{
    for (const Timing timing : {Timing::ON_READ, Timing::POLLED, Timing::DATA_READY})
    {
        TimedRun run("lis3dh", {100, 20, 1, timing});
        run.CutPower(0.045, 0.095);
        Simulator::Run();
        EXPECT_EQ(run.numbers,
                  timing == Timing::ON_READ ? Count(0, 15) : Count(10, 20, Count(0, 5)));
        EXPECT_EQ(run.applications.sensor->GetOverflows(), timing == Timing::ON_READ ? 0U : 5U);
    }
}

TEST(SensorTiming, AFifoKeepsItsNewestSamplesThroughAnOutage)
{
    for (const char* name : {"lis3dh", "max30102"})
    {
        // The reads at samples 19 to 59 fail. At 69, the FIFO holds 38 to 69.
        TimedRun run(name, {100, 100, 10, Timing::POLLED});
        run.CutPower(0.15, 0.65);
        Simulator::Run();
        EXPECT_EQ(run.numbers, Count(38, 100, Count(0, 10)));
        EXPECT_EQ(run.applications.sensor->GetOverflows(), 28U);
    }
}

TEST(SensorTiming, DataReadyReadsNoSampleTwiceOnABusyBus)
{
    // The bus is held from 5 to 32 ms. The read of sample 1 waits, and gets sample 3.
    TimedRun run("lis3dh", {100, 6, 1, Timing::DATA_READY});
    Simulator::Schedule(MilliSeconds(5),
                        &I2cNetDevice::Submit,
                        run.controller,
                        I2cTransfer::ReadRegisters(0x18, 0x0F, 1200));
    Simulator::Run();
    EXPECT_THAT(run.numbers, ElementsAre(0, 3, 4, 5));
    EXPECT_EQ(run.applications.sensor->GetOverflows(), 2U);
    EXPECT_EQ(run.applications.sensor->GetRepeats(), 0U);
}

TEST(SensorTiming, APollerThatIsTooFastReadsSamplesTwice)
{
    TimedRun run("mpu6050", {100, 9, 1, Timing::POLLED});
    run.applications.poller->SetAttribute("Interval", TimeValue(MilliSeconds(4)));
    Simulator::Run();
    EXPECT_THAT(run.numbers, ElementsAre(0, 0, 0, 1, 1, 2, 2, 2, 3));
    EXPECT_EQ(run.applications.sensor->GetRepeats(), 5U);
}

TEST(PlainRegisters, HeaderAndTrailerBytesAndMaxWordsAreHonoured)
{
    TestBus bus;
    bus.Fill(Bytes(16));
    const auto model = MakeFlipper(VdbWordFormat::Unsigned(16));
    const auto read = [&bus](uint8_t first, uint32_t size) {
        return bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, first, size))->messages[1].data;
    };
    model->SetAttribute("HeaderBytes", UintegerValue(1));
    bus.target->SetReadErrorModel(model);
    EXPECT_THAT(read(3, 5), ElementsAre(0, 0, 1, 0, 1));
    model->SetAttribute("TrailerBytes", UintegerValue(1));
    EXPECT_THAT(read(3, 5), ElementsAre(0, 0, 1, 0, 0));
    model->SetAttribute("MaxWords", UintegerValue(2));
    bus.target->SetRegisterBlock(2, 10, model);
    EXPECT_THAT(read(1, 9), ElementsAre(0, 0, 0, 1, 0, 1, 0, 0, 0));
}

TEST(PlainRegisters, ATableThatCutsASensorsWordsGetsAWarning)
{
    const WarningLog warnings;
    const TestBus bus;
    bus.target->SetReadErrorModel(MakeFlipper(VdbWordFormat::Signed(16)));
    I2cHelper::InstallSensor(bus.controller, bus.target, MakeRamp(2, 3), 100, 0, 1);
    Simulator::Run();
    EXPECT_EQ(warnings.GetText(), "");
    bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 7)); // A status byte comes first.
    EXPECT_THAT(warnings.GetText(), HasSubstr("not the words of the sensor at register 1"));
}

TEST(PlainRegisters, ATableThatNeverActedGetsAWarning)
{
    for (const uint8_t first : {0x28, 0xA8})
    {
        const WarningLog warnings;
        {
            const TestBus bus;
            bus.target->SetRegisterBlock(0x28, 6, MakeFlipper(VdbWordFormat::Signed(16)));
            bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, first, 6));
        }
        EXPECT_EQ(warnings.GetText().find("node 1 never acted") != std::string::npos,
                  first == 0xA8);
    }
}

TEST(PlainRegisters, ABlocksModelHasAConfigPathAndDrawsNothingWhenDisabled)
{
    TestBus bus;
    bus.Fill(Bytes(2));
    bus.target->SetRegisterBlock(0, 1, MakeFlipper({}));
    bus.target->SetRegisterBlock(1, 1, MakeFlipper({}));
    const auto disable = [](const std::string& which) {
        Config::Set("/NodeList/1/DeviceList/0/$ns3::I2cNetDevice/ErrorModels/" + which +
                        "/IsEnabled",
                    BooleanValue(false));
    };
    const auto read = [&bus] {
        return bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 2))->messages[1].data;
    };
    disable("1");
    EXPECT_THAT(read(), ElementsAre(1, 0));
    const double switchJ = bus.channel->GetEnergy().switchJ;
    EXPECT_GT(switchJ, 0);
    disable("*");
    EXPECT_THAT(read(), ElementsAre(0, 0));
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    EXPECT_NEAR(bus.channel->GetEnergy().switchJ, switchJ, 0.5e-6 * 1.301e-6); // Up to that START
}

} // namespace ns3::vdb
