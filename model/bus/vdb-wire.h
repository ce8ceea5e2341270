// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WIRE_H
#define VDB_WIRE_H

#include "../circuit/vdb-word-driver.h"

#include <memory>

namespace ns3::vdb
{

/// Where a target's answer to one read goes: a bus times it, meters it and records it. Bytes come
/// in order, and are numbered from the answer's first.
class Wire
{
  public:
    /// The hardware that applies tables. It is another object whenever the link has changed.
    virtual const std::shared_ptr<const Termination>& GetTermination() const = 0;

    /// Sends bytes that no table touches.
    virtual void SendPlain(uint32_t first, uint32_t end) = 0;

    /// Sends whole words, whose errors are in the received bytes already. `drawn[0]` has the bits
    /// drawn for byte `first`.
    virtual void SendWords(const WordDriver& driver,
                           uint32_t wordBytes,
                           uint32_t first,
                           uint32_t end,
                           const uint8_t* drawn) = 0;

    /// Counts rises that crossed the threshold after they were read.
    virtual void AddLateEdges(uint64_t /* count */)
    {
    }

  protected:
    ~Wire() = default;
};

} // namespace ns3::vdb

#endif // VDB_WIRE_H
