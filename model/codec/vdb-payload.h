// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PAYLOAD_H
#define VDB_PAYLOAD_H

#include "ns3/vdb-field-tables.h"
#include "ns3/vdb-sample-layout.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

/// @file
/// The module's way into the codec, whose source and format are in vdb-codec.h.

namespace ns3::vdb
{

/// Samples are numbered in turn, modulo this.
constexpr uint32_t SAMPLE_NUMBERS = 1 << 24;

/// What both ends agree on beforehand: the words of a sample, and their tables.
class PayloadCode
{
  public:
    /// The longest payload, which is also the longest in UDP.
    static constexpr size_t MAX_BYTES = 65535;

    struct Decoded
    {
        uint32_t firstNumber;
        std::vector<int64_t> values; ///< Sample after sample
    };

    /**
     * Words with no table are coded without loss. Throws unless each table is dithered or nested,
     * has the width and sign of its field, and keeps its problem as the codec draws it.
     */
    PayloadCode(const VdbSampleLayout& layout, const VdbFieldTables& tables);

    uint32_t GetWords() const;
    /// The size of a payload that any one sample fits.
    size_t GetLeastBytes() const;
    /// The step that a word of a sample gets.
    uint64_t GetStep(uint32_t number, uint32_t word) const;
    /// Under a nested table, how many of its bits are cut.
    uint32_t GetCut(uint32_t number, uint32_t word) const;
    /// What arrives for a sample. Coding that again, with the same number, adds no error.
    void Deliver(uint32_t number, const int64_t* sent, int64_t* received) const;

    /// Nothing if the payload is damaged, padded, or of another code.
    std::optional<Decoded> Decode(const uint8_t* bytes, size_t size) const;
    /// The number that a payload claims for its first sample; nothing if it is too short.
    static std::optional<uint32_t> PeekNumber(const uint8_t* bytes, size_t size);

    /// The C that defines `vdb_table`, a vdb_code.
    std::string ToC() const;

    bool operator==(const PayloadCode& other) const;

  private:
    friend class Encoder;
    struct Tables;

    /// Throws unless the values fit their words.
    void RequireFit(const int64_t* values) const;

    std::shared_ptr<const Tables> m_tables;
};

/// Fills payload after payload with samples of consecutive numbers.
class Encoder
{
  public:
    Encoder(std::shared_ptr<const PayloadCode> code, uint32_t firstNumber);
    Encoder(Encoder&& other) noexcept;
    Encoder& operator=(Encoder&& other) noexcept;
    ~Encoder();

    /// Begins a payload of at most so many bytes, and at most PayloadCode::MAX_BYTES.
    void Start(size_t capacityBytes);
    /// False if the sample does not fit, and then none will. Throws if a value is out of range.
    bool Add(const int64_t* values);
    /// Empty if it has no sample.
    std::vector<uint8_t> Finish();

    /// Of the next sample.
    uint32_t GetNumber() const;
    size_t GetFreeBytes() const;

  private:
    struct State;

    std::unique_ptr<State> m_state;
};

} // namespace ns3::vdb

#endif // VDB_PAYLOAD_H
