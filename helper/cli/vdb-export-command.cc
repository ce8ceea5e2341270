// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/bus/vdb-sensor-registers.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/export/vdb-export.h"
#include "../../model/proof/vdb-unproved.h"
#include "../../model/word/vdb-field-start.h"
#include "../study/vdb-bus-link.h"
#include "vdb-field-options.h"
#include "vdb-link-options.h"
#include "vdb-payload-options.h"
#include "vdb-problem-options.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <iostream>

namespace ns3::vdb
{

namespace
{

/// The job's table, for hardware. Throws if a clock stretch would break its bound.
VdbTable
FindTableForBus(const Arguments& arguments, const Inputs& job)
{
    VdbTable table = FindTable(arguments, job);
    if (job.route.FindStretchBreach(table))
    {
        Fail("the table breaks its bound if the target stretches the clock; solve it for the "
             "switch, or give --no-stretch if yours never does");
    }
    return table;
}

void
RequireDistinctNames(const std::vector<Arguments>& fields)
{
    std::vector<std::string> names;
    ForEachField(fields, [&names](const std::string& name, const Arguments& field) {
        if (!ArrivesExact(field))
        {
            names.push_back(name);
        }
    });
    RequireDistinctPrefixes(names);
}

void
ExportHeader(const Arguments& arguments, const std::string& prefix, std::ostream& out)
{
    const Inputs job = ReadTableJob(arguments);
    if (job.route.link && GetSettingName(job.route.link->termination))
    {
        const std::string cause =
            FindMismatch(job.problem, Route{job.route.link}.WithErrors(job.problem));
        if (!cause.empty())
        {
            Fail("the link's settings cannot be exported with this --polarity: ", cause);
        }
    }
    WriteCHeader(FindTableForBus(arguments, job), out, job.route.link, prefix);
}

void
ExportDriver(Arguments arguments, const std::string& prefix, std::ostream& out)
{
    arguments.Require("sensor", "a driver needs the sensor's address and registers");
    if (!HasTermination(arguments))
    {
        arguments.values["termination"] = {"switch"};
    }
    const VdbLink link = ReadLink(arguments);
    const VdbSensor sensor = *ReadSensor(arguments);
    RequireFit(sensor, link);
    uint32_t words = ListWordFields(sensor.layout).front().count;
    const std::vector<Arguments> fields = ReadFields(arguments);
    RequireDistinctNames(fields);
    const bool isExact = std::none_of(fields.begin(), fields.end(), AllowsErrors);
    const bool needsTable = isExact && link.GetGate() == VdbGate::NONE;
    if (isExact && !needsTable)
    {
        for (const OptionGroup& group :
             {GetProblemOptions(), GetSearchOptions(), GetSourceOptions()})
        {
            for (const Arguments& field : fields)
            {
                field.RefuseGroup(group, "has no effect on a driver with no table");
            }
        }
    }
    std::vector<std::string> names;
    VdbFieldTables tables;
    ForEachField(fields, [&](const std::string& name, const Arguments& field) {
        names.push_back(name);
        if (field.Has("polarity"))
        {
            Fail("a driver makes the switch's errors, so it takes no --polarity");
        }
        if (needsTable || AllowsErrors(field))
        {
            const Inputs job = ReadTableJob(field);
            tables.push_back({name, FindTableForBus(field, job)});
            RequireCrcIgnored(sensor, tables.back().table, link);
            words =
                job.source && job.source->trace ? job.source->trace->GetWordsPerSample() : words;
        }
    });
    if (names.front().empty())
    {
        sensor.RequireColumns(words);
    }
    WriteCDriver(tables,
                 names.front().empty() ? sensor.WithWords(words) : CoverFields(sensor, names),
                 link,
                 out,
                 prefix);
}

int
RunExport(const Arguments& arguments)
{
    arguments.Require("format", "choose c-codec, c-driver, c or smt2");
    const std::string format = *arguments.GetText("format");
    ParseChoice(format, "--format", {"smt2", "c", "c-driver", "c-codec"});
    const std::string prefix = arguments.GetText("prefix").value_or("vdb");
    arguments.Refuse({"host-energy", "switch-power"}, "has no effect on what is exported");
    if (format != "c-driver")
    {
        arguments.Refuse({"ignore-crc"}, "is for --format c-driver");
    }
    for (const Arguments& field : ReadFields(arguments))
    {
        if (format != "c-codec")
        {
            field.Refuse({"words"}, "is for --format c-codec");
            continue;
        }
        field.RefuseGroup(GetLinkOptions(), "is for a bus, not for a codec");
        field.RefuseGroup(GetSourceOptions(), "is not for a codec; give a table from vdb solve");
    }
    std::ostringstream text;
    if (format == "c-codec")
    {
        text << WriteCCodec(ReadCodedFields(arguments), prefix);
    }
    else if (format == "c-driver")
    {
        ExportDriver(arguments, prefix, text);
    }
    else if (format == "c")
    {
        const std::vector<Arguments> fields = WithoutExactFields(ReadFields(arguments));
        RequireDistinctNames(fields);
        ForEachField(fields, [&](const std::string& name, const Arguments& field) {
            ExportHeader(field, GetFieldPrefix(prefix, name), text);
        });
    }
    else if (arguments.Has("prefix"))
    {
        Fail("--prefix names the symbols of C, so it is not for --format smt2");
    }
    else
    {
        const std::vector<Arguments> fields = WithoutExactFields(ReadFields(arguments));
        if (fields.size() > 1)
        {
            Fail("a file of SMT-LIB holds one problem, so give one --field");
        }
        WriteSmt2(FindTable(fields.front(), ReadTableJob(fields.front())), text);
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
    return {
        "export",
        "Write a table as a codec, driver or header in C, or its problem in SMT-LIB 2",
        "vdb export --bits 3 --bound reciprocal --format smt2",
        {GetTableOptions(),
         GetFormatOptions(),
         GetProblemOptions(),
         GetSearchOptions(),
         GetSourceOptions(),
         GetFieldOptions(),
         GetLinkOptions(),
         {"Output",
          {{"format",
            "NAME",
            "c-codec (payloads), c-driver (a read over I2C), c (a header) or smt2"},
           {"words", "N", "For c-codec: in a sample, or in the --field before it (the sensor's)"},
           {"prefix", "NAME", "Starts every name in C (vdb)"},
           AsOutput({"output", "FILE", "Write here, not to standard output"}),
           GetJsonOption()}}},
        RunExport};
}

} // namespace ns3::vdb
