// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MESSAGES_H
#define VDB_MESSAGES_H

#include "../base/vdb-text.h"

/// @file
/// Parts of the readers' messages.

namespace ns3::vdb
{

/// "name, line N: ", the start of a message.
inline std::string
Locate(const std::string& name, uint64_t line)
{
    return Concat(name, ", line ", line, ": ");
}

/// "1 row" or "2 rows".
inline std::string
CountOf(uint64_t count, const std::string& noun)
{
    return Concat(count, ' ', noun, count == 1 ? "" : "s");
}

/// A member of VdbTraceOptions, with its value if it is given one.
inline Member
TraceOption(const std::string& member, const std::string& value = "")
{
    return {"VdbTraceOptions::" + member, value};
}

/// The text, with each "{member}" of VdbTraceOptions as the user would write it.
inline std::string
Spell(std::string text)
{
    for (size_t open = 0; (open = text.find('{', open)) != std::string::npos; ++open)
    {
        const size_t size = text.find('}', open) - open;
        text.replace(open, size + 1, Concat(TraceOption(text.substr(open + 1, size - 1))));
    }
    return text;
}

} // namespace ns3::vdb

#endif // VDB_MESSAGES_H
