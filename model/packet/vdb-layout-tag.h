// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LAYOUT_TAG_H
#define VDB_LAYOUT_TAG_H

#include "vdb-plain-tag.h"
#include "vdb-word-finder.h"

#include "ns3/vdb-sample-layout.h"
#include "ns3/vdb-table.h"

namespace ns3::vdb
{

struct TaggedSample
{
    static constexpr const char* NAME = "ns3::VdbLayoutTag";

    uint32_t bytes; ///< 0 if the payload is coded
};

struct TaggedField
{
    uint32_t offset;
    uint32_t count;
    uint8_t bits;
    uint8_t isSigned;
    uint8_t isLittleEndian;
    uint8_t shift;
};

/// Says what words a source's payload has, so that no table takes them for others.
using LayoutTag = PlainTag<TaggedSample, TaggedField>;

VdbWordFormat GetFormat(const TaggedField& field);

LayoutTag MakeLayoutTag(const VdbSampleLayout& layout);

/// Aborts if a packet's tags show other words than a table that is so placed is for.
/// @return whether it has such a tag
bool RequireWordsOf(const VdbTable& table, const Placement& placement, const Packet& packet);

} // namespace ns3::vdb

#endif // VDB_LAYOUT_TAG_H
