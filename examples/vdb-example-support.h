// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXAMPLE_SUPPORT_H
#define VDB_EXAMPLE_SUPPORT_H

#include "ns3/command-line.h"
#include "ns3/vdb-error.h"
#include "ns3/vdb-plot.h"

#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iostream>
#include <sstream>
#include <string>
#include <unistd.h>

/**
 * @file
 * Options, files and errors for the examples.
 *
 * CommandLine cuts a string at its first space, reads 1e6 as 1, and exits with status 1 on a bad
 * number. These options do none of that, and each shows a default, as SEM needs.
 */

namespace ns3::example
{

/// The default of an option that names a file. SEM cannot pass an empty one.
inline const std::string NO_FILE = "none";

/// The parts, written one after another as a stream would.
template <typename... Parts>
std::string
Text(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
}

/// What CommandLine passes to a callback: a string in older versions of ns-3, a reference in newer.
template <typename Parser, typename = void>
struct OptionText
{
    using Type = const std::string&;
};

template <typename Parser>
struct OptionText<
    Parser,
    decltype(std::declval<Parser&>().AddValue("", "", Callback<bool, std::string>(), ""))>
{
    using Type = std::string;
};

/// Hands an option's whole text to a function. Before ns-3.37 a Callback cannot hold a lambda.
struct Option : SimpleRefCount<Option>
{
    static void Add(CommandLine& cmd,
                    const std::string& name,
                    const std::string& help,
                    const std::string& shown,
                    std::function<void(const std::string&)> store)
    {
        const auto option = Create<Option>();
        option->store = std::move(store);
        cmd.AddValue(name, help, MakeCallback(&Option::Take, option), shown);
    }

    bool Take(OptionText<CommandLine>::Type text)
    {
        store(text);
        return true;
    }

    std::function<void(const std::string&)> store;
};

/// Declares an option that takes any text.
inline void
AddText(CommandLine& cmd, const std::string& name, const std::string& help, std::string& value)
{
    Option::Add(cmd, name, help, value, [&value](const std::string& text) { value = text; });
}

/// Declares an option that takes a number in a range; a whole one if `value` is an integer.
template <typename Number>
void
AddNumber(CommandLine& cmd,
          const std::string& name,
          const std::string& help,
          Number& value,
          double least,
          double most)
{
    Option::Add(cmd, name, help, Text(value), [name, &value, least, most](const std::string& text) {
        constexpr bool isWhole = std::is_integral_v<Number>;
        std::istringstream input(text);
        double number = 0;
        if (!(input >> number) || !input.eof() || number < least || number > most ||
            (isWhole && number != std::floor(number)))
        {
            const std::string kind = isWhole ? "a whole number" : "a number";
            throw VdbError(Text("--", name, ": '", text, "' is not ", kind, " from ", least) +
                           Text(" to ", most));
        }
        value = static_cast<Number>(number);
    });
}

/// Writes a file whole, or throws and leaves the earlier one.
inline void
WriteWhole(const std::string& path, const std::string& bytes)
{
    const std::string pending = Text(path, '.', getpid(), ".tmp");
    std::ofstream file(pending, std::ios::binary);
    file << bytes;
    file.close();
    if (!file || std::rename(pending.c_str(), path.c_str()) != 0)
    {
        std::remove(pending.c_str());
        throw VdbError("cannot write " + path);
    }
}

/// Writes a figure, and says where.
inline void
Draw(const std::string& path, const std::vector<VdbPlot>& panels, const std::string& caption)
{
    const bool isDrawn = VdbWriteFigure(path, panels, caption);
    std::cerr << "Wrote " << path
              << (isDrawn ? "\n" : ".gp, a script with the data: gnuplot is not installed\n");
}

/// Runs an example. @return the exit status: 0, or 2 after the message about bad input
inline int
Main(void (*run)(int, char**), int argc, char** argv)
{
    try
    {
        run(argc, argv);
        return 0;
    }
    catch (const VdbError& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return 2;
    }
}

} // namespace ns3::example

#endif // VDB_EXAMPLE_SUPPORT_H
