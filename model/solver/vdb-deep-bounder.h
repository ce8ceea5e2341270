// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DEEP_BOUNDER_H
#define VDB_DEEP_BOUNDER_H

#include "vdb-bounder.h"

#include <map>

namespace ns3::vdb
{

/**
 * A bounder that spends more on each region, for problems that have many bits with a large p.
 *
 * Their constraints are nearly convex, and tangents alone follow a convex function poorly in many
 * variables. So the Lagrangian keeps the cuts' bends, and each round is a Newton step towards the
 * relaxation's best point. A source's constraints are made convex by majorants.
 */
class DeepBounder : public Bounder
{
  public:
    using Bounder::Bounder;

  private:
    uint32_t CountSeparations() const override;
    void Prepare(const Region& region) override;
    void AddCut(const Region& region, ConstraintId id, bool isOptional) override;
    std::vector<ConstraintId> FindViolated(const Point& x) override;
    bool Learn(Region& region, const std::vector<double>& multipliers, double lastBound) override;
    double GetPull(size_t variable, double p) const override;
    std::vector<Polyline> Cover(const Box& frame,
                                const std::vector<double>& multipliers,
                                Row& sum) override;

    /// Null if the constraint is to be relaxed by planes.
    const Corners* GetCorners(const Region& region, ConstraintId id) const;
    void AddMajorant(std::shared_ptr<const Majorant> majorant, const Box& box);

    Insight m_insight;                  ///< Of the region in hand, with all the majorants in use
    bool m_isFresh{false};              ///< The region came with no insight
    std::vector<size_t> m_majorantRows; ///< The row of each of them
    std::vector<Polyline> m_covers;     ///< The objective's
    Point m_stiffness;                  ///< That of the last Lagrangian
    std::map<ConstraintId, MajorantFinder> m_finders;
};

/// The second tree's bounder under per-distance, whose constraints are sums of long products.
class ProductBounder : public Bounder
{
  public:
    using Bounder::Bounder;

  private:
    void Prepare(const Region& region) override;
    void AddCut(const Region& region, ConstraintId id, bool isOptional) override;
    std::vector<ConstraintId> FindViolated(const Point& x) override;

    Box m_box; ///< Of the region in hand
};

} // namespace ns3::vdb

#endif // VDB_DEEP_BOUNDER_H
