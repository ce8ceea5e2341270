// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_SCHEMA_H
#define VDB_TABLE_SCHEMA_H

#include "../base/vdb-text.h"

#include "ns3/vdb-problem.h"

#include <nlohmann/json.hpp>

/// @file
/// What the writer and the reader of table files agree on.

namespace ns3::vdb
{

using Json = nlohmann::json;

constexpr int64_t TABLE_VERSION = 4; ///< The newest
constexpr size_t MOST_TABLE_BYTES = size_t{32} << 20;
constexpr size_t MOST_TABLE_VALUES = 3000000;

/// In the order written. Version 1 ends at "source", and version 2 at "sources".
inline const std::vector<std::string> PROBLEM_KEYS = {"signed",
                                                      "byte_order",
                                                      "shift",
                                                      "bound",
                                                      "guarantee",
                                                      "safety",
                                                      "polarity",
                                                      "unsigned_loss",
                                                      "max_flips",
                                                      "iid",
                                                      "max_p",
                                                      "objective",
                                                      "gains",
                                                      "source",
                                                      "max_rmse",
                                                      "sources",
                                                      "draws"};

inline const std::vector<std::string> SOURCE_KEYS = {"file", "column", "part", "values", "counts"};

/// A proof in a version 1 file measured symmetric errors on signed words as unsigned if the problem
/// said so, which can understate them. Such a file opens without its proof.
inline bool
HasUnsoundFirstMeaning(const VdbProblem& problem)
{
    return problem.guarantee == VdbGuarantee::SOURCE && problem.unsignedLoss &&
           problem.IsDeviationSigned();
}

/// The same for JSON that differs only in spacing, order of keys or spelling of numbers.
/// The digests in saved tables rest on it, so it can never change.
inline std::string
Canonicalise(const Json& json)
{
    if (json.is_number())
    {
        return FormatExact(json.get<double>());
    }
    if (!json.is_structured())
    {
        return json.dump();
    }
    std::string text = "(";
    for (auto item = json.begin(); item != json.end(); ++item)
    {
        text.append(json.is_object() ? item.key() + ':' : "").append(Canonicalise(*item)) += ',';
    }
    return text + ')';
}

} // namespace ns3::vdb

#endif // VDB_TABLE_SCHEMA_H
