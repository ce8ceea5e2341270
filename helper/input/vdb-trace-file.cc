// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-warning.h"
#include "vdb-advice.h"
#include "vdb-formats.h"
#include "vdb-trace.h"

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
        Fail("VdbTraceOptions::scale must not be 0, and it and VdbTraceOptions::offset must be "
             "finite");
    }
    if (options.wrap && !format.IsSigned())
    {
        Fail("VdbTraceOptions::wrap gives negative values, so it needs VdbWordFormat::isSigned");
    }
    if (!options.timeUnit.empty())
    {
        ParseTimeUnit(options.timeUnit);
        if (options.timeColumn.empty())
        {
            Fail("VdbTraceOptions::timeUnit needs VdbTraceOptions::timeColumn");
        }
    }
}

/// These have no mark in their bytes, and a WFDB header would pass for a table of numbers.
void
RefuseByExtension(const InputFile& file)
{
    namespace fs = std::filesystem;
    fs::path path = file.GetName();
    const fs::path extension = path.extension();
    const bool isBinary = file.GetStart().find('\0') != std::string::npos;
    std::error_code ignored;
    if (extension == ".hea" ||
        (extension == ".dat" && fs::exists(path.replace_extension(".hea"), ignored)))
    {
        Fail(file.GetName(),
             " is part of a WFDB record; convert the record with rdsamp -c -r RECORD, or with "
             "mit2edf");
    }
    if (extension == ".mat" && isBinary)
    {
        Fail(file.GetName(),
             " is a MATLAB file, not plain text; save a matrix as CSV with writematrix, or with "
             "scipy.io.loadmat and numpy.savetxt");
    }
}

void
ReadRows(InputFile& file, RowSink& sink)
{
    const std::string& start = file.GetStart();
    if (IsNpy(start))
    {
        ReadNpyRows(file, sink);
    }
    else if (IsWav(start))
    {
        ReadWavRows(file, sink);
    }
    else if (IsEdf(start))
    {
        ReadEdfRows(file, sink);
    }
    else
    {
        RefuseByExtension(file);
        (IsJson(file, sink.GetOptions()) ? ReadJsonRows : ReadTextRows)(file, sink);
    }
}

} // namespace

VdbTrace
VdbTrace::Read(const std::string& path, const VdbWordFormat& format, const VdbTraceOptions& options)
{
    Validate(format, options);
    InputFile file(path);
    const auto readRows = [&file](RowSink& sink) { ReadRows(file, sink); };
    try
    {
        RowSink sink(file.GetName(), format, options, false);
        readRows(sink);
        sink.Finish();
        for (const Refusal& doubt : sink.GetDoubts())
        {
            WarnOnce(Advise(doubt, format, options, readRows));
        }
        return sink.TakeTrace();
    }
    catch (const Refusal& refusal)
    {
        throw VdbError(Advise(refusal, format, options, readRows));
    }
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
    if (IsEdf(file.GetStart()))
    {
        return GetEdfFormat(file.GetStart());
    }
    return IsWav(file.GetStart()) ? FindWavFormat(file) : std::nullopt;
}

} // namespace ns3
