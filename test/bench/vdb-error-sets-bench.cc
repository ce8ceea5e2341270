// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-counts.h"
#include "ns3/vdb-error-sets.h"

#include <benchmark/benchmark.h>

namespace ns3::vdb
{

namespace
{

/// Lists S_m for every m. The arguments are L and k, where 0 stands for k = L.
void
ListAllSets(benchmark::State& state, VdbSetMethod method)
{
    const uint32_t bits = state.range(0);
    const uint32_t flips = state.range(1) == 0 ? bits : state.range(1);
    const uint64_t most = VdbGetDistanceRange(bits, flips).most;
    uint64_t patterns = 0;
    const std::function<void(uint32_t)> count = [&patterns](uint32_t) { ++patterns; };
    while (state.KeepRunning())
    {
        patterns = 0;
        for (uint64_t m = 1; m <= most; ++m)
        {
            VdbForEachPattern(bits, flips, m, count, method);
        }
    }
    state.counters["patterns"] = patterns;
    state.counters["per_pattern"] = {1.0 * patterns,
                                     benchmark::Counter::kIsIterationInvariantRate |
                                         benchmark::Counter::kInvert};
}

void
SetSizes(benchmark::internal::Benchmark* sets)
{
    sets->ArgsProduct({{8, 10, 12, 14, 16}, {3, 0}})->ArgNames({"L", "k"});
    sets->Unit(benchmark::kMicrosecond);
}

void
CountAt32Bits(benchmark::State& state)
{
    while (state.KeepRunning())
    {
        benchmark::DoNotOptimize(VdbCount(32, 32, 0x55555555));
    }
}

/// At m = 1, where the search has every distance to consider.
void
TightestBoundAt32Bits(benchmark::State& state)
{
    while (state.KeepRunning())
    {
        benchmark::DoNotOptimize(VdbTightestBound(32, state.range(0), 1));
    }
}

BENCHMARK_CAPTURE(ListAllSets, branching, VdbSetMethod::BRANCHING)->Apply(SetSizes);
BENCHMARK_CAPTURE(ListAllSets, enumeration, VdbSetMethod::ENUMERATION)->Apply(SetSizes);
BENCHMARK(CountAt32Bits);
BENCHMARK(TightestBoundAt32Bits)->DenseRange(4, 32, 4)->Unit(benchmark::kMillisecond);

} // namespace

} // namespace ns3::vdb

BENCHMARK_MAIN();
