// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-register-map.h"

#include "../base/vdb-text.h"
#include "../table/vdb-description.h"
#include "../vdb-model-access.h"

#include <algorithm>

namespace ns3::vdb
{

void
PlainRegisters::SetBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model)
{
    constexpr uint32_t REGISTERS = 256;
    if (size == 0 || size > REGISTERS - firstRegister)
    {
        Fail("a block of ",
             size,
             " registers from ",
             firstRegister,
             " is empty, or ends past register ",
             REGISTERS - 1);
    }
    const Block block{firstRegister, firstRegister + size, Create<TabledWords>(model)};
    const auto next = std::find_if(m_blocks.begin(), m_blocks.end(), [&](const Block& other) {
        return other.end > block.first;
    });
    if (next == m_blocks.end() || next->first >= block.end)
    {
        m_blocks.insert(next, block);
    }
    else if (next->first == block.first && next->end == block.end)
    {
        *next = block;
    }
    else
    {
        Fail("the block at register ", firstRegister, " overlaps the block at ", next->first);
    }
    m_words.clear();
    for (const Block& each : m_blocks)
    {
        m_words.push_back(each.words);
    }
}

void
PlainRegisters::AddSample(const VdbWordFormat& format, uint32_t firstRegister, uint32_t size)
{
    m_samples.push_back({firstRegister, firstRegister + size, format});
}

bool
PlainRegisters::IsEmpty() const
{
    return m_blocks.empty() && m_samples.empty();
}

void
PlainRegisters::FindWords(const RegisterPointer& pointer,
                          uint32_t size,
                          const Ptr<TabledWords>& fallback,
                          std::vector<WordSpan>& spans)
{
    const int64_t first = pointer.number;
    if (m_blocks.empty())
    {
        AddSpan({first, first + size, fallback}, first, first + size, spans);
    }
    for (const Block& block : m_blocks)
    {
        AddSpan(block, first, first + size, spans);
    }
}

void
PlainRegisters::AddSpan(const Block& block,
                        int64_t first,
                        int64_t end,
                        std::vector<WordSpan>& spans) const
{
    if (!block.words->IsActive())
    {
        return;
    }
    // Words lie at whole multiples from the block's header; one that the read cuts goes clean.
    const Placement placement = ModelAccess::GetPlacement(*block.words->GetModel());
    const VdbWordFormat& format = block.words->GetTable()->GetFormat();
    const int32_t wordBytes = format.GetBytes();
    const int64_t origin = block.first + placement.headerBytes;
    int64_t limit = std::min(end, block.end - placement.trailerBytes);
    if (placement.maxWords != 0)
    {
        limit = std::min(limit, origin + int64_t{placement.maxWords} * wordBytes);
    }
    const int64_t begin =
        first <= origin ? origin : first + (wordBytes - (first - origin) % wordBytes) % wordBytes;
    if (begin + wordBytes > limit)
    {
        return;
    }
    limit -= static_cast<uint32_t>(limit - begin) % wordBytes;
    spans.push_back(
        {static_cast<uint32_t>(begin - first), static_cast<uint32_t>(limit - first), block.words});

    for (const Sample& sample : m_samples)
    {
        if (sample.first < limit && sample.end > begin &&
            (!(sample.format == format) ||
             (sample.first != begin && (sample.first - begin) % wordBytes != 0)))
        {
            Fail("a table would act on words from register ",
                 begin,
                 " on, which are not the words of the sensor at register ",
                 sample.first,
                 "; check its word format, its block and HeaderBytes");
        }
    }
}

void
PlainRegisters::Check(const TabledWords& fallback) const
{
    for (const Sample& sample : m_samples)
    {
        if (m_blocks.empty())
        {
            RequireFormat(fallback.GetTable(), sample.format, "the sensor");
        }
        for (const Block& block : m_blocks)
        {
            if (block.words->GetTable() == nullptr || sample.first >= block.end ||
                sample.end <= block.first)
            {
                continue;
            }
            RequireFormat(block.words->GetTable(), sample.format, "the sensor");
            const int64_t origin =
                block.first + ModelAccess::GetPlacement(*block.words->GetModel()).headerBytes;
            if ((sample.first - origin) % sample.format.GetBytes() != 0)
            {
                Fail("the sensor's words begin at register ",
                     sample.first,
                     ", but the block at ",
                     block.first,
                     " would cut them in two");
            }
        }
    }
}

bool
PlainRegisters::HasFallback() const
{
    return m_blocks.empty();
}

} // namespace ns3::vdb
