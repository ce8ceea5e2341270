// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_H
#define VDB_TEXT_H

#include "ns3/vdb-error.h"

#include <cstdint>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::vdb
{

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

/// Throws a VdbError whose message is the parts.
template <typename... Parts>
[[noreturn]] void
Fail(const Parts&... parts)
{
    throw VdbError(Concat(parts...));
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
size_t ParseChoice(std::string_view text,
                   std::string_view what,
                   const std::vector<std::string>& names);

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
