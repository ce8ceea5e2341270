// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-names.h"

#include "../base/vdb-text.h"

namespace ns3::vdb
{

namespace
{

// In the order of the enumerations, and constant, because attributes need them before main().
constexpr const char* POLARITY_NAMES = "symmetric,one-to-zero,zero-to-one,open-drain";
constexpr const char* GUARANTEE_NAMES = "worst-case,source,per-distance,any-data";
constexpr const char* OBJECTIVE_NAMES = "sum,product,gains,energy";
constexpr const char* DRAWS_NAMES = "independent,nested,dithered";
constexpr const char* BYTE_ORDER_NAMES = "big,little";

template <typename Enum>
const std::string&
FindName(Enum value, const char* list)
{
    static const std::vector<std::string> names = Split(list, ',');
    return names.at(static_cast<size_t>(value));
}

} // namespace

const std::string&
GetName(VdbPolarity polarity)
{
    return FindName(polarity, POLARITY_NAMES);
}

const std::string&
GetName(VdbGuarantee guarantee)
{
    return FindName(guarantee, GUARANTEE_NAMES);
}

const std::string&
GetName(VdbObjective objective)
{
    return FindName(objective, OBJECTIVE_NAMES);
}

const std::string&
GetName(VdbDraws draws)
{
    return FindName(draws, DRAWS_NAMES);
}

const std::string&
GetName(VdbWordFormat::ByteOrder byteOrder)
{
    return FindName(byteOrder, BYTE_ORDER_NAMES);
}

VdbPolarity
ParsePolarity(std::string_view name, std::string_view what)
{
    return static_cast<VdbPolarity>(ParseChoice(name, what, Split(POLARITY_NAMES, ',')));
}

VdbGuarantee
ParseGuarantee(std::string_view name, std::string_view what)
{
    return static_cast<VdbGuarantee>(ParseChoice(name, what, Split(GUARANTEE_NAMES, ',')));
}

VdbObjective
ParseObjective(std::string_view name, std::string_view what)
{
    return static_cast<VdbObjective>(ParseChoice(name, what, Split(OBJECTIVE_NAMES, ',')));
}

VdbDraws
ParseDraws(std::string_view name, std::string_view what)
{
    return static_cast<VdbDraws>(ParseChoice(name, what, Split(DRAWS_NAMES, ',')));
}

VdbWordFormat::ByteOrder
ParseByteOrder(std::string_view name, std::string_view what)
{
    return static_cast<VdbWordFormat::ByteOrder>(
        ParseChoice(name, what, Split(BYTE_ORDER_NAMES, ',')));
}

} // namespace ns3::vdb
