// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINEAR_PROGRAM_H
#define VDB_LINEAR_PROGRAM_H

#include "vdb-objective.h"

#include <optional>

namespace ns3::vdb
{

/**
 * Maximises the concave hulls of the objective's covers over a box, under rows that may be added
 * between solutions. It is a dense dual simplex in plain floating point, so it only suggests.
 *
 * It is not a library's because a search solves millions of programs of at most 32 columns, where
 * setting up a general solver costs more than solving. It also takes a gain's hundreds of pieces as
 * one column, and counts its work, so that a search gives the same table on every machine.
 */
class LinearProgram
{
  public:
    /// Starts again, with no rows.
    void Reset(const Objective& objective, const Box& box);
    /// The same for any polylines, each from one end of its range to the other.
    void Reset(std::vector<Polyline> covers, const Box& box);

    void AddRow(const Row& row);

    /// False if the rows seem to exclude the whole box.
    bool Solve();

    /// The solution.
    Point GetPoint() const;
    /// The solution's coordinate s for one variable.
    double GetCoordinate(size_t variable) const;
    /// The hull of one variable's cover, at the solution.
    double GetHull(size_t variable) const;
    /// The sum of the hulls there.
    double GetValue() const;
    /// The covers that the hulls were made from.
    const std::vector<Polyline>& GetCovers() const;

    /// A weight for each row, none negative: its price, or after a failure, its share of the cause.
    std::vector<double> GetMultipliers() const;

    /// The effort since the last call.
    Work TakeWork();

  private:
    /// A corner of a hull, and the slope in s of the piece that starts there.
    struct Corner
    {
        double s;
        double p;
        double gain;
        double slope;
    };

    /// A coordinate, or the slack of a row. One that is not basic rests at `corner`; a basic one
    /// is on the piece that starts there.
    struct Variable
    {
        size_t first; ///< In m_corners
        size_t last;
        size_t corner;
        double value;
    };

    /// The variable that can make up for a basic one most cheaply.
    struct Entering
    {
        size_t column;
        bool isRising;
    };

    void AddHull(const Polyline& cover, const Interval& range);
    /// The row whose basic variable is farthest off its piece, and the change that it needs.
    std::optional<std::pair<size_t, double>> FindLeaving() const;
    /// The cheapest for the row, if one costs no more than `leastRatio` for each unit.
    std::optional<Entering> FindEntering(size_t row, bool isUnder, double leastRatio) const;
    /// Brings the row's variable onto a piece; false if nothing can.
    bool Repair(size_t row, double change);
    void Move(size_t column, double step);
    void Pivot(size_t row, size_t column);
    /// The corner at which a coordinate's piece starts, and how far along the piece it is.
    std::pair<const Corner*, double> Locate(size_t variable) const;

    size_t m_size{0}; ///< The number of coordinates, and so of columns
    std::vector<Polyline> m_covers;
    std::vector<Corner> m_corners;
    std::vector<Variable> m_variables; ///< The coordinates, then the slacks
    std::vector<size_t> m_basic;       ///< By row
    std::vector<size_t> m_resting;     ///< By column
    std::vector<double> m_tableau;     ///< How each basic variable moves with each resting one
    std::vector<double> m_prices;      ///< What the basic variables gain as a resting one rises
    std::vector<double> m_rowScales;
    std::optional<std::pair<size_t, double>> m_failure; ///< As from FindLeaving()
    Work m_work{0};
};

} // namespace ns3::vdb

#endif // VDB_LINEAR_PROGRAM_H
