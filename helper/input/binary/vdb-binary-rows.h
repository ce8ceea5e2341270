// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BINARY_ROWS_H
#define VDB_BINARY_ROWS_H

#include "../vdb-formats.h"

/// @file
/// What the readers of binary formats share.

namespace ns3::vdb
{

/// How a number is stored.
struct NumberType
{
    char kind; ///< 'i', 'u' or 'f'
    size_t bytes;
    bool isBigEndian{false};
};

uint64_t TakeInteger(InputFile& file, size_t size, bool isBigEndian = false);
double TakeNumber(InputFile& file, const NumberType& type);

/// Passes on the columns that the options choose.
class BinaryRows
{
  public:
    /**
     * @param names one for each column of the file, empty where it has none
     * @param takesAll whether no choice of columns means all of them
     */
    BinaryRows(const std::vector<std::string>& names, bool takesAll, RowSink& sink);

    /// Passes on `numbers` as a row.
    void Add();

    /// For a file that has a run of one column after a run of another: takes the run of a column.
    void TakeRun(InputFile& file, size_t place, const NumberType& type, uint64_t size);
    /// Passes on the runs that were taken, side by side.
    void AddRuns();

    std::vector<double> numbers; ///< One for each column of the file
    std::vector<size_t> places;  ///< Of the chosen columns, from 0

  private:
    RowSink& m_sink;
    std::vector<Number> m_row;
    std::vector<std::optional<std::vector<double>>> m_runs; ///< For each column that is chosen
    uint64_t m_rows{0};
};

} // namespace ns3::vdb

#endif // VDB_BINARY_ROWS_H
