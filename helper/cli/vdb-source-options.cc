// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-source-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-names.h"
#include "vdb-console.h"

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

} // namespace

OptionGroup
GetFormatOptions()
{
    return {"Word format",
            {{"bits", "L", "Bits in a word, 1 to 32"},
             {"signed", "", "Words are two's complement"},
             {"byte-order", "big|little", "Which byte is sent first (big)"},
             {"shift", "N", "Bits of padding below the word (0)"}}};
}

OptionGroup
GetSourceOptions()
{
    return {"Source",
            {AsInput({"source", "FILE|uniform", "A trace in a text file; - is standard input"},
                     {"uniform"}),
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

VdbWordFormat
ReadFormat(const Arguments& arguments, const std::optional<VdbWordFormat>& base)
{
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
    const auto path = arguments.GetText("source");
    if (!path || *path == "uniform")
    {
        RefuseFileOptions(arguments);
        return path ? std::optional(Source{std::nullopt, VdbHistogram::Uniform()}) : std::nullopt;
    }
    const VdbTrace trace = VdbTrace::Read(*path, format, ReadTraceOptions(arguments));
    Note("Read " + trace.GetDescription());
    return Source{trace, trace.GetHistogram()};
}

} // namespace ns3::vdb
