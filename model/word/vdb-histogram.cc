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
        if (m_counts.use_count() != 1)
        {
            m_counts = std::make_shared<std::map<int64_t, uint64_t>>(GetCounts());
        }
        (*m_counts)[value] += count;
        m_total += count;
    }
}

void
VdbHistogram::Add(const VdbHistogram& other)
{
    if (other.m_isUniform)
    {
        vdb::Fail("the uniform histogram has no counts to add to another");
    }
    VdbHistogram sum = *this;
    for (const auto& [value, count] : other.GetCounts())
    {
        sum.Add(value, count);
    }
    *this = std::move(sum);
}

bool
VdbHistogram::IsUniform() const
{
    return m_isUniform;
}

const std::map<int64_t, uint64_t>&
VdbHistogram::GetCounts() const
{
    static const std::map<int64_t, uint64_t> none;
    return m_counts ? *m_counts : none;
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
    if (!m_counts)
    {
        vdb::Fail("the source has no values");
    }
    const int64_t least = m_counts->begin()->first;
    const int64_t most = m_counts->rbegin()->first;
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

bool
VdbHistogram::operator==(const VdbHistogram& other) const
{
    return m_isUniform == other.m_isUniform &&
           (m_counts == other.m_counts || GetCounts() == other.GetCounts());
}

} // namespace ns3
