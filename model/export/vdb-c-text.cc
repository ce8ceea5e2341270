// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-c-text.h"

#include "../base/vdb-text.h"
#include "vdb-export.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <locale>
#include <map>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr const char* LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

bool
IsInCName(char c)
{
    return std::isalnum(c, std::locale::classic()) || c == '_';
}

} // namespace

std::string
WriteCComment(const std::vector<std::string>& paragraphs)
{
    constexpr size_t MOST_COLUMNS = 96;
    std::vector<std::string> blocks;
    for (std::string paragraph : paragraphs)
    {
        // A sensor's name is its user's text, and must not end the comment.
        for (size_t at = 0; (at = paragraph.find('*', at)) != std::string::npos; at += 3)
        {
            paragraph.replace(at, 1, " * ");
        }
        const bool keepsLines = paragraph[0] == ' ';
        std::string block;
        std::string line = " *";
        for (const std::string& piece : Split(paragraph, keepsLines ? '\n' : ' '))
        {
            if (line != " *" && (keepsLines || line.size() + piece.size() >= MOST_COLUMNS))
            {
                block += std::exchange(line, " *") + '\n';
            }
            line += (keepsLines ? "   " : " ") + piece;
        }
        blocks.push_back(block + line + '\n');
    }
    return "/*\n" + Join(blocks, " *\n") + " */\n";
}

std::string
WithPrefix(std::string text, const std::string& prefix)
{
    if (prefix.find_first_of(LETTERS) != 0 || !std::all_of(prefix.begin(), prefix.end(), IsInCName))
    {
        Fail("the prefix ",
             Quote(prefix),
             " must start with a letter, and have only letters, digits and underscores");
    }
    const std::string capital = boost::to_upper_copy(prefix, std::locale::classic());
    const std::string small = boost::to_lower_copy(prefix, std::locale::classic());
    for (size_t at = 0; at < text.size(); ++at)
    {
        const bool isCapital = text.compare(at, 4, "VDB_") == 0;
        if ((isCapital || text.compare(at, 4, "vdb_") == 0) &&
            (at == 0 || !IsInCName(text[at - 1])))
        {
            text.replace(at, 3, isCapital ? capital : small);
        }
    }
    return text;
}

std::string
WithGuard(const std::string& comment, const std::string& body, const char* macro)
{
    const std::string guard = "VDB_H_" + Digest(comment + body);
    return Concat(comment, "#ifndef ", guard, "\n#define ", guard, "\n\n#ifdef ", macro, '\n') +
           "#error \"Another export has these names; give each its own with --prefix\"\n#endif\n" +
           "\n#include <stdint.h>\n" + body + "\n#endif /* " + guard + " */\n";
}

void
RequireDistinctPrefixes(const std::vector<std::string>& fields)
{
    std::map<std::string, std::string> fieldByMacro;
    for (const std::string& field : fields)
    {
        // No other macro's name ends with that of another.
        for (const char* ending : {"_BITS", "_RANDOM_BITS"})
        {
            const std::string macro =
                boost::to_upper_copy(GetFieldPrefix("vdb", field), std::locale::classic()) + ending;
            if (const auto [other, isNew] = fieldByMacro.emplace(macro, field); !isNew)
            {
                Fail("the fields ",
                     Quote(other->second),
                     " and ",
                     Quote(field),
                     " would both define ",
                     macro,
                     " in C; give them names that differ in their ASCII letters or digits");
            }
        }
    }
}

std::string
GetFieldPrefix(const std::string& prefix, const std::string& field)
{
    std::string name = field;
    std::replace_if(
        name.begin(),
        name.end(),
        [](char c) { return !IsInCName(c); },
        '_');
    return name.empty() ? prefix : prefix + '_' + name;
}

} // namespace ns3::vdb
