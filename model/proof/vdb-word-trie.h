// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORD_TRIE_H
#define VDB_WORD_TRIE_H

#include "vdb-diagram.h"
#include "vdb-walk.h"

#include <array>

namespace ns3::vdb
{

/**
 * A distribution of words in offset binary, sorted by their bits from the top. Equal branches are
 * held once, so a uniform distribution is a chain.
 */
class WordTrie
{
  public:
    /// The words that share all but their lowest bits.
    struct Node
    {
        std::array<uint32_t, 2> children; ///< By the next bit; Index::NONE if no word has it
        double count;
    };

    WordTrie(const ErrorRule& rule, const VdbHistogram& source);
    /// A single word.
    WordTrie(uint32_t bits, uint32_t word);

    /// The nodes that have this many bits left. The top level has only the root.
    const std::vector<Node>& GetLevel(uint32_t bitsLeft) const;
    /// The number of words, with their repeats.
    double GetTotal() const;
    size_t CountNodes() const;

    /// The mean number of words that a draw moves by more than `distance`.
    Diagram MakeDiagram(const Walk& walk, uint64_t distance) const;

  private:
    /// Fills the levels from distinct words and their counts.
    void Build(std::vector<std::pair<uint32_t, uint64_t>> words);

    std::vector<std::vector<Node>> m_levels;
};

} // namespace ns3::vdb

#endif // VDB_WORD_TRIE_H
