// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-target.h"

#include "../base/vdb-text.h"

#include <algorithm>

namespace ns3::vdb
{

Target::Target()
{
    SetReadModel(nullptr);
}

void
Target::AddReadCallback(I2cNetDevice::ReadCallback callback)
{
    m_readCallbacks.push_back(callback);
}

void
Target::SetWriteCallback(I2cNetDevice::WriteCallback callback)
{
    m_writeCallback = callback;
}

void
Target::SetBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model)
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
    auto block = std::make_shared<RegisterBlock>(firstRegister, size, model);
    const auto next = std::find_if(m_blocks.begin(), m_blocks.end(), [&](const auto& other) {
        return other->GetEnd() > firstRegister;
    });
    if (next == m_blocks.end() || (*next)->GetFirst() >= block->GetEnd())
    {
        m_blocks.insert(next, std::move(block));
    }
    else if ((*next)->GetFirst() == firstRegister && (*next)->GetEnd() == block->GetEnd())
    {
        *next = std::move(block);
    }
    else
    {
        Fail("the block at register ",
             firstRegister,
             " overlaps the block at ",
             (*next)->GetFirst());
    }
}

void
Target::SetReadModel(Ptr<VdbErrorModel> model)
{
    m_wholeRead = std::make_shared<RegisterBlock>(0, UINT32_MAX, model);
}

Ptr<VdbErrorModel>
Target::GetReadModel() const
{
    return m_wholeRead->GetModel();
}

std::vector<Ptr<VdbErrorModel>>
Target::GetModels() const
{
    std::vector<Ptr<VdbErrorModel>> models;
    for (const auto& block : m_blocks)
    {
        if (block->GetModel())
        {
            models.push_back(block->GetModel());
        }
    }
    if (m_blocks.empty() && GetReadModel())
    {
        models.push_back(GetReadModel());
    }
    return models;
}

void
Target::RequireWords(const VdbWordFormat& format, uint32_t firstRegister, uint32_t size) const
{
    if (m_blocks.empty())
    {
        m_wholeRead->RequireWords(format, 0, size);
    }
    for (const auto& block : m_blocks)
    {
        block->RequireWords(format, firstRegister, size);
    }
}

bool
Target::Accept(const I2cMessage& write, int64_t stretchNs, const Wire& wire)
{
    const size_t size = write.data.size();
    const size_t accepted =
        m_writeCallback.IsNull() ? size : std::min<size_t>(size, m_writeCallback(write.data));
    for (size_t i = 0; i < std::min(size, accepted + 1); ++i)
    {
        wire.Send(write.data[i], i < accepted, stretchNs);
    }
    if (accepted > 0)
    {
        m_register = write.data[0] + (accepted - 1);
    }
    return accepted == size;
}

void
Target::Fetch(I2cMessage& read) const
{
    read.sent.assign(read.data.size(), 0xFF); // Nobody pulls SDA low.
    for (const auto& callback : m_readCallbacks)
    {
        callback(m_register, read.sent.data(), read.sent.size());
    }
    read.data = read.sent;
}

void
Target::Answer(I2cMessage& read, const Stretches& stretches, const Wire& wire)
{
    uint32_t next =
        m_blocks.empty() ? std::shared_ptr(m_wholeRead)->Send(read, 0, 0, stretches, wire) : 0;
    for (size_t i = 0; i < m_blocks.size(); ++i) // NOLINT(modernize-loop-convert): it may grow
    {
        next = std::shared_ptr(m_blocks[i])->Send(read, m_register, next, stretches, wire);
    }
    SendPlain(read, next, read.data.size(), stretches, wire);
    m_register += read.data.size();
}

} // namespace ns3::vdb
