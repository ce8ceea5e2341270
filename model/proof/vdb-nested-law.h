// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NESTED_LAW_H
#define VDB_NESTED_LAW_H

#include "../base/vdb-fraction.h"
#include "../table/vdb-nested.h"

#include "ns3/vdb-deviation-law.h"

#include <array>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::vdb
{

/// Errors that are linear in a table's weights `p`: nested probabilities, or the shares of steps.
class MixtureLaw
{
  public:
    virtual ~MixtureLaw() = default;

    /// Whether the tail is on or under its chords within each octave of distances.
    virtual bool IsConvex() const = 0;

    /// Encloses Pr(M > distance).
    virtual Interval EncloseTail(const std::vector<double>& p, uint64_t distance) const = 0;
    virtual Fraction GetExactTail(const std::vector<double>& p, uint64_t distance) const = 0;
    virtual Fraction GetMeanSquare(const std::vector<double>& p) const = 0;
};

/// The law of dithered steps on the word that fares worst.
std::unique_ptr<MixtureLaw> MakeDitheredLaw(std::vector<VdbStep> steps);

/// The weights of any table.
inline std::vector<double>
GetWeights(const VdbTable& table)
{
    std::vector<double> shares;
    for (const VdbStep& each : table.GetSteps())
    {
        shares.push_back(each.share);
    }
    return shares.empty() ? table.GetProbabilities() : shares;
}

/// The errors of restored words for each K, the number of bits cut. A table only mixes them, by
/// its shares Pr(K = k) = p[k - 1] - p[k].
class NestedLaw : public MixtureLaw
{
  public:
    /// A whole number of words for each K.
    using Counts = std::array<double, VdbWordFormat::MAX_BITS + 1>;

    /// For the words of a source; or if it is null, for whichever single word fares worst.
    NestedLaw(const VdbWordFormat& format, VdbPolarity polarity, const VdbHistogram* source);

    /// How many words the counts and sums are taken over.
    double GetTotal() const;

    bool IsConvex() const override;

    /// The largest error with this many bits cut.
    uint64_t GetLargest(uint32_t cut) const;

    /// The words that are wrong by more than `distance`. With no source, there is one entry for
    /// each word that some table makes the worst.
    std::vector<Counts> CountBeyond(uint64_t distance) const;
    std::vector<BigInt> ToWhole(const Counts& counts) const;

    /// For each K, the square of one word's error.
    std::vector<BigInt> ListSquares(uint32_t word) const;
    /// For each K, the sum of the squared errors. With no source, of the table's worst word.
    std::vector<BigInt> SumSquares(const std::vector<double>& p) const;

    Interval EncloseTail(const std::vector<double>& p, uint64_t distance) const override;
    Fraction GetExactTail(const std::vector<double>& p, uint64_t distance) const override;
    Fraction GetMeanSquare(const std::vector<double>& p) const override;

    /// As VdbDeviationTailAt().
    std::vector<double> GetTails(const std::vector<double>& p,
                                 const std::vector<uint64_t>& distances) const;
    /// With no source, the mean error is left at 0.
    VdbDistortion GetDistortion(const std::vector<double>& p) const;

  private:
    /// The sizes of the errors that occur for one K, in order, and how many words reach each.
    struct Sizes
    {
        std::vector<uint32_t> sizes;
        std::vector<double> reaching; ///< With a last entry of 0
    };

    void AddSizes(const std::vector<std::pair<int64_t, uint64_t>>& counts, uint32_t cut);
    /// Restored minus sent.
    int64_t GetError(uint32_t word, uint32_t cut) const;
    std::vector<Counts> ListWorstWords(uint64_t distance) const;
    uint32_t FindLargestMeanSquare(const std::vector<double>& p) const;
    /// The sum over K of its share times `sums`, over the total.
    Fraction Mix(const std::vector<double>& p, const std::vector<BigInt>& sums) const;

    NestedRule m_rule;
    uint32_t m_bits;
    bool m_isUniform;
    double m_total{1};
    std::vector<Sizes> m_byCut; ///< Empty unless the source has counts
    Counts m_errorSums{};
};

} // namespace ns3::vdb

#endif // VDB_NESTED_LAW_H
