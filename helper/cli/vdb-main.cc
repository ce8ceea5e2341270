// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-output-place.h"
#include "../../model/base/vdb-text.h"
#include "vdb-command.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-interrupt.h"

#include <CLI/CLI.hpp>

#include <csignal>
#include <fcntl.h>
#include <iostream>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

std::vector<Command>
MakeCommands()
{
    return {MakeSimulateCommand(),
            MakeSolveCommand(),
            MakeCheckCommand(),
            MakeExportCommand(),
            MakeSweepCommand(),
            MakeValidateCommand(),
            MakeWordsCommand(),
            MakeCountCommand()};
}

/// Declares a command to the parser, which puts what it finds into `arguments`.
void
Declare(CLI::App& app, const Command& command, Arguments& arguments)
{
    CLI::App* parser = app.add_subcommand(command.name, command.summary);
    parser->group("Commands")->footer("Example:\n  " + command.example);
    parser->set_version_flag("--version", "vdb " VDB_VERSION);
    for (const OptionGroup& group : command.groups)
    {
        for (const Option& option : group.options)
        {
            const auto store = [&arguments,
                                name = option.name](const std::vector<std::string>& values) {
                arguments.values[name] = values;
                return true;
            };
            const std::string names = (option.name == "output" ? "-o,--" : "--") + option.name;
            CLI::Option* declared = nullptr;
            if (option.valueName.empty())
            {
                declared = parser->add_flag_callback(
                    names,
                    [store] { store({}); },
                    option.help);
            }
            else
            {
                declared = parser->add_option(names, CLI::callback_t(store), option.help);
                declared->type_name(option.valueName);
                declared->multi_option_policy(option.isRepeatable
                                                  ? CLI::MultiOptionPolicy::TakeAll
                                                  : CLI::MultiOptionPolicy::TakeLast);
            }
            declared->group(group.title);
            if (option.name == "table")
            {
                parser->add_option("TABLE", CLI::callback_t(store), "The same as --table")
                    ->excludes(declared);
            }
        }
    }
}

/// The options in their order. A table with no flag comes first, as it is for the whole sample.
std::vector<GivenOption>
ListInOrder(const CLI::App& parser)
{
    std::vector<GivenOption> given;
    std::map<const CLI::Option*, size_t> uses;
    for (const CLI::Option* option : parser.parse_order())
    {
        const std::string& value = option->results().at(uses[option]++);
        if (option->get_lnames().empty())
        {
            given.insert(given.begin(), {"table", value});
        }
        else if (option->get_items_expected_max() > 0)
        {
            given.emplace_back(option->get_lnames().front(), value);
        }
        else if (CLI::detail::to_flag_value(value) > 0)
        {
            given.emplace_back(option->get_lnames().front(), std::nullopt);
        }
    }
    return given;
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
    CLI::App app(
        "Approximate sensor links: proved error tables, and their energy on an I2C or SPI bus.",
        "vdb");
    app.set_version_flag("--version", "vdb " VDB_VERSION);
    app.require_subcommand(0, 1);
    app.add_flag_callback(WHOLE_SEARCH_FLAG, RequireWholeSearches)->group(""); // Not in the help
    const std::vector<Command> commands = MakeCommands();
    Arguments arguments;
    for (const Command& command : commands)
    {
        Declare(app, command, arguments);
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
            arguments = arguments.Has("field") ? GroupByField(ListInOrder(parser)) : arguments;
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
