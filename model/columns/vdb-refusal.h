// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_REFUSAL_H
#define VDB_REFUSAL_H

#include "../base/vdb-text.h"

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::vdb
{

/// Options under which a refused file might be read. Nobody is told of them before they are tried.
struct Remedy
{
    /// The name of a member of VdbTraceOptions, or "bits" or "isSigned", and its value.
    using Setting = std::pair<std::string, std::string>;

    /// Only the first tier in which some remedy works is offered.
    enum class Tier
    {
        CERTAIN,     ///< The file itself shows that this is right
        POSSIBLE,    ///< The user must judge
        LAST_RESORT, ///< Overrules a check
        EXAMPLE      ///< Stands for a choice of the user's, so that other remedies can be tried
    };

    std::vector<Setting> settings;
    std::string condition{}; ///< When it is the right one, such as "if line 3 is data"
    Tier tier{Tier::POSSIBLE};
};

/// An error in a file that an option might settle. Where there are no options, as for a bound
/// file, what() says how to edit the file.
struct Refusal : VdbError
{
    Refusal(const std::string& why, std::vector<Remedy> candidates, const std::string& edit = "")
        : VdbError(edit.empty() ? why : why + "; " + edit),
          cause(why),
          remedies(std::move(candidates))
    {
    }

    std::string cause;
    std::vector<Remedy> remedies;
};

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

} // namespace ns3::vdb

#endif // VDB_REFUSAL_H
