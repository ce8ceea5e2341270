// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_REGISTER_MAP_H
#define VDB_REGISTER_MAP_H

#include "vdb-tabled-words.h"

namespace ns3::vdb
{

/// Where a read starts, and what it does after each register.
struct RegisterPointer
{
    uint32_t number{0};
    bool isAdvancing{true};
};

/// Knows where a target's words lie, and which error model each has.
class RegisterMap
{
  public:
    virtual ~RegisterMap() = default;

    /// Appends, in order, the words of a read that are under an active model. `fallback` is the
    /// model for every read.
    virtual void FindWords(const RegisterPointer& pointer,
                           uint32_t size,
                           const Ptr<TabledWords>& fallback,
                           std::vector<WordSpan>& spans) = 0;

    /// Throws if a table would take a sensor's samples for other words than they hold.
    virtual void Check(const TabledWords& fallback) const = 0;

    /// Those of its own blocks or fields, with a model or without.
    const std::vector<Ptr<TabledWords>>& GetWords() const
    {
        return m_words;
    }

    /// Whether the model for every read can act.
    virtual bool HasFallback() const = 0;

  protected:
    std::vector<Ptr<TabledWords>> m_words;
};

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

#endif // VDB_REGISTER_MAP_H
