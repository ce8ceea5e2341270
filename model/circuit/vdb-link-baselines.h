// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINK_BASELINES_H
#define VDB_LINK_BASELINES_H

#include "ns3/vdb-link.h"

namespace ns3::vdb
{

/// A way to save energy with no table and no errors.
struct LinkBaseline
{
    std::string id;   ///< For JSON
    std::string name; ///< For people, with the value that was chosen
    VdbLink link;     ///< To be run with no table
};

/// The link with one quantity changed in every slot, and for I2C also the default SPI bus with the
/// same supply, noise and chips. Those that would not be free of errors are left out.
std::vector<LinkBaseline> GetErrorFreeLinks(const VdbLink& link);

} // namespace ns3::vdb

#endif // VDB_LINK_BASELINES_H
