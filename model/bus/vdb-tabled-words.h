// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLED_WORDS_H
#define VDB_TABLED_WORDS_H

#include "../circuit/vdb-word-driver.h"

#include "ns3/simple-ref-count.h"
#include "ns3/vdb-error-model.h"

#include <memory>
#include <vector>

namespace ns3::vdb
{

/// Where a target's answer to one read goes: a bus times it, meters it and records it. Bytes come
/// in order, and are numbered from the answer's first.
class Wire
{
  public:
    explicit Wire(std::shared_ptr<const Termination> hardware)
        : termination(std::move(hardware))
    {
    }

    /// Sends bytes that no table touches.
    virtual void SendPlain(uint32_t first, uint32_t end) = 0;

    /// Sends whole words. `drawn` and `arrived` begin at byte `first`. The words that arrived are
    /// in the answer too, unless the receiver has restored them there.
    virtual void SendWords(const WordDriver& driver,
                           uint32_t wordBytes,
                           uint32_t first,
                           uint32_t end,
                           const uint8_t* drawn,
                           const uint8_t* arrived) = 0;

    /// The hardware that applies tables. It is another object whenever the link has changed.
    const std::shared_ptr<const Termination> termination;
    uint64_t lateEdges{0};  ///< Rises that crossed the threshold after they were read
    bool isHostBusy{false}; ///< It drew, or moved a switch, for a read

  protected:
    ~Wire() = default;
};

/// Sends a target's words under one error model: the only path from a bus into a table.
class TabledWords : public SimpleRefCount<TabledWords>
{
  public:
    /// The model may be null.
    explicit TabledWords(Ptr<VdbErrorModel> model);

    const Ptr<VdbErrorModel>& GetModel() const
    {
        return m_model;
    }

    /// The model's table, or null.
    const VdbTable* GetTable() const
    {
        return m_model ? m_model->GetTable().get() : nullptr;
    }

    bool IsActive() const
    {
        return m_model && m_model->IsActive();
    }

    /// Applies errors to the whole words from byte `first` of an answer up to `end`, and sends
    /// them. Under a nested table the answer gets the restored words. The model must be active.
    void Send(uint8_t* answer, uint32_t first, uint32_t end, Wire& wire);

  private:
    Ptr<VdbErrorModel> m_model;
    std::vector<uint8_t> m_drawn;
    std::vector<uint8_t> m_arrived; ///< Under a nested table

    // The driver is made for one table on one link, and again when either changes.
    std::shared_ptr<const VdbTable> m_table;
    std::shared_ptr<const Termination> m_termination;
    std::unique_ptr<WordDriver> m_driver;
};

/// Bytes of an answer that are whole words under one model.
struct WordSpan
{
    uint32_t first;
    uint32_t end;
    Ptr<TabledWords> words; ///< Counted, as a trace may replace the model while it is in use
};

} // namespace ns3::vdb

#endif // VDB_TABLED_WORDS_H
