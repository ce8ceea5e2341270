// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_JSON_FIELD_H
#define VDB_JSON_FIELD_H

#include "vdb-text.h"

#include <nlohmann/json.hpp>

#include <cmath>

namespace ns3::vdb
{

using Json = nlohmann::json;

/// Throws if the text is no JSON, or is deeper or has more values than `what` can be.
Json ParseJson(const std::string& text, const char* what, size_t mostValues);

/// Throws if an object in a JSON text has a key twice, of which the parser would keep the last.
void RequireUniqueKeys(const std::string& text);

/// A value in a JSON file, which knows its name for messages.
struct JsonField
{
    const Json& json;
    std::string name;

    /// A missing member is null.
    JsonField operator[](const std::string& key) const
    {
        static const Json MISSING;
        Expect(json.is_object() || json.is_null(), "an object");
        return {json.contains(key) ? json[key] : MISSING, name.empty() ? key : name + '.' + key};
    }

    JsonField At(size_t index) const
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

    std::pair<JsonField, JsonField> GetPair() const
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

    /// The version of a whole file. Throws if it is too new, or not `what`, which has that format.
    int64_t GetVersion(const char* format, const char* what, int64_t newest) const
    {
        if (!json.is_object() || json.value("format", Json()) != format)
        {
            Fail("not ", what, R"(: it lacks "format": ")", format, '"');
        }
        const int64_t version = (*this)["version"].GetInteger(1, INT32_MAX);
        if (version > newest)
        {
            Fail(Concat("the file has format version ", version),
                 Concat(", which is newer than this vdb's version ", newest, "; update vdb"));
        }
        return version;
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
            ParseChoice(item.key(), name.empty() ? "a key" : "a key of " + name, keys);
        }
    }

    /// Leaves `target` alone if the field is missing.
    template <typename Enum>
    void ReadName(Enum& target, Enum (*parse)(std::string_view, std::string_view)) const
    {
        target = *this ? parse(GetText(), name) : target;
    }
};

} // namespace ns3::vdb

#endif // VDB_JSON_FIELD_H
