// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-packed-payload.h"

#include "../base/vdb-text.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace ns3::vdb
{

namespace
{

constexpr uint32_t CHECK_BYTES = 2;
constexpr uint32_t NUMBER_BYTES = 3;

/// SplitMix64's output function, by Steele, Lea and Flood.
uint64_t
Mix(uint64_t state)
{
    state = (state + 1) * 0x9E3779B97F4A7C15;
    state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9;
    state = (state ^ state >> 27) * 0x94D049BB133111EB;
    return state ^ state >> 31;
}

uint16_t
ComputePayloadCrc(const uint8_t* payload, size_t size)
{
    boost::crc_ccitt_type crc;
    crc.process_block(payload + CHECK_BYTES, payload + size);
    return crc.checksum();
}

VdbTable
MakeExactTable(const VdbWordFormat& format)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = VdbDraws::NESTED;
    return {problem, std::vector<double>(format.GetBits())};
}

/// The values in the bits before `endBit`; none unless whole samples end just there.
std::vector<int64_t>
ReadSamples(const PayloadCode& code, uint32_t number, const uint8_t* bytes, uint64_t endBit)
{
    std::vector<uint8_t> padded(bytes, bytes + endBit / 8 + 1);
    padded.resize(padded.size() + sizeof(uint64_t));
    std::vector<int64_t> values;
    values.reserve(endBit / 8);
    uint64_t atBit = 0;
    for (; atBit < endBit; number = (number + 1) % SAMPLE_NUMBERS)
    {
        const uint64_t firstBit = atBit;
        code.ForEachWord(number, [&](const NestedRule& rule, uint32_t cut) {
            const uint32_t bits = rule.GetFormat().GetBits() - cut;
            const uint64_t ahead =
                boost::endian::load_big_u64(&padded[std::min(atBit, endBit) / 8]);
            const uint64_t kept = ahead << atBit % 8 >> 32 >> (32 - bits);
            atBit += bits;
            values.push_back(rule.GetFormat().ToValue(rule.Restore(kept << cut, cut)));
        });
        atBit = std::max(atBit, firstBit + 1);
    }
    values.resize(atBit == endBit ? values.size() : 0);
    return values;
}

} // namespace

uint64_t
GetWordNumber(uint32_t sampleNumber, uint32_t word)
{
    return Mix(uint64_t{word} * SAMPLE_NUMBERS + sampleNumber);
}

PayloadCode::PayloadCode(const VdbSampleLayout& layout, const VdbFieldTables& tables)
    : m_words(layout.GetWords())
{
    for (const auto& [name, table] : tables)
    {
        const VdbWordFormat& format = layout.GetField(name).format;
        if (table.GetProblem().draws != VdbDraws::NESTED)
        {
            Fail("bits can be left out only under a table of nested draws");
        }
        if (table.GetFormat().GetBits() != format.GetBits() ||
            table.GetFormat().IsSigned() != format.IsSigned())
        {
            Fail("the field ",
                 Quote(name),
                 " has ",
                 format.ToString(),
                 " words, but its table is for ",
                 table.GetFormat().ToString());
        }
    }
    for (const VdbField& field : layout.GetFields())
    {
        if (field.kind == VdbField::Kind::WORDS)
        {
            const VdbTable* table = VdbFindTable(tables, field.name);
            m_fields.push_back({field.count,
                                NestedCuts(table ? *table : MakeExactTable(field.format)),
                                {field.format, VdbPolarity::ONE_TO_ZERO}});
            Field& added = m_fields.back();
            for (uint64_t lead = 0; lead < added.leastCuts.size(); ++lead)
            {
                added.leastCuts[lead] = added.cuts.GetCut(lead << 56 | UINT64_MAX >> 8);
            }
            const std::vector<uint64_t>& numbers = added.cuts.GetLastNumbers();
            m_description.insert(
                m_description.end(),
                {field.count, field.format.GetBits(), field.format.IsSigned(), numbers.size()});
            m_description.insert(m_description.end(), numbers.begin(), numbers.end());
        }
    }
    uint64_t hash = 0;
    for (const uint64_t item : m_description)
    {
        hash = Mix(hash ^ item);
    }
    m_mark = hash & UINT16_MAX;
}

uint32_t
PayloadCode::CountBits(uint32_t sampleNumber) const
{
    uint32_t bits = 0;
    ForEachWord(sampleNumber, [&](const NestedRule& rule, uint32_t cut) {
        bits += rule.GetFormat().GetBits() - cut;
    });
    return std::max(bits, 1U);
}

uint32_t
PayloadCode::GetWords() const
{
    return m_words;
}

uint16_t
PayloadCode::GetMark() const
{
    return m_mark;
}

bool
PayloadCode::operator==(const PayloadCode& other) const
{
    return m_description == other.m_description;
}

Packer::Packer(std::shared_ptr<const PayloadCode> code, uint32_t firstNumber)
    : m_code(std::move(code)),
      m_next(firstNumber),
      m_bytes(CHECK_BYTES)
{
    m_bytes.reserve(128); // Enough for a radio's frame
    Write(firstNumber, 8 * NUMBER_BYTES);
}

bool
Packer::IsNext(const PayloadCode* code, uint32_t number) const
{
    return code == m_code.get() && number == m_next;
}

void
Packer::Add(const int64_t* values)
{
    bool isEmpty = true;
    m_code->ForEachWord(m_next, [&](const NestedRule& rule, uint32_t cut) {
        const VdbWordFormat& format = rule.GetFormat();
        Write(uint64_t{format.ToWord(*values++)} >> cut, format.GetBits() - cut);
        isEmpty = isEmpty && cut == format.GetBits();
    });
    Write(0, isEmpty ? 1 : 0);
    m_next = (m_next + 1) % SAMPLE_NUMBERS;
}

size_t
Packer::GetBytesWithNext() const
{
    return m_bytes.size() + (m_spareBits + m_code->CountBits(m_next)) / 8 + 1;
}

std::vector<uint8_t>
Packer::Finish()
{
    Write(1, 1);
    const size_t size = m_bytes.size() + (m_spareBits + 7) / 8;
    Write(0, 32 - m_spareBits);
    m_bytes.resize(size);
    const uint16_t check = ComputePayloadCrc(m_bytes.data(), m_bytes.size()) ^ m_code->GetMark();
    boost::endian::store_big_u16(m_bytes.data(), check);
    return std::move(m_bytes);
}

void
Packer::Write(uint32_t value, uint32_t bits)
{
    m_spare = m_spare << bits | value;
    m_spareBits += bits;
    if (m_spareBits >= 32)
    {
        m_spareBits -= 32;
        m_bytes.resize(m_bytes.size() + 4);
        boost::endian::store_big_u32(&m_bytes[m_bytes.size() - 4], m_spare >> m_spareBits);
    }
}

void
Unpacker::AddCode(const std::shared_ptr<const PayloadCode>& code)
{
    const auto [first, end] = m_codes.equal_range(code->GetMark());
    if (std::none_of(first, end, [&](const auto& known) { return *known.second == *code; }))
    {
        m_codes.emplace(code->GetMark(), code);
    }
}

std::optional<Unpacker::Samples>
Unpacker::Unpack(const uint8_t* bytes, size_t size) const
{
    constexpr size_t HEADER_BYTES = CHECK_BYTES + NUMBER_BYTES;
    while (size > HEADER_BYTES && bytes[size - 1] == 0) // A link's padding
    {
        --size;
    }
    if (size <= HEADER_BYTES)
    {
        return std::nullopt;
    }
    const uint32_t number = boost::endian::load_big_u24(bytes + CHECK_BYTES);
    const uint64_t endBit = 8 * (size - HEADER_BYTES) - 1 - __builtin_ctz(bytes[size - 1]);
    const uint16_t mark = boost::endian::load_big_u16(bytes) ^ ComputePayloadCrc(bytes, size);
    std::optional<Samples> found;
    for (auto [code, end] = m_codes.equal_range(mark); code != end; ++code)
    {
        auto values = ReadSamples(*code->second, number, bytes + HEADER_BYTES, endBit);
        if (!values.empty())
        {
            if (found) // Two codes have one mark.
            {
                return std::nullopt;
            }
            found = {code->second, number, std::move(values)};
        }
    }
    return found;
}

} // namespace ns3::vdb
