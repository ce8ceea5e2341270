// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-json-field.h"

#include <set>

namespace ns3::vdb
{

Json
ParseJson(const std::string& text, const char* what, size_t mostValues)
{
    // Refuses what would cost time, memory or stack out of all proportion, and then parses.
    constexpr int MOST_DEPTH = 8;
    size_t values = 0;
    int depth = 0;
    bool isInText = false;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const char c = text[i];
        if (isInText || c == '"')
        {
            i += c == '\\' ? 1 : 0;
            isInText = isInText != (c == '"');
            continue;
        }
        depth += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
        values += c == ',' || c == '[' || c == '{' ? 1 : 0;
        if (depth > MOST_DEPTH || values > mostValues)
        {
            Fail(Concat("at byte ", i + 1, ": ", what, " is at most ", MOST_DEPTH, " levels deep"),
                 Concat(" and holds at most ", mostValues, " values"));
        }
    }
    try
    {
        return Json::parse(text);
    }
    catch (const Json::exception& error)
    {
        // The library's message has its own code in front, and may end in much of the file.
        const std::string_view message = error.what();
        const std::string_view cause = message.substr(message.find(' ') + 1, 200);
        Fail("not JSON: ", cause.substr(0, cause.find("; last read")));
    }
}

void
RequireUniqueKeys(const std::string& text)
{
    std::vector<std::set<std::string>> keys;
    const auto see = [&keys](int /* depth */, Json::parse_event_t event, const Json& json) {
        if (event == Json::parse_event_t::object_start)
        {
            keys.emplace_back();
        }
        else if (event == Json::parse_event_t::object_end)
        {
            keys.pop_back();
        }
        else if (event == Json::parse_event_t::key &&
                 !keys.back().insert(json.get<std::string>()).second)
        {
            Fail("the key ", Quote(json.get<std::string>()), " is there twice");
        }
        return true;
    };
    [[maybe_unused]] const Json parsed = Json::parse(text, see, false);
}

} // namespace ns3::vdb
