// SPDX-License-Identifier: GPL-2.0-only

#include "../columns/vdb-text-input.h"
#include "vdb-names.h"
#include "vdb-table-schema.h"

#include "ns3/vdb-table.h"

#include <cmath>

namespace ns3
{

using namespace vdb;

namespace
{

constexpr int MOST_DEPTH = 8;
constexpr int64_t MOST_COUNT = int64_t{1} << 53;

/// A value in a table file, which knows its name for messages.
struct Field
{
    const Json& json;
    std::string name;

    /// A missing member is null.
    Field operator[](const std::string& key) const
    {
        static const Json MISSING;
        Expect(json.is_object() || json.is_null(), "an object");
        return {json.contains(key) ? json[key] : MISSING, name.empty() ? key : name + '.' + key};
    }

    Field At(size_t index) const
    {
        return {json[index], name + '[' + std::to_string(index) + ']'};
    }

    explicit operator bool() const
    {
        return !json.is_null();
    }

    void Expect(bool isMet, const std::string& kind) const
    {
        if (!isMet)
        {
            Fail(name,
                 " must be ",
                 kind,
                 ", but is ",
                 json.is_null() ? "missing" : Quote(json.dump()));
        }
    }

    size_t GetSize() const
    {
        Expect(json.is_array(), "a list");
        return json.size();
    }

    std::pair<Field, Field> GetPair() const
    {
        Expect(json.is_array() && json.size() == 2, "a pair of numbers");
        return {At(0), At(1)};
    }

    double GetNumber() const
    {
        Expect(json.is_number(), "a number");
        return json.get<double>();
    }

    int64_t GetInteger(int64_t least, int64_t most) const
    {
        const double number = GetNumber();
        if (number != std::floor(number) || number < least || number > most)
        {
            Expect(false, Concat("a whole number from ", least, " to ", most));
        }
        return static_cast<int64_t>(number);
    }

    bool GetFlag() const
    {
        Expect(json.is_null() || json.is_boolean(), "true or false");
        return json == true;
    }

    std::string GetText() const
    {
        Expect(json.is_string(), "text");
        return json.get<std::string>();
    }

    void ExpectKeysAmong(const std::vector<std::string>& keys) const
    {
        Expect(json.is_object() || json.is_null(), "an object");
        for (const auto& item : json.items())
        {
            ParseChoice(item.key(), "a key of " + name, keys);
        }
    }

    /// Leaves `target` alone if the field is missing.
    template <typename Enum>
    void ReadName(Enum& target, Enum (*parse)(std::string_view, std::string_view)) const
    {
        target = *this ? parse(GetText(), name) : target;
    }
};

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

/// Refuses what would cost time, memory or stack out of all proportion, and then parses.
Json
Parse(const std::string& text)
{
    size_t values = 0;
    int depth = 0;
    bool isInText = false;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const char c = text[i];
        if (isInText || c == '"')
        {
            i += c == '\\' ? 1 : 0;
            isInText = isInText != (c == '"');
            continue;
        }
        depth += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
        values += c == ',' || c == '[' || c == '{' ? 1 : 0;
        if (depth > MOST_DEPTH || values > MOST_TABLE_VALUES)
        {
            Fail("at byte ",
                 i + 1,
                 ": a table is at most ",
                 MOST_DEPTH,
                 " levels deep and holds at most ",
                 MOST_TABLE_VALUES,
                 " values");
        }
    }
    try
    {
        return Json::parse(text);
    }
    catch (const Json::exception& error)
    {
        // The library's message has its own code in front, and may end in much of the file.
        const std::string_view message = error.what();
        const std::string_view cause = message.substr(message.find(' ') + 1, 200);
        Fail("not JSON: ", cause.substr(0, cause.find("; last read")));
    }
}

VdbTable
Decode(Json json)
{
    if (!json.is_object() || json.value("format", Json()) != "vdb-table")
    {
        Fail(R"(not a table: it lacks "format": "vdb-table")");
    }
    const Field file{json, ""};
    const int64_t version = file["version"].GetInteger(1, INT32_MAX);
    if (version > TABLE_VERSION)
    {
        Fail("the table has format version ",
             version,
             ", which is newer than this vdb's version ",
             TABLE_VERSION,
             "; update vdb");
    }
    const Json digest = file["digest"].json;
    json.erase("digest");

    std::vector<double> p;
    for (size_t bit = 0; bit < file["p"].GetSize(); ++bit)
    {
        p.push_back(file["p"].At(bit).GetNumber());
    }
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
    try
    {
        return Decode(Parse(text));
    }
    catch (const VdbError& error)
    {
        Fail(origin, ": ", error.what());
    }
}

} // namespace ns3
