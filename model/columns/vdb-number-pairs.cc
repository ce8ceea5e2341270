// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-number-pairs.h"

#include "../base/vdb-text.h"
#include "vdb-column-reader.h"

namespace ns3::vdb
{

namespace
{

/// 0 for the name of a distance, 1 for a probability, 2 for an energy: the order of the columns.
std::optional<int>
RankName(const std::string& name)
{
    const std::string text = FoldCase(name);
    const auto has = [&text](const char* part) { return text.find(part) != std::string::npos; };
    if (has("energy") || has("joule") || has("(j)"))
    {
        return 2;
    }
    if (has("prob") || text == "p" || text == "f" || text == "f(m)" || text == "ber")
    {
        return 1;
    }
    return has("distance") || has("deviation") || text == "m" ? std::optional(0) : std::nullopt;
}

} // namespace

std::vector<NumberPair>
ReadNumberPairs(const std::string& path)
{
    constexpr size_t MOST_ROWS = size_t{1} << 20;
    ColumnOptions options;
    options.count = 2;
    options.allowsFractions = true;
    options.isAdjustable = false;
    ColumnReader reader(path, options);
    const auto firstRank = RankName(reader.GetColumns()[0].name);
    const auto secondRank = RankName(reader.GetColumns()[1].name);
    const bool isReversed = firstRank && secondRank && *firstRank > *secondRank;
    std::vector<NumberPair> pairs;
    for (std::vector<Numeral> row; reader.ReadRow(row);)
    {
        if (pairs.size() == MOST_ROWS)
        {
            Fail(reader.GetName(), " has more than the limit of ", MOST_ROWS, " rows");
        }
        if (isReversed)
        {
            std::swap(row[0], row[1]);
        }
        pairs.push_back(
            {reader.GetLineNumber(), {row[0].value, row[1].value}, {row[0].text, row[1].text}});
    }
    return pairs;
}

} // namespace ns3::vdb
