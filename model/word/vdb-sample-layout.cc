// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sample-layout.h"

#include "../base/vdb-text.h"

#include <boost/crc.hpp>

#include <algorithm>
#include <set>

namespace ns3
{

namespace
{

using Kind = VdbField::Kind;

uint8_t
ComputeCrc(const VdbField& field, const uint8_t* first, const uint8_t* end)
{
    boost::crc_basic<8> crc(field.polynomial, field.value);
    crc.process_block(first, end);
    return crc.checksum();
}

} // namespace

VdbField
VdbField::Words(std::string name, const VdbWordFormat& format, uint32_t count)
{
    return {Kind::WORDS, std::move(name), count, format};
}

VdbField
VdbField::Bytes(std::string name, uint8_t value, uint32_t count)
{
    return {Kind::BYTES, std::move(name), count, {}, value};
}

VdbField
VdbField::Crc(uint8_t polynomial, uint8_t initial)
{
    return {Kind::CRC, "crc", 1, {}, initial, polynomial};
}

uint32_t
VdbField::GetBytes() const
{
    return kind == Kind::WORDS ? count * format.GetBytes() : count;
}

VdbSampleLayout::VdbSampleLayout()
    : VdbSampleLayout({VdbField::Words("value", {})})
{
}

VdbSampleLayout::VdbSampleLayout(std::vector<VdbField> fields)
    : m_fields(std::move(fields))
{
    std::set<std::string> names;
    uint32_t coveredFrom = 0;
    for (const VdbField& field : m_fields)
    {
        if (field.count == 0)
        {
            vdb::Fail("the field ", vdb::Quote(field.name), " is empty");
        }
        if (field.count > MAX_BYTES || field.GetBytes() > MAX_BYTES - m_bytes)
        {
            vdb::Fail("a sample has at most ", MAX_BYTES, " bytes");
        }
        if (field.kind == Kind::WORDS && (field.name.empty() || !names.insert(field.name).second))
        {
            vdb::Fail("each field of words needs a name of its own, unlike ",
                      vdb::Quote(field.name));
        }
        if (field.kind == Kind::CRC && (field.count != 1 || coveredFrom == m_bytes))
        {
            vdb::Fail("a CRC is one byte, and follows the bytes that it covers");
        }
        m_bytes += field.GetBytes();
        m_words += field.kind == Kind::WORDS ? field.count : 0;
        coveredFrom = field.kind == Kind::CRC ? m_bytes : coveredFrom;
    }
    if (m_words == 0)
    {
        vdb::Fail("a sample needs a field of words");
    }
}

const std::vector<VdbField>&
VdbSampleLayout::GetFields() const
{
    return m_fields;
}

const VdbField&
VdbSampleLayout::GetField(const std::string& name) const
{
    std::vector<std::string> names;
    for (const VdbField& field : m_fields)
    {
        if (field.kind == Kind::WORDS)
        {
            if (field.name == name)
            {
                return field;
            }
            names.push_back(field.name);
        }
    }
    vdb::Fail("there is no field ", vdb::Quote(name), "; a sample has ", vdb::Join(names, ", "));
}

uint32_t
VdbSampleLayout::GetBytes() const
{
    return m_bytes;
}

uint32_t
VdbSampleLayout::GetWords() const
{
    return m_words;
}

const VdbWordFormat&
VdbSampleLayout::GetFormat(uint32_t word) const
{
    uint32_t end = 0;
    for (const VdbField& field : m_fields)
    {
        end += field.kind == Kind::WORDS ? field.count : 0;
        if (word < end)
        {
            return field.format;
        }
    }
    vdb::Fail("a sample of ", m_words, " words has no word number ", word);
}

bool
VdbSampleLayout::HasCrc() const
{
    return std::any_of(m_fields.begin(), m_fields.end(), [](const VdbField& field) {
        return field.kind == Kind::CRC;
    });
}

void
VdbSampleLayout::Write(const int64_t* values, uint8_t* bytes) const
{
    const uint8_t* covered = bytes;
    for (const VdbField& field : m_fields)
    {
        switch (field.kind)
        {
        case Kind::WORDS:
            for (uint32_t word = 0; word < field.count; ++word)
            {
                field.format.Write(*values++, bytes + word * field.format.GetBytes());
            }
            break;
        case Kind::BYTES:
            std::fill_n(bytes, field.count, field.value);
            break;
        case Kind::CRC:
            *bytes = ComputeCrc(field, covered, bytes);
            covered = bytes + 1;
            break;
        }
        bytes += field.GetBytes();
    }
}

void
VdbSampleLayout::Read(const uint8_t* bytes, int64_t* values) const
{
    for (const VdbField& field : m_fields)
    {
        for (uint32_t word = 0; field.kind == Kind::WORDS && word < field.count; ++word)
        {
            *values++ = field.format.Read(bytes + word * field.format.GetBytes());
        }
        bytes += field.GetBytes();
    }
}

bool
VdbSampleLayout::IsCrcValid(const uint8_t* bytes) const
{
    const uint8_t* covered = bytes;
    for (const VdbField& field : m_fields)
    {
        if (field.kind == Kind::CRC)
        {
            if (*bytes != ComputeCrc(field, covered, bytes))
            {
                return false;
            }
            covered = bytes + 1;
        }
        bytes += field.GetBytes();
    }
    return true;
}

} // namespace ns3
