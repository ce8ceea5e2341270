// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_REPORT_H
#define VDB_TABLE_REPORT_H

#include "../../model/table/vdb-description.h"

#include "ns3/vdb-link.h"

/// @file
/// A table, for a person.

namespace ns3::vdb
{

/// Prints the table and what is proved about it; on a potentiometer's link, its resistances too.
void PrintTable(const VdbTable& table, const VdbLink& link);

/// The pull-up of each bit while it is connected, least significant first.
std::vector<double> GetPullupsOhm(const VdbTable& table, const VdbLink& link);

} // namespace ns3::vdb

#endif // VDB_TABLE_REPORT_H
