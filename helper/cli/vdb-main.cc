// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-output-place.h"
#include "../../model/base/vdb-text.h"
#include "vdb-command.h"
#include "vdb-console.h"
#include "vdb-field-options.h"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <csignal>
#include <fcntl.h>
#include <iostream>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

void
Declare(CLI::App& app, const Command& command)
{
    CLI::App* parser = app.add_subcommand(command.name, command.summary);
    parser->group("Commands")->footer("Example:\n  " + command.example);
    parser->set_version_flag("--version", "vdb " VDB_VERSION);
    for (const OptionGroup& group : command.groups)
    {
        for (const Option& option : group.options)
        {
            const std::string names = (option.name == "output" ? "-o,--" : "--") + option.name;
            CLI::Option* declared =
                option.valueName.empty() ? parser->add_flag(names) : parser->add_option(names);
            declared->description(option.help)->type_name(option.valueName);
            declared->take_all()->group(group.title);
        }
    }
    for (const std::string& name : command.operands)
    {
        if (FindOption(command.groups, name) != nullptr)
        {
            std::string capitals = name;
            std::transform(name.begin(), name.end(), capitals.begin(), ::toupper);
            parser->add_option(capitals)->description("The same as --" + name);
        }
    }
}

/// The options in their order. Operands come first, as they are for the whole sample.
std::vector<GivenOption>
ListInOrder(const CLI::App& parser, const Command& command)
{
    const auto isOperand = [](const CLI::Option* option) { return option->get_lnames().empty(); };
    const auto& order = parser.parse_order();
    auto operand = command.operands.end() - std::count_if(order.begin(), order.end(), isOperand);
    std::vector<GivenOption> given;
    std::map<const CLI::Option*, size_t> uses;
    for (const CLI::Option* option : order)
    {
        const std::string& value = option->results().at(uses[option]++);
        if (isOperand(option))
        {
            given.insert(given.begin(), {*operand++, value});
        }
        else if (option->get_items_expected_max() > 0)
        {
            given.emplace_back(option->get_lnames().front(), value);
        }
        else if (value == "true")
        {
            given.emplace_back(option->get_lnames().front(), std::nullopt);
        }
        else if (value != "false")
        {
            Fail("--", option->get_lnames().front(), " takes no value, such as ", Quote(value));
        }
    }
    return given;
}

/// Refuses a value that another would replace: a later one, or those of all the fields.
void
RequireEachValueActs(const Command& command, const Arguments& arguments)
{
    const std::vector<std::string> fields = arguments.GetAll("field");
    for (const auto& entry : arguments.values)
    {
        const std::vector<std::string>& values = entry.second;
        const Option& option = *FindOption(command.groups, entry.first);
        const auto first = std::adjacent_find(values.begin(), values.end(), std::not_equal_to());
        if (first != values.end() && !option.isRepeatable)
        {
            Fail(Concat("--", option.name, " is given twice, as ", Quote(first[0])),
                 Concat(" and ", Quote(first[1])),
                 option.name == "bound" ? "; give a second bound with --safety" : "");
        }
        const auto hasAnother = [&](const std::string& field) {
            const std::string own = Concat(field, '.', entry.first);
            return arguments.Has(own) && arguments.GetAll(own) != values;
        };
        if (!fields.empty() && std::all_of(fields.begin(), fields.end(), hasAnother))
        {
            Fail("--", option.name, " before the first --field is for none, as each has its own");
        }
    }
}

/// Keeps a file from taking the number of a closed standard stream, and with it what is printed.
void
OccupyClosedStreams()
{
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    {
        if (fcntl(descriptor, F_GETFD) < 0)
        {
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY); // Any use fails.
        }
    }
}

/// Refuses an output before any work is spent on it. If one takes standard output, the report
/// moves to standard error.
void
PrepareOutputs(const Command& command, const Arguments& arguments)
{
    arguments.RequireDistinctFiles(command.groups);
    for (const FileUse& output : arguments.ListFiles(command.groups, true))
    {
        const OutputFile trial(output.path);
        if (LocateOutput(output.path).descriptor == STDOUT_FILENO)
        {
            std::cout.rdbuf(std::cerr.rdbuf());
        }
    }
}

/// The option that stands for a member, with its value, as a user would type it.
std::optional<std::string>
SpellAsFlag(const std::vector<OptionGroup>& groups, const Member& member)
{
    for (const OptionGroup& group : groups)
    {
        for (const Option& option : group.options)
        {
            if (option.member == member.name)
            {
                const bool hasValue = !option.valueName.empty() && !member.value.empty();
                return "--" + option.name + (hasValue ? ' ' + member.value : "");
            }
        }
    }
    return std::nullopt;
}

int
Run(int argc, char** argv)
{
    CLI::App app("Approximate sensor links: proved tables, and their energy on a radio or a bus.",
                 "vdb");
    app.set_version_flag("--version", "vdb " VDB_VERSION);
    app.require_subcommand(0, 1);
    app.add_flag_callback(SWEEP_RUN_FLAG, MarkSweepRun)->group(""); // Not in the help
    const std::vector<Command> commands = {MakeSimulateCommand(),
                                           MakeSolveCommand(),
                                           MakeCheckCommand(),
                                           MakeExportCommand(),
                                           MakeSweepCommand(),
                                           MakePackCommand(),
                                           MakeUnpackCommand(),
                                           MakeValidateCommand(),
                                           MakeWordsCommand(),
                                           MakeCountCommand()};
    for (const Command& command : commands)
    {
        Declare(app, command);
    }
    app.footer("Example:\n  " + commands.front().example +
               "\n\nExit status: 0 done or holds, 1 the bound is violated, 2 bad input.");
    try
    {
        app.parse(argc, argv);
    }
    catch (const CLI::Success& request)
    {
        return app.exit(request);
    }
    catch (const CLI::ExtrasError&)
    {
        const char* kind =
            app.get_subcommands().empty() ? "a command" : "an option of this command";
        Fail(Quote(app.remaining(true).at(0)), " is not ", kind, "; see --help");
    }
    catch (const CLI::ParseError& error)
    {
        Fail(error.what(), "; see --help");
    }
    for (const Command& command : commands)
    {
        if (app.got_subcommand(command.name))
        {
            const CLI::App& parser = *app.get_subcommand(command.name);
            const Arguments arguments = GroupByField(ListInOrder(parser, command));
            RequireEachValueActs(command, arguments);
            SetSpelling([groups = command.groups](const Member& member) {
                return SpellAsFlag(groups, member);
            });
            VdbSetWarningHandler(Warn);
            PrepareOutputs(command, arguments);
            return command.run(arguments);
        }
    }
    std::cerr << app.help();
    return EXIT_BAD_INPUT;
}

} // namespace

} // namespace ns3::vdb

int
main(int argc, char** argv)
{
    using namespace ns3::vdb;
    OccupyClosedStreams();
    std::signal(SIGXFSZ, SIG_IGN); // A file that grows too large is reported like a full disk.
    try
    {
        const int status = Run(argc, argv);
        if (!std::cout.flush())
        {
            Fail("cannot write to standard output");
        }
        return status;
    }
    catch (const std::bad_alloc&)
    {
        Note("vdb: out of memory");
    }
    catch (const std::exception& error)
    {
        Note(Concat("vdb: ", error.what()));
    }
    return EXIT_BAD_INPUT;
}
