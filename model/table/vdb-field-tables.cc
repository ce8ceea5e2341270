// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-field-tables.h"

#include "../base/vdb-json-field.h"
#include "../base/vdb-output-file.h"
#include "../columns/vdb-text-input.h"
#include "vdb-table-schema.h"
#include "vdb-table-writer.h"

namespace ns3
{

using namespace vdb;

namespace
{

constexpr const char* FIELDS_FORMAT = "vdb-field-tables";
constexpr int64_t FIELDS_VERSION = 1;

bool
IsUndivided(const VdbFieldTables& tables)
{
    return tables.size() == 1 && tables.front().field.empty();
}

VdbFieldTables
DecodeFields(const JsonField& file)
{
    file.GetVersion(FIELDS_FORMAT, "a file of tables", FIELDS_VERSION);
    file.ExpectKeysAmong({"format", "version", "fields"});
    file["fields"].Expect(file["fields"].GetSize() > 0, "a list of one field or more");
    VdbFieldTables tables;
    for (size_t i = 0; i < file["fields"].GetSize(); ++i)
    {
        const JsonField entry = file["fields"].At(i);
        entry.ExpectKeysAmong({"name", "table"});
        const std::string name = entry["name"].GetText();
        entry["name"].Expect(!name.empty() && VdbFindTable(tables, name) == nullptr,
                             "a name that no other field has");
        tables.push_back(
            {name, VdbTable::FromJson(entry["table"].json.dump(), "field " + Quote(name))});
    }
    return tables;
}

VdbFieldTables
ParseFields(const std::string& text, const std::string& origin)
{
    const Json json =
        NamingPlace(origin, [&] { return ParseJson(text, "a table", MOST_TABLE_VALUES); });
    if (json.is_object() && json.value("format", Json()) == FIELDS_FORMAT)
    {
        return NamingPlace(origin, [&] { return DecodeFields({json, ""}); });
    }
    return {{"", VdbTable::FromJson(text, origin)}};
}

} // namespace

const VdbTable*
VdbFindTable(const VdbFieldTables& tables, const std::string& field)
{
    for (const VdbFieldTable& one : tables)
    {
        if (one.field == field)
        {
            return &one.table;
        }
    }
    return nullptr;
}

VdbFieldTables
VdbLoadFieldTables(const std::string& path)
{
    return ParseFields(ReadTextFile(path, MOST_TABLE_BYTES), path);
}

void
VdbSaveFieldTables(const VdbFieldTables& tables, const std::string& path)
{
    for (const VdbFieldTable& one : tables)
    {
        RequireRoomInFile(one.table.GetProblem());
    }
    const std::string text = JoinTables(tables, [](const VdbTable& one) { return one.ToJson(); });
    if (text.size() > MOST_TABLE_BYTES)
    {
        Fail("cannot write ", path, ": a table file holds at most ", MOST_TABLE_BYTES, " bytes");
    }
    ParseFields(text, "cannot write " + path); // Never save what would not open again.
    WriteFile(path, text);
}

std::string
vdb::JoinTables(const VdbFieldTables& tables, std::string (*print)(const VdbTable&))
{
    if (IsUndivided(tables))
    {
        return print(tables.front().table);
    }
    std::vector<std::string> entries;
    for (const auto& [field, table] : tables)
    {
        entries.push_back(Concat("{\"name\": ",
                                 Json(field).dump(-1, ' ', false, Json::error_handler_t::replace),
                                 ", \"table\": ",
                                 Trim(print(table)),
                                 '}'));
    }
    return Concat("{\"format\": \"",
                  FIELDS_FORMAT,
                  "\", \"version\": ",
                  FIELDS_VERSION,
                  ", \"fields\": [\n",
                  Join(entries, ",\n"),
                  "\n]}\n");
}

} // namespace ns3
