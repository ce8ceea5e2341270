// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "../vdb-field-options.h"
#include "../vdb-link-options.h"
#include "vdb-sweep.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <set>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t MOST_RUNS = 100000;
constexpr uint64_t MOST_SEED = UINT32_MAX;

/// The field and the option in a name such as "gyroscope.max-rmse". The field may be empty.
std::pair<std::string, std::string>
SplitName(const std::string& name)
{
    const size_t dot = name.rfind('.');
    return {dot == std::string::npos ? "" : name.substr(0, dot), name.substr(dot + 1)};
}

/// Runs would overwrite each other's files, and the sweep settles the other four itself.
bool
IsWithheld(const Option& option)
{
    return option.role == Option::Role::OUTPUT || option.name == "credit" ||
           option.name == "json" || option.name == "repeatable" || option.name == "threads";
}

void
AddValue(std::vector<SweepAxis>& axes,
         const std::string& text,
         const std::vector<std::string>& fields)
{
    const size_t equals = text.find('=');
    if (equals == std::string::npos || equals + 1 == text.size())
    {
        Fail("--vary: ", Quote(text), " is not OPTION=VALUE; repeat --vary for each value");
    }
    const size_t start = text.compare(0, 2, "--") == 0 ? 2 : 0;
    const std::string name = text.substr(start, equals - start);
    const Option* option = FindOption(GetRunOptions(), name);
    if (option == nullptr || option->name == "field")
    {
        Fail("--vary: ", Quote(name), " is not an option that a sweep can vary; see --help");
    }
    const std::string field = SplitName(name).first;
    if (name != option->name && !IsFieldOption(option->name))
    {
        Fail("--vary ", name, ": that option is for the whole sample");
    }
    if (name != option->name && std::count(fields.begin(), fields.end(), field) == 0)
    {
        Fail("--vary ", name, ": there is no --field ", Quote(field));
    }
    std::string value = text.substr(equals + 1);
    const bool isFlag = option->valueName.empty();
    if (isFlag)
    {
        const size_t choice =
            ParseChoice(value, "--vary " + name, {"true", "false", "yes", "no", "1", "0"});
        value = choice % 2 == 0 ? "true" : "false";
    }
    auto axis = std::find_if(axes.begin(), axes.end(), [&name](const SweepAxis& other) {
        return other.option == name;
    });
    if (axis == axes.end())
    {
        axis = axes.insert(axes.end(), {name, {}, isFlag});
    }
    if (std::count(axis->values.begin(), axis->values.end(), value) > 0)
    {
        Fail("--vary: ", Quote(text), " is given twice; --replications repeats a run");
    }
    axis->values.push_back(value);
}

/// Each of the points with each value of one more axis.
std::vector<SweepPoint>
Cross(const std::vector<SweepPoint>& points, const SweepAxis& axis)
{
    std::vector<SweepPoint> crossed;
    for (const SweepPoint& point : points)
    {
        for (const std::string& value : axis.values)
        {
            SweepPoint& next = crossed.emplace_back(point);
            next.values.push_back(value);
            next.arguments.values.erase(axis.option);
            if (!axis.isFlag)
            {
                next.arguments.values[axis.option] = {value};
            }
            else if (value == "true")
            {
                next.arguments.values[axis.option] = {};
            }
        }
    }
    return crossed;
}

/// Two of a run's options that cannot go together, such as "switch on spi"; empty if none.
std::string
FindMeaningless(const Arguments& run)
{
    const auto bus = run.GetText("bus");
    const char* usual = bus == "spi" ? "swing" : "switch";
    const std::string termination =
        run.GetText("termination").value_or(run.Has("curve") ? "curve" : usual);
    if (bus && !IsMeaningfulLink(run))
    {
        return termination + " on " + *bus;
    }
    if (termination == "curve")
    {
        const std::string gate = bus == "spi" ? "none" : run.GetText("gate").value_or("none");
        return gate == "none" ? "" : "a gate with curve";
    }
    const bool isNested = run.HasAnywhere("draws", "nested");
    return isNested && termination != "switch" ? "nested draws with " + termination : "";
}

/// Leaves out the points that have no meaning. If that would lose a value that was asked for, its
/// points stay, and their runs refuse them.
void
LeaveOutMeaningless(SweepGrid& grid)
{
    std::set<std::pair<size_t, std::string>> usedValues;
    for (const SweepPoint& point : grid.points)
    {
        for (size_t i = 0; i < grid.axes.size() && FindMeaningless(point.arguments).empty(); ++i)
        {
            usedValues.emplace(i, point.values[i]);
        }
    }
    std::vector<SweepPoint> kept;
    std::set<std::string> pairs;
    for (SweepPoint& point : grid.points)
    {
        const std::string pair = FindMeaningless(point.arguments);
        bool canBeLeftOut = !pair.empty() && !grid.axes.empty();
        for (size_t i = 0; i < grid.axes.size(); ++i)
        {
            canBeLeftOut = canBeLeftOut && usedValues.count({i, point.values[i]}) > 0;
        }
        if (canBeLeftOut)
        {
            pairs.insert(pair);
        }
        else
        {
            kept.push_back(std::move(point));
        }
    }
    grid.points = std::move(kept);
    if (!pairs.empty())
    {
        Note("Left out, as they have no meaning: " + Join({pairs.begin(), pairs.end()}, ", "));
    }
}

/// Takes from each point the options that are for another bus, termination or guarantee. One that
/// no point can use stays, and is refused.
void
ShareOutOptions(SweepGrid& grid)
{
    const auto keepOwn = [](const Arguments& run) {
        Arguments own = WithoutOtherLinks(run);
        if (!own.HasAnywhere("guarantee", "source"))
        {
            own.values.erase("parts");
            own.values.erase("pool");
        }
        return own;
    };
    Arguments used;
    for (const SweepPoint& point : grid.points)
    {
        used.values.merge(keepOwn(point.arguments).values);
    }
    for (SweepPoint& point : grid.points)
    {
        const Arguments own = keepOwn(point.arguments);
        for (const auto& [name, values] : used.values)
        {
            if (!own.Has(name))
            {
                point.arguments.values.erase(name);
            }
        }
    }
}

} // namespace

Arguments
SweepGrid::GetArguments(size_t point, uint64_t replication) const
{
    Arguments arguments = points[point].arguments;
    arguments.values["seed"] = {std::to_string(points[point].firstSeed + replication)};
    return arguments;
}

std::string
SweepGrid::Describe(size_t point) const
{
    std::vector<std::string> settings;
    settings.reserve(axes.size());
    for (size_t i = 0; i < axes.size(); ++i)
    {
        settings.push_back(Concat(axes[i].option, '=', points[point].values[i]));
    }
    return settings.empty() ? "the options given" : Join(settings, ", ");
}

const std::vector<OptionGroup>&
GetRunOptions()
{
    static const std::vector<OptionGroup> groups = [] {
        std::vector<OptionGroup> kept;
        for (OptionGroup group : MakeSimulateCommand().groups)
        {
            auto& options = group.options;
            options.erase(std::remove_if(options.begin(), options.end(), IsWithheld),
                          options.end());
            if (!options.empty())
            {
                kept.push_back(group);
            }
        }
        return kept;
    }();
    return groups;
}

SweepGrid
ReadGrid(const Arguments& arguments)
{
    SweepGrid grid;
    grid.replications = arguments.GetCount("replications", 1, MOST_RUNS).value_or(1);
    grid.points.resize(1);
    for (const auto& [name, values] : arguments.values)
    {
        if (FindOption(GetRunOptions(), name) != nullptr)
        {
            grid.points[0].arguments.values[name] = values;
        }
    }
    const std::vector<std::string> fields = arguments.GetAll("field");
    for (const std::string& text : arguments.GetAll("vary"))
    {
        AddValue(grid.axes, text, fields);
    }
    for (const SweepAxis& axis : grid.axes)
    {
        if (grid.CountRuns() * axis.values.size() > MOST_RUNS)
        {
            Fail("the grid has more than the limit of ", MOST_RUNS, " runs");
        }
        if (axis.option == "seed" && grid.replications > 1)
        {
            Fail("--replications varies the seed itself; leave out --vary seed");
        }
        if (axis.option == "baselines" || axis.option == "reference-baselines")
        {
            Fail("--vary: ", axis.option, " adds columns, so it applies to all runs or none");
        }
        arguments.Refuse({axis.option}, "is also varied; give each of its values with --vary");
        const auto hasOwn = [&](const std::string& field) {
            return arguments.Has(Concat(field, '.', axis.option));
        };
        if (!fields.empty() && std::all_of(fields.begin(), fields.end(), hasOwn))
        {
            Fail(Concat("--vary ", axis.option, ": every field has its own, so name one, as in "),
                 Concat(fields.front(), '.', axis.option));
        }
        grid.points = Cross(grid.points, axis);
    }
    LeaveOutMeaningless(grid);
    for (SweepPoint& point : grid.points)
    {
        if (!arguments.Has("termination") && !point.arguments.Has("bus") &&
            !IsMeaningfulLink(point.arguments))
        {
            point.arguments.values["bus"] = {"spi"};
        }
        point.firstSeed =
            point.arguments.GetCount("seed", 0, MOST_SEED).value_or(RngSeedManager::GetRun());
        // A figure shows the rivals, and a lifetime says little without theirs.
        if ((arguments.Has("plot") || point.arguments.Has("battery")) &&
            !arguments.Has("baselines"))
        {
            point.arguments.values["reference-baselines"] = {};
        }
    }
    ShareOutOptions(grid);
    return grid;
}

std::vector<std::string>
ToCommandLine(const std::string& program, const Arguments& arguments)
{
    std::vector<std::string> words = {program, SWEEP_RUN_FLAG, "simulate", "--json"};
    std::vector<std::string> fields = arguments.GetAll("field");
    fields.insert(fields.begin(), "");
    for (const std::string& field : fields)
    {
        if (!field.empty())
        {
            words.insert(words.end(), {"--field", field});
        }
        for (const auto& [name, values] : arguments.values)
        {
            const auto [owner, option] = SplitName(name);
            if (owner == field && values.empty())
            {
                words.push_back("--" + option);
            }
            for (size_t i = 0; owner == field && option != "field" && i < values.size(); ++i)
            {
                words.insert(words.end(), {"--" + option, values[i]});
            }
        }
    }
    return words;
}

} // namespace ns3::vdb
