// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-layout-tag.h"

#include "../table/vdb-description.h"

#include "ns3/abort.h"

namespace ns3::vdb
{

namespace
{

using ByteOrder = VdbWordFormat::ByteOrder;

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_layoutTagType = LayoutTag::GetTypeId();

/// Whether each bit of such words meets the table's probability for it, and the proof covers them.
bool
SuitsWords(const VdbTable& table, const VdbWordFormat& words)
{
    const VdbWordFormat& own = table.GetFormat();
    const VdbProblem& problem = table.GetProblem();
    const bool isForAnyWords =
        problem.guarantee == VdbGuarantee::WORST_CASE && problem.draws != VdbDraws::NESTED;
    return words.GetBytes() == own.GetBytes() && words.GetShift() == own.GetShift() &&
           (words.GetBytes() == 1 || words.GetByteOrder() == own.GetByteOrder()) &&
           (isForAnyWords ||
            (words.GetBits() == own.GetBits() && words.IsSigned() == own.IsSigned()));
}

/// How a payload differs from what a table takes it for; empty if it does not.
std::string
FindDifference(const LayoutTag& tag, const VdbTable& table, const Placement& placement)
{
    if (tag.head.bytes == 0)
    {
        return "coded payloads, in which a table cannot find words";
    }
    const bool isOneField = placement.sampleBytes != 0;
    uint32_t bytes = 0;
    for (const TaggedField& field : tag.items)
    {
        if (!isOneField || field.offset == placement.fieldOffset)
        {
            if (!SuitsWords(table, GetFormat(field)))
            {
                return DescribeFormat(GetFormat(field)) + "; give both the same VdbWordFormat";
            }
            bytes += field.count * placement.wordBytes;
        }
    }
    const bool isAlike = isOneField ? tag.head.bytes == placement.sampleBytes &&
                                          bytes == placement.fieldWords * placement.wordBytes
                                    : bytes == tag.head.bytes;
    return isAlike ? "" : "samples of another layout; give theirs to VdbHelper::SetLayout()";
}

} // namespace

VdbWordFormat
GetFormat(const TaggedField& field)
{
    return {field.bits,
            field.isSigned != 0,
            field.isLittleEndian != 0 ? ByteOrder::LITTLE : ByteOrder::BIG,
            field.shift};
}

LayoutTag
MakeLayoutTag(const VdbSampleLayout& layout)
{
    LayoutTag tag;
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            tag.items.push_back({tag.head.bytes,
                                 field.count,
                                 static_cast<uint8_t>(field.format.GetBits()),
                                 field.format.IsSigned(),
                                 field.format.GetByteOrder() == ByteOrder::LITTLE,
                                 static_cast<uint8_t>(field.format.GetShift())});
        }
        tag.head.bytes += field.GetBytes();
    }
    return tag;
}

bool
RequireWordsOf(const VdbTable& table, const Placement& placement, const Packet& packet)
{
    bool isTagged = false;
    LayoutTag tag;
    tag.ForEachIn(packet, [&] {
        const std::string sent = FindDifference(tag, table, placement);
        NS_ABORT_MSG_UNLESS(sent.empty(),
                            "A link's table is for " << DescribeFormat(table.GetFormat())
                                                     << ", but a source sends " << sent);
        isTagged = true;
    });
    return isTagged;
}

} // namespace ns3::vdb
