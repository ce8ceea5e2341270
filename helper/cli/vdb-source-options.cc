// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

VdbTraceOptions
ReadTraceOptions(const Arguments& arguments)
{
    VdbTraceOptions options;
    options.columns = arguments.GetText("column").value_or("");
    options.scale = arguments.GetNumber("scale").value_or(1);
    options.offset = arguments.GetNumber("offset").value_or(0);
    options.clip = arguments.Has("clip");
    options.separator = arguments.GetText("separator").value_or("");
    options.decimal = arguments.GetText("decimal").value_or("");
    options.firstRow = arguments.GetCount("first-row", 1, UINT64_MAX).value_or(0);
    options.ragged = arguments.Has("ragged");
    options.skipBadRows = arguments.Has("skip-bad-rows");
    return options;
}

/// An option for reading a file would be ignored without one.
void
RefuseFileOptions(const Arguments& arguments)
{
    for (const Option& option : GetSourceOptions().options)
    {
        if (option.name != "source" && arguments.Has(option.name))
        {
            Fail("--", option.name, " applies to a file, but --source names none");
        }
    }
}

/// The traces one after another.
VdbTrace
JoinTraces(const std::vector<VdbTrace>& traces)
{
    const VdbTrace& first = traces.front();
    if (traces.size() == 1)
    {
        return first;
    }
    std::vector<int64_t> values;
    std::vector<std::string> names;
    std::vector<std::string> descriptions;
    for (const VdbTrace& trace : traces)
    {
        if (trace.GetWordsPerSample() != first.GetWordsPerSample())
        {
            Fail(Concat(trace.GetName(), " has ", trace.GetWordsPerSample(), " words a sample"),
                 Concat(", but ", first.GetName(), " has ", first.GetWordsPerSample()));
        }
        values.insert(values.end(), trace.GetValues().begin(), trace.GetValues().end());
        names.push_back(trace.GetName());
        descriptions.push_back(trace.GetDescription());
    }
    return {first.GetFormat(),
            std::move(values),
            first.GetWordsPerSample(),
            Join(descriptions, "; then "),
            {Join(names, ", "), first.GetColumnNames()}};
}

} // namespace

std::optional<double>
Source::GetRateHz() const
{
    // Two recordings by one device have median steps that differ a little.
    constexpr double TOLERANCE = 0.02;
    const auto describe = [](const VdbTrace& one) {
        const auto rateHz = one.GetRateHz();
        return one.GetName() + (rateHz
                                    ? Concat(" has ", FormatRounded(*rateHz), " samples a second")
                                    : " has no rate");
    };
    const auto firstHz = traces.empty() ? std::nullopt : traces.front().GetRateHz();
    for (const VdbTrace& other : traces)
    {
        if (std::abs(other.GetRateHz().value_or(0) - firstHz.value_or(0)) >
            TOLERANCE * firstHz.value_or(0))
        {
            Fail(describe(traces.front()), ", but ", describe(other), "; give --rate");
        }
    }
    return firstHz;
}

OptionGroup
GetFormatOptions()
{
    return {"Word format",
            {{"bits", "L", "Bits in a word, 1 to 32"},
             {"signed", "", "Words are two's complement"},
             {"byte-order", "big|little", "Which byte is sent first (big)"},
             {"shift", "N", "Bits of padding below the word (0)"},
             {"sensor",
              "NAME|FILE",
              "A real part, such as lis3dh, or a description; it sets the above",
              "",
              Option::Role::SENSOR}}};
}

OptionGroup
GetSourceOptions()
{
    return {"Source",
            {Repeatable(AsInput(
                 {"source", "FILE|uniform", "A trace; - is standard input. May be repeated"},
                 {"uniform"})),
             {"column", "NAME|NUMBER,...", "The columns of a sample, counted from 1"},
             {"scale", "S", "A word is round(value * scale + offset) (1)"},
             {"offset", "O", "Is added after the scale (0)"},
             {"clip", "", "Clip values that do not fit the word"},
             {"separator", "NAME", "comma, semicolon, tab, space, bar or none (detected)"},
             {"decimal", "point|comma", "The decimal mark (detected)"},
             {"first-row", "LINE", "The line on which the data begins (detected)"},
             {"ragged", "", "Read rows whatever their number of cells"},
             {"skip-bad-rows", "", "Leave out and count the rows that cannot be read"}}};
}

std::optional<VdbSensor>
ReadSensor(const Arguments& arguments)
{
    static std::map<std::string, VdbSensor> loaded; // A pipe can be read only once.
    const auto name = arguments.GetText("sensor");
    if (name && loaded.count(*name) == 0)
    {
        loaded.emplace(*name, VdbSensor::Load(*name));
    }
    return name ? std::optional(loaded.at(*name)) : std::nullopt;
}

VdbWordFormat
ReadFormat(const Arguments& arguments, const std::optional<VdbWordFormat>& base)
{
    if (const auto sensor = ReadSensor(arguments))
    {
        const VdbWordFormat& format = sensor->layout.GetFormat();
        const std::string sends = Concat(sensor->name, " sends ", format.ToString(), " words");
        if (base && base->GetBits() != format.GetBits())
        {
            Fail("the table is for ", base->GetBits(), " bits, but ", sends);
        }
        Arguments others = arguments;
        others.values.erase("sensor");
        const auto bits = arguments.GetCount("bits", 1, VdbWordFormat::MAX_BITS);
        if ((bits && *bits != format.GetBits()) || !(ReadFormat(others, format) == format))
        {
            Fail(sends, ", so leave out --bits, --signed, --byte-order and --shift");
        }
        return format;
    }
    if (!base)
    {
        arguments.Require("bits", "give the width of a word, such as --bits 16");
    }
    const VdbWordFormat start = base.value_or(VdbWordFormat());
    VdbWordFormat::ByteOrder order = start.GetByteOrder();
    if (const auto text = arguments.GetText("byte-order"))
    {
        order = ParseByteOrder(*text, "--byte-order");
    }
    const auto bits = arguments.GetCount("bits", 1, VdbWordFormat::MAX_BITS);
    const auto shift = arguments.GetCount("shift", 0, VdbWordFormat::MAX_BITS);
    return {static_cast<uint32_t>(bits.value_or(start.GetBits())),
            start.IsSigned() || arguments.Has("signed"),
            order,
            static_cast<uint32_t>(shift.value_or(start.GetShift()))};
}

std::optional<Source>
ReadSource(const Arguments& arguments, const VdbWordFormat& format)
{
    const auto paths = arguments.GetAll("source");
    const bool isUniform = std::count(paths.begin(), paths.end(), "uniform") > 0;
    if (paths.size() > 1 && (isUniform || std::count(paths.begin(), paths.end(), "-") > 1))
    {
        Fail(isUniform ? "--source uniform cannot stand beside another --source"
                       : "--source: standard input can be read only once");
    }
    if (paths.empty() || isUniform)
    {
        RefuseFileOptions(arguments);
        return isUniform ? std::optional(Source{{}, {}, VdbHistogram::Uniform()}) : std::nullopt;
    }
    std::vector<VdbTrace> traces;
    for (const std::string& path : paths)
    {
        traces.push_back(VdbTrace::Read(path, format, ReadTraceOptions(arguments)));
        Note("Read " + traces.back().GetDescription());
    }
    const VdbTrace all = JoinTraces(traces);
    return Source{std::move(traces), all, all.GetHistogram()};
}

} // namespace ns3::vdb
