// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SAMPLE_LAYOUT_H
#define VDB_SAMPLE_LAYOUT_H

#include "ns3/vdb-word-format.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * A part of a sample: words, which a table may change, or bytes that must arrive exactly.
 */
struct VdbField
{
    /// What a field holds.
    enum class Kind
    {
        WORDS, ///< Values from the trace
        BYTES, ///< A status or a tag, always `value`
        CRC    ///< One byte: the CRC-8 of the bytes since the last CRC, or the sample's start
    };

    /// @return a field of `count` words
    static VdbField Words(std::string name, const VdbWordFormat& format, uint32_t count = 1);
    /// @return a field of `count` exact bytes
    static VdbField Bytes(std::string name, uint8_t value, uint32_t count = 1);
    /// @return a CRC-8 that takes the most significant bit first
    static VdbField Crc(uint8_t polynomial, uint8_t initial);

    /// @return how many bytes the field takes
    uint32_t GetBytes() const;

    Kind kind{Kind::WORDS};           ///< What it holds
    std::string name;                 ///< Needed for words, where it picks an error model
    uint32_t count{1};                ///< Of words, or of bytes
    VdbWordFormat format;             ///< Of words
    uint8_t value{0};                 ///< Of each byte; or what a CRC starts from
    uint8_t polynomial{0};            ///< Of a CRC, without its highest term
    std::optional<uint8_t> fifoTag{}; ///< A byte that comes before these words in a FIFO
    /// If given, a sensor measures these words no more often than this in a second
    std::optional<double> mostRateHz{};
    /// If given, a sensor's values need only so many bits, and the word's others extend them
    std::optional<uint32_t> valueBits{};
};

/**
 * @ingroup vdb
 * How a sample lies in bytes. In a burst, the layout repeats.
 */
class VdbSampleLayout
{
  public:
    static constexpr uint32_t MAX_BYTES = 65536; ///< The largest sample

    /// One unsigned byte.
    VdbSampleLayout();
    /// Throws VdbError if there are no words, a field is empty, or two of words share a name.
    explicit VdbSampleLayout(std::vector<VdbField> fields);

    /// @return the fields, in the order sent
    const std::vector<VdbField>& GetFields() const;
    /// @return the field of words with this name; throws VdbError if there is none
    const VdbField& GetField(const std::string& name) const;
    /// @return how many bytes a sample takes
    uint32_t GetBytes() const;
    /// @return how many words a sample has
    uint32_t GetWords() const;
    /// @return the format of a sample's word, counted from 0
    const VdbWordFormat& GetFormat(uint32_t word = 0) const;
    /// @return whether a sample has a CRC
    bool HasCrc() const;

    /// Writes GetWords() values as GetBytes() bytes. Throws VdbError if one does not fit.
    void Write(const int64_t* values, uint8_t* bytes) const;
    /// Reads GetWords() values from GetBytes() bytes.
    void Read(const uint8_t* bytes, int64_t* values) const;
    /// @return whether each CRC in a sample's bytes matches what it covers
    bool IsCrcValid(const uint8_t* bytes) const;

  private:
    std::vector<VdbField> m_fields; ///< In the order sent
    uint32_t m_bytes{0};            ///< Of all
    uint32_t m_words{0};            ///< Of all
};

} // namespace ns3

#endif // VDB_SAMPLE_LAYOUT_H
