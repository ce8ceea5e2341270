// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * A wearable node on a battery reads three sensors on one I2C bus, each with its own bound, and
 * forwards every sample over a point-to-point link to a sink.
 *
 *     accelerometer, pulse, temperature --I2C-- node --point-to-point-- sink
 *
 * It runs with and without tables, and reports the distortion at the sink and the battery's life.
 */

#include "ns3/basic-energy-source-helper.h"
#include "ns3/core-module.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/vdb-module.h"

#include <cmath>
#include <deque>
#include <iomanip>
#include <iostream>

using namespace ns3;

namespace
{

struct Sensor
{
    std::string name;
    VdbTrace trace;
    double rateHz;
    std::string bound;
};

/// Carries samples from the node to the sink. A packet is a sensor's number, then its words.
class Uplink
{
  public:
    Uplink(const std::vector<Sensor>& sensors, const NetDeviceContainer& devices)
        : deviations(sensors.size()),
          m_sensors(sensors),
          m_device(devices.Get(0))
    {
        devices.Get(1)->SetReceiveCallback(MakeCallback(&Uplink::Receive, this));
    }

    static void Forward(Uplink* uplink,
                        uint8_t sensor,
                        const std::vector<int64_t>& measured,
                        const std::vector<int64_t>& read)
    {
        constexpr uint16_t PROTOCOL = 0x0800; // A point-to-point link takes only IP's numbers.
        const VdbWordFormat& format = uplink->m_sensors[sensor].trace.GetFormat();
        std::vector<uint8_t> bytes(1 + read.size() * format.GetBytes(), sensor);
        for (size_t word = 0; word < read.size(); ++word)
        {
            format.Write(read[word], &bytes[1 + word * format.GetBytes()]);
        }
        const auto packet = Create<Packet>(bytes.data(), bytes.size());
        if (uplink->m_device->Send(packet, uplink->m_device->GetBroadcast(), PROTOCOL))
        {
            uplink->m_measured.push_back(measured);
        }
    }

    std::vector<VdbStatistics> deviations; ///< For each sensor, as the sink has them

  private:
    bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&)
    {
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        const VdbWordFormat& format = m_sensors[bytes[0]].trace.GetFormat();
        for (size_t word = 0; word < m_measured.front().size(); ++word)
        {
            deviations[bytes[0]].Add(m_measured.front()[word],
                                     format.Read(&bytes[1 + word * format.GetBytes()]));
        }
        m_measured.pop_front();
        return true;
    }

    const std::vector<Sensor>& m_sensors;
    Ptr<NetDevice> m_device;
    std::deque<std::vector<int64_t>> m_measured; ///< The truth about the packets on their way
};

/// A synthetic sine wave, one word a sample.
VdbTrace
MakeWave(const VdbWordFormat& format, double mean, double amplitude, int periodSamples)
{
    std::vector<int64_t> values(periodSamples);
    for (int i = 0; i < periodSamples; ++i)
    {
        values[i] = std::lround(mean + amplitude * std::sin(2 * M_PI * i / periodSamples));
    }
    return {format, values, 1, "synthetic sine wave"};
}

/// @return the mean power that the bus takes from the battery
double
Simulate(const std::vector<Sensor>& sensors, bool hasTables, double durationS)
{
    NodeContainer ends;
    ends.Create(2);
    NodeContainer chips;
    chips.Create(sensors.size());
    const NetDeviceContainer bus = I2cHelper().Install(ends.Get(0), chips);
    PointToPointHelper pointToPoint;
    pointToPoint.SetDeviceAttribute("DataRate", StringValue("1Mbps"));
    Uplink uplink(sensors, pointToPoint.Install(ends));

    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(1000)); // Enough for any run
    const auto battery = batteries.Install(ends.Get(0)).Get(0);
    I2cHelper::InstallEnergyModel(bus.Get(0), battery);

    for (size_t i = 0; i < sensors.size(); ++i)
    {
        const Sensor& sensor = sensors[i];
        if (hasTables)
        {
            VdbHelper vdb;
            vdb.SetWordFormat(sensor.trace.GetFormat());
            vdb.SetBound(sensor.bound);
            vdb.SetSource(sensor.trace.GetHistogram());
            vdb.SetObjective(VdbObjective::ENERGY);
            vdb.Install(bus.Get(1 + i));
        }
        const auto samples = static_cast<uint64_t>(std::ceil(durationS * sensor.rateHz));
        I2cHelper::InstallSensor(bus.Get(0), bus.Get(1 + i), sensor.trace, sensor.rateHz, samples)
            ->TraceConnectWithoutContext(
                "Sample",
                MakeBoundCallback(&Uplink::Forward, &uplink, static_cast<uint8_t>(i)));
    }
    VdbHelper::AssignStreams(bus, 0);
    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
    const double usedJ = battery->GetInitialEnergy() - battery->GetRemainingEnergy();
    Simulator::Destroy();

    for (size_t i = 0; i < sensors.size(); ++i)
    {
        const VdbStatistics& seen = uplink.deviations[i];
        const bool holds = !seen.FindViolation(VdbBound::Parse(sensors[i].bound));
        std::cout << "  " << std::left << std::setw(15) << sensors[i].name << seen.GetWords()
                  << " words at the sink, RMSE " << seen.GetRmse() << ", bound " << sensors[i].bound
                  << (holds ? " holds\n" : " VIOLATED\n");
    }
    return usedJ / durationS;
}

} // namespace

int
main(int argc, char* argv[])
try
{
    std::string source = "none";
    VdbTraceOptions reading{"4,5,6", 1600};
    std::string bound = "power:64,2";
    double rateHz = 100;
    double durationS = 60;
    double batteryJ = 430;
    double otherPowerW = 0;
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("source", "The accelerometer's trace, or none for a synthetic one", source);
    cmd.AddText("column", "The columns of the trace", reading.columns);
    cmd.AddNumber("scale", "From the trace's unit to 16-bit words", reading.scale, 1e-9, 1e9);
    cmd.AddText("bound", "The accelerometer's bound", bound);
    cmd.AddNumber("rate", "The accelerometer's reads a second", rateHz, 0.01, 3000);
    cmd.AddNumber("duration", "Simulated seconds", durationS, 1, 1e5);
    cmd.AddNumber("battery", "The battery's joules", batteryJ, 1e-6, 1e9);
    cmd.AddNumber("otherPower", "Watts for all but the bus", otherPowerW, 0, 1e3);
    cmd.Parse(argc, argv);

    const auto motion = VdbWordFormat::Signed(16);
    const std::vector<Sensor> sensors = {
        {"accelerometer",
         source == "none" ? VdbTrace::Synthetic(motion) : VdbTrace::Read(source, motion, reading),
         rateHz,
         bound},
        {"pulse", MakeWave(VdbWordFormat::Unsigned(12), 2000, 600, 41), 50, "power:16,2"},
        {"temperature", MakeWave(VdbWordFormat::Signed(8), 33, 2, 600), 1, "steps:1=0.1,3=0"}};
    for (const Sensor& sensor : sensors)
    {
        VdbBound::Parse(sensor.bound);
        std::cout << sensor.name << ": " << sensor.trace.GetDescription() << '\n';
    }
    std::cout << std::setprecision(4);
    for (const bool hasTables : {false, true})
    {
        std::cout << (hasTables ? "With tables\n" : "Without tables\n");
        const double busW = Simulate(sensors, hasTables, durationS);
        std::cout << "  The bus draws " << busW * 1e6 << " uW; the battery lasts "
                  << batteryJ / (busW + otherPowerW) / 86400 << " days"
                  << (otherPowerW == 0 ? " if it feeds nothing else\n" : "\n");
    }
    return 0;
}

catch (const VdbError& error)
{
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
