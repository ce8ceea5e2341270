// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NESTED_REFERENCE_H
#define VDB_NESTED_REFERENCE_H

#include "vdb-error-reference.h"

#include <algorithm>
#include <vector>

namespace ns3::vdb
{

/// The value that is delivered for each word with `cut` bits cut, by the definition: the middle of
/// all words that look the same to the receiver.
inline std::vector<int64_t>
RestoreByListing(const VdbWordFormat& format, VdbPolarity polarity, uint32_t cut)
{
    const uint32_t words = 1U << format.GetBits();
    std::vector<uint32_t> looks;
    std::vector<int64_t> least(words, INT64_MAX);
    std::vector<int64_t> greatest(words, INT64_MIN);
    for (uint32_t word = 0; word < words; ++word)
    {
        const uint32_t look = polarity == VdbPolarity::OPEN_DRAIN
                                  ? ReceiveBitByBit(format, polarity, word, (1U << cut) - 1)
                                  : word >> cut;
        looks.push_back(look);
        least[look] = std::min(least[look], format.ToValue(word));
        greatest[look] = std::max(greatest[look], format.ToValue(word));
    }
    std::vector<int64_t> restored(words);
    for (uint32_t word = 0; word < words; ++word)
    {
        restored[word] = least[looks[word]] + (greatest[looks[word]] - least[looks[word]]) / 2;
    }
    return restored;
}

/// A table of nested draws with no bound.
inline VdbTable
MakeNestedTable(const VdbWordFormat& format, const std::vector<double>& p, VdbPolarity polarity)
{
    VdbProblem problem = MakeTable(format, p, polarity).GetProblem();
    problem.draws = VdbDraws::NESTED;
    return {problem, p};
}

} // namespace ns3::vdb

#endif // VDB_NESTED_REFERENCE_H
