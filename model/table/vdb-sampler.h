// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SAMPLER_H
#define VDB_SAMPLER_H

#include "ns3/vdb-table.h"

#include <boost/random/mersenne_twister.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::vdb
{

using Engine = boost::random::mt19937_64;

/**
 * Draws the error patterns of a table, word after word, with their exact joint law.
 *
 * Bits are grouped by probability, eight at most. A group with frequent errors takes one alias
 * lookup a word. A group with rare errors skips ahead to its next one, so 1e-12 is neither zero
 * nor rounded up.
 */
class Sampler
{
  public:
    explicit Sampler(const VdbTable& table);

    /// Restarts the draws. They are a function of the seed and of the calls made since.
    void Seed(uint64_t seed);

    /// Writes the draws for `words` words, laid out like the words' bytes. False only if all are 0.
    bool Draw(uint8_t* drawn, size_t words);

    /// Passes over at most `most` words that are known to be clean, and returns how many.
    uint64_t SkipClean(uint64_t most);

    Engine& GetEngine();

  private:
    /// One cell of an alias table: `pattern[0]` with probability (level + rest) / 256, else `[1]`.
    struct Cell
    {
        uint32_t pattern[2];
        uint32_t level;
        double rest;
    };

    struct Group
    {
        std::vector<Cell> cells; ///< 256 of them
        double errorRate{0};     ///< Rare groups: -ln Pr(a word is clean)
        uint64_t cleanWords{0};  ///< Rare groups: before the next error
    };

    void AddGroup(const std::vector<uint32_t>& masks, const std::vector<double>& p);
    uint32_t Pick(const Cell* cells, uint32_t randomBits);
    uint64_t DrawCleanWords(const Group& group);
    template <size_t BYTES>
    bool DrawWords(uint8_t* drawn, size_t words);

    uint32_t m_wordBytes;
    uint32_t m_maxFlips; ///< 0 if it never binds
    std::vector<Group> m_frequent;
    std::vector<Group> m_rare;
    Engine m_engine;
};

/// The say that a physical link has in the errors of VdbErrorModel::CorruptWords().
class Medium
{
  public:
    virtual ~Medium() = default;

    /// What a drawn bit does on this link; empty leaves it to the table.
    virtual std::optional<VdbPolarity> GetPolarity() const = 0;

    /// Draws for `size` bytes of words from the link's own physics, or returns false to leave it to
    /// the table.
    virtual bool Draw(const uint8_t* words, uint8_t* drawn, uint32_t size, Engine& engine) = 0;
};

/// True with probability p, rounded down to a multiple of 2^-64.
bool DrawEvent(Engine& engine, double p);

/// Applies drawn bits to bytes, both as they lie on the wire. False if nothing changed.
bool ApplyErrors(VdbPolarity polarity, uint8_t* bytes, const uint8_t* drawn, size_t size);

} // namespace ns3::vdb

#endif // VDB_SAMPLER_H
