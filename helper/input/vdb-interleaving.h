// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INTERLEAVING_H
#define VDB_INTERLEAVING_H

#include "vdb-word-maker.h"

/// @file
/// Lines of several sensors in one file.

namespace ns3::vdb
{

/// Some lines, and the numbers that were read from each.
using SampleRows = std::vector<std::pair<std::string, std::vector<double>>>;

/// A finding that the rows come from several sources in turn.
struct Interleaving
{
    bool isCertain;
    std::string evidence;
    std::vector<Remedy> remedies;
};

/// Looks for a word that changes from line to line, and with which the numbers jump.
std::optional<Interleaving> FindInterleaving(const SampleRows& rows);

/// For each kind of line, where there is one, a text that only its lines contain.
std::vector<Remedy> ListFilters(const std::vector<std::vector<std::string>>& linesByKind);

} // namespace ns3::vdb

#endif // VDB_INTERLEAVING_H
