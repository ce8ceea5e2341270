// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PACKED_PAYLOAD_H
#define VDB_PACKED_PAYLOAD_H

#include "../table/vdb-nested.h"

#include "ns3/vdb-field-tables.h"
#include "ns3/vdb-sample-layout.h"

#include <array>
#include <map>
#include <memory>
#include <vector>

/**
 * @file
 * Payloads that leave out the bits which nested tables cut. This needs nothing of ns-3.
 *
 * A payload is a check of 16 bits, its first sample's number in 24, the bits that are kept of each
 * word in turn, and a 1. Zeros may follow. The check is the CRC-16/CCITT-FALSE of the bytes from
 * the number to that 1, XOR the mark of the tables, so it also says which tables were used.
 */

namespace ns3::vdb
{

/// Samples are numbered in turn, modulo this.
constexpr uint32_t SAMPLE_NUMBERS = 1 << 24;

/// The uniform number that both ends derive for a word of a sample.
uint64_t GetWordNumber(uint32_t sampleNumber, uint32_t word);

/// What both ends agree on beforehand: the words of a sample, and their tables.
class PayloadCode
{
  public:
    /// Throws unless each table is nested, and has the width and sign of a field of the layout.
    PayloadCode(const VdbSampleLayout& layout, const VdbFieldTables& tables);

    /// Calls `visit(rule, cut)` for each word of the sample with this number.
    template <typename Visit>
    void ForEachWord(uint32_t sampleNumber, const Visit& visit) const
    {
        uint32_t word = 0;
        for (const Field& field : m_fields)
        {
            for (const uint32_t end = word + field.count; word < end; ++word)
            {
                visit(field.rule, field.GetCut(GetWordNumber(sampleNumber, word)));
            }
        }
    }

    /// The bits that a sample takes. If all are cut it takes one, so that samples can be counted.
    uint32_t CountBits(uint32_t sampleNumber) const;
    uint32_t GetWords() const;
    uint16_t GetMark() const;
    bool operator==(const PayloadCode& other) const;

  private:
    struct Field
    {
        uint32_t count;
        NestedCuts cuts;
        NestedRule rule;
        /// The least K for each first byte of a number. It is nearly always K itself.
        std::array<uint8_t, 256> leastCuts{};

        /// As NestedCuts::GetCut(), with hardly a branch that the processor cannot foresee.
        uint32_t GetCut(uint64_t number) const
        {
            const uint32_t least = leastCuts[number >> 56];
            const std::vector<uint64_t>& last = cuts.GetLastNumbers();
            return least < last.size() && number <= last[least] ? cuts.GetCut(number) : least;
        }
    };

    std::vector<Field> m_fields;
    std::vector<uint64_t> m_description; ///< All that decoding depends on
    uint32_t m_words;
    uint16_t m_mark{0};
};

/// Builds one payload, of samples with consecutive numbers.
class Packer
{
  public:
    Packer(std::shared_ptr<const PayloadCode> code, uint32_t firstNumber);

    /// Whether a sample with this code and number can come next.
    bool IsNext(const PayloadCode* code, uint32_t number) const;
    /// Adds a sample, whose values must fit their words.
    void Add(const int64_t* values);
    /// The payload's size if the next sample were added.
    size_t GetBytesWithNext() const;
    std::vector<uint8_t> Finish();

  private:
    void Write(uint32_t value, uint32_t bits);

    std::shared_ptr<const PayloadCode> m_code;
    uint32_t m_next;
    std::vector<uint8_t> m_bytes;
    uint64_t m_spare{0}; ///< Its lowest bits are not yet in m_bytes
    uint32_t m_spareBits{0};
};

/// Decodes payloads, each on its own.
class Unpacker
{
  public:
    struct Samples
    {
        std::shared_ptr<const PayloadCode> code;
        uint32_t firstNumber{0};
        std::vector<int64_t> values; ///< Restored, sample after sample
    };

    void AddCode(const std::shared_ptr<const PayloadCode>& code);

    /// Nothing, unless both the check and the length fit, and in one way only.
    std::optional<Samples> Unpack(const uint8_t* bytes, size_t size) const;

  private:
    std::multimap<uint16_t, std::shared_ptr<const PayloadCode>> m_codes; ///< By mark
};

} // namespace ns3::vdb

#endif // VDB_PACKED_PAYLOAD_H
