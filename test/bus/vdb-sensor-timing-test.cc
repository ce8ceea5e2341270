// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// When a sensor takes its samples, and which of them a driver gets.

#include "model/sensor/vdb-sample-queue.h"
#include "vdb-sensor-support.h"

#include <numeric>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;
using Timing = VdbReadOptions::Timing;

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

} // namespace

TEST(SensorTiming, EachSampleArrivesOnceAndInOrder)
{
    const WarningLog warnings; // The rate is above that of some parts.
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
    const WarningLog warnings;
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

TEST(SensorTiming, AFifoThatOverflowsUnlikeTheRealOneGetsAWarning)
{
    for (const auto& [name, text] :
         {std::pair("max30102", "loses the newest"), {"mpu6050", "cuts a sample"}, {"lis3dh", ""}})
    {
        for (const bool overflows : {false, true})
        {
            const WarningLog warnings;
            TimedRun run(name, {100, 400, 10, Timing::POLLED});
            run.CutPower(0.15, overflows ? 2.5 : 0.25);
            Simulator::Run();
            EXPECT_EQ(run.applications.sensor->GetOverflows() > 0, overflows);
            EXPECT_EQ(warnings.GetText().empty(), !overflows || *text == 0) << name;
            EXPECT_THAT(warnings.GetText(), HasSubstr(overflows ? text : ""));
        }
    }
}

TEST(SensorTiming, ARateAboveThePartsGetsAWarning)
{
    const auto run = [](const char* name, const VdbReadOptions& options) {
        const WarningLog warnings;
        const TimedRun timed(name, options);
        Simulator::Run();
        EXPECT_EQ(timed.numbers, Count(0, 100));
        return warnings.GetText();
    };
    for (const Timing timing : {Timing::ON_READ, Timing::POLLED, Timing::DATA_READY})
    {
        for (const uint32_t burst : {1, 32})
        {
            EXPECT_EQ(run("lis3dh", {1344, 100, burst, timing}), "");
            EXPECT_THAT(run("lis3dh", {1400, 100, burst, timing}), HasSubstr("at most 1344"));
        }
    }
    EXPECT_THAT(run("adxl345", {1600, 100}), HasSubstr("800 samples a second at this I2C clock"));
    EXPECT_THAT(run("mpu6050", {2000, 100}), HasSubstr("at most 1000"));
    EXPECT_EQ(run("mpu6050:gyroscope", {2000, 100}), "");
}

TEST(SensorSamples, SensorsWithOneTraceShareOneCopy)
{
    const VdbSampleLayout layout;
    const SampleQueue first(layout, std::nullopt, {1, 2, 3});
    EXPECT_EQ(SampleQueue(layout, std::nullopt, {1, 2, 3}).GetLatched(), first.GetLatched());
    EXPECT_NE(SampleQueue(layout, std::nullopt, {1, 2, 4}).GetLatched(), first.GetLatched());
    EXPECT_EQ(first.GetLatched()[2], 3);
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

} // namespace ns3::vdb
