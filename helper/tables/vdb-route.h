// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ROUTE_H
#define VDB_ROUTE_H

#include "ns3/vdb-link.h"

#include <functional>
#include <optional>
#include <string>

namespace ns3::vdb
{

/**
 * The one way from a problem to a table that is to act somewhere, and to the doubts about that
 * table. VdbHelper, VdbStudy and the command decide only what to solve, and what to refuse.
 */
struct Route
{
    using Solver = std::function<VdbTable(const VdbProblem&)>;

    std::optional<VdbLink> link{};         ///< The bus, if the table is for one
    std::optional<VdbPolarity> polarity{}; ///< Stands in for the link's errors, or the problem's
    bool isStretched{false}; ///< With no link: an open-drain line's target may stretch its clock

    /// The problem with the errors that arise here, and the gains of the energy objective.
    /// Throws if the link cannot apply such a table.
    VdbProblem Fit(VdbProblem problem) const;

    /// The same with no gains, for a table that is given.
    VdbProblem WithErrors(VdbProblem problem) const;

    /// A table for a problem from Fit(), which holds with the link's settings and after a stretch.
    /// If a cap on flips discards most of its draws, and no cap on p is given, one is chosen.
    VdbTable Solve(const VdbProblem& fitted, const Solver& solver) const;

    /// Why a table's proof does not cover the errors, the settings or a stretch here; else empty.
    std::string FindDoubt(const VdbTable& table) const;

    /// Warns of that, and of all else in which the table promises less than it may seem to.
    void Warn(const VdbTable& table) const;

    /// Warns if a bound is finer than the very rare errors of a real link, which no proof counts.
    void WarnOfHardware(const VdbTable& table) const;

    /// Where a table holds, but not after a clock stretch: the table that then acts. Else empty.
    std::optional<VdbTable> FindStretchBreach(const VdbTable& table) const;

    /// The table with the probabilities that the link's settings give.
    VdbTable Apply(const VdbTable& table) const;

    /// Whether a 1 fails less often here than its table says, after other 1s let the line rise.
    bool HasSlowRises() const;

    /// The exact mean of received minus sent.
    double GetMeanError(const VdbTable& table, const VdbHistogram& source) const;
};

/// A fitted problem without the sources that only weighted its gains.
VdbProblem WithoutWeights(VdbProblem fitted);

} // namespace ns3::vdb

#endif // VDB_ROUTE_H
