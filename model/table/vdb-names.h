// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NAMES_H
#define VDB_NAMES_H

#include "../base/vdb-text.h"

#include "ns3/vdb-problem.h"

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

/// @file
/// How the enumerations are spelt in options, attributes and table files.

namespace ns3::vdb
{

/// In the order of each enumeration, and constant, because attributes need them before main().
template <typename Enum>
inline constexpr std::string_view NAMES_OF{};
template <>
inline constexpr std::string_view NAMES_OF<VdbPolarity> =
    "symmetric,one-to-zero,zero-to-one,open-drain";
template <>
inline constexpr std::string_view NAMES_OF<VdbGuarantee> =
    "worst-case,source,per-distance,any-data";
template <>
inline constexpr std::string_view NAMES_OF<VdbObjective> = "sum,product,gains,energy";
template <>
inline constexpr std::string_view NAMES_OF<VdbDraws> = "independent,nested,dithered";
template <>
inline constexpr std::string_view NAMES_OF<VdbWordFormat::ByteOrder> = "big,little";

template <typename Enum, typename = std::enable_if_t<!NAMES_OF<Enum>.empty()>>
const std::string&
GetName(Enum value)
{
    static const std::vector<std::string> names = Split(NAMES_OF<Enum>, ',');
    return names.at(static_cast<size_t>(value));
}

/// Throws for an unknown name, naming `what` and the choices.
template <typename Enum>
Enum
ParseName(std::string_view name, std::string_view what)
{
    return static_cast<Enum>(ParseChoice(name, what, Split(NAMES_OF<Enum>, ',')));
}

inline constexpr auto ParsePolarity = ParseName<VdbPolarity>;
inline constexpr auto ParseGuarantee = ParseName<VdbGuarantee>;
inline constexpr auto ParseObjective = ParseName<VdbObjective>;
inline constexpr auto ParseDraws = ParseName<VdbDraws>;
inline constexpr auto ParseByteOrder = ParseName<VdbWordFormat::ByteOrder>;

} // namespace ns3::vdb

#endif // VDB_NAMES_H
