// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-register-block.h"

#include "../base/vdb-text.h"
#include "../vdb-medium.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

class Sda : public Medium
{
  public:
    Sda(const Wire& wire, const WordDriver& driver, uint32_t wordBytes)
        : m_wire(wire),
          m_driver(driver),
          m_wordBytes(wordBytes)
    {
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return m_wire.meter->GetTermination().GetPolarity();
    }

    bool Draw(const uint8_t* words, uint8_t* drawn, uint32_t size, Engine& engine) override
    {
        if (!m_wire.meter->GetTermination().IsAnalogue())
        {
            return false;
        }
        for (uint32_t i = 0; i < size; ++i)
        {
            drawn[i] = m_driver.DrawMisreads(i % m_wordBytes, words[i], engine, m_wire.lateEdges);
        }
        return true;
    }

  private:
    const Wire& m_wire;
    const WordDriver& m_driver;
    uint32_t m_wordBytes;
};

} // namespace

RegisterBlock::RegisterBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model)
    : m_first(firstRegister),
      m_end(firstRegister + size),
      m_model(model)
{
}

uint32_t
RegisterBlock::GetFirst() const
{
    return m_first;
}

uint32_t
RegisterBlock::GetEnd() const
{
    return m_end;
}

Ptr<VdbErrorModel>
RegisterBlock::GetModel() const
{
    return m_model;
}

void
RegisterBlock::RequireWords(const VdbWordFormat& format,
                            uint32_t firstRegister,
                            uint32_t size) const
{
    if (!m_model || !m_model->GetTable() || firstRegister >= m_end ||
        firstRegister + size <= m_first)
    {
        return;
    }
    const VdbWordFormat& expected = m_model->GetTable()->GetFormat();
    if (!(expected == format))
    {
        Fail("the sensor sends ",
             format.ToString(),
             " words, but its table is for ",
             expected.ToString(),
             " words",
             format.ToString() == expected.ToString() ? " of another byte order or shift" : "");
    }
    if ((int64_t{firstRegister} - m_first) % format.GetBytes() != 0)
    {
        Fail("the sensor's words begin at register ",
             firstRegister,
             ", but the block at ",
             m_first,
             " would cut them in two");
    }
}

uint32_t
RegisterBlock::Send(I2cMessage& read,
                    uint32_t firstRegister,
                    uint32_t next,
                    const Stretches& stretches,
                    const Wire& wire)
{
    if (!m_model || !m_model->IsActive())
    {
        return next;
    }
    if (m_table != m_model->GetTable() || m_meter != wire.meter)
    {
        m_driver = std::make_unique<WordDriver>(wire.meter->GetTermination(), *m_model->GetTable());
        m_table = m_model->GetTable();
        m_meter = wire.meter;
    }

    // Words lie at whole multiples from the block's start; one that the read cuts goes clean.
    const uint32_t wordBytes = m_table->GetFormat().GetBytes();
    const uint32_t readSize = read.data.size();
    const uint32_t skipped = std::max(firstRegister, m_first) - m_first;
    const uint32_t begin = m_first + (skipped + wordBytes - 1) / wordBytes * wordBytes;
    const uint32_t limit = std::min(m_end, firstRegister + readSize);
    if (begin + wordBytes > limit || begin < firstRegister + next)
    {
        return next;
    }
    const uint32_t first = begin - firstRegister;
    const uint32_t size = (limit - begin) / wordBytes * wordBytes;

    SendPlain(read, next, first, stretches, wire);
    Corrupt(read.data.data() + first, size, wire);
    for (uint32_t i = 0, byte = 0; i < size; ++i, byte = byte + 1 == wordBytes ? 0 : byte + 1)
    {
        const bool isAcked = first + i + 1 < readSize;
        wire.Record(read.data[first + i], isAcked, stretches.Before(first + i));
        wire.meter->AddByte(m_driver->Send(byte, read.sent[first + i], m_drawn[i]), isAcked);
    }
    return first + size;
}

void
RegisterBlock::Corrupt(uint8_t* words, uint32_t size, const Wire& wire)
{
    Sda sda(wire, *m_driver, m_table->GetFormat().GetBytes());
    m_drawn.resize(size);
    m_model->CorruptWords(words, size, m_drawn.data(), &sda);
}

void
SendPlain(const I2cMessage& read,
          uint32_t first,
          uint32_t end,
          const Stretches& stretches,
          const Wire& wire)
{
    for (uint32_t i = first; i < end; ++i)
    {
        // The controller ends a read by refusing its last byte.
        wire.Send(read.data[i], i + 1 < read.data.size(), stretches.Before(i));
    }
}

} // namespace ns3::vdb
