// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-word-format.h"

#include "../base/vdb-text.h"

namespace ns3
{

VdbWordFormat::VdbWordFormat(uint32_t bits, bool isSigned, ByteOrder byteOrder, uint32_t shift)
    : m_bits(bits),
      m_isSigned(isSigned),
      m_byteOrder(byteOrder),
      m_shift(shift)
{
    if (bits < 1 || bits > MAX_BITS)
    {
        vdb::Fail("a word has 1 to ", MAX_BITS, " bits, not ", bits);
    }
    const uint32_t padding = 8 * GetBytes() - bits;
    if (shift > padding)
    {
        vdb::Fail("a shift of ",
                  shift,
                  " pushes a ",
                  bits,
                  "-bit word out of its bytes; the most is ",
                  padding);
    }
}

VdbWordFormat
VdbWordFormat::Signed(uint32_t bits)
{
    return {bits, true};
}

VdbWordFormat
VdbWordFormat::Unsigned(uint32_t bits)
{
    return {bits, false};
}

uint32_t
VdbWordFormat::GetBits() const
{
    return m_bits;
}

bool
VdbWordFormat::IsSigned() const
{
    return m_isSigned;
}

VdbWordFormat::ByteOrder
VdbWordFormat::GetByteOrder() const
{
    return m_byteOrder;
}

uint32_t
VdbWordFormat::GetShift() const
{
    return m_shift;
}

uint32_t
VdbWordFormat::GetBytes() const
{
    return (m_bits + 7) / 8;
}

int64_t
VdbWordFormat::GetMin() const
{
    return m_isSigned ? -(int64_t{1} << (m_bits - 1)) : 0;
}

int64_t
VdbWordFormat::GetMax() const
{
    return GetMin() + (int64_t{1} << m_bits) - 1;
}

uint32_t
VdbWordFormat::ToWord(int64_t value) const
{
    if (value < GetMin() || value > GetMax())
    {
        vdb::Fail(value,
                  " does not fit a ",
                  ToString(),
                  " word (",
                  GetMin(),
                  " to ",
                  GetMax(),
                  ")");
    }
    return static_cast<uint32_t>(value) & (UINT32_MAX >> (MAX_BITS - m_bits));
}

int64_t
VdbWordFormat::ToValue(uint32_t word) const
{
    const int64_t signBit = -GetMin();
    return ((word & (UINT32_MAX >> (MAX_BITS - m_bits))) ^ signBit) - signBit;
}

void
VdbWordFormat::Write(int64_t value, uint8_t* bytes) const
{
    uint32_t shifted = ToWord(value) << m_shift;
    for (uint32_t i = 0; i < GetBytes(); ++i, shifted >>= 8)
    {
        bytes[m_byteOrder == ByteOrder::BIG ? GetBytes() - 1 - i : i] = shifted & 0xFF;
    }
}

int64_t
VdbWordFormat::Read(const uint8_t* bytes) const
{
    uint32_t shifted = 0;
    for (uint32_t i = 0; i < GetBytes(); ++i)
    {
        shifted = (shifted << 8) | bytes[m_byteOrder == ByteOrder::BIG ? i : GetBytes() - 1 - i];
    }
    return ToValue(shifted >> m_shift);
}

uint32_t
VdbWordFormat::GetSlot(uint32_t bit) const
{
    const uint32_t place = bit + m_shift;
    const uint32_t byte = m_byteOrder == ByteOrder::BIG ? GetBytes() - 1 - place / 8 : place / 8;
    return 8 * byte + 7 - place % 8;
}

std::string
VdbWordFormat::ToString() const
{
    return vdb::Concat(m_bits, m_isSigned ? "-bit signed" : "-bit unsigned");
}

bool
VdbWordFormat::operator==(const VdbWordFormat& other) const
{
    return m_bits == other.m_bits && m_isSigned == other.m_isSigned &&
           m_byteOrder == other.m_byteOrder && m_shift == other.m_shift;
}

} // namespace ns3
