// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-command.h"

#include "../../model/base/vdb-output-place.h"
#include "../../model/base/vdb-text.h"

#include <algorithm>
#include <sys/stat.h>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

/// Text that is the same for all names of one file. Empty for a device that many can share.
std::string
Identify(const std::string& path, bool isOutput)
{
    OutputPlace place{path, path == "-" ? STDIN_FILENO : -1};
    if (isOutput)
    {
        place = LocateOutput(path);
    }
    struct stat status = {};
    if ((place.descriptor >= 0 ? fstat(place.descriptor, &status)
                               : stat(place.path.c_str(), &status)) != 0)
    {
        return LocateOutput(path).path;
    }
    if (S_ISCHR(status.st_mode) || S_ISSOCK(status.st_mode))
    {
        return place.descriptor >= 0 ? Concat("descriptor ", place.descriptor) : "";
    }
    return Concat("file ", status.st_dev, ' ', status.st_ino);
}

} // namespace

std::optional<std::string>
Option::GetPath(const std::string& value) const
{
    if (role == Role::SPEC)
    {
        const std::string_view prefix = "file:";
        const std::string_view spec = Trim(value);
        return spec.substr(0, prefix.size()) == prefix
                   ? std::optional<std::string>(spec.substr(prefix.size()))
                   : std::nullopt;
    }
    if (role == Role::SENSOR)
    {
        for (const std::string& path : {value, value.substr(0, value.rfind(':'))})
        {
            if (struct stat status = {};
                stat(path.c_str(), &status) == 0 && !S_ISDIR(status.st_mode))
            {
                return path;
            }
        }
        return std::nullopt;
    }
    const bool isKeyword = std::find(keywords.begin(), keywords.end(), value) != keywords.end();
    return role == Role::SETTING || isKeyword ? std::nullopt : std::optional(value);
}

Option
AsInput(Option option, std::vector<std::string> keywords)
{
    option.role = Option::Role::INPUT;
    option.keywords = std::move(keywords);
    return option;
}

Option
AsOutput(Option option, std::string companion)
{
    option.companion = std::move(companion);
    option.role = Option::Role::OUTPUT;
    return option;
}

Option
AsSpec(Option option)
{
    option.role = Option::Role::SPEC;
    return option;
}

Option
Repeatable(Option option)
{
    option.isRepeatable = true;
    return option;
}

const Option*
FindOption(const std::vector<OptionGroup>& groups, const std::string& name)
{
    for (const OptionGroup& group : groups)
    {
        for (const Option& option : group.options)
        {
            if (option.name == name.substr(name.rfind('.') + 1))
            {
                return &option;
            }
        }
    }
    return nullptr;
}

bool
Arguments::Has(const std::string& name) const
{
    return values.count(name) != 0;
}

bool
Arguments::HasAnywhere(const std::string& name, const std::string& value) const
{
    return std::any_of(values.begin(), values.end(), [&](const auto& one) {
        return one.first.substr(one.first.rfind('.') + 1) == name &&
               (value.empty() || one.second.back() == value);
    });
}

std::optional<std::string>
Arguments::GetText(const std::string& name) const
{
    const auto found = values.find(name);
    if (found == values.end() || found->second.empty())
    {
        return std::nullopt;
    }
    return found->second.back();
}

std::vector<std::string>
Arguments::GetAll(const std::string& name) const
{
    return Has(name) ? values.at(name) : std::vector<std::string>();
}

std::optional<double>
Arguments::GetNumber(const std::string& name) const
{
    const auto text = GetText(name);
    return text ? std::optional(ParseNumber(*text, "--" + name)) : std::nullopt;
}

std::optional<double>
Arguments::GetPositive(const std::string& name) const
{
    const auto number = GetNumber(name);
    if (number && *number <= 0)
    {
        Fail("--", name, ": ", *number, " is not above 0");
    }
    return number;
}

std::optional<uint64_t>
Arguments::GetCount(const std::string& name, uint64_t least, uint64_t most) const
{
    const auto text = GetText(name);
    return text ? std::optional(ParseCount(*text, "--" + name, least, most)) : std::nullopt;
}

void
Arguments::Require(const std::string& name, const std::string& why) const
{
    if (!Has(name))
    {
        Fail("--", name, " is missing: ", why);
    }
}

void
Arguments::Refuse(const std::vector<std::string>& names, const std::string& why) const
{
    for (const std::string& name : names)
    {
        if (Has(name))
        {
            Fail("--", name, ' ', why);
        }
    }
}

void
Arguments::RefuseGroup(const OptionGroup& group, const std::string& why) const
{
    for (const Option& option : group.options)
    {
        Refuse({option.name}, why);
    }
}

std::vector<FileUse>
Arguments::ListFiles(const std::vector<OptionGroup>& groups, bool areOutputs) const
{
    std::vector<FileUse> files;
    for (const auto& [name, given] : values)
    {
        const Option* option = FindOption(groups, name);
        for (size_t i = 0; option != nullptr && i < given.size(); ++i)
        {
            const auto path = option->GetPath(given[i]);
            if (path && (option->role == Option::Role::OUTPUT) == areOutputs)
            {
                files.push_back({option->name, *path, option->companion});
            }
        }
    }
    return files;
}

void
Arguments::RequireDistinctFiles(const std::vector<OptionGroup>& groups) const
{
    std::map<std::string, std::string> useByFile;
    for (const FileUse& input : ListFiles(groups, false))
    {
        useByFile.emplace(Identify(input.path, false), "an input (--" + input.option + ')');
    }
    const auto addOutput = [&useByFile](const std::string& option, const std::string& path) {
        const std::string file = Identify(path, true);
        const auto [other, isNew] = useByFile.emplace(file, "an output (--" + option + ')');
        if (!isNew && !file.empty())
        {
            const std::string name = path == "-" ? "standard output" : path;
            Fail("--", option, " would overwrite ", name, ", which is ", other->second);
        }
    };
    for (const FileUse& output : ListFiles(groups, true))
    {
        addOutput(output.option, output.path);
        if (!output.companion.empty() && !LocateOutput(output.path).isStream)
        {
            addOutput(output.option, output.path + output.companion);
        }
    }
}

} // namespace ns3::vdb
