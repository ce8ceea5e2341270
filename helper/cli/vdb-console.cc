// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-console.h"

#include <algorithm>
#include <iostream>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

/// Longer phrases sort first, so that none is replaced in part.
std::map<std::string, std::string, std::greater<>> g_flagByPhrase;

} // namespace

void
NameFlagsInMessages(const std::vector<OptionGroup>& groups)
{
    for (const OptionGroup& group : groups)
    {
        for (const Option& option : group.options)
        {
            if (!option.member.empty())
            {
                const std::string flag = "--" + option.name;
                g_flagByPhrase[option.member] = flag;
                g_flagByPhrase[option.member + " = "] = flag + ' ';
                g_flagByPhrase[option.member + " = true"] = flag;
            }
        }
    }
}

std::string
WithFlags(std::string text)
{
    for (const auto& [phrase, flag] : g_flagByPhrase)
    {
        for (size_t at = 0; (at = text.find(phrase, at)) != std::string::npos; at += flag.size())
        {
            text.replace(at, phrase.size(), flag);
        }
    }
    return text;
}

void
Note(const std::string& message)
{
    ShowProgress("");
    std::cerr << WithFlags(message) << '\n';
}

void
Warn(const std::string& message)
{
    Note("vdb: warning: " + message);
}

void
ShowProgress(const std::string& text)
{
    static bool isShown = false;
    if ((isShown || !text.empty()) && isatty(STDERR_FILENO) != 0)
    {
        std::cerr << "\r\033[K" << text << std::flush;
        isShown = !text.empty();
    }
}

void
PrintColumns(const std::vector<std::vector<std::string>>& rows)
{
    std::vector<size_t> widths;
    for (const auto& row : rows)
    {
        widths.resize(std::max(widths.size(), row.size()));
        for (size_t i = 0; i < row.size(); ++i)
        {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    for (const auto& row : rows)
    {
        std::string line;
        for (size_t i = 0; i < row.size(); ++i)
        {
            line.append("  ").append(row[i]).append(widths[i] - row[i].size(), ' ');
        }
        std::cout << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
    }
}

} // namespace ns3::vdb
