// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_UNITS_H
#define VDB_UNITS_H

#include <string>

/// @file
/// From a file's units to counts. `scale` is counts a unit, such as "16384/9.81". All is text, so
/// that decimals multiply exactly; what must be rounded goes towards the stricter bound.

namespace ns3::vdb
{

/// A distance, such as the largest RMSE.
std::string ScaleDistance(const std::string& distance, const std::string& scale);

/// A bound's spec, which then holds at every real distance: Pr(M > m) <= F((m + 1) / scale).
std::string ScaleBound(const std::string& spec, const std::string& scale);

} // namespace ns3::vdb

#endif // VDB_UNITS_H
