// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DITHERED_LAW_H
#define VDB_DITHERED_LAW_H

#include "vdb-mixture-law.h"

namespace ns3::vdb
{

/// The errors of dithered steps on a word in the middle of its range, where none is clamped. No
/// word fares worse. A step D has the tail max(0, D - 2m - 1) / D.
class DitheredLaw : public MixtureLaw
{
  public:
    /// The steps' own shares are not used.
    explicit DitheredLaw(std::vector<VdbStep> steps);

    bool IsConvex() const override;
    Interval EncloseTail(const std::vector<double>& p, uint64_t distance) const override;
    Fraction GetExactTail(const std::vector<double>& p, uint64_t distance) const override;
    Fraction GetMeanSquare(const std::vector<double>& p) const override;

  private:
    std::vector<VdbStep> m_steps;
};

/// The errors of a dithered table on a source, whose words are clamped at the ends of their range.
class ClampedLaw
{
  public:
    ClampedLaw(const VdbTable& table, const VdbHistogram& source);

    /// Pr(M > distance).
    double GetTail(uint64_t distance) const;
    VdbDistortion GetDistortion() const;

  private:
    /// The probabilities that a word rises, and that it falls, by more than `distance`.
    std::pair<double, double> GetSides(uint64_t distance) const;
    /// The share of the words that are under `value`.
    double GetShareUnder(int64_t value) const;

    VdbTable m_table;
    std::vector<int64_t> m_values; ///< Rising; empty for uniform words
    std::vector<double> m_under;   ///< How many words are under each, and then the total
};

} // namespace ns3::vdb

#endif // VDB_DITHERED_LAW_H
