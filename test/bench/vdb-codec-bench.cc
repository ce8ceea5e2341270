// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The codec beside libaec and FLAC on real traces, in payloads that are each decoded alone.

#include "../codec/vdb-codec-support.h"

#include "ns3/vdb-trace.h"

#include <benchmark/benchmark.h>

#include <FLAC/stream_encoder.h>
#include <cstdlib>
#include <ctime>
#include <functional>
#include <libaec.h>
#include <stdexcept>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr size_t PAYLOAD_BYTES = 114;
/// libaec needs a number and a check too. It is told each payload's count and block for nothing.
constexpr size_t HEADER_BYTES = 5;

struct Signal
{
    std::vector<int64_t> values; ///< From 0
    size_t words;                ///< In a sample
    uint32_t bits;

    size_t CountSamples() const
    {
        return values.size() / words;
    }
};

/// One payload for libaec, with a column after another, each filled up to whole blocks.
class AecPayload
{
  public:
    AecPayload(const Signal& signal, size_t first, size_t samples, unsigned block)
    {
        m_stream.bits_per_sample = signal.bits;
        m_stream.block_size = block;
        m_stream.rsi = (samples + block - 1) / block;
        m_stream.flags = AEC_DATA_PREPROCESS;
        for (size_t word = 0; word < signal.words; ++word)
        {
            for (size_t i = 0; i < m_stream.rsi * block; ++i)
            {
                const int64_t value =
                    signal.values[(first + std::min(i, samples - 1)) * signal.words + word];
                m_words.insert(m_words.end(), {uint8_t(value), uint8_t(value >> 8)});
                m_words.resize(m_words.size() - (signal.bits > 8 ? 0 : 1));
            }
        }
        m_decoded.resize(m_words.size());
        m_bytes.resize(2 * m_words.size() + 16);
    }

    size_t Encode()
    {
        return m_size = Run(aec_buffer_encode, m_words.data(), m_words.size(), m_bytes);
    }

    bool Decode()
    {
        Run(aec_buffer_decode, m_bytes.data(), m_size, m_decoded);
        return m_decoded == m_words;
    }

  private:
    size_t Run(int (*call)(aec_stream*), const uint8_t* in, size_t size, std::vector<uint8_t>& out)
    {
        m_stream.next_in = in;
        m_stream.avail_in = size;
        m_stream.next_out = out.data();
        m_stream.avail_out = out.size();
        return call(&m_stream) == AEC_OK ? m_stream.total_out : SIZE_MAX / 2;
    }

    aec_stream m_stream{};
    std::vector<uint8_t> m_words;
    std::vector<uint8_t> m_bytes;
    std::vector<uint8_t> m_decoded;
    size_t m_size{0};
};

/// With the better of two sizes of block.
AecPayload
MakeAecPayload(const Signal& signal, size_t first, size_t samples)
{
    AecPayload small(signal, first, samples, 8);
    AecPayload large(signal, first, samples, 16);
    return small.Encode() <= large.Encode() ? small : large;
}

/// One frame at the highest level. It has its own number and check, and the stream's header is
/// free.
size_t
CountFlacBytes(const Signal& signal, size_t first, size_t samples)
{
    FLAC__StreamEncoder* encoder = FLAC__stream_encoder_new();
    FLAC__stream_encoder_set_compression_level(encoder, 8);
    FLAC__stream_encoder_set_streamable_subset(encoder, false);
    FLAC__stream_encoder_set_channels(encoder, signal.words);
    FLAC__stream_encoder_set_bits_per_sample(encoder, signal.bits);
    FLAC__stream_encoder_set_blocksize(encoder, std::max<size_t>(samples, 16));
    size_t total = 0;
    const auto write = [](auto*, auto*, size_t bytes, uint32_t written, uint32_t, void* sum) {
        *static_cast<size_t*>(sum) += written > 0 ? bytes : 0;
        return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
    };
    std::vector<FLAC__int32> centred;
    for (size_t at = first * signal.words; at < (first + samples) * signal.words; ++at)
    {
        centred.push_back(signal.values[at] - (1 << (signal.bits - 1)));
    }
    if (FLAC__stream_encoder_init_stream(encoder, write, nullptr, nullptr, nullptr, &total) != 0 ||
        !FLAC__stream_encoder_process_interleaved(encoder, centred.data(), samples) ||
        !FLAC__stream_encoder_finish(encoder))
    {
        throw std::runtime_error("FLAC failed");
    }
    FLAC__stream_encoder_delete(encoder);
    return total;
}

/// Fills a rival's payloads by halving, and gives its bits a word. `keep` sees each payload.
double
FillPayloads(const Signal& signal,
             const std::function<size_t(size_t first, size_t samples)>& countBytes,
             const std::function<void(size_t first, size_t samples)>& keep = {})
{
    double bytes = 0;
    for (size_t first = 0, samples = 16; first < signal.CountSamples(); first += samples)
    {
        const size_t left = signal.CountSamples() - first;
        size_t tooMany = std::min(samples + 4, left + 1);
        for (samples = 1; tooMany <= left && countBytes(first, tooMany) <= PAYLOAD_BYTES;)
        {
            samples = std::exchange(tooMany, std::min(2 * tooMany, left + 1));
        }
        while (samples + 1 < tooMany)
        {
            const size_t middle = (samples + tooMany) / 2;
            (countBytes(first, middle) <= PAYLOAD_BYTES ? samples : tooMany) = middle;
        }
        bytes += countBytes(first, samples);
        if (keep)
        {
            keep(first, samples);
        }
    }
    return 8 * bytes / signal.values.size();
}

struct Trace
{
    const char* file;
    const char* columns;
    double scale;
    VdbWordFormat format;
    int64_t mostError; ///< Of the quantiser
};

/// With the argument 1, all three get the same words from a plain quantiser.
void
Codec(benchmark::State& state, const Trace& trace)
{
    const char* data = std::getenv("VDB_DATA");
    if (data == nullptr)
    {
        state.SkipWithError("VDB_DATA does not name the folder of real traces");
        return;
    }
    VdbTraceOptions options;
    options.columns = trace.columns;
    options.scale = trace.scale;
    const VdbTrace read =
        VdbTrace::Read(data + std::string("/traces/") + trace.file, trace.format, options);
    const int64_t step = 2 * trace.mostError * state.range(0) + 1;
    const int64_t least = trace.format.GetMin();
    Signal signal{read.GetValues(), read.GetWordsPerSample(), 0};
    signal.bits = 64 - __builtin_clzll((trace.format.GetMax() - least) / step);
    for (int64_t& value : signal.values)
    {
        value = (value - least) / step;
    }

    std::vector<AecPayload> aec;
    const double aecBits = FillPayloads(
        signal,
        [&](size_t at, size_t n) { return HEADER_BYTES + MakeAecPayload(signal, at, n).Encode(); },
        [&](size_t at, size_t n) { aec.push_back(MakeAecPayload(signal, at, n)); });
    const double flacBits =
        FillPayloads(signal, [&](size_t at, size_t n) { return CountFlacBytes(signal, at, n); });

    const auto code = MakeCode(VdbWordFormat::Unsigned(signal.bits), signal.words);
    Payloads ours;
    bool isRight = true;
    const std::function<void()> jobs[] = {
        [&] { ours = PackAll(code, signal.values, PAYLOAD_BYTES); },
        [&] {
            auto next = signal.values.begin();
            for (const auto& payload : ours)
            {
                const auto values = code->Decode(payload.data(), payload.size())->values;
                isRight &= std::equal(values.begin(), values.end(), next);
                next += values.size();
            }
        },
        [&] { std::for_each(aec.begin(), aec.end(), std::mem_fn(&AecPayload::Encode)); },
        [&] { isRight &= std::all_of(aec.begin(), aec.end(), std::mem_fn(&AecPayload::Decode)); }};
    std::vector<double> ns(4, HUGE_VAL);
    for ([[maybe_unused]] auto iteration : state)
    {
        const size_t rounds = 1 + 150000 / signal.values.size();
        for (size_t job = 0; job < ns.size(); ++job)
        {
            const std::clock_t start = std::clock();
            for (size_t round = 0; round < rounds; ++round)
            {
                jobs[job]();
            }
            const double timeNs = 1e9 * (std::clock() - start) / CLOCKS_PER_SEC;
            ns[job] = std::min(ns[job], timeNs / (rounds * signal.values.size()));
        }
    }
    if (!isRight)
    {
        state.SkipWithError("a decoder gave other words");
    }
    state.counters["bits"] = CountBitsPerWord(ours, signal.values.size());
    state.counters["bits_aec"] = aecBits;
    state.counters["bits_flac"] = flacBits;
    state.counters["encode_ns"] = ns[0];
    state.counters["encode_over_aec"] = ns[0] / ns[2];
    state.counters["decode_ns"] = ns[1];
    state.counters["decode_over_aec"] = ns[1] / ns[3];
}

void
Configure(benchmark::internal::Benchmark* benchmark)
{
    benchmark->ArgName("quantised")->Arg(0)->Arg(1)->Iterations(15);
}

const Trace WISDM{"data_1600_accel_phone.txt", "4,5,6", 1600, VdbWordFormat::Signed(16), 32};
const Trace ECG{"mitbih_100_v5.txt", "", 1, VdbWordFormat::Unsigned(11), 4};
const Trace WALK{"phyphox_walking.csv", "2", 200, VdbWordFormat::Signed(14), 32};
const Trace CO2{"datatest.txt", "CO2", 1, VdbWordFormat::Unsigned(12), 32};

BENCHMARK_CAPTURE(Codec, wisdm, WISDM)->Apply(Configure);
BENCHMARK_CAPTURE(Codec, ecg, ECG)->Apply(Configure);
BENCHMARK_CAPTURE(Codec, walk, WALK)->Apply(Configure);
BENCHMARK_CAPTURE(Codec, co2, CO2)->Apply(Configure);

} // namespace

} // namespace ns3::vdb

BENCHMARK_MAIN();
