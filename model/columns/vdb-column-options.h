// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_COLUMN_OPTIONS_H
#define VDB_COLUMN_OPTIONS_H

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::vdb
{

/// What to read from a file of columns, and what the user has settled about it.
struct ColumnOptions
{
    std::string columns;             ///< Names, or numbers from 1, between commas
    size_t count{1};                 ///< Without `columns`, the file has this many of numbers
    std::optional<char> separator;   ///< As SplitCells() takes it
    std::optional<char> decimalMark; ///< '.' or ','
    uint64_t firstRow{0};            ///< The line on which the data begins; 0 to find it
    bool allowsRaggedRows{false};    ///< Rows may differ in their number of cells
    bool skipsBadRows{false};        ///< Bad rows are counted, not refused
    bool allowsFractions{false};     ///< 22/30 is a number
    bool isAdjustable{true};         ///< The user can set the above, so messages offer them

    /// The end of a message: the option that settles the matter, or else the edit that does.
    std::string Advise(const std::string& option, const std::string& edit) const
    {
        return "; " + (isAdjustable ? option : edit);
    }
};

} // namespace ns3::vdb

#endif // VDB_COLUMN_OPTIONS_H
