// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-formats.h"

#include <cmath>
#include <filesystem>

namespace ns3
{

namespace
{

using namespace vdb;

void
Validate(const VdbWordFormat& format, const VdbTraceOptions& options)
{
    if (options.scale == 0 || !std::isfinite(options.scale) || !std::isfinite(options.offset))
    {
        Fail(TraceOption("scale"), " must not be 0, and it and the offset must be finite");
    }
    if (options.wrap && !format.IsSigned())
    {
        Fail(TraceOption("wrap"),
             " gives negative values, so it needs ",
             Member{"VdbWordFormat::isSigned"});
    }
    if (!options.timeUnit.empty() && ParseTimeUnit(options.timeUnit) > 0 &&
        options.timeColumn.empty())
    {
        Fail(TraceOption("timeUnit"), " needs ", TraceOption("timeColumn"));
    }
}

/// WFDB has no mark in its bytes, and its header would pass for a table of numbers.
void
RefuseWfdb(const std::string& name)
{
    std::filesystem::path path = name;
    std::error_code ignored;
    if (path.extension() == ".hea" ||
        (path.extension() == ".dat" && exists(path.replace_extension(".hea"), ignored)))
    {
        Fail(name, " is part of a WFDB record; convert the record with rdsamp -c -r RECORD");
    }
}

} // namespace

RowSink
vdb::ReadRows(const std::string& path,
              const VdbWordFormat& format,
              const VdbTraceOptions& options,
              SampleCallback take)
{
    Validate(format, options);
    InputFile file(path);
    RowSink sink(file.name, format, options, std::move(take));
    const std::string_view start = file.Peek();
    if (const auto read = IsNpy(start)   ? ReadNpyRows
                          : IsWav(start) ? ReadWavRows
                          : IsEdf(start) ? ReadEdfRows
                                         : nullptr)
    {
        read(file, sink);
    }
    else
    {
        RefuseWfdb(path);
        TextInput input(std::move(file));
        const bool isJson = IsJson(input.PeekText(), options);
        (isJson ? ReadJsonRows : ReadTextRows)(std::move(input), sink);
    }
    sink.Finish();
    return sink;
}

VdbTrace
VdbTrace::Read(const std::string& path, const VdbWordFormat& format, const VdbTraceOptions& options)
{
    return ReadRows(path, format, options).TakeTrace();
}

std::optional<VdbWordFormat>
VdbTrace::FindFormat(const std::string& path)
{
    std::error_code ignored;
    if (path == "-" || std::filesystem::is_other(path, ignored))
    {
        return std::nullopt;
    }
    InputFile file(path);
    if (IsEdf(file.Peek()))
    {
        return GetEdfFormat(file.Peek());
    }
    return IsWav(file.Peek()) ? FindWavFormat(file) : std::nullopt;
}

} // namespace ns3
