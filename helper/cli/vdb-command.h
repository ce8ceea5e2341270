// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COMMAND_H
#define VDB_COMMAND_H

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::vdb
{

constexpr int EXIT_DONE = 0;      ///< Done, or the bound holds
constexpr int EXIT_VIOLATED = 1;  ///< The bound is violated
constexpr int EXIT_BAD_INPUT = 2; ///< A VdbError

/// One option of a command.
struct Option
{
    /// What its value is. All that the command does with files follows from this.
    enum class Role
    {
        SETTING, ///< No file
        INPUT,   ///< A file to read, unless it is one of the keywords
        OUTPUT,  ///< A file to write
        SPEC,    ///< A bound, which may name a file to read
        SENSOR   ///< A built-in name or a file to read; either may end in :FIELD
    };

    std::string name;      ///< Without the dashes. "output" is also -o.
    std::string valueName; ///< In the help; empty for a flag
    std::string help;      ///< One line
    /// What the library's messages call it, such as "VdbTraceOptions::clip"; may be empty
    std::string member{};
    Role role{Role::SETTING};
    std::vector<std::string> keywords{}; ///< Values of an input that name no file
    bool isRepeatable{false};            ///< May be given many times
    std::string companion{}; ///< The added ending of a file that may be written beside an output

    /// The file that a value names, if any.
    std::optional<std::string> GetPath(const std::string& value) const;
};

Option AsInput(Option option, std::vector<std::string> keywords = {});
Option AsOutput(Option option, std::string companion = "");
Option AsSpec(Option option);
Option Repeatable(Option option);

/// Options under one heading of the help.
struct OptionGroup
{
    std::string title;
    std::vector<Option> options;
};

/// The option of a name such as "max-rmse" or "gyroscope.max-rmse"; null if there is none.
const Option* FindOption(const std::vector<OptionGroup>& groups, const std::string& name);

/// A file that an option names.
struct FileUse
{
    std::string option;
    std::string path;
    std::string companion; ///< See Option
};

/// The options that were given, as text. The getters throw for a bad value, naming the option.
struct Arguments
{
    /// By option name, or as "gyroscope.max-rmse" for a field's own. A flag has no values.
    std::map<std::string, std::vector<std::string>> values;

    bool Has(const std::string& name) const;
    /// Whether the sample or any field has the option, and if one is given, with that value.
    bool HasAnywhere(const std::string& name, const std::string& value = "") const;
    std::optional<std::string> GetText(const std::string& name) const;
    /// Every value of a repeatable option, in order.
    std::vector<std::string> GetAll(const std::string& name) const;
    std::optional<double> GetNumber(const std::string& name) const;
    std::optional<double> GetPositive(const std::string& name) const;
    std::optional<uint64_t> GetCount(const std::string& name, uint64_t least, uint64_t most) const;

    /// Throws unless the option was given; `why` says what it is needed for.
    void Require(const std::string& name, const std::string& why) const;

    /// Throws if any of these was given. `why` follows its name, as in "is for a bus".
    void Refuse(const std::vector<std::string>& names, const std::string& why) const;
    void RefuseGroup(const OptionGroup& group, const std::string& why) const;

    /// The files that are to be written, or else those that are to be read.
    std::vector<FileUse> ListFiles(const std::vector<OptionGroup>& groups, bool areOutputs) const;

    /// Throws if a file that is to be written is also an input, or another output.
    void RequireDistinctFiles(const std::vector<OptionGroup>& groups) const;
};

/// A command of `vdb`.
struct Command
{
    std::string name;
    std::string summary; ///< One line
    std::string example; ///< A whole command line that works
    std::vector<OptionGroup> groups;
    int (*run)(const Arguments&); ///< Returns the exit status
    /// Options whose values may stand without their names. Fewer values are for the last ones.
    std::vector<std::string> operands{"table"};
};

Command MakeSolveCommand();
Command MakeCheckCommand();
Command MakeWordsCommand();
Command MakeSimulateCommand();
Command MakeValidateCommand();
Command MakeCountCommand();
Command MakeExportCommand();
Command MakeSweepCommand();
Command MakePackCommand();
Command MakeUnpackCommand();

} // namespace ns3::vdb

#endif // VDB_COMMAND_H
