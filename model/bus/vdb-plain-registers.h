// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PLAIN_REGISTERS_H
#define VDB_PLAIN_REGISTERS_H

#include "vdb-register-map.h"

namespace ns3::vdb
{

/// A target with no description: 256 bytes, in which a script declares blocks of words.
class PlainRegisters : public RegisterMap
{
  public:
    /// Replaces a block of the same registers. Throws if it overlaps another.
    void SetBlock(uint32_t firstRegister, uint32_t size, Ptr<VdbErrorModel> model);
    /// Says where a sensor application keeps its sample, so that tables can be checked against it.
    void AddSample(const VdbWordFormat& format, uint32_t firstRegister, uint32_t size);
    /// Whether it has neither blocks nor samples.
    bool IsEmpty() const;

    void FindWords(const RegisterPointer& pointer,
                   uint32_t size,
                   const Ptr<TabledWords>& fallback,
                   std::vector<WordSpan>& spans) override;
    void Check(const TabledWords& fallback) const override;
    bool HasFallback() const override;

  private:
    struct Block
    {
        int64_t first;
        int64_t end;
        Ptr<TabledWords> words;
    };

    struct Sample
    {
        int64_t first;
        int64_t end;
        VdbWordFormat format;
    };

    /// Appends the block's whole words in a read. Throws if they are not those of a sample there.
    void AddSpan(const Block& block,
                 int64_t first,
                 int64_t end,
                 std::vector<WordSpan>& spans) const;

    std::vector<Block> m_blocks; ///< In order of registers
    std::vector<Sample> m_samples;
};

} // namespace ns3::vdb

#endif // VDB_PLAIN_REGISTERS_H
