// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COLUMN_OPTIONS_H
#define VDB_COLUMN_OPTIONS_H

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::vdb
{

/// What is known of a file of columns before it is read.
struct ColumnOptions
{
    using CellTest = std::function<bool(std::string_view)>;

    size_t leastWidth{1};          ///< The columns that are needed
    std::optional<char> separator; ///< As SplitCells() takes it
    uint64_t firstRow{0};          ///< The line on which the data begins; 0 to find it
    std::string where;             ///< What a line of data contains
    bool allowsFractions{false};   ///< 22/30 is a number
    CellTest isOtherNumber;        ///< Knows numbers that are not decimal; may be empty
    CellTest holdsNumber;          ///< Knows a number with text around it; may be empty
};

} // namespace ns3::vdb

#endif // VDB_COLUMN_OPTIONS_H
