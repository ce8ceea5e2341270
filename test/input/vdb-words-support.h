// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORDS_SUPPORT_H
#define VDB_WORDS_SUPPORT_H

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

/// @file
/// `vdb words` on bytes. The options that a refusal names are tested by following them.

namespace ns3::vdb
{

/// The words are 24-bit signed unless the options, or a file that they name, may give a format.
inline std::string
WithFormat(const std::string& options)
{
    const auto has = [&](const char* flag) { return options.find(flag) != std::string::npos; };
    return has("--bits") || has("--sensor") || has("--source") ? options
                                                               : "--bits 24 --signed " + options;
}

/// The bytes are the source, unless the options name one. They may use single quotes.
inline ProcessResult
ReadWords(const std::string& bytes, const std::string& options)
{
    std::istringstream stream(WithFormat(options));
    std::vector<std::string> arguments;
    for (std::string word; stream >> std::quoted(word, '\'', '\0');)
    {
        // A later value replaces an earlier one.
        const auto earlier = std::find(arguments.begin(), arguments.end(), word);
        if (earlier != arguments.end() &&
            (word == "--bits" || word == "--column" || word == "--scale"))
        {
            arguments.erase(earlier, earlier + 2);
        }
        arguments.push_back(word);
    }
    return RunVdb(options.find("--source") == options.npos ? "words --source -" : "words",
                  arguments,
                  bytes);
}

/// The words, with spaces between them; or the message of a refusal.
inline std::string
GetWords(const std::string& bytes, const std::string& options = "")
{
    auto result = ReadWords(bytes, options);
    std::replace(result.out.begin(), result.out.end(), '\n', ' ');
    return result.status == 0 ? std::string(Trim(result.out)) : result.err;
}

/// The message of a refusal, which must have printed no word.
inline std::string
GetRefusal(const std::string& bytes, const std::string& options = "")
{
    const auto result = ReadWords(bytes, options);
    return result.status == 2 && result.out.empty() ? result.err
                                                    : "accepted: " + result.out.substr(0, 200);
}

/// Expects a refusal with this cause. It must name the first option of each outcome, such as
/// "--hex: 1 2 3", whose options must give those words.
inline void
ExpectAdvice(const std::string& bytes,
             const std::string& options,
             const std::string& cause,
             const std::vector<std::string>& outcomes)
{
    const std::string refusal = GetRefusal(bytes, options);
    EXPECT_THAT(refusal, testing::HasSubstr(cause));
    for (const std::string& outcome : outcomes)
    {
        const size_t colon = outcome.rfind(": ");
        EXPECT_THAT(refusal, testing::HasSubstr(outcome.substr(0, outcome.find_first_of(" :"))));
        EXPECT_EQ(GetWords(bytes, WithFormat(options) + ' ' + outcome.substr(0, colon)),
                  outcome.substr(colon + 2))
            << refusal;
    }
}

/// The words of a file that must be read without a warning.
inline std::string
GetQuietWords(const std::string& bytes, const std::string& options = "")
{
    auto result = ReadWords(bytes, options);
    std::replace(result.out.begin(), result.out.end(), '\n', ' ');
    const bool isQuiet = result.status == 0 && result.err.find("warning") == std::string::npos;
    return isQuiet ? std::string(Trim(result.out)) : result.err;
}

inline std::string
Repeat(const std::string& text, size_t times)
{
    return Join(std::vector(times, text), "");
}

} // namespace ns3::vdb

#endif // VDB_WORDS_SUPPORT_H
