// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-writer.h"

#include "../base/vdb-output-file.h"
#include "../base/vdb-text.h"
#include "vdb-names.h"
#include "vdb-table-schema.h"

#include "ns3/vdb-table.h"

namespace ns3
{

using namespace vdb;

namespace
{

const std::vector<std::string> TABLE_KEYS =
    {"format", "version", "bits", "p", "value", "limit", "gap", "status", "digest", "problem"};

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
    return {{"signed", problem.format.IsSigned()},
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
            {"source", problem.source ? EncodeSource(*problem.source) : Json()}};
}

/// A key a line, so that a histogram does not bury the table.
std::string
Print(const Json& object, const std::vector<std::string>& keys, const std::string& indent)
{
    std::vector<std::string> lines;
    for (const std::string& key : keys)
    {
        const Json& value = object.at(key);
        lines.push_back(
            Concat(indent,
                   "  \"",
                   key,
                   "\": ",
                   value.is_object() ? Print(value, PROBLEM_KEYS, "  ") : value.dump()));
    }
    return Concat("{\n", Join(lines, ",\n"), '\n', indent, '}');
}

} // namespace

std::string
vdb::ToCanonicalText(const VdbProblem& problem)
{
    return Concat(problem.format.GetBits(), Canonicalise(EncodeProblem(problem)));
}

void
VdbTable::Save(const std::string& path) const
{
    const std::string text = ToJson();
    if (text.size() > MOST_TABLE_BYTES)
    {
        Fail("cannot write ", path, ": a table file holds at most ", MOST_TABLE_BYTES, " bytes");
    }
    FromJson(text, "cannot write " + path); // Never save what would not open again.
    WriteFile(path, text);
}

std::string
VdbTable::ToJson() const
{
    Json json = {{"format", "vdb-table"},
                 {"version", TABLE_VERSION},
                 {"bits", m_p.size()},
                 {"p", m_p},
                 {"value", m_proof ? Json(m_proof->value) : Json()},
                 {"limit", m_proof ? Json(m_proof->limit) : Json()},
                 {"gap", m_proof ? Json(m_proof->gap) : Json()},
                 {"status", "unproved"},
                 {"problem", EncodeProblem(*m_problem)}};
    if (m_proof)
    {
        json["status"] = m_proof->isOptimal ? "optimal" : "time-limit";
    }
    json["digest"] = Digest(Canonicalise(json));
    return Print(json, TABLE_KEYS, "") + '\n';
}

} // namespace ns3
