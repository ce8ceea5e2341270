// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sweep-grid.h"

#include "../../../model/base/vdb-text.h"
#include "../vdb-console.h"
#include "../vdb-field-options.h"
#include "../vdb-interrupt.h"
#include "../vdb-link-options.h"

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

const Option*
FindRunOption(const std::string& name)
{
    for (const OptionGroup& group : GetRunOptions())
    {
        for (const Option& option : group.options)
        {
            if (option.name == SplitName(name).second)
            {
                return &option;
            }
        }
    }
    return nullptr;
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
    const Option* option = FindRunOption(name);
    if (option == nullptr || option->name == "field")
    {
        Fail("--vary: ", Quote(name), " is not an option that a sweep can vary; see --help");
    }
    if (const std::string field = SplitName(name).first;
        name != option->name &&
        (!IsFieldOption(option->name) || std::count(fields.begin(), fields.end(), field) == 0))
    {
        Fail("--vary ",
             name,
             ": ",
             IsFieldOption(option->name) ? "there is no --field " + Quote(field)
                                         : "that option is for the whole sample");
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
        const bool isFile =
            option->role == Option::Role::INPUT || option->role == Option::Role::SENSOR;
        axis = axes.insert(axes.end(), {name, {}, isFlag, isFile});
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
    const bool isNested = std::any_of(run.values.begin(), run.values.end(), [](const auto& one) {
        return SplitName(one.first).second == "draws" && one.second.back() == "nested";
    });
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

/// Gives each point a bus that suits its termination, and only the options of that bus.
void
FitPointsToBuses(SweepGrid& grid)
{
    LeaveOutMeaningless(grid);
    std::set<std::string> buses;
    for (SweepPoint& point : grid.points)
    {
        Arguments& run = point.arguments;
        if (grid.Varies("termination") && !run.Has("bus") && !IsMeaningfulLink(run))
        {
            run.values["bus"] = {"spi"};
        }
        buses.insert(run.GetText("bus").value_or("i2c"));
    }
    for (size_t i = 0; i < grid.points.size() && buses.size() > 1; ++i)
    {
        grid.points[i].arguments = WithoutOtherBus(grid.points[i].arguments);
    }
}

/// Beside source tables, the other guarantees do without the options that divide a source.
void
FitPointsToGuarantees(SweepGrid& grid)
{
    const auto needsSource = [](const SweepPoint& point) {
        const auto& values = point.arguments.values;
        return std::any_of(values.begin(), values.end(), [](const auto& one) {
            return SplitName(one.first).second == "guarantee" && one.second.back() == "source";
        });
    };
    if (std::any_of(grid.points.begin(), grid.points.end(), needsSource))
    {
        for (SweepPoint& point : grid.points)
        {
            if (!needsSource(point))
            {
                point.arguments.values.erase("parts");
                point.arguments.values.erase("pool");
            }
        }
    }
}

} // namespace

size_t
SweepGrid::CountRuns() const
{
    return points.size() * replications;
}

const SweepPoint&
SweepGrid::GetPoint(size_t run) const
{
    return points[run / replications];
}

uint64_t
SweepGrid::GetSeed(size_t run) const
{
    return GetPoint(run).firstSeed + run % replications;
}

Arguments
SweepGrid::GetArguments(size_t run) const
{
    Arguments arguments = GetPoint(run).arguments;
    arguments.values["seed"] = {std::to_string(GetSeed(run))};
    return arguments;
}

std::string
SweepGrid::Describe(const SweepPoint& point) const
{
    std::vector<std::string> settings;
    settings.reserve(axes.size());
    for (size_t i = 0; i < axes.size(); ++i)
    {
        settings.push_back(Concat(axes[i].option, '=', point.values[i]));
    }
    return settings.empty() ? "the options given" : Join(settings, ", ");
}

bool
SweepGrid::Varies(const std::string& option) const
{
    return std::any_of(axes.begin(), axes.end(), [&option](const SweepAxis& axis) {
        return axis.option == option && axis.values.size() > 1;
    });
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
        if (FindRunOption(name) != nullptr)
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
        if (arguments.Has(axis.option))
        {
            Warn(Concat("--", axis.option, " has no effect, since --vary sets it for each run"));
        }
        const auto hasOwn = [&](const std::string& field) {
            return arguments.Has(Concat(field, '.', axis.option));
        };
        if (!fields.empty() && std::all_of(fields.begin(), fields.end(), hasOwn))
        {
            Fail("--vary ",
                 axis.option,
                 ": every field has its own, so name one, as in ",
                 fields.front(),
                 '.',
                 axis.option);
        }
        grid.points = Cross(grid.points, axis);
    }
    FitPointsToBuses(grid);
    FitPointsToGuarantees(grid);
    for (SweepPoint& point : grid.points)
    {
        point.firstSeed =
            point.arguments.GetCount("seed", 0, MOST_SEED).value_or(RngSeedManager::GetRun());
        point.arguments.values.erase("seed");
    }
    return grid;
}

std::vector<std::string>
ToCommandLine(const Arguments& arguments)
{
    std::vector<std::string> words = {WHOLE_SEARCH_FLAG,
                                      "simulate",
                                      "--json",
                                      "--repeatable",
                                      "--threads=1"};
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

std::vector<std::string>
ListInputFiles(const Arguments& arguments)
{
    std::vector<std::string> paths;
    for (const FileUse& input : arguments.ListFiles(GetRunOptions(), false))
    {
        paths.push_back(input.path);
    }
    return paths;
}

} // namespace ns3::vdb
