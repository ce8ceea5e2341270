// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Tells JSON, JSON Lines and other text apart.

#include "../vdb-formats.h"

#include <nlohmann/json.hpp>

namespace ns3::vdb
{

namespace
{

/// The start of the text, without blank lines before it.
std::string
GetOpening(const InputFile& file)
{
    std::string_view rest = file.GetStart();
    TextInput input(file.GetName(), [&rest](char* buffer, size_t size) {
        const size_t copied = rest.copy(buffer, size);
        rest.remove_prefix(copied);
        return copied;
    });
    const std::string_view text = input.ReadText();
    return std::string(Trim(text.substr(text.substr(0, 3) == "\xEF\xBB\xBF" ? 3 : 0)));
}

std::string_view
GetFirstLine(std::string_view text)
{
    const std::string_view line = Trim(text.substr(0, text.find_first_of("\r\n")));
    return line.substr(0, line.find_last_not_of(',') + 1);
}

} // namespace

bool
IsJson(const InputFile& file, const VdbTraceOptions& options)
{
    const std::string text = GetOpening(file);
    const size_t inner = text.find_first_not_of("[ \t\r\n");
    if (inner == std::string::npos || !options.separator.empty() || !options.decimal.empty() ||
        options.ragged)
    {
        return false;
    }
    const std::string_view line = GetFirstLine(text);
    if (text[inner] == '{')
    {
        // The cells of a flat record have numbers, as in any other line of text.
        const auto requests = ParseColumnRequests(options.columns);
        const bool isByNumber = !requests.empty() && requests[0].name.empty() &&
                                line.find('[') == line.npos && line.back() == '}';
        return Trim(std::string_view(text).substr(inner + 1)).substr(0, 1) == "\"" && !isByNumber;
    }
    // Rows such as "[1, 2, 3]", one a line, are read as text; a list of them all is JSON.
    const bool isOneLine = line.size() == text.size();
    return inner > 0 && text[0] == '[' &&
           (line == "[" ||
            (isOneLine && line.find(',') != line.npos && line.find('\'') == line.npos));
}

bool
HasJsonLines(const InputFile& file)
{
    const std::string opening = GetOpening(file);
    const std::string_view line = GetFirstLine(opening);
    const std::string_view rest = Trim(
        std::string_view(opening).substr(std::min(opening.find_first_of("\r\n"), opening.size())));
    return !rest.empty() && (nlohmann::json::accept(line) ||
                             (line[0] == '{' && line.size() > 1 && rest[0] == '{' &&
                              line.back() != '[' && nlohmann::json::accept(GetFirstLine(rest))));
}

} // namespace ns3::vdb
