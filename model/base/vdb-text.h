// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_H
#define VDB_TEXT_H

#include "ns3/vdb-error.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ns3::vdb
{

/// A member of a public struct, as a part of a message. The command spells it as its flag.
struct Member
{
    std::string name;    ///< Such as "VdbTraceOptions::firstRow"
    std::string value{}; ///< If the message gives it one
};

std::ostream& operator<<(std::ostream& out, const Member& member);

/// Sets how members are written from now on. Where `spell` gives nothing, they are as in C++.
void SetSpelling(std::function<std::optional<std::string>(const Member&)> spell);

/// The parts, written one after another as a stream would.
template <typename... Parts>
std::string
Concat(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    (text << ... << parts);
    return text.str();
}

/// Throws a VdbError whose message is the parts, and whose setting is the first Member among them.
template <typename... Parts>
[[noreturn]] void
Fail(const Parts&... parts)
{
    const Member* first = nullptr;
    const auto note = [&first](const auto& part) {
        if constexpr (std::is_same_v<decltype(part), const Member&>)
        {
            first = first != nullptr ? first : &part;
        }
    };
    (note(parts), ...);
    throw VdbError(Concat(parts...), first != nullptr ? first->name : "");
}

/// Returns what a step does. If that throws a VdbError, `place` is put in front of its message.
template <typename Step>
auto
NamingPlace(std::string_view place, const Step& step)
{
    try
    {
        return step();
    }
    catch (const VdbError& error)
    {
        Fail(place, ": ", error.what());
    }
}

/// Throws, naming `what`, if there is a value and it lies outside a range.
template <typename What>
void
RequireWithin(const What& what, std::optional<double> value, double least, double most)
{
    if (value && !(*value >= least && *value <= most))
    {
        Fail(what, " must be from ", least, " to ", most, ", but is ", *value);
    }
}

/// The text without leading and trailing white space.
std::string_view Trim(std::string_view text);

/// The trimmed pieces between the separators. Empty pieces are kept.
std::vector<std::string> Split(std::string_view text, char separator);

/// The pieces with the separator between them.
std::string Join(const std::vector<std::string>& pieces, std::string_view separator);

/// Foreign text made safe for a message: in quotes, shortened, tabs as \\t, other controls as ?.
std::string Quote(std::string_view text);

/// The finite number that the whole text spells, in any locale.
std::optional<double> ToNumber(std::string_view text);

/// As ToNumber(), or throws naming `what`.
double ParseNumber(std::string_view text, std::string_view what);

/// A whole number from `least` to `most` ("5.0" and "1e6" count), or throws naming `what`.
uint64_t ParseCount(std::string_view text, std::string_view what, uint64_t least, uint64_t most);

/// The place of `text` among `names`, or throws naming `what` and the choices.
template <typename What>
size_t
ParseChoice(std::string_view text, const What& what, const std::vector<std::string>& names)
{
    const auto found = std::find(names.begin(), names.end(), text);
    if (found == names.end())
    {
        Fail(what, ": ", Quote(text), " is not one of ", Join(names, ", "));
    }
    return found - names.begin();
}

/// The shortest text that reads back as the same double.
std::string FormatExact(double value);

/// The value to `digits` significant digits.
std::string FormatRounded(double value, int digits = 4);

/// The value with an SI prefix and its unit, such as "231.4 nJ".
std::string FormatSi(double value, std::string_view unit);

/// 16 hexadecimal digits that change with the text. They detect accidents, not forgery.
std::string Digest(std::string_view text);

} // namespace ns3::vdb

#endif // VDB_TEXT_H
