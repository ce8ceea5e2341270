// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Reading a trace beside numpy.loadtxt, in processor time, on two synthetic files of 74 MB.
/// It needs NumPy (python3-numpy).

#include "model/base/vdb-process.h"
#include "model/base/vdb-text.h"

#include "ns3/vdb-trace.h"

#include <benchmark/benchmark.h>

#include <array>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <malloc.h>
#include <numeric>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

constexpr std::streamoff FILE_BYTES = 74'000'000;

/// It prints the time of loadtxt alone, and the sum of the words.
constexpr const char* PEER = R"(
import sys, time, numpy
start = time.process_time()
values = numpy.loadtxt(sys.argv[1], delimiter=",", usecols=(1, 2, 3))
print(time.process_time() - start, int(numpy.rint(values * float(sys.argv[2])).sum()), sep=",")
)";

/// Rows of a count and three words, each divided by `scale` and printed with that many decimals.
void
WriteFile(const std::string& path, double scale, int decimals)
{
    const VdbTrace walk = VdbTrace::Synthetic(VdbWordFormat::Signed(16));
    const std::vector<int64_t>& values = walk.GetValues();
    std::ofstream file(path);
    std::array<char, 100> line{};
    for (std::streamoff bytes = 0, row = 0; bytes < FILE_BYTES; ++row)
    {
        const int64_t* word = &values[3 * row % values.size()];
        const int size = std::snprintf(line.data(),
                                       line.size(),
                                       "%d,%.*f,%.*f,%.*f\n",
                                       static_cast<int>(row),
                                       decimals,
                                       word[0] / scale,
                                       decimals,
                                       word[1] / scale,
                                       decimals,
                                       word[2] / scale);
        file.write(line.data(), size);
        bytes += size;
    }
}

/// A line of Linux's /proc/self/status, such as "VmHWM:".
double
GetMemoryBytes(const std::string& key)
{
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != key)
    {
    }
    double kibibytes = 0;
    status >> kibibytes;
    return 1024 * kibibytes;
}

void
ReadBesideNumpy(benchmark::State& state, double scale, int decimals)
{
    const auto path = std::filesystem::temp_directory_path() / Concat("vdb-bench-", getpid());
    WriteFile(path, scale, decimals);
    const bool hasNumpy = RunProcess({"python3", "-c", "import numpy"}).status == 0;
    const char* python = hasNumpy ? "python3" : "/usr/bin/python3";
    double ownS = 0;
    double peerS = 0;
    for ([[maybe_unused]] auto iteration : state)
    {
        malloc_trim(0);
        std::ofstream("/proc/self/clear_refs") << 5; // Resets the peak.
        const double before = GetMemoryBytes("VmRSS:");
        const std::clock_t start = std::clock();
        const VdbTrace trace = VdbTrace::Read(path, VdbWordFormat::Signed(16), {"2-4", scale});
        ownS += static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        const std::vector<int64_t>& words = trace.GetValues();
        state.counters["peak_bytes_a_word"] = (GetMemoryBytes("VmHWM:") - before) / words.size();

        const ProcessResult peer = RunProcess({python, "-c", PEER, path, Concat(scale)});
        const auto figures = Split(Trim(peer.out), ',');
        if (peer.status != 0 ||
            figures.back() != Concat(std::accumulate(words.begin(), words.end(), int64_t{0})))
        {
            state.SkipWithError(peer.status != 0 ? "python3 has no NumPy" : "the words differ");
            break;
        }
        peerS += ParseNumber(figures[0], "the time of numpy.loadtxt");
        state.counters["numpy_s"] = {peerS, benchmark::Counter::kAvgIterations};
        state.counters["vdb_s"] = {ownS, benchmark::Counter::kAvgIterations};
        state.counters["ratio"] = ownS / peerS;
    }
    std::filesystem::remove(path);
}

BENCHMARK_CAPTURE(ReadBesideNumpy, integers, 1, 0)->Iterations(3)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(ReadBesideNumpy, decimals, 1600, 7)->Iterations(3)->Unit(benchmark::kSecond);

} // namespace

} // namespace ns3::vdb

BENCHMARK_MAIN();
