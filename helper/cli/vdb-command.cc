// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-command.h"

#include "../../model/io/vdb-text.h"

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

} // namespace ns3::vdb
