// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-number-pairs.h"

#include "vdb-column-reader.h"
#include "vdb-text.h"

namespace ns3::vdb
{

std::vector<NumberPair>
ReadNumberPairs(const std::string& path)
{
    constexpr size_t MOST_ROWS = size_t{1} << 20;
    ColumnOptions options;
    options.count = 2;
    options.allowsFractions = true;
    options.isAdjustable = false;
    ColumnReader reader(path, options);
    std::vector<NumberPair> pairs;
    for (std::vector<Numeral> row; reader.ReadRow(row);)
    {
        if (pairs.size() == MOST_ROWS)
        {
            Fail(reader.GetName(), " has more than the limit of ", MOST_ROWS, " rows");
        }
        pairs.push_back(
            {reader.GetLineNumber(), {row[0].value, row[1].value}, {row[0].text, row[1].text}});
    }
    return pairs;
}

} // namespace ns3::vdb
