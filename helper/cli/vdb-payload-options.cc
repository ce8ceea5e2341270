// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-payload-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/word/vdb-field-start.h"
#include "vdb-field-options.h"
#include "vdb-problem-options.h"

#include <algorithm>

namespace ns3::vdb
{

OptionGroup
GetCodeOptions()
{
    OptionGroup group{"Table (with none, and no bound, coding is lossless)", {}};
    for (const char* name : {"table", "bound", "max-rmse", "safety", "draws", "trim"})
    {
        group.options.push_back(
            *FindOption({GetTableOptions(), GetProblemOptions(), GetSearchOptions()}, name));
    }
    group.options[4].help = "dithered or nested (dithered)";
    return group;
}

std::vector<CodedField>
ReadCodedFields(const Arguments& arguments)
{
    const auto sensor = ReadSensor(arguments);
    std::vector<CodedField> fields;
    ForEachField(ReadFields(arguments), [&](const std::string& name, const Arguments& field) {
        if (!field.Has("bytes"))
        {
            field.Refuse({"byte-order", "shift"}, "acts only on --bytes, as payloads hold values");
        }
        Arguments own = field; // Without the source, which is to be streamed
        for (const Option& option : GetSourceOptions().options)
        {
            own.values.erase(option.name);
        }
        if (!field.Has("table") && AllowsErrors(field))
        {
            own.values.insert({"draws", {"dithered"}});
        }
        const Inputs inputs =
            ReadInputs(own, field.Has("table") ? std::nullopt : std::optional(ReadFormat(field)));
        uint32_t words = field.GetCount("words", 1, VdbSampleLayout::MAX_BYTES).value_or(0);
        if (sensor)
        {
            const VdbField sent = name.empty() ? ListWordFields(sensor->layout).front()
                                               : sensor->layout.GetField(name);
            words = words > 0 ? words : sent.count;
            if (words > sent.count)
            {
                Fail(Concat("the ", sent.name, " of the ", sensor->name, " has ", sent.count),
                     " words; name each field with --field");
            }
        }
        const auto table =
            AllowsErrors(field) ? std::optional(FindTable(own, inputs)) : std::nullopt;
        fields.push_back({name, field, inputs.problem, table, words});
    });
    if (sensor && !arguments.Has("field") && !fields[0].name.empty() &&
        fields.size() < ListWordFields(sensor->layout).size())
    {
        Fail("the ",
             sensor->name,
             " has fields with no table; name all that are sent with --field");
    }
    const auto hasTable = [](const CodedField& field) { return field.table.has_value(); };
    if (std::none_of(fields.begin(), fields.end(), hasTable))
    {
        fields[0].arguments.Refuse({"trim", "draws", "safety", "in-units"},
                                   "needs --bound or --max-rmse");
    }
    return fields;
}

PayloadCode
MakeCode(const std::vector<CodedField>& fields)
{
    std::vector<VdbField> layout;
    VdbFieldTables tables;
    for (const CodedField& field : fields)
    {
        const std::string name = field.name.empty() ? "a sample" : field.name;
        if (field.words == 0)
        {
            Fail("--words is missing: say how many words ", name, " has");
        }
        layout.push_back(VdbField::Words(name, field.problem.format, field.words));
        if (field.table)
        {
            tables.push_back({name, *field.table});
        }
    }
    return {VdbSampleLayout(layout), tables};
}

} // namespace ns3::vdb
