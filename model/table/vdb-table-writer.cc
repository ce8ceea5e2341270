// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-writer.h"

#include "../base/vdb-text.h"
#include "vdb-description.h"
#include "vdb-names.h"
#include "vdb-table-schema.h"

#include "ns3/vdb-table.h"

namespace ns3
{

using namespace vdb;

namespace
{

const std::vector<std::string> TABLE_KEYS = {"format",
                                             "version",
                                             "bits",
                                             "p",
                                             "steps",
                                             "value",
                                             "limit",
                                             "gap",
                                             "status",
                                             "largest_error",
                                             "digest",
                                             "problem"};

Json
EncodeBound(const VdbBound& bound, uint32_t bits)
{
    const std::string spec = bound.GetSpec(bits);
    return spec.empty() ? Json() : Json(spec);
}

Json
EncodeSource(const VdbHistogram& source)
{
    return source.IsUniform() ? Json("uniform") : Json(source.GetCounts());
}

/// A path need not be UTF-8, which JSON must be.
Json
EncodeLabel(const std::string& label)
{
    return label.empty()
               ? Json()
               : Json::parse(Json(label).dump(-1, ' ', false, Json::error_handler_t::replace));
}

Json
EncodeSource(const VdbSource& source)
{
    Json values = source.histogram.IsUniform() ? Json("uniform") : Json::array();
    Json counts;
    for (const auto& [value, count] : source.histogram.GetCounts())
    {
        values.push_back(value);
        counts.push_back(count);
    }
    return {{"file", EncodeLabel(source.file)},
            {"column", EncodeLabel(source.column)},
            {"part", source.part > 0 ? Json(source.part) : Json()},
            {"values", std::move(values)},
            {"counts", std::move(counts)}};
}

/// The oldest version that holds the problem, so that the most releases can open the file.
int64_t
ChooseVersion(const VdbProblem& problem)
{
    const auto isNext = [](const VdbBound& bound) {
        return bound.GetSpec(VdbWordFormat::MAX_BITS).rfind("next:", 0) == 0;
    };
    if (problem.draws == VdbDraws::DITHERED || isNext(problem.bound) || isNext(problem.safety))
    {
        return 4;
    }
    if (problem.draws == VdbDraws::NESTED)
    {
        return 3;
    }
    const bool needsSecond = problem.guarantee == VdbGuarantee::ANY_DATA || problem.maxRmse ||
                             (!problem.GetSources().empty() && !HasPooledSource(problem)) ||
                             HasUnsoundFirstMeaning(problem);
    return needsSecond ? 2 : 1;
}

Json
EncodeProblem(const VdbProblem& problem)
{
    Json gains;
    for (const VdbGain& gain : problem.gains)
    {
        Json& points = gains.emplace_back();
        for (const VdbGain::Point& point : gain.GetPoints())
        {
            points.push_back({point.p, point.gain});
        }
    }
    Json json = {
        {"signed", problem.format.IsSigned()},
        {"byte_order", GetName(problem.format.GetByteOrder())},
        {"shift", problem.format.GetShift()},
        {"bound", EncodeBound(problem.bound, problem.format.GetBits())},
        {"guarantee", GetName(problem.guarantee)},
        {"safety", EncodeBound(problem.safety, problem.format.GetBits())},
        {"polarity", GetName(problem.polarity)},
        {"unsigned_loss", problem.unsignedLoss},
        {"max_flips", problem.GetMaxFlips()},
        {"iid", problem.iid},
        {"max_p", problem.GetMaxP()},
        {"objective", GetName(problem.objective)},
        {"gains", gains},
        {"source", HasPooledSource(problem) ? EncodeSource(*problem.GetPooledSource()) : Json()}};
    if (ChooseVersion(problem) >= 2)
    {
        json["max_rmse"] = problem.maxRmse ? Json(*problem.maxRmse) : Json();
        Json& sources = json["sources"];
        for (const VdbSource& source :
             HasPooledSource(problem) ? std::vector<VdbSource>() : problem.GetSources())
        {
            sources.push_back(EncodeSource(source));
        }
    }
    if (ChooseVersion(problem) >= 3)
    {
        json["draws"] = GetName(problem.draws);
    }
    return json;
}

/// A key a line, so that a histogram does not bury the table.
std::string
Print(const Json& object, const std::vector<std::string>& keys, const std::string& indent)
{
    const std::string inner = indent + "  ";
    std::vector<std::string> lines;
    for (const std::string& key : keys)
    {
        if (!object.contains(key))
        {
            continue;
        }
        const Json& value = object[key];
        std::string text;
        if (key == "sources" && !value.is_null())
        {
            for (const Json& source : value)
            {
                text += (text.empty() ? "[" : ", ") + Print(source, SOURCE_KEYS, inner);
            }
            text += ']';
        }
        else
        {
            text = value.is_object() ? Print(value, PROBLEM_KEYS, inner) : value.dump();
        }
        lines.push_back(Concat(inner, '"', key, "\": ", text));
    }
    return Concat("{\n", Join(lines, ",\n"), '\n', indent, '}');
}

Json
EncodeTable(const VdbTable& table)
{
    const std::optional<VdbProof>& proof = table.GetProof();
    Json json = {{"format", "vdb-table"},
                 {"version", ChooseVersion(table.GetProblem())},
                 {"bits", table.GetFormat().GetBits()},
                 {"value", proof ? Json(proof->value) : Json()},
                 {"limit", proof ? Json(proof->limit) : Json()},
                 {"gap", proof ? Json(proof->gap) : Json()},
                 {"status", "unproved"},
                 {"problem", EncodeProblem(table.GetProblem())}};
    for (const auto& [step, share] : table.GetSteps())
    {
        json["steps"].push_back({step, share});
    }
    if (table.GetSteps().empty())
    {
        json["p"] = table.GetProbabilities();
    }
    if (proof)
    {
        json["status"] = proof->isOptimal ? "optimal" : "time-limit";
    }
    return json;
}

std::string
PrintWithDigest(Json json)
{
    json["digest"] = Digest(Canonicalise(json));
    return Print(json, TABLE_KEYS, "") + '\n';
}

} // namespace

std::string
vdb::ToCanonicalText(const VdbProblem& problem)
{
    return Concat(problem.format.GetBits(), Canonicalise(EncodeProblem(problem)));
}

void
vdb::RequireRoomInFile(const VdbProblem& problem)
{
    const size_t each = HasPooledSource(problem) ? 3 : 2; // A pair is itself a value.
    size_t values = 0;
    for (const VdbSource& source : problem.GetSources())
    {
        values += each * source.histogram.GetCounts().size() + SOURCE_KEYS.size();
    }
    if (values > MOST_TABLE_VALUES)
    {
        Fail("the sources' histograms take ",
             values,
             " values, but a table file holds at most ",
             MOST_TABLE_VALUES,
             "; use shorter traces or fewer parts");
    }
}

void
VdbTable::Save(const std::string& path) const
{
    VdbSaveFieldTables({{"", *this}}, path);
}

std::string
VdbTable::ToJson() const
{
    return PrintWithDigest(EncodeTable(*this));
}

std::string
vdb::ToReport(const VdbTable& table, uint64_t largestError)
{
    Json json = EncodeTable(table);
    json["largest_error"] = largestError;
    return PrintWithDigest(std::move(json));
}

} // namespace ns3
