// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_FORMAT_H
#define VDB_WORD_FORMAT_H

#include <cstdint>
#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * How a value is coded as a word, and how that word lies in bytes on the wire.
 *
 * A word takes as few whole bytes as hold it. The other bits are padding: zero, and free of
 * errors. Signed words are two's complement.
 */
class VdbWordFormat
{
  public:
    /// Which byte of a word is sent first.
    enum class ByteOrder
    {
        BIG,   ///< The most significant
        LITTLE ///< The least significant
    };

    static constexpr uint32_t MAX_BITS = 32; ///< The widest word

    /// Unsigned bytes.
    VdbWordFormat() = default;

    /**
     * @param bits the width, 1 to MAX_BITS
     * @param isSigned whether words are two's complement
     * @param byteOrder which byte is sent first
     * @param shift how many bits of padding lie below the word
     * @throws VdbError if the word does not fit its bytes
     */
    VdbWordFormat(uint32_t bits,
                  bool isSigned,
                  ByteOrder byteOrder = ByteOrder::BIG,
                  uint32_t shift = 0);

    /// @return signed, big-endian words of that many bits
    static VdbWordFormat Signed(uint32_t bits);
    /// @return unsigned, big-endian words of that many bits
    static VdbWordFormat Unsigned(uint32_t bits);

    /// @return the width of a word
    uint32_t GetBits() const;
    /// @return whether words are two's complement
    bool IsSigned() const;
    /// @return which byte is sent first
    ByteOrder GetByteOrder() const;
    /// @return how many bits of padding lie below the word
    uint32_t GetShift() const;
    /// @return how many bytes a word takes
    uint32_t GetBytes() const;
    /// @return the least value
    int64_t GetMin() const;
    /// @return the greatest value
    int64_t GetMax() const;

    /// @return the word that codes the value; throws VdbError if it does not fit
    uint32_t ToWord(int64_t value) const;
    /// @return the value that the word codes
    int64_t ToValue(uint32_t word) const;

    /// Writes a value as GetBytes() bytes; throws VdbError if it does not fit.
    void Write(int64_t value, uint8_t* bytes) const;
    /// @return the value in the next GetBytes() bytes
    int64_t Read(const uint8_t* bytes) const;

    /// @return when a bit (0 is the least significant) is sent: 0 is first, 8 opens the second byte
    uint32_t GetSlot(uint32_t bit) const;

    /// @return a description such as "16-bit signed"
    std::string ToString() const;

    /// @return whether both formats are the same
    bool operator==(const VdbWordFormat& other) const;

  private:
    uint32_t m_bits{8};                    ///< Width
    bool m_isSigned{false};                ///< Two's complement
    ByteOrder m_byteOrder{ByteOrder::BIG}; ///< Which byte is first
    uint32_t m_shift{0};                   ///< Padding below the word
};

} // namespace ns3

#endif // VDB_WORD_FORMAT_H
