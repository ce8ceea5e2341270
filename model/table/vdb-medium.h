// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MEDIUM_H
#define VDB_MEDIUM_H

#include "vdb-sampler.h"

#include <optional>

namespace ns3::vdb
{

/// The say that a physical link has in the errors of VdbErrorModel::CorruptWords().
class Medium
{
  public:
    virtual ~Medium() = default;

    /// What a drawn bit does on this link; empty leaves it to the table.
    virtual std::optional<VdbPolarity> GetPolarity() const = 0;

    /// Draws for `size` bytes of words from the link's own physics, or returns false to leave it to
    /// the table.
    virtual bool Draw(const uint8_t* words, uint8_t* drawn, uint32_t size, Engine& engine) = 0;
};

} // namespace ns3::vdb

#endif // VDB_MEDIUM_H
