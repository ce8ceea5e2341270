// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NUMBER_PAIRS_H
#define VDB_NUMBER_PAIRS_H

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// One row of a two-column file.
struct NumberPair
{
    uint64_t line;                   ///< Counted from 1, for messages
    std::array<double, 2> value;     ///< The nearest doubles
    std::array<std::string, 2> text; ///< Exactly, with a decimal point: "0.1", "1e-3" or "22/30"
};

/// The rows of a bound file or a measured curve, at least one. Columns whose names show them
/// to be in reverse order, such as "energy, probability", are put right.
std::vector<NumberPair> ReadNumberPairs(const std::string& path);

} // namespace ns3::vdb

#endif // VDB_NUMBER_PAIRS_H
