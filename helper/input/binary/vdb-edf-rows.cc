// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/columns/vdb-cells.h"
/// @file
/// EDFlib is not used: it clamps samples to the range in the header, and refuses files that are
/// common, such as those with a degree sign in a unit.

#include "vdb-binary-rows.h"

#include <cmath>
#include <map>

namespace ns3::vdb
{

namespace
{

struct Signal
{
    std::string label;
    bool isAnnotations{false};
    uint64_t samples{0}; ///< In a record
};

/// What the header says. Its ranges and units are passed over: the words are the stored integers.
struct EdfHeader
{
    size_t sampleBytes;
    bool mayHaveGaps;
    double records; ///< -1 while the recording goes on
    double recordS;
    std::vector<Signal> signals;
};

EdfHeader
ReadEdfHeader(const std::string& name, ByteReader& bytes)
{
    EdfHeader header{};
    header.sampleBytes = GetEdfFormat(bytes.Take(192)).GetBytes();
    const std::string kind(bytes.Take(44).substr(1, 4));
    header.mayHaveGaps = kind == "DF+D";
    const std::string subject = name + " is a damaged EDF file: its ";
    header.records = ParseNumber(Trim(bytes.Take(8)), subject + "number of records");
    header.recordS = ParseNumber(Trim(bytes.Take(8)), subject + "duration of a record");
    header.signals.resize(ParseCount(Trim(bytes.Take(4)), subject + "number of signals", 1, 9999));
    for (Signal& signal : header.signals)
    {
        std::string& label = signal.label = Trim(bytes.Take(16));
        std::replace_if(
            label.begin(),
            label.end(),
            [](char c) { return c < ' ' || c > '~'; },
            '?');
        signal.isAnnotations = label == "EDF Annotations" || label == "BDF Annotations";
    }
    bytes.Skip(200 * header.signals.size());
    for (Signal& signal : header.signals)
    {
        signal.samples = ParseCount(Trim(bytes.Take(8)), subject + "samples a record", 1, 99999999);
    }
    bytes.Skip(32 * header.signals.size());
    return header;
}

/// The samples that a record has of each chosen signal. Throws if they differ.
uint64_t
CountSamples(const std::string& name,
             const std::vector<Signal>& signals,
             const std::vector<size_t>& places,
             double recordS)
{
    const auto describe = [&](size_t i) {
        return Concat(i + 1, ": ", Quote(signals[i].label), " has ") +
               FormatRounded(static_cast<double>(signals[i].samples) / recordS, 6);
    };
    std::vector<std::string> alike;
    std::optional<size_t> other;
    for (const size_t place : places)
    {
        if (signals[place].samples == signals[places[0]].samples)
        {
            alike.push_back(std::to_string(place + 1));
        }
        else if (!other)
        {
            other = place;
        }
    }
    if (other)
    {
        throw Refusal(Concat(name, ": signal ", describe(places[0])) +
                          " samples a second, but signal " + describe(*other),
                      {{{{"columns", Join(alike, ",")}}, "for those with the first rate"},
                       {{{"columns", std::to_string(*other + 1)}}}});
    }
    return signals[places[0]].samples;
}

/// Reads a record, keeping the signals that `kept` has. Returns the time that it states.
std::optional<double>
ReadRecord(ByteReader& bytes, const EdfHeader& header, std::map<size_t, std::vector<double>>& kept)
{
    std::optional<double> startS;
    size_t place = 0;
    for (const Signal& signal : header.signals)
    {
        if (signal.isAnnotations && !startS)
        {
            const std::string_view text = bytes.Peek(32);
            startS = ToNumber(text.substr(0, text.find('\x14')));
        }
        const auto values = signal.isAnnotations ? kept.end() : kept.find(place++);
        if (values == kept.end())
        {
            bytes.Skip(signal.samples * header.sampleBytes);
            continue;
        }
        values->second.clear();
        while (values->second.size() < signal.samples)
        {
            values->second.push_back(bytes.TakeNumber({'i', header.sampleBytes}));
        }
    }
    return startS;
}

} // namespace

bool
IsEdf(std::string_view start)
{
    // Text may start with "0" and blanks too, but not with a date where the header has it.
    constexpr size_t DATE = 168;
    return start.substr(0, 8) == "\xFF"
                                 "BIOSEMI" ||
           (start.substr(0, 8) == "0       " && start.size() > DATE + 8 &&
            start.find_first_of("\r\n") > DATE && !IsDigit(start[DATE + 2]) &&
            IsDigits(start.substr(DATE + 3, 2)) && start[DATE + 5] == start[DATE + 2] &&
            start[DATE + 2] != ' ');
}

VdbWordFormat
GetEdfFormat(std::string_view start)
{
    return VdbWordFormat::Signed(start[0] == '0' ? 16 : 24);
}

void
ReadEdfRows(InputFile& file, RowSink& sink)
{
    const std::string& name = file.GetName();
    ByteReader bytes(file, "an EDF file");
    const EdfHeader header = ReadEdfHeader(name, bytes);
    std::vector<Signal> signals;
    std::vector<std::string> names;
    for (const Signal& signal : header.signals)
    {
        if (!signal.isAnnotations)
        {
            signals.push_back(signal);
            names.push_back(signal.label);
        }
    }
    if (signals.empty() || header.recordS < 1e-9)
    {
        Fail(name, " is an EDF file without samples");
    }
    BinaryRows rows(names, true, sink);
    const uint64_t samples = CountSamples(name, signals, rows.GetPlaces(), header.recordS);
    const double stepS = header.recordS / static_cast<double>(samples);
    sink.SetRateHz(static_cast<double>(samples) / header.recordS);
    sink.RequireRoom(samples * static_cast<uint64_t>(std::clamp(header.records, 1.0, 1e9)));

    std::map<size_t, std::vector<double>> kept;
    for (const size_t place : rows.GetPlaces())
    {
        kept[place];
    }
    std::vector<double> numbers(signals.size());
    double firstS = 0;
    for (uint64_t records = 0;
         header.records < 0 ? !bytes.Peek(1).empty() : records < header.records;
         ++records)
    {
        const double startS = ReadRecord(bytes, header, kept).value_or(std::nan(""));
        firstS = records == 0 ? startS : firstS;
        if (header.mayHaveGaps &&
            !(std::abs(startS - firstS - records * header.recordS) < stepS / 2))
        {
            Fail(name,
                 " is an EDF+ file with a gap before record ",
                 records + 1,
                 "; EDFbrowser splits it into continuous files");
        }
        for (uint64_t i = 0; i < samples; ++i)
        {
            for (const auto& [place, values] : kept)
            {
                numbers[place] = values[i];
            }
            rows.Add(numbers);
        }
    }
    if (!bytes.Peek(1).empty())
    {
        sink.Doubt(name +
                   " goes on after the records that its header counts, which alone are read");
    }
}

} // namespace ns3::vdb
