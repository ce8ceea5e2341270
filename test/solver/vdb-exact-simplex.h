// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_EXACT_SIMPLEX_H
#define VDB_EXACT_SIMPLEX_H

#include "vdb-exact-reference.h"

#include <numeric>
#include <optional>
#include <vector>

namespace ns3::vdb
{

/**
 * The largest gains . x over all x >= 0 with row . x <= the row's last entry, which is not
 * negative. The rows must bound x. It pivots in whole numbers, and by Bland's rule.
 */
inline Exact
MaximiseExactly(const std::vector<BigInt>& gains, std::vector<std::vector<BigInt>> rows)
{
    const size_t size = gains.size();
    std::vector<size_t> names(size + rows.size()); // Of the columns, then of the rows
    std::iota(names.begin(), names.end(), 0);
    rows.emplace_back(size + 1);
    std::transform(gains.begin(), gains.end(), rows.back().begin(), std::negate());
    for (BigInt scale = 1;;)
    {
        size_t column = size;
        for (size_t j = 0; j < size; ++j)
        {
            column =
                rows.back()[j] < 0 && (column == size || names[j] < names[column]) ? j : column;
        }
        if (column == size)
        {
            return {rows.back()[size], scale};
        }
        std::optional<size_t> least;
        for (size_t i = 0; i + 1 < rows.size(); ++i)
        {
            const std::vector<BigInt>& other = rows[least.value_or(i)];
            if (rows[i][column] > 0 &&
                std::pair(rows[i][size] * other[column], names[size + i]) <=
                    std::pair(other[size] * rows[i][column], names[size + least.value_or(i)]))
            {
                least = i;
            }
        }
        const std::vector<BigInt> pivot = rows.at(least.value());
        for (std::vector<BigInt>& row : rows)
        {
            const BigInt factor = row[column];
            for (size_t j = 0; j <= size; ++j)
            {
                row[j] = (row[j] * pivot[column] - factor * pivot[j]) / scale;
            }
            row[column] = -factor;
        }
        rows[least.value()] = pivot;
        rows[least.value()][column] = scale;
        scale = pivot[column];
        std::swap(names[column], names[size + least.value()]);
    }
}

} // namespace ns3::vdb

#endif // VDB_EXACT_SIMPLEX_H
