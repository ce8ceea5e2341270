// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-region-queue.h"

namespace ns3::vdb
{

namespace
{

bool
IsLower(const Region& a, const Region& b)
{
    return a.bound < b.bound;
}

size_t
GetBytes(const Insight& insight)
{
    const size_t size = insight.anchor.size();
    return 250 + 64 * insight.idle.size() + 2 * size * sizeof(double) +
           insight.majorants.size() * (150 + size * (sizeof(Factor) + sizeof(double)));
}

/// With room for the heap's spare capacity and the allocator's own records.
size_t
GetBytes(const Region& region)
{
    return 2 * sizeof(Region) + 48 + region.box.size() * (sizeof(Interval) + sizeof(double)) +
           region.active.size() * sizeof(ConstraintId) +
           (region.insight ? GetBytes(*region.insight) : 0);
}

} // namespace

RegionQueue::RegionQueue(size_t maxBytes)
    : m_maxBytes(maxBytes)
{
}

void
RegionQueue::Push(Region region)
{
    region.active.shrink_to_fit();
    m_bytes += GetBytes(region);
    m_heap.push_back(std::move(region));
    std::push_heap(m_heap.begin(), m_heap.end(), IsLower);
    if (m_bytes <= m_maxBytes)
    {
        return;
    }
    const size_t kept = m_heap.size() / 2;
    std::nth_element(m_heap.rbegin(), m_heap.rend() - kept, m_heap.rend(), IsLower);
    for (; m_heap.size() > kept; m_heap.pop_back())
    {
        Abandon(m_heap.back().bound);
        m_bytes -= GetBytes(m_heap.back());
    }
    std::make_heap(m_heap.begin(), m_heap.end(), IsLower);
}

Region
RegionQueue::Pop()
{
    std::pop_heap(m_heap.begin(), m_heap.end(), IsLower);
    Region region = std::move(m_heap.back());
    m_heap.pop_back();
    m_bytes -= GetBytes(region);
    return region;
}

void
RegionQueue::Abandon(double bound)
{
    m_abandoned = std::max(m_abandoned, bound);
}

size_t
RegionQueue::GetSize() const
{
    return m_heap.size();
}

double
RegionQueue::GetOpenBound() const
{
    return m_heap.empty() ? -INFINITE : m_heap.front().bound;
}

double
RegionQueue::GetBound() const
{
    return std::max(GetOpenBound(), m_abandoned);
}

} // namespace ns3::vdb
