// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// EDFlib is not used: it clamps samples to the range in the header, and refuses files that are
/// common, such as those with a degree sign in a unit.

#include "../../../model/columns/vdb-cells.h"
#include "vdb-binary-rows.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::vdb
{

namespace
{

struct Signal
{
    std::string label;
    bool isSignal{true}; ///< Not annotations, nor the triggers in a BDF file's Status
    std::string countsPerUnit;
    uint64_t samples{0}; ///< In a record
};

/// What the header says. The words are the stored integers, whatever its ranges.
struct EdfHeader
{
    size_t sampleBytes;
    bool mayHaveGaps;
    double records; ///< -1 while the recording goes on
    double recordS;
    std::vector<Signal> signals;
};

EdfHeader
ReadEdfHeader(InputFile& file)
{
    EdfHeader header{};
    header.sampleBytes = GetEdfFormat(file.Take(184)).GetBytes();
    const std::string subject = file.name + " is a damaged EDF file: its ";
    const std::string length(Trim(file.Take(8)));
    header.mayHaveGaps = file.Take(44).substr(1, 4) == "DF+D";
    header.records = ParseNumber(Trim(file.Take(8)), subject + "number of records");
    header.recordS = ParseNumber(Trim(file.Take(8)), subject + "duration of a record");
    header.signals.resize(ParseCount(Trim(file.Take(4)), subject + "number of signals", 1, 9999));
    // Each of these is given for all signals before the next.
    const auto takeTexts = [&](size_t size) {
        std::vector<std::string> texts(header.signals.size());
        for (std::string& text : texts)
        {
            text = Trim(file.Take(size));
            std::replace_if(
                text.begin(),
                text.end(),
                [](char c) { return c < ' ' || c > '~'; },
                '?');
        }
        return texts;
    };
    const auto labels = takeTexts(16);
    takeTexts(80);
    const auto units = takeTexts(8);
    const std::array ranges{takeTexts(8), takeTexts(8), takeTexts(8), takeTexts(8)};
    takeTexts(80);
    const auto samples = takeTexts(8);
    takeTexts(32);
    for (size_t i = 0; i < labels.size(); ++i)
    {
        const auto get = [&](size_t end) { return ToNumber(ranges[end][i]).value_or(0); };
        const double counts = (get(3) - get(2)) / (get(1) - get(0));
        header.signals[i] = {
            labels[i],
            labels[i] != "EDF Annotations" && labels[i] != "BDF Annotations" &&
                (labels[i] != "Status" || header.sampleBytes == 2),
            Concat(Quote(labels[i]), " has ", counts, " for each ", Quote(units[i])),
            ParseCount(samples[i], subject + "samples a record", 1, 99999999)};
    }
    file.Skip(ParseCount(length, subject + "header's length", file.position, 99999999) -
              file.position);
    return header;
}

/// Reads a record, and returns the time that it states.
std::optional<double>
ReadRecord(InputFile& file, const EdfHeader& header, BinaryRows& rows)
{
    std::optional<double> startS;
    size_t place = 0;
    for (const Signal& signal : header.signals)
    {
        if (signal.isSignal)
        {
            rows.TakeRun(file, place++, {'i', header.sampleBytes}, signal.samples);
            continue;
        }
        const std::string_view text = file.Peek(32);
        startS = startS || signal.label == "Status" ? startS
                                                    : ToNumber(text.substr(0, text.find('\x14')));
        file.Skip(signal.samples * header.sampleBytes);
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
    const std::string& name = file.name;
    const EdfHeader header = ReadEdfHeader(file);
    std::vector<Signal> signals;
    std::vector<std::string> names;
    for (const Signal& signal : header.signals)
    {
        if (signal.isSignal)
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
    const uint64_t samples = signals[rows.places[0]].samples;
    const double stepS = header.recordS / static_cast<double>(samples);
    sink.rateHz = static_cast<double>(samples) / header.recordS;
    sink.countsPerUnit = signals[rows.places[0]].countsPerUnit;
    sink.RequireRoom(samples * static_cast<uint64_t>(std::clamp(header.records, 1.0, 1e9)));

    const auto describe = [&](size_t i) {
        return Concat(Quote(names[i]), " has ", signals[i].samples / header.recordS);
    };
    for (const size_t place : rows.places)
    {
        if (signals[place].samples != samples)
        {
            Fail(name + ": " + describe(rows.places[0]) + " samples a second, but ",
                 describe(place) + Spell("; choose signals of one rate with {columns}"));
        }
    }
    double firstS = 0;
    for (uint64_t records = 0;
         header.records < 0 ? !file.Peek(1).empty() : records < header.records;
         ++records)
    {
        const double startS = ReadRecord(file, header, rows).value_or(std::nan(""));
        firstS = records == 0 ? startS : firstS;
        if (header.mayHaveGaps &&
            !(std::abs(startS - firstS - records * header.recordS) < stepS / 2))
        {
            Fail(Concat(name, " is an EDF+ file with a gap before record ", records + 1),
                 "; EDFbrowser splits it into continuous files");
        }
        rows.AddRuns();
    }
    if (!file.Peek(1).empty())
    {
        Fail(name, " goes on after the records that its header counts; EDFbrowser can mend it");
    }
}

} // namespace ns3::vdb
