// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-command.h"

#include "../../model/io/vdb-text.h"

#include <filesystem>

namespace ns3::vdb
{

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
Arguments::RequireDistinctFiles() const
{
    namespace fs = std::filesystem;
    std::map<fs::path, std::string> useByFile;
    const auto add = [&](const std::string& name, const std::string& prefix, bool isOutput) {
        const std::string text = GetText(name).value_or("");
        std::error_code ignored;
        if (text.size() <= prefix.size() || text.rfind(prefix, 0) != 0 ||
            fs::is_other(text, ignored))
        {
            return;
        }
        const fs::path file =
            fs::weakly_canonical(fs::absolute(text.substr(prefix.size())), ignored);
        const std::string use = Concat(isOutput ? "an output" : "an input", " (--", name, ')');
        if (const auto [other, isNew] = useByFile.emplace(file, use);
            !isNew && isOutput && !file.empty())
        {
            Fail("--", name, " would overwrite ", text, ", which is ", other->second);
        }
    };
    for (const char* name : {"source", "table", "curve"})
    {
        add(name, "", false);
    }
    for (const char* name : {"bound", "safety"})
    {
        add(name, "file:", false);
    }
    for (const char* name : {"output", "received", "vcd", "pcap", "plot"})
    {
        add(name, "", true);
    }
}

} // namespace ns3::vdb
