// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-command.h"

#include "../../model/base/vdb-text.h"

#include <algorithm>
#include <filesystem>

namespace ns3::vdb
{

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
AsOutput(Option option)
{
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

bool
Arguments::Has(const std::string& name) const
{
    return values.count(name) != 0;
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
Arguments::RequireDistinctFiles(const std::vector<OptionGroup>& groups) const
{
    namespace fs = std::filesystem;
    std::map<fs::path, std::string> useByFile;
    const auto add = [&](const Option& option, const std::string& path, bool isOutput) {
        std::error_code ignored;
        if (path.empty() || fs::is_other(path, ignored))
        {
            return;
        }
        const fs::path file = fs::weakly_canonical(fs::absolute(path), ignored);
        const std::string use =
            Concat(isOutput ? "an output" : "an input", " (--", option.name, ')');
        if (const auto [other, isNew] = useByFile.emplace(file, use);
            !isNew && isOutput && !file.empty())
        {
            Fail("--", option.name, " would overwrite ", path, ", which is ", other->second);
        }
    };
    for (const bool isOutput : {false, true})
    {
        for (const OptionGroup& group : groups)
        {
            for (const Option& option : group.options)
            {
                for (const std::string& value : GetAll(option.name))
                {
                    if ((option.role == Option::Role::OUTPUT) == isOutput)
                    {
                        add(option, option.GetPath(value).value_or(""), isOutput);
                    }
                }
            }
        }
    }
}

} // namespace ns3::vdb
