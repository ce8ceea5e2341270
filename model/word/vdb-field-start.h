// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FIELD_START_H
#define VDB_FIELD_START_H

#include "ns3/vdb-sample-layout.h"

#include <algorithm>

namespace ns3::vdb
{

/// The fields of words, without the bytes and CRCs between them.
inline std::vector<VdbField>
ListWordFields(const VdbSampleLayout& layout)
{
    std::vector<VdbField> fields = layout.GetFields();
    const auto isOther = [](const VdbField& field) { return field.kind != VdbField::Kind::WORDS; };
    fields.erase(std::remove_if(fields.begin(), fields.end(), isOther), fields.end());
    return fields;
}

/// How much of a sample lies before a field.
struct FieldStart
{
    uint32_t bytes{0}; ///< Of all fields
    uint32_t words{0}; ///< Of the fields of words
};

/// Where the field of words with this name starts. Throws if there is none.
inline FieldStart
FindFieldStart(const VdbSampleLayout& layout, const std::string& name)
{
    FieldStart start;
    const VdbField* wanted = &layout.GetField(name);
    for (const VdbField* field = layout.GetFields().data(); field != wanted; ++field)
    {
        start.bytes += field->GetBytes();
        start.words += field->kind == VdbField::Kind::WORDS ? field->count : 0;
    }
    return start;
}

} // namespace ns3::vdb

#endif // VDB_FIELD_START_H
