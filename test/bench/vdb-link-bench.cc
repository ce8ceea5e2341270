// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The error model and the bus beside their peers in ns-3, as ratios in one run.

#include "model/table/vdb-sampler.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/i2c-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/vdb-helper.h"

#include <benchmark/benchmark.h>

#include <cstdio>
#include <malloc.h>
#include <map>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t LARGE_BYTES = 1024;
constexpr int64_t SAMPLES = 10000;
constexpr double RATE_HZ = 400;
constexpr const char* BATTERIES[] = {"BasicEnergySource",
                                     "LiIonEnergySource",
                                     "GenericBatteryModel",
                                     "RvBatteryModel"};

/// The main job's problem. Its table changes nearly every word, which is the hard case.
VdbHelper
MakeHelper()
{
    VdbHelper helper;
    helper.SetWordFormat(VdbWordFormat::Signed(16));
    helper.SetBound("power:64,2");
    return helper;
}

void
Corrupt(benchmark::State& state, Ptr<ErrorModel> model, uint32_t size)
{
    const std::vector<uint8_t> bytes(size, 0x5A);
    const auto packet = Create<Packet>(bytes.data(), size);
    for ([[maybe_unused]] auto iteration : state)
    {
        benchmark::DoNotOptimize(model->IsCorrupt(packet));
    }
}

void
TableOnPacket(benchmark::State& state)
{
    const auto model = CreateObject<VdbErrorModel>();
    model->SetTable(MakeHelper().GetTable());
    Corrupt(state, model, state.range(0));
}

/// Nested draws for the same bound, restored as on an open-drain line.
void
NestedOnPacket(benchmark::State& state)
{
    VdbProblem problem = MakeHelper().GetTable().GetProblem();
    problem.draws = VdbDraws::NESTED;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    const auto model = CreateObject<VdbErrorModel>();
    model->SetTable(VdbSolve(problem));
    Corrupt(state, model, LARGE_BYTES);
}

void
RateErrorModelOnPacket(benchmark::State& state)
{
    const auto model = CreateObject<RateErrorModel>();
    model->SetRate(1e-3);
    Corrupt(state, model, state.range(0));
}

void
DrawEachBit(benchmark::State& state)
{
    const std::vector<double> p = MakeHelper().GetTable().GetProbabilities();
    const auto uniform = CreateObject<UniformRandomVariable>();
    for ([[maybe_unused]] auto iteration : state)
    {
        for (uint32_t bit = 0; bit < 8 * LARGE_BYTES; ++bit)
        {
            benchmark::DoNotOptimize(uniform->GetValue() < p[bit % 16]);
        }
    }
}

void
DrawEachWord(benchmark::State& state)
{
    Engine engine;
    for ([[maybe_unused]] auto iteration : state)
    {
        for (uint32_t word = 0; word < LARGE_BYTES / 2; ++word)
        {
            benchmark::DoNotOptimize(engine());
        }
    }
}

double
GetHeapBytes()
{
    return mallinfo2().uordblks + mallinfo2().hblkhd;
}

/// Runs what was built for so many samples, and notes the heap that the simulation holds at the
/// end.
void
RunSimulation(benchmark::State& state, int64_t samples)
{
    Simulator::Stop(Seconds(samples / RATE_HZ));
    Simulator::Run();
    const double endBytes = GetHeapBytes();
    Simulator::Destroy();
    state.counters["heap"] = endBytes - GetHeapBytes();
}

/// Arguments: samples, buses, and whether each bus drains a battery.
void
RegisterReads(benchmark::State& state)
{
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 1000);
    VdbHelper helper;
    helper.SetTable(MakeHelper().GetTable(VdbLink()));
    for ([[maybe_unused]] auto iteration : state)
    {
        for (int64_t bus = 0; bus < state.range(1); ++bus)
        {
            const auto controller = CreateObject<Node>();
            const auto devices = I2cHelper().Install(controller, CreateObject<Node>());
            helper.Install(devices);
            if (state.range(2) != 0)
            {
                I2cHelper::InstallEnergyModel(devices.Get(0),
                                              BasicEnergySourceHelper().Install(controller).Get(0));
            }
            I2cHelper::InstallSensor(devices.Get(0),
                                     devices.Get(1),
                                     trace,
                                     RATE_HZ,
                                     state.range(0));
        }
        RunSimulation(state, state.range(0));
    }
}

/// Arguments: samples, and how many a burst takes. The bus drains a battery.
void
SensorReads(benchmark::State& state)
{
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 1000);
    const VdbSensor sensor = VdbSensor::Load("mpu6050");
    VdbReadOptions options{RATE_HZ};
    options.samples = state.range(0);
    options.burst = state.range(1);
    VdbHelper helper;
    helper.SetTable(MakeHelper().GetTable(VdbLink()));
    for ([[maybe_unused]] auto iteration : state)
    {
        const auto controller = CreateObject<Node>();
        const auto devices = I2cHelper().Install(controller, CreateObject<Node>());
        helper.Install(devices);
        I2cHelper::InstallEnergyModel(devices.Get(0),
                                      BasicEnergySourceHelper().Install(controller).Get(0));
        I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), sensor, trace, options);
        RunSimulation(state, state.range(0));
    }
}

/// Reads for so many seconds on a type of battery.
void
ReadsOnBattery(benchmark::State& state, TypeId type)
{
    ObjectFactory factory;
    factory.SetTypeId(type);
    const VdbTrace trace = VdbTrace::Synthetic(VdbWordFormat::Signed(16), 1000);
    const auto samples = static_cast<int64_t>(state.range(0) * RATE_HZ);
    VdbHelper helper;
    helper.SetTable(MakeHelper().GetTable(VdbLink()));
    for ([[maybe_unused]] auto iteration : state)
    {
        const auto devices = I2cHelper().Install(CreateObject<Node>(), CreateObject<Node>());
        helper.Install(devices);
        const auto battery = factory.Create<anyenergy::EnergySource>();
        Simulator::ScheduleDestroy(&Object::Dispose, battery);
        I2cHelper::InstallEnergyModel(devices.Get(0), battery);
        I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, RATE_HZ, samples);
        RunSimulation(state, samples);
    }
}

/// Registers six minutes and an hour on each of the batteries that this ns-3 has.
void
RegisterBatteries()
{
    for (const std::string name : BATTERIES)
    {
        TypeId type;
        if (TypeId::LookupByNameFailSafe("ns3::energy::" + name, &type) ||
            TypeId::LookupByNameFailSafe("ns3::" + name, &type))
        {
            benchmark::RegisterBenchmark(name.c_str(), ReadsOnBattery, type)
                ->Arg(360)
                ->Arg(3600)
                ->Iterations(1)
                ->Repetitions(5);
        }
    }
}

void
SendPeriodically(Ptr<NetDevice> device, Time interval)
{
    constexpr uint8_t SAMPLE[6] = {1, 2, 3, 4, 5, 6};
    device->Send(Create<Packet>(SAMPLE, sizeof(SAMPLE)), device->GetBroadcast(), 0x0800);
    Simulator::Schedule(interval, &SendPeriodically, device, interval);
}

void
PointToPointPackets(benchmark::State& state)
{
    for ([[maybe_unused]] auto iteration : state)
    {
        PointToPointHelper helper;
        helper.SetDeviceAttribute("DataRate", StringValue("400kbps"));
        const auto devices = helper.Install(CreateObject<Node>(), CreateObject<Node>());
        Simulator::ScheduleNow(&SendPeriodically, devices.Get(0), Seconds(1 / RATE_HZ));
        RunSimulation(state, SAMPLES);
    }
}

/// Prints the ratios between each benchmark's fastest repetition, which other load disturbs least.
class RatioReporter : public benchmark::ConsoleReporter
{
  public:
    RatioReporter()
        : ConsoleReporter(OO_None)
    {
    }

    void ReportRuns(const std::vector<Run>& runs) override
    {
        for (const Run& run : runs)
        {
            if (run.run_type == Run::RT_Iteration)
            {
                const auto& name = run.run_name;
                const auto key = name.function_name + (name.args.empty() ? "" : "/" + name.args);
                Run& fastest = m_fastest.emplace(key, run).first->second;
                if (run.GetAdjustedCPUTime() < fastest.GetAdjustedCPUTime())
                {
                    fastest = run;
                }
            }
        }
    }

    void Finalize() override
    {
        for (const auto& [name, run] : m_fastest)
        {
            ConsoleReporter::ReportRuns({run});
        }
        const std::string reads = "RegisterReads/10000/1/1";
        const std::string longer = "RegisterReads/100000/1/1";
        std::puts("");
        Print("1 KiB: a draw a bit, over the table (at least 50)",
              "DrawEachBit",
              "TableOnPacket/1024");
        Print("1 KiB: the table, over a draw a word (aim 2)", "TableOnPacket/1024", "DrawEachWord");
        Print("1 KiB: nested draws, over independent ones (at most 1)",
              "NestedOnPacket",
              "TableOnPacket/1024");
        Print("6 bytes: the table, over RateErrorModel (at most 3)",
              "TableOnPacket/6",
              "RateErrorModelOnPacket/6");
        Print("A read with a battery, over point-to-point (at most 1)",
              reads,
              "PointToPointPackets");
        Print("The same, energy counted but no battery",
              "RegisterReads/10000/1/0",
              "PointToPointPackets");
        Print("Ten times the samples (at most 11)", longer, reads);
        Print("Ten times the buses (at most 11)", "RegisterReads/10000/10/1", reads);
        Print("A read of a described sensor, over a plain read", "SensorReads/100000/1", longer);
        Print("A sample in a burst of 32, over a plain read (at most 0.25)",
              "SensorReads/100000/32",
              longer);
        for (const std::string name : BATTERIES)
        {
            Print(("An hour over six minutes, " + name).c_str(), name + "/3600", name + "/360");
        }
        if (m_fastest.count(longer) != 0 && m_fastest.count(reads) != 0)
        {
            std::printf("%-58s %6.2f\n",
                        "Heap with ten times the samples (flat)",
                        m_fastest[longer].counters["heap"] / m_fastest[reads].counters["heap"]);
        }
    }

  private:
    void Print(const char* what, const std::string& above, const std::string& below)
    {
        if (m_fastest.count(above) != 0 && m_fastest.count(below) != 0)
        {
            std::printf("%-58s %6.2f\n",
                        what,
                        m_fastest[above].GetAdjustedCPUTime() /
                            m_fastest[below].GetAdjustedCPUTime());
        }
    }

    std::map<std::string, Run> m_fastest;
};

BENCHMARK(TableOnPacket)->Arg(LARGE_BYTES)->Arg(6);
BENCHMARK(NestedOnPacket);
BENCHMARK(DrawEachBit);
BENCHMARK(DrawEachWord);
BENCHMARK(RateErrorModelOnPacket)->Arg(6);
BENCHMARK(RegisterReads)
    ->Args({SAMPLES, 1, 0})
    ->Args({SAMPLES, 1, 1})
    ->Args({10 * SAMPLES, 1, 1})
    ->Args({SAMPLES, 10, 1});
BENCHMARK(SensorReads)->Args({10 * SAMPLES, 1})->Args({10 * SAMPLES, 32});
BENCHMARK(PointToPointPackets);

} // namespace

} // namespace ns3::vdb

int
main(int argc, char* argv[])
{
    // Defaults, which the command line may override.
    std::vector<std::string> flags = {"--benchmark_repetitions=15",
                                      "--benchmark_min_time=0.1",
                                      "--benchmark_enable_random_interleaving=true"};
    std::vector<char*> arguments(argv, argv + argc);
    for (std::string& flag : flags)
    {
        arguments.insert(arguments.begin() + 1, flag.data());
    }
    argc = arguments.size();
    benchmark::Initialize(&argc, arguments.data());
    ns3::Simulator::Run(); // Until the first run, ns-3 keeps a list of every Time.
    ns3::Simulator::Destroy();
    ns3::vdb::RegisterBatteries();
    ns3::vdb::RatioReporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    return 0;
}
