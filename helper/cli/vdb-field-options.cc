// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-field-options.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-bound-form.h"
#include "vdb-console.h"
#include "vdb-problem-options.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <set>

namespace ns3::vdb
{

namespace
{

bool
HasSourceFile(const Arguments& arguments)
{
    return arguments.GetText("source").value_or("uniform") != "uniform";
}

std::vector<std::string>
ListFields(const VdbFieldTables& tables)
{
    std::vector<std::string> names;
    for (const VdbFieldTable& one : tables)
    {
        names.push_back(one.field);
    }
    return names;
}

/// A field that a file has no table for arrives exact. But if one of the file's tables is left
/// over, only a sensor's description can show that the name is meant.
void
RequireNoMistypedField(const Arguments& field,
                       const std::vector<std::string>& names,
                       const std::string& path)
{
    const std::vector<std::string> known = ListFields(LoadTables(path));
    const auto isNamed = [&names](const std::string& one) {
        return std::count(names.begin(), names.end(), one) > 0;
    };
    const std::string name = field.GetText("field").value_or("");
    if (const auto sensor = ReadSensor(field))
    {
        sensor->layout.GetField(name);
    }
    else if (!std::all_of(known.begin(), known.end(), isNamed))
    {
        Fail("--field ", name, ": ", path, " has tables only for ", Join(known, ", "));
    }
}

/// The defaults with one field's own options laid over them.
Arguments
SelectField(const Arguments& arguments, const std::string& name)
{
    static const std::map<std::string, std::string> ALTERNATIVES = {{"table", "p"},
                                                                    {"p", "table"},
                                                                    {"parts", "pool"},
                                                                    {"pool", "parts"}};
    Arguments field = arguments;
    field.values["field"] = {name};
    for (const auto& [key, values] : arguments.values)
    {
        const std::string option = key.substr(key.rfind('.') + 1);
        if (key != Concat(name, '.', option))
        {
            continue;
        }
        field.values[option] = values;
        const auto other = ALTERNATIVES.find(option);
        if (other != ALTERNATIVES.end() && !arguments.Has(Concat(name, '.', other->second)))
        {
            field.values.erase(other->second);
        }
    }
    // A file that is given to all fields may lack some of them.
    if (const auto path = field.GetText("table"); path && !arguments.Has(name + ".table"))
    {
        const VdbFieldTables& tables = LoadTables(*path);
        if (VdbFindTable(tables, name) == nullptr && VdbFindTable(tables, "") == nullptr)
        {
            RequireNoMistypedField(field, arguments.GetAll("field"), *path);
            field.values.erase("table");
        }
    }
    return field;
}

/// Rewrites a field's distances in counts, and leaves its scale as the value of --in-units.
void
ConvertToCounts(Arguments& field)
{
    const std::string scale = field.GetText("scale").value_or("1");
    for (const std::string option : {"bound", "safety", "max-rmse"})
    {
        if (const auto text = field.GetText(option))
        {
            const auto convert = option == "max-rmse" ? ScaleDistance : ScaleBound;
            field.values[option] = {NamingPlace("--" + option + " with --in-units",
                                                [&] { return convert(*text, scale); })};
        }
    }
    field.values["in-units"] = {scale};
    if (!HasSourceFile(field))
    {
        field.values.erase("scale");
    }
}

} // namespace

OptionGroup
GetFieldOptions()
{
    return {"Fields",
            {Repeatable({"field",
                         "NAME",
                         "Columns, word format, problem and table after it are this field's"}),
             {"in-units", "", "Distances and the RMSE are in the file's units, before --scale"}}};
}

bool
IsFieldOption(const std::string& name)
{
    std::set<std::string> names =
        {"column", "scale", "offset", "where", "wrap", "clip", "trim", "in-units", "words"};
    for (const OptionGroup& group : {GetFormatOptions(), GetProblemOptions(), GetTableOptions()})
    {
        for (const Option& option : group.options)
        {
            names.insert(option.name);
        }
    }
    return name != "sensor" && names.count(name) != 0;
}

Arguments
GroupByField(const std::vector<GivenOption>& given)
{
    Arguments arguments;
    std::string field;
    std::map<std::string, std::string> fieldByOption;
    for (const auto& [name, value] : given)
    {
        if (name == "field")
        {
            field = value.value_or("");
            const std::vector<std::string> earlier = arguments.GetAll("field");
            if (field.empty() || std::count(earlier.begin(), earlier.end(), field) > 0)
            {
                Fail("--field: each field needs a name of its own, unlike ", Quote(field));
            }
        }
        else if (!field.empty() && !IsFieldOption(name) && name != "vary" &&
                 fieldByOption.emplace(name, field).first->second != field)
        {
            Fail("--",
                 name,
                 " is for the whole sample, and cannot differ between fields; give it before the "
                 "first --field");
        }
        auto& values =
            arguments
                .values[!field.empty() && IsFieldOption(name) ? Concat(field, '.', name) : name];
        if (value)
        {
            values.push_back(*value);
        }
    }
    return arguments;
}

std::vector<Arguments>
ReadFields(const Arguments& arguments)
{
    std::vector<std::string> names = arguments.GetAll("field");
    if (const auto path = arguments.GetText("table"); path && names.empty())
    {
        names = ListFields(LoadTables(*path));
        if (names.size() > 1 && HasSourceFile(arguments))
        {
            Fail(*path,
                 " is for the fields ",
                 Join(names, ", "),
                 "; give each its columns, as in --field ",
                 names.front(),
                 " --column 1-3");
        }
    }
    const bool isDivided = !names.empty() && !names.front().empty();
    if (names.size() > 1 && arguments.Has("bytes"))
    {
        arguments.Require("sensor", "only its description can tell which bytes are which field's");
    }
    for (const std::string& path : arguments.GetAll("source"))
    {
        std::error_code ignored;
        if (names.size() > 1 && (path == "-" || std::filesystem::is_other(path, ignored)))
        {
            Fail("each field reads the source again, which standard input or a pipe (",
                 Quote(path),
                 ") does not allow; save it to a file");
        }
    }
    std::vector<Arguments> fields;
    for (const std::string& name : isDivided ? names : std::vector<std::string>{""})
    {
        fields.push_back(isDivided ? SelectField(arguments, name) : arguments);
    }
    size_t next = 0;
    bool isScaled = false;
    bool isInUnits = false;
    ForEachField(fields, [&](const std::string&, const Arguments& field) {
        isScaled = isScaled || field.Has("scale");
        if (Arguments& same = fields[next++]; field.Has("in-units"))
        {
            isInUnits = true;
            ConvertToCounts(same);
        }
    });
    if (!isScaled && isInUnits)
    {
        Fail("--in-units needs --scale, which says how many counts a unit has");
    }
    return fields;
}

void
ForEachField(const std::vector<Arguments>& fields,
             const std::function<void(const std::string&, const Arguments&)>& visit)
{
    for (const Arguments& field : fields)
    {
        const std::string name = field.GetText("field").value_or("");
        const auto step = [&] { visit(name, field); };
        name.empty() ? step() : NamingPlace("--field " + name, step);
    }
}

bool
AllowsErrors(const Arguments& field)
{
    return field.Has("bound") || field.Has("max-rmse") || field.Has("table") || field.Has("p");
}

bool
ArrivesExact(const Arguments& field)
{
    return field.Has("field") && !AllowsErrors(field);
}

std::vector<Arguments>
WithoutExactFields(const std::vector<Arguments>& fields)
{
    if (std::all_of(fields.begin(), fields.end(), ArrivesExact))
    {
        return fields;
    }
    std::vector<Arguments> others;
    ForEachField(fields, [&others](const std::string& name, const Arguments& field) {
        if (!ArrivesExact(field))
        {
            others.push_back(field);
            return;
        }
        if (const auto sensor = ReadSensor(field))
        {
            sensor->layout.GetField(name);
        }
        for (const OptionGroup& group : {GetProblemOptions(), GetSearchOptions()})
        {
            for (const Option& option : group.options)
            {
                if (field.Has(Concat(name, '.', option.name)))
                {
                    Fail("--", option.name, " has no effect without a --bound or --max-rmse");
                }
            }
        }
        Note("The field " + name + " has no bound and no table, so it arrives exact.");
    });
    return others;
}

void
PrintFieldName(const std::string& name, bool isFirst)
{
    if (!name.empty())
    {
        std::cout << (isFirst ? "" : "\n") << "Field " << name << ": ";
    }
}

std::optional<double>
GetCountsPerUnit(const Arguments& field)
{
    const auto scale = field.GetText("in-units");
    return scale ? std::optional(ParseScale(*scale)) : std::nullopt;
}

void
WarnIfTight(const Arguments& field, const VdbProblem& problem)
{
    constexpr double NEXT_TO_NONE = 1e-3;
    const double rmse = problem.maxRmse.value_or(HUGE_VAL);
    const double share = std::min(problem.bound(0), rmse * rmse);
    const bool mayBeInUnits = field.Has("scale") && !field.Has("in-units");
    const bool isWithinACount =
        rmse < 1 || (problem.bound(1) > 0 && problem.bound(1) < 10 * NEXT_TO_NONE);
    if ((field.Has("bound") || field.Has("max-rmse")) &&
        (share < NEXT_TO_NONE || (mayBeInUnits && isWithinACount)))
    {
        const std::string little =
            share == 0 ? "any error"
            : share < NEXT_TO_NONE
                ? "an error in more than one word of " + FormatRounded(std::floor(1 / share), 6)
                : "much more than an error of one count";
        Warn(Concat(rmse < 1 ? "--max-rmse" : "--bound",
                    field.Has("field") ? " of " + field.GetText("field").value_or("") : "",
                    " is too tight to allow ",
                    little,
                    field.Has("in-units") || share == 0
                        ? ""
                        : ". It is in counts; --in-units takes it in the file's units"));
    }
}

const VdbFieldTables&
LoadTables(const std::string& path)
{
    static std::map<std::string, VdbFieldTables> loaded; // A pipe can be read only once.
    if (loaded.count(path) == 0)
    {
        loaded.emplace(path, VdbLoadFieldTables(path));
    }
    return loaded.at(path);
}

VdbTable
LoadTable(const Arguments& field)
{
    const std::string path = field.GetText("table").value_or("");
    const VdbFieldTables& tables = LoadTables(path);
    for (const std::string& name : {field.GetText("field").value_or(""), std::string()})
    {
        if (const VdbTable* table = VdbFindTable(tables, name))
        {
            return *table;
        }
    }
    Fail(path, " has tables only for the fields ", Join(ListFields(tables), ", "));
}

} // namespace ns3::vdb
