// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-histogram.h"

#include "../base/vdb-text.h"

namespace ns3
{

VdbHistogram
VdbHistogram::Uniform()
{
    VdbHistogram histogram;
    histogram.m_isUniform = true;
    return histogram;
}

void
VdbHistogram::Add(int64_t value, uint64_t count)
{
    if (m_isUniform)
    {
        vdb::Fail("values cannot be added to the uniform histogram");
    }
    if (count > (uint64_t{1} << 53) - m_total)
    {
        vdb::Fail("the counts of a histogram must add up to at most 2^53");
    }
    if (count > 0)
    {
        m_counts[value] += count;
        m_total += count;
    }
}

bool
VdbHistogram::IsUniform() const
{
    return m_isUniform;
}

const std::map<int64_t, uint64_t>&
VdbHistogram::GetCounts() const
{
    return m_counts;
}

uint64_t
VdbHistogram::GetTotal() const
{
    return m_total;
}

void
VdbHistogram::Validate(const VdbWordFormat& format) const
{
    if (m_isUniform)
    {
        return;
    }
    if (m_counts.empty())
    {
        vdb::Fail("the source has no values");
    }
    const int64_t least = m_counts.begin()->first;
    const int64_t most = m_counts.rbegin()->first;
    if (least < format.GetMin() || most > format.GetMax())
    {
        vdb::Fail("the source's values, ",
                  least,
                  " to ",
                  most,
                  ", do not fit a ",
                  format.ToString(),
                  " word");
    }
}

} // namespace ns3
