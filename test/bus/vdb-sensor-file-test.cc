// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

#include "ns3/vdb-sensor.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using Bytes = std::vector<uint8_t>;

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

TEST(SensorFile, Version2OpensWhole)
{
    const VdbSensor sensor = VdbSensor::Load(GetSourcePath("test/sensors/version-2.json"));
    EXPECT_EQ(sensor.GetMostRateHz(), 900);
    EXPECT_EQ(sensor.WithWords(2).GetMostRateHz(), 5000); // The slow field is not read.
    EXPECT_DOUBLE_EQ(sensor.GetMostRateHz(100e3), 200);
    EXPECT_EQ(sensor.i2c.value_or(VdbSensor::I2c()).GetFastestClockHz(), 400e3);
    EXPECT_EQ(sensor.layout.GetField("tilt").valueBits, 11U);
    EXPECT_EQ(sensor.fifo.value_or(VdbSensor::Fifo()).overflow,
              VdbSensor::Fifo::Overflow::NEWEST_SAMPLE);
}

TEST(SensorFile, Version3OpensWhole)
{
    const VdbSensor sensor = VdbSensor::Load(GetSourcePath("test/sensors/version-3.json"));
    EXPECT_EQ(std::pair(sensor.leastSupplyV, sensor.mostSupplyV), std::pair(2.3, 2.7));
    EXPECT_EQ(sensor.GetUsualSupplyV(), 2.3);
}

TEST(SensorFile, EveryBuiltInPartHasAHighestRateAndARangeOfSupplies)
{
    for (const std::string& name : VdbSensor::GetBuiltInNames())
    {
        EXPECT_LE(VdbSensor::Load(name).GetMostRateHz(), 8000) << name;
        EXPECT_LE(VdbSensor::Load(name).mostSupplyV, 5.5) << name;
        EXPECT_EQ(VdbSensor::Load(name).GetUsualSupplyV(),
                  name == "ads1115" || name == "sht31" ? 3.3 : 1.8);
    }
}

TEST(SensorFile, AnErrorNamesItsCauseAndPlace)
{
    const auto expect = [](const char* name, const char* from, const char* to, const char* cause) {
        EXPECT_THAT(ParseEdited(name, from, to), FailsWith(cause));
    };
    expect("tmp117", "{", "[", "my.json: not JSON");
    expect("tmp117", "vdb-sensor", "vdb-table", "not a sensor description");
    expect("tmp117", "\"version\": 3", "\"version\": 4", "newer than this vdb");
    expect("tmp117", "[1.8, 5.5]", "[5.5, 1.8]", "the least supply must be");
    expect("tmp117", "[1.8, 5.5]", "[1.8]", "supply_v must be a list of the least");
    expect("tmp117", "64", "0", "max_rate_hz must be above 0");
    expect("adxl345", "\"value_bits\": 13", "\"value_bits\": 17", "sample[0].value_bits must be");
    expect("max30102", "newest-sample", "newest", "fifo.overflow");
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

} // namespace ns3::vdb
