// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_REGION_QUEUE_H
#define VDB_REGION_QUEUE_H

#include "vdb-bounder.h"

namespace ns3::vdb
{

/// The open regions, highest bound first, within a cap on their memory.
class RegionQueue
{
  public:
    explicit RegionQueue(size_t maxBytes);

    /// Adds a region. Past the cap, the lower half of the queue is abandoned.
    void Push(Region region);
    /// Removes the region with the highest bound.
    Region Pop();
    /// Gives up on tables that score up to `bound`, which GetBound() will never fall below.
    void Abandon(double bound);

    size_t GetSize() const;
    /// The highest bound among the regions held.
    double GetOpenBound() const;
    /// The highest among those held or abandoned.
    double GetBound() const;

  private:
    size_t m_maxBytes;
    size_t m_bytes{0};
    std::vector<Region> m_heap;
    double m_abandoned{-INFINITE};
};

} // namespace ns3::vdb

#endif // VDB_REGION_QUEUE_H
