// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The registers of described sensors and of plain targets, as a bus reads and writes them.

#include "vdb-sensor-support.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3::vdb
{

using testing::ElementsAre;
using testing::HasSubstr;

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

TEST(SensorRegisters, ATableThatBreaksACrcNeedsAHostThatIgnoresIt)
{
    const VdbSensor sensor = VdbSensor::Load("sht31");
    const VdbWordFormat format = VdbWordFormat::Unsigned(16);
    for (const bool hasTable : {false, true})
    {
        const TestBus bus(MakeLinkForAnySensor());
        bus.channel->SetAttribute("IgnoreCrc", BooleanValue(hasTable));
        bus.target->SetReadErrorModel(hasTable ? MakeFlipper(format) : nullptr);
        const auto poller =
            I2cHelper::InstallSensor(bus.controller, bus.target, sensor, MakeRamp(9, 2), {60});
        Simulator::Run();
        EXPECT_EQ(poller->GetSamples(), 9U);
        EXPECT_EQ(poller->GetCrcFailures(), hasTable ? 9U : 0U);
    }
    const TestBus bus(MakeLinkForAnySensor());
    bus.channel->SetAttribute("IgnoreCrc", BooleanValue(false));
    bus.target->SetSensor(sensor);
    bus.Install(MakeTable(format, std::vector<double>(16)));
    EXPECT_THAT([&] { bus.target->SetFieldErrorModel("humidity", MakeFlipper(format)); },
                FailsWith("break the CRC of sht31"));
}

TEST(SensorRegisters, ASupplyThatNobodyChoseFollowsTheSensors)
{
    for (const double chosenV : {0.0, 1.8, 2.5})
    {
        I2cHelper helper;
        helper.SetChannelAttribute("SupplyVoltageV", DoubleValue(chosenV));
        const NetDeviceContainer devices = helper.Install(NodeContainer(1), NodeContainer(2));
        const auto describe = [&](uint32_t target, const char* name) {
            DynamicCast<I2cNetDevice>(devices.Get(target))->SetSensor(VdbSensor::Load(name));
            return I2cHelper::GetChannel(devices.Get(0))->GetLink().vddV;
        };
        EXPECT_EQ(describe(1, "lis3dh"), std::max(chosenV, 1.8));
        if (chosenV == 1.8)
        {
            EXPECT_THAT([&] { describe(2, "sht31"); },
                        FailsWith("sht31 takes from 2.15 V to 5.5 V"));
        }
        else
        {
            EXPECT_EQ(describe(2, "sht31"), chosenV == 0 ? 3.3 : 2.5);
        }
        Simulator::Destroy();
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
                VdbLink link = MakeLinkForAnySensor();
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
    EXPECT_THAT(install("ads1115", 1, {}, 1e6), FailsWith("takes at most 400 kHz"));
    EXPECT_THAT(install("tmp117", 1, {2000}), FailsWith("at most 64 samples a second, not 2000"));
    EXPECT_THAT(install("adxl345", 3, {1600}), FailsWith("800 samples a second at this I2C clock"));
    EXPECT_THAT(install("mpu6050", 3, {2000}), FailsWith("at most 1000"));
    EXPECT_NO_THROW(install("mpu6050:gyroscope", 3, {2000})());
    EXPECT_THAT(install("mpu6050", 6, {}), FailsWith("--field"));
    EXPECT_NO_THROW(install("mpu6050", 7, {})());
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
    EXPECT_THAT([&] { bus.Read({0}, 2); }, FailsWith("takes at most 400 kHz"));
}

TEST(SensorRegisters, ValuesThatThePartCannotGiveAreRefused)
{
    const auto install = [](int64_t value) {
        const TestBus bus;
        const VdbTrace trace(VdbWordFormat::Signed(16), {0, 0, 0, 0, 0, value}, 3);
        I2cHelper::InstallSensor(bus.controller, bus.target, VdbSensor::Load("adxl345"), trace, {});
    };
    EXPECT_NO_THROW(install(-4096));
    EXPECT_NO_THROW(install(4095));
    EXPECT_THAT([&] { install(-4097); }, FailsWith("from -4096 to 4095, but sample 2 has -4097"));
    EXPECT_THAT([&] { install(4096); }, FailsWith("has 4096"));
}

TEST(SensorRegisters, AWriteThatNothingActsOnIsRefused)
{
    const auto write = [](const char* name, const Bytes& bytes, bool hasCallback = false) {
        const TestBus bus(MakeLinkForAnySensor());
        bus.target->SetSensor(VdbSensor::Load(name));
        if (hasCallback)
        {
            bus.target->SetWriteCallback(
                MakeCallback(+[](const Bytes& all) -> uint32_t { return all.size(); }));
        }
        return bus.Run(I2cTransfer::Write(bus.target->GetI2cAddress(), bytes))->status;
    };
    const Bytes resetFifo{0x6A, 0x04};
    EXPECT_THAT([&] { write("mpu6050", resetFifo); }, FailsWith("register 0x6a of mpu6050"));
    EXPECT_THAT([&] { write("sht31", Bytes({0x30, 0xA2})); }, FailsWith("command 0x30 of sht31"));
    EXPECT_EQ(write("mpu6050", resetFifo, true), I2cTransfer::Status::DONE);
    EXPECT_EQ(write("mpu6050", {0x3B}), I2cTransfer::Status::DONE);
    EXPECT_EQ(write("sht31", {0x24, 0x00}), I2cTransfer::Status::DONE);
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

TEST(PlainRegisters, ATableThatCutsASensorsWordsIsRefused)
{
    const TestBus bus;
    bus.target->SetReadErrorModel(MakeFlipper(VdbWordFormat::Signed(16)));
    I2cHelper::InstallSensor(bus.controller, bus.target, MakeRamp(2, 3), 100, 0, 1);
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    // A status byte comes first.
    EXPECT_THAT([&] { bus.Run(I2cTransfer::ReadRegisters(TestBus::ADDRESS, 0, 7)); },
                FailsWith("not the words of the sensor at register 1"));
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
