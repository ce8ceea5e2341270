// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-tabled-words.h"

#include "../table/vdb-sampler.h"
#include "../vdb-model-access.h"

namespace ns3::vdb
{

namespace
{

/// The data line, as the error model sees it.
class DataLine : public Medium
{
  public:
    DataLine(Wire& wire, const WordDriver& driver, uint32_t wordBytes)
        : m_wire(wire),
          m_driver(driver),
          m_wordBytes(wordBytes)
    {
    }

    std::optional<VdbPolarity> GetPolarity() const override
    {
        return m_wire.termination->GetPolarity();
    }

    bool Draw(const uint8_t* words, uint8_t* drawn, uint32_t size, Engine& engine) override
    {
        if (!m_wire.termination->IsAnalogue())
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
    Wire& m_wire;
    const WordDriver& m_driver;
    uint32_t m_wordBytes;
};

} // namespace

TabledWords::TabledWords(Ptr<VdbErrorModel> model)
    : m_model(model)
{
}

void
TabledWords::Send(uint8_t* answer, uint32_t first, uint32_t end, Wire& wire)
{
    if (m_table.get() != GetTable() || m_termination != wire.termination)
    {
        m_driver = std::make_unique<WordDriver>(*wire.termination, *GetTable());
        m_table = m_model->GetTable();
        m_termination = wire.termination;
    }
    const uint32_t wordBytes = m_table->GetFormat().GetBytes();
    DataLine line(wire, *m_driver, wordBytes);
    m_drawn.resize(end - first);
    uint8_t* arrived = nullptr;
    if (m_table->GetProblem().draws == VdbDraws::NESTED)
    {
        m_arrived.resize(end - first);
        arrived = m_arrived.data();
    }
    ModelAccess::CorruptWords(*m_model,
                              answer + first,
                              end - first,
                              m_drawn.data(),
                              &line,
                              arrived);
    wire.isHostBusy = wire.isHostBusy || m_driver->KeepsHostBusy();
    wire.SendWords(*m_driver,
                   wordBytes,
                   first,
                   end,
                   m_drawn.data(),
                   arrived != nullptr ? arrived : answer + first);
}

} // namespace ns3::vdb
