// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "../input/vdb-formats.h"
#include "../input/vdb-text-fields.h"
#include "../study/vdb-study-link.h"
#include "vdb-console.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

VdbTraceOptions
ReadTraceOptions(const Arguments& arguments)
{
    VdbTraceOptions options;
    options.columns = arguments.GetText("column").value_or("");
    options.scale = ParseScale(arguments.GetText("scale").value_or("1"));
    options.offset = arguments.GetNumber("offset").value_or(0);
    options.clip = arguments.Has("clip");
    options.separator = arguments.GetText("separator").value_or("");
    options.decimal = arguments.GetText("decimal").value_or("");
    options.firstRow = arguments.GetCount("first-row", 1, UINT64_MAX).value_or(0);
    options.ragged = arguments.Has("ragged");
    options.skipBadRows = arguments.Has("skip-bad-rows");
    options.where = arguments.GetText("where").value_or("");
    options.hex = arguments.Has("hex");
    options.wrap = arguments.Has("wrap");
    options.timeColumn = arguments.GetText("time-column").value_or("");
    options.timeUnit = arguments.GetText("time-unit").value_or("");
    options.isScaleMeant = arguments.Has("scale");
    for (const std::string& text : arguments.GetAll("missing"))
    {
        const auto hex = ReadHex(text, options.hex);
        options.missing.push_back(hex ? *hex : ParseNumber(text, "--missing"));
    }
    options.bytes = arguments.Has("bytes");
    if (const auto sensor = ReadSensor(arguments))
    {
        // For one field, the words of the others are bytes to pass over.
        std::vector<VdbField> fields = sensor->layout.GetFields();
        for (VdbField& field : fields)
        {
            if (field.kind == VdbField::Kind::WORDS &&
                field.name != arguments.GetText("field").value_or(field.name))
            {
                field = VdbField::Bytes(field.name, 0, field.GetBytes());
            }
        }
        options.layout = VdbSampleLayout(fields);
    }
    return options;
}

/// The files of --source; none for `uniform`.
std::vector<std::string>
ListSourceFiles(const Arguments& arguments)
{
    const auto paths = arguments.GetAll("source");
    const bool isUniform = std::count(paths.begin(), paths.end(), "uniform") > 0;
    if (paths.size() > 1 && (isUniform || std::count(paths.begin(), paths.end(), "-") > 1))
    {
        Fail(isUniform ? "--source uniform cannot stand beside another --source"
                       : "--source: standard input can be read only once");
    }
    return isUniform ? std::vector<std::string>() : paths;
}

/// Reads a file as ReadRows() does, and says what was read.
RowSink
ReadSourceFile(const Arguments& arguments,
               const std::string& path,
               const VdbWordFormat& format,
               const SampleCallback& take = {})
{
    RowSink sink = ReadRows(path, format, ReadTraceOptions(arguments), take);
    if (arguments.Has("in-units") && !sink.countsPerUnit.empty())
    {
        Fail("--in-units: ",
             sink.name,
             " stores counts, so give distances in counts; ",
             sink.countsPerUnit);
    }
    // Each field reads the file again, and its words must stay beside those of the first field.
    static std::map<std::string, std::pair<std::string, uint64_t>> firstByPath;
    const std::string field = arguments.GetText("field").value_or("");
    auto& [first, gaps] = firstByPath.try_emplace(path, field, 0).first->second;
    gaps = field == first ? sink.gaps : gaps;
    if (gaps != sink.gaps)
    {
        Fail(sink.name + ": the fields " + first + " and " + field + " leave out different rows",
             ", which would pair words of different samples; take those rows out of the file");
    }
    Note("Read " + sink.Describe());
    return sink;
}

} // namespace

double
ParseScale(const std::string& text)
{
    const size_t slash = text.find('/');
    const double above = ParseNumber(text.substr(0, slash), "--scale");
    return slash == std::string::npos ? above
                                      : above / ParseNumber(text.substr(slash + 1), "--scale");
}

OptionGroup
GetFormatOptions()
{
    return {"Word format",
            {{"bits", "L", "Bits in a word, 1 to 32", "VdbWordFormat::bits"},
             {"signed", "", "Words are two's complement", "VdbWordFormat::isSigned"},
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
    const auto option =
        [](const char* name, const char* value, const char* help, const char* member) {
            return Option{name, value, help, Concat("VdbTraceOptions::", member)};
        };
    const Option source{
        "source",
        "FILE|uniform",
        "Text, JSON, .npy, WAV or EDF, also gzipped; - is standard input. May be repeated"};
    return {
        "Source",
        {Repeatable(AsInput(source, {"uniform"})),
         option("column", "NAME|NUMBER,...", "The columns of a sample: x,y,z or 4-6", "columns"),
         option("scale", "S", "A word is round(value * S + offset); S may be A/B (1)", "scale"),
         option("offset", "O", "Is added after the scale (0)", "offset"),
         Repeatable(option("missing", "V", "Leave out and count rows with this mark", "missing")),
         option("time-column", "NAME|NUMBER", "The times, which give the rate", "timeColumn"),
         option("time-unit", "s|ms|us|ns", "Their unit (from the name)", "timeUnit"),
         option("where", "TEXT", "Read only the lines that contain this text", "where"),
         option("hex", "", "Numbers without 0x are hexadecimal too", "hex"),
         option("bytes", "", "Numbers are a bus's bytes; the format or sensor joins them", "bytes"),
         option("wrap", "", "Numbers are two's complement, printed unsigned", "wrap"),
         option("clip", "", "Clip values that do not fit the word", "clip"),
         option("separator",
                "NAME",
                "comma, semicolon, tab, space, bar or none (detected)",
                "separator"),
         option("decimal", "point|comma", "The decimal mark (detected)", "decimal"),
         option("first-row", "LINE", "The line on which the data begins (detected)", "firstRow"),
         option("ragged", "", "Read rows whatever their cells or kind", "ragged"),
         option("skip-bad-rows", "", "Leave out and count unreadable rows", "skipBadRows")}};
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
        const auto field = arguments.GetText("field");
        const VdbWordFormat format =
            field ? sensor->layout.GetField(*field).format : sensor->layout.GetFormat();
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
    const auto paths = arguments.GetAll("source");
    const bool hasFile = !paths.empty() && paths[0] != "uniform";
    const auto known = base || !hasFile ? base : VdbTrace::FindFormat(paths[0]);
    if (!known)
    {
        arguments.Require("bits", "give the width of a word, such as --bits 16");
    }
    const VdbWordFormat start = known.value_or(VdbWordFormat());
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
    std::vector<VdbTrace> traces;
    for (const std::string& path : ListSourceFiles(arguments))
    {
        traces.push_back(ReadSourceFile(arguments, path, format).TakeTrace());
    }
    if (traces.empty())
    {
        OptionGroup group = GetSourceOptions();
        group.options.erase(group.options.begin()); // --source itself
        arguments.RefuseGroup(group, "applies to a file, but --source names none");
        return arguments.Has("source") ? std::optional(Source{{}, {}, VdbHistogram::Uniform()})
                                       : std::nullopt;
    }
    const VdbTrace all = JoinTraces(traces);
    return Source{std::move(traces), all, all.GetHistogram()};
}

std::optional<double>
StreamSource(const Arguments& arguments,
             const std::string& path,
             const VdbWordFormat& format,
             const SampleCallback& take)
{
    if (ListSourceFiles(arguments).empty())
    {
        Fail("--source must name a file of samples");
    }
    return ReadSourceFile(arguments, path, format, take).rateHz;
}

} // namespace ns3::vdb
