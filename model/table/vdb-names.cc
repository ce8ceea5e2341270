// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-names.h"

#include "../base/vdb-text.h"

namespace ns3::vdb
{

namespace
{

// In the order of the enumerations. Functions, because attributes need them before main().

const std::vector<std::string>&
GetPolarityNames()
{
    static const std::vector<std::string> names = {"symmetric",
                                                   "one-to-zero",
                                                   "zero-to-one",
                                                   "open-drain"};
    return names;
}

const std::vector<std::string>&
GetGuaranteeNames()
{
    static const std::vector<std::string> names = {"worst-case",
                                                   "source",
                                                   "per-distance",
                                                   "any-data"};
    return names;
}

const std::vector<std::string>&
GetObjectiveNames()
{
    static const std::vector<std::string> names = {"sum", "product", "gains", "energy"};
    return names;
}

const std::vector<std::string>&
GetDrawsNames()
{
    static const std::vector<std::string> names = {"independent", "nested", "dithered"};
    return names;
}

const std::vector<std::string>&
GetByteOrderNames()
{
    static const std::vector<std::string> names = {"big", "little"};
    return names;
}

} // namespace

const std::string&
GetName(VdbPolarity polarity)
{
    return GetPolarityNames().at(static_cast<size_t>(polarity));
}

const std::string&
GetName(VdbGuarantee guarantee)
{
    return GetGuaranteeNames().at(static_cast<size_t>(guarantee));
}

const std::string&
GetName(VdbObjective objective)
{
    return GetObjectiveNames().at(static_cast<size_t>(objective));
}

const std::string&
GetName(VdbDraws draws)
{
    return GetDrawsNames().at(static_cast<size_t>(draws));
}

const std::string&
GetName(VdbWordFormat::ByteOrder byteOrder)
{
    return GetByteOrderNames().at(static_cast<size_t>(byteOrder));
}

VdbPolarity
ParsePolarity(std::string_view name, std::string_view what)
{
    return static_cast<VdbPolarity>(ParseChoice(name, what, GetPolarityNames()));
}

VdbGuarantee
ParseGuarantee(std::string_view name, std::string_view what)
{
    return static_cast<VdbGuarantee>(ParseChoice(name, what, GetGuaranteeNames()));
}

VdbObjective
ParseObjective(std::string_view name, std::string_view what)
{
    return static_cast<VdbObjective>(ParseChoice(name, what, GetObjectiveNames()));
}

VdbDraws
ParseDraws(std::string_view name, std::string_view what)
{
    return static_cast<VdbDraws>(ParseChoice(name, what, GetDrawsNames()));
}

VdbWordFormat::ByteOrder
ParseByteOrder(std::string_view name, std::string_view what)
{
    return static_cast<VdbWordFormat::ByteOrder>(ParseChoice(name, what, GetByteOrderNames()));
}

} // namespace ns3::vdb
