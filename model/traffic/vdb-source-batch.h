// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_BATCH_H
#define VDB_SOURCE_BATCH_H

#include "vdb-ledger.h"

namespace ns3
{

struct VdbSourceApplication::Batch
{
    const vdb::Coding* coding{nullptr};  ///< Null for plain words
    std::optional<vdb::Encoder> encoder; ///< It lasts, as it keeps the last payload's scale
    std::vector<uint8_t> words;
    uint64_t samples{0};
    uint64_t mostSamples{0};
    uint32_t hops{0};     ///< The most links with a table that one of them has crossed
    uint32_t lastHops{0}; ///< Those of the samples that are being relayed
    EventId timeout;

    uint32_t frameBytes{0};
    bool isStream{false};
    bool isOnThisRank{true};

    uint32_t peers{0};   ///< The nodes that begin when this one does; 0 until they are counted
    uint32_t place{0};   ///< Among those
    double share{1};     ///< Of the limits, for the next packet
    Time lag;            ///< From when a packet is full until it goes
    Time mostLag;        ///< Among the peers
    uint32_t crowd{0};   ///< The sources on radios, whenever they begin
    uint32_t slot{0};    ///< Among those
    uint32_t burst{1};   ///< Samples that come at one poll
    double intervalS{0}; ///< Between polls
    Time heldUntil{Seconds(-1)}; ///< No packet goes before this
};

namespace vdb
{

/// An attribute of a poller, or 0 if there is no such thing.
template <typename Value>
auto
GetOrZero(const Ptr<Object>& poller, const std::string& name)
{
    Value value;
    return poller && poller->GetAttributeFailSafe(name, value) ? value.Get()
                                                               : decltype(value.Get())();
}

} // namespace vdb

} // namespace ns3

#endif // VDB_SOURCE_BATCH_H
