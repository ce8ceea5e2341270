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
    for (const char* name :
         {"", "mpu6050", "adxl345", "lis3dh", "lsm6ds3", "lsm6dso", "mma8451q", "max30102"})
    {
        for (const Timing timing : {Timing::ON_READ, Timing::POLLED, Timing::DATA_READY})
        {
            for (const uint32_t burst : {1, 7, 32})
            {
                SCOPED_TRACE(testing::Message()
                             << name << ' ' << static_cast<int>(timing) << ' ' << burst);
                TimedRun run(name, {400, 100, burst, timing});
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

TEST(SensorTiming, AFullFifoLosesWhatTheRealOneDoes)
{
    // The reads at samples 19 to 59 fail. At 69, a FIFO holds 38 to 69, or else 10 to 41.
    for (const auto& [name, numbers] : {std::pair("lis3dh", Count(38, 100, Count(0, 10))),
                                        {"max30102", Count(70, 100, Count(0, 42))}})
    {
        TimedRun run(name, {100, 100, 10, Timing::POLLED});
        run.CutPower(0.15, 0.65);
        Simulator::Run();
        EXPECT_EQ(run.numbers, numbers);
        EXPECT_EQ(run.applications.sensor->GetOverflows(), 28U);
    }
}

TEST(SensorSamples, AFifoThatLosesItsNewestKeepsTheirGapsInOrder)
{
    SampleQueue queue({}, std::nullopt, Count(0, 100));
    queue.Start({1000, 0, 3, 1, HUGE_VAL, VdbSensor::Fifo::Overflow::NEWEST_SAMPLE});
    std::vector<int64_t> read;
    for (const int reads : {1, 2, 3})
    {
        Simulator::Stop(MicroSeconds(10));
        Simulator::Run();
        for (int i = 0; i < reads; ++i)
        {
            read.push_back(*queue.Pop());
        }
    }
    EXPECT_THAT(read, ElementsAre(0, 1, 2, 11, 21, 22));
    EXPECT_EQ(queue.GetOverflows(), 31U - 6);
    Simulator::Destroy();
}

TEST(SensorTiming, AFifoThatHasCutASampleStopsTheRun)
{
    const TimedRun run("mpu6050", {100, 400, 10, Timing::POLLED});
    run.applications.poller->SetStopTime(Seconds(0.15));
    Simulator::Stop(Seconds(2.5));
    Simulator::Run();
    EXPECT_THAT([&] { run.Run(I2cTransfer::ReadRegisters(0x68, 0x74, 6)); },
                FailsWith("cut a sample in two"));
}

TEST(SensorTiming, APartsHighestRateIsReachedAndNoMore)
{
    for (const Timing timing : {Timing::ON_READ, Timing::POLLED, Timing::DATA_READY})
    {
        for (const uint32_t burst : {1, 32})
        {
            EXPECT_THAT(
                [&] {
                    TimedRun("lis3dh", {1400, 100, burst, timing});
                },
                FailsWith("at most 1344"));
            const TimedRun run("lis3dh", {1357, 500, burst, timing});
            Simulator::Run();
            EXPECT_EQ(run.numbers, Count(0, 500));
        }
    }
    // Reads cannot hurry the part either: it makes 800 samples a second, or 1% more.
    const TimedRun run("mma8451q", {100, 100});
    run.applications.poller->SetAttribute("Interval", TimeValue(MicroSeconds(400)));
    Simulator::Run();
    EXPECT_EQ(run.numbers.back(), std::ceil(0.0396 * 808));
    EXPECT_EQ(run.applications.sensor->GetRepeats(), 99U - run.numbers.back());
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
