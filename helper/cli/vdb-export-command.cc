// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/export/vdb-export.h"
#include "../../model/proof/vdb-unproved.h"
#include "../tables/vdb-route.h"
#include "vdb-link-options.h"
#include "vdb-table-job.h"

#include "ns3/i2c-net-device.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <iostream>

namespace ns3::vdb
{

namespace
{

VdbTable
FindExportedTable(const Arguments& arguments, const TableJob& job)
{
    return job.p.empty() ? SolveJob(job, ReadSearch(arguments)) : VdbTable(job.problem, job.p);
}

void
ExportHeader(const Arguments& arguments, const std::string& prefix, std::ostream& out)
{
    const TableJob job = ReadTableJob(arguments);
    if (job.link && GetSettingName(job.link->termination))
    {
        const std::string cause =
            FindMismatch(job.problem, Route{job.link}.WithErrors(job.problem));
        if (!cause.empty())
        {
            Fail("the link's settings cannot be exported with this --polarity: ", cause);
        }
    }
    WriteCHeader(FindExportedTable(arguments, job), out, job.link, prefix);
}

void
ExportDriver(Arguments arguments, const std::string& prefix, std::ostream& out)
{
    arguments.Require("sensor", "a driver needs the sensor's address and registers");
    if (arguments.Has("polarity"))
    {
        Fail("a driver makes the switch's errors, so it takes no --polarity");
    }
    if (!HasTermination(arguments))
    {
        arguments.values["termination"] = {"switch"};
    }
    const VdbLink link = ReadLink(arguments);
    VdbSensor sensor = *ReadSensor(arguments);
    I2cNetDevice::RequireFit(sensor, link.clockHz);
    const std::vector<VdbField>& fields = sensor.layout.GetFields();
    uint32_t words = std::find_if(fields.begin(), fields.end(), [](const VdbField& field) {
                         return field.kind == VdbField::Kind::WORDS;
                     })->count;
    VdbFieldTables tables;
    if (link.gate == VdbGate::NONE || arguments.Has("table") || arguments.Has("p") ||
        arguments.Has("bound") || arguments.Has("max-rmse"))
    {
        const TableJob job = ReadTableJob(arguments);
        tables.push_back({"", FindExportedTable(arguments, job)});
        if (job.source && job.source->trace)
        {
            words = job.source->trace->GetWordsPerSample();
        }
    }
    WriteCDriver(tables, sensor.WithWords(words), link, out, prefix);
}

int
RunExport(const Arguments& arguments)
{
    arguments.Require("format", "choose smt2, c or c-driver");
    const std::string format = *arguments.GetText("format");
    ParseChoice(format, "--format", {"smt2", "c", "c-driver"});
    const std::string prefix = arguments.GetText("prefix").value_or("vdb");
    std::ostringstream text;
    if (format == "c-driver")
    {
        ExportDriver(arguments, prefix, text);
    }
    else if (format == "c")
    {
        ExportHeader(arguments, prefix, text);
    }
    else if (arguments.Has("prefix"))
    {
        Fail("--prefix names the symbols of --format c and c-driver alone");
    }
    else
    {
        WriteSmt2(FindExportedTable(arguments, ReadTableJob(arguments)), text);
    }
    const auto path = arguments.GetText("output");
    if (path)
    {
        WriteFile(*path, text.str());
    }
    if (arguments.Has("json"))
    {
        std::cout << nlohmann::json({{"format", format}, {"text", text.str()}}).dump(2) << '\n';
    }
    else if (!path)
    {
        std::cout << text.str();
    }
    return EXIT_DONE;
}

} // namespace

Command
MakeExportCommand()
{
    return {"export",
            "Write a table's problem in SMT-LIB 2, or the table as a C header or driver",
            "vdb export --bits 3 --bound reciprocal --format smt2",
            {GetTableOptions(),
             GetFormatOptions(),
             GetProblemOptions(),
             GetSearchOptions(),
             GetSourceOptions(),
             GetJobLinkOptions(),
             {"Output",
              {{"format", "NAME", "smt2, c (a header), or c-driver (a read over I2C)"},
               {"prefix", "NAME", "Starts every name in C (vdb)"},
               AsOutput({"output", "FILE", "Write here, not to standard output"}),
               GetJsonOption()}}},
            RunExport};
}

} // namespace ns3::vdb
