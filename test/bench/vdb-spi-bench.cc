// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// An SPI read beside an I2C read. They take turns, so that both meet the same machine.

#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"
#include "ns3/vdb-helper.h"

#include <benchmark/benchmark.h>

#include <ctime>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t READS = 20000;

/// The processor time of reads of three 16-bit words, under the link's table if there is a helper.
double
TimeReadsS(const VdbLink& link, const VdbTrace& trace, const VdbHelper* helper)
{
    const NetDeviceContainer devices =
        VdbBusHelper::Create(link)->Install(CreateObject<Node>(), CreateObject<Node>());
    if (helper != nullptr)
    {
        helper->Install(devices);
    }
    VdbBusHelper::InstallApplications(devices.Get(0), devices.Get(1), {}, trace, {400, READS});
    const std::clock_t start = std::clock();
    Simulator::Run();
    const double timeS = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    Simulator::Destroy();
    return timeS;
}

/// The argument says whether there is a table: for the switch on I2C, and for the swing on SPI.
void
SpiOverI2c(benchmark::State& state)
{
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 1000);
    VdbHelper helper;
    helper.SetWordFormat(trace.GetFormat());
    helper.SetBound("power:64,2");
    const VdbHelper* tables = state.range(0) != 0 ? &helper : nullptr;
    double i2cS = 0;
    double spiS = 0;
    for ([[maybe_unused]] auto iteration : state)
    {
        i2cS += TimeReadsS(VdbLink(), trace, tables);
        spiS += TimeReadsS(VdbLink::Spi(), trace, tables);
    }
    state.counters["i2c_ns"] = 1e9 * i2cS / (READS * state.iterations());
    state.counters["spi_ns"] = 1e9 * spiS / (READS * state.iterations());
    state.counters["spi_over_i2c"] = spiS / i2cS;
}

BENCHMARK(SpiOverI2c)->ArgName("table")->Arg(0)->Arg(1)->Iterations(50);

} // namespace

} // namespace ns3::vdb

BENCHMARK_MAIN();
