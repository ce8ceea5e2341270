// SPDX-License-Identifier: GPL-2.0-only

// A controller reads a LIS3DH over SPI, with synthetic samples and a voltage swing for each bit.

#include "ns3/core-module.h"
#include "ns3/vdb-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string bound = "power:8,2";
    std::string vcdPath;
    CommandLine cmd(__FILE__);
    cmd.AddValue("bound", "How far received values may stray", bound);
    cmd.AddValue("vcd", "A file for the waveform", vcdPath);
    cmd.Parse(argc, argv);

    NodeContainer nodes(2);
    SpiHelper spi;
    spi.SetChannelAttribute("Tolerance", DoubleValue(0.1)); // The noise may be 10% larger.
    NetDeviceContainer devices = spi.Install(nodes.Get(0), nodes.Get(1));

    VdbSensor sensor = VdbSensor::Load("lis3dh");
    VdbTrace trace = VdbTrace::Synthetic(sensor.layout.GetFormat());
    auto poller = SpiHelper::InstallSensor(devices.Get(0), devices.Get(1), sensor, trace, {400});

    VdbHelper vdb;
    vdb.SetBound(bound);
    vdb.SetObjective(VdbObjective::ENERGY);
    vdb.Install(devices); // The sensor gives the word format.

    VdbStatistics deviations;
    poller->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &deviations));
    if (!vcdPath.empty())
    {
        SpiHelper::EnableVcd(vcdPath, devices.Get(0));
    }

    Simulator::Run();
    SpiEnergy energy = SpiHelper::GetChannel(devices.Get(0))->GetEnergy();
    std::cout << deviations.GetWords() << " synthetic words, RMSE " << deviations.GetRmse() << ", "
              << energy.misoJ << " J on MISO, " << energy.GetTotalJ() << " J in all\n";
    Simulator::Destroy();
    return 0;
}
