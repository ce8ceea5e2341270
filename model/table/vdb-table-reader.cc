// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-json-field.h"
#include "../columns/vdb-text-input.h"
#include "vdb-names.h"
#include "vdb-table-schema.h"

#include "ns3/vdb-table.h"

namespace ns3
{

using namespace vdb;

namespace
{

constexpr int64_t MOST_COUNT = int64_t{1} << 53;

using Field = JsonField;

VdbBound
DecodeBound(const Field& field)
{
    if (!field)
    {
        return {};
    }
    const std::string spec = field.GetText();
    field.Expect(spec.find("file") == std::string::npos, "a bound that needs no other file");
    return VdbBound::Parse(spec);
}

VdbHistogram
DecodeSource(const Field& field)
{
    if (field.json == "uniform")
    {
        return VdbHistogram::Uniform();
    }
    VdbHistogram source;
    for (size_t i = 0; i < field.GetSize(); ++i)
    {
        const auto [value, count] = field.At(i).GetPair();
        source.Add(value.GetInteger(INT32_MIN, UINT32_MAX), count.GetInteger(0, MOST_COUNT));
    }
    return source;
}

VdbSource
DecodeLabelledSource(const Field& field)
{
    field.ExpectKeysAmong(SOURCE_KEYS);
    VdbSource source;
    source.file = field["file"] ? field["file"].GetText() : "";
    source.column = field["column"] ? field["column"].GetText() : "";
    source.part = field["part"] ? field["part"].GetInteger(1, UINT32_MAX) : 0;
    const Field values = field["values"];
    const Field counts = field["counts"];
    if (values.json == "uniform")
    {
        counts.Expect(!counts, "null for uniform values");
        source.histogram = VdbHistogram::Uniform();
        return source;
    }
    const size_t size = values.GetSize();
    counts.Expect(counts.GetSize() == size, Concat("a list of ", size, ", one for each value"));
    for (size_t i = 0; i < size; ++i)
    {
        source.histogram.Add(values.At(i).GetInteger(INT32_MIN, UINT32_MAX),
                             counts.At(i).GetInteger(0, MOST_COUNT));
    }
    return source;
}

VdbGain
DecodeGain(const Field& field)
{
    std::vector<VdbGain::Point> points;
    for (size_t i = 0; i < field.GetSize(); ++i)
    {
        const auto [p, gain] = field.At(i).GetPair();
        points.push_back({p.GetNumber(), gain.GetNumber()});
    }
    return VdbGain(std::move(points));
}

std::vector<VdbStep>
DecodeSteps(const Field& field)
{
    std::vector<VdbStep> steps;
    for (size_t i = 0; i < field.GetSize(); ++i)
    {
        const auto [step, share] = field.At(i).GetPair();
        steps.push_back({static_cast<uint32_t>(step.GetInteger(1, UINT32_MAX)), share.GetNumber()});
    }
    return steps;
}

VdbProblem
DecodeProblem(const Field& field, uint32_t bits)
{
    VdbProblem problem;
    auto byteOrder = VdbWordFormat::ByteOrder::BIG;
    field["byte_order"].ReadName(byteOrder, ParseByteOrder);
    field.ExpectKeysAmong(PROBLEM_KEYS);
    const uint32_t shift = field["shift"] ? field["shift"].GetInteger(0, 7) : 0;
    problem.format = VdbWordFormat(bits, field["signed"].GetFlag(), byteOrder, shift);
    problem.bound = DecodeBound(field["bound"]);
    problem.safety = DecodeBound(field["safety"]);
    field["guarantee"].ReadName(problem.guarantee, ParseGuarantee);
    field["polarity"].ReadName(problem.polarity, ParsePolarity);
    field["objective"].ReadName(problem.objective, ParseObjective);
    field["draws"].ReadName(problem.draws, ParseDraws);
    problem.unsignedLoss = field["unsigned_loss"].GetFlag();
    problem.iid = field["iid"].GetFlag();
    if (field["max_flips"])
    {
        problem.maxFlips = field["max_flips"].GetInteger(1, bits);
    }
    if (field["max_p"])
    {
        problem.maxP = field["max_p"].GetNumber();
    }
    for (size_t bit = 0; field["gains"] && bit < field["gains"].GetSize(); ++bit)
    {
        problem.gains.push_back(DecodeGain(field["gains"].At(bit)));
    }
    if (field["source"])
    {
        problem.source = DecodeSource(field["source"]);
    }
    if (field["max_rmse"])
    {
        problem.maxRmse = field["max_rmse"].GetNumber();
    }
    for (size_t i = 0; field["sources"] && i < field["sources"].GetSize(); ++i)
    {
        problem.sources.push_back(DecodeLabelledSource(field["sources"].At(i)));
    }
    return problem;
}

VdbTable
Decode(Json json)
{
    const Field file{json, ""};
    const int64_t version = file.GetVersion("vdb-table", "a table", TABLE_VERSION);
    const Json digest = file["digest"].json;
    json.erase("digest");

    std::optional<VdbProof> proof;
    if (digest == Digest(Canonicalise(json)) && file["status"].json != "unproved")
    {
        proof = {file["value"].GetNumber(),
                 file["limit"].GetNumber(),
                 file["gap"].GetNumber(),
                 file["status"].json == "optimal"};
    }
    const uint32_t bits = file["bits"].GetInteger(1, VdbWordFormat::MAX_BITS);
    VdbProblem problem = DecodeProblem(file["problem"], bits);
    if (version == 1 && HasUnsoundFirstMeaning(problem))
    {
        proof.reset();
    }
    if (problem.draws == VdbDraws::DITHERED)
    {
        file["p"].Expect(!file["p"], "left out of a dithered table");
        return {std::move(problem), DecodeSteps(file["steps"]), proof};
    }
    file["steps"].Expect(!file["steps"], R"(left out unless problem.draws is "dithered")");
    std::vector<double> p;
    for (size_t bit = 0; bit < file["p"].GetSize(); ++bit)
    {
        p.push_back(file["p"].At(bit).GetNumber());
    }
    return {std::move(problem), std::move(p), proof};
}

} // namespace

VdbTable
VdbTable::Load(const std::string& path)
{
    return FromJson(ReadTextFile(path, MOST_TABLE_BYTES), path);
}

VdbTable
VdbTable::FromJson(const std::string& text, const std::string& origin)
{
    return NamingPlace(origin,
                       [&] { return Decode(ParseJson(text, "a table", MOST_TABLE_VALUES)); });
}

} // namespace ns3
