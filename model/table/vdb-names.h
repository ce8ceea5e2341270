// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NAMES_H
#define VDB_NAMES_H

#include "ns3/vdb-problem.h"

#include <string>
#include <string_view>

/// @file
/// How the enumerations are spelt in options, attributes and table files.

namespace ns3::vdb
{

const std::string& GetName(VdbPolarity polarity);
const std::string& GetName(VdbGuarantee guarantee);
const std::string& GetName(VdbObjective objective);
const std::string& GetName(VdbDraws draws);
const std::string& GetName(VdbWordFormat::ByteOrder byteOrder);

// Each throws for an unknown name, naming `what` and the choices.
VdbPolarity ParsePolarity(std::string_view name, std::string_view what);
VdbGuarantee ParseGuarantee(std::string_view name, std::string_view what);
VdbObjective ParseObjective(std::string_view name, std::string_view what);
VdbDraws ParseDraws(std::string_view name, std::string_view what);
VdbWordFormat::ByteOrder ParseByteOrder(std::string_view name, std::string_view what);

} // namespace ns3::vdb

#endif // VDB_NAMES_H
