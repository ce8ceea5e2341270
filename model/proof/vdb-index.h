// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INDEX_H
#define VDB_INDEX_H

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::vdb
{

/// A map from keys to numbers, in one array. Diagrams are built several times faster with it than
/// with std::unordered_map, which allocates each entry.
class Index
{
  public:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// The number for a key, or NONE.
    uint32_t Find(uint64_t key) const
    {
        return m_slots[Locate(key)].number;
    }

    /// The number for a key, which becomes `number` if the key is new.
    uint32_t Add(uint64_t key, size_t number)
    {
        Slot& slot = m_slots[Locate(key)];
        if (slot.number != NONE)
        {
            return slot.number;
        }
        slot = {key, static_cast<uint32_t>(number)};
        if (2 * ++m_size > m_slots.size())
        {
            Grow();
        }
        return static_cast<uint32_t>(number);
    }

  private:
    struct Slot
    {
        uint64_t key{0};
        uint32_t number{NONE};
    };

    size_t Locate(uint64_t key) const
    {
        const size_t mask = m_slots.size() - 1;
        // The multiplier is 2^64 divided by the golden ratio.
        size_t at = (((key ^ (key >> 32)) * 0x9e3779b97f4a7c15) >> 32) & mask;
        while (m_slots[at].number != NONE && m_slots[at].key != key)
        {
            at = (at + 1) & mask;
        }
        return at;
    }

    void Grow()
    {
        for (const Slot& slot : std::exchange(m_slots, std::vector<Slot>(2 * m_slots.size())))
        {
            if (slot.number != NONE)
            {
                m_slots[Locate(slot.key)] = slot;
            }
        }
    }

    std::vector<Slot> m_slots{std::vector<Slot>(64)};
    size_t m_size{0};
};

} // namespace ns3::vdb

#endif // VDB_INDEX_H
