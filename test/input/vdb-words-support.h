// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_WORDS_SUPPORT_H
#define VDB_WORDS_SUPPORT_H

#include "model/base/vdb-text.h"
#include "vdb-test-support.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

/// @file
/// `vdb words` on bytes. A refusal that gives options can be tested only by following them.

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

/// The message of a refusal, which must have printed no word and given no option.
inline std::string
GetRefusal(const std::string& bytes, const std::string& options = "")
{
    const auto result = ReadWords(bytes, options);
    EXPECT_THAT(result.err, testing::Not(testing::HasSubstr("; give --")));
    return result.status == 2 && result.out.empty() ? result.err : "accepted: " + result.out;
}

/// Each piece of advice in a message, as options.
inline std::vector<std::string>
ListAdvice(const std::string& message)
{
    std::vector<std::string> advice;
    for (size_t at = message.find("; give --"); at != std::string::npos;
         at = message.find(", or --", at + 1))
    {
        const size_t start = message.find("--", at);
        const size_t end = std::min(
            {message.find(" (", start), message.find(", or --", start), message.find('\n', start)});
        std::string options = message.substr(start, end - start);
        for (size_t word = 0; (word = options.find(" and --")) != std::string::npos;)
        {
            options.erase(word, 4);
        }
        advice.push_back(options);
    }
    return advice;
}

/// Expects this status and message, and follows each piece of advice: "--hex: 1 2 3".
inline void
ExpectAdvice(const std::string& bytes,
             const std::string& options,
             const std::string& cause,
             const std::vector<std::string>& outcomes,
             int status = 2)
{
    const auto result = ReadWords(bytes, options);
    EXPECT_EQ(result.status, status) << result.err;
    EXPECT_THAT(result.err, testing::HasSubstr(cause));
    std::vector<std::string> found;
    for (const std::string& advice : ListAdvice(result.err))
    {
        found.push_back(Concat(advice, ": ", GetWords(bytes, WithFormat(options) + ' ' + advice)));
    }
    EXPECT_EQ(found, outcomes) << result.err;
}

/// As ExpectAdvice(), for a file that is read with a warning.
inline void
ExpectWarning(const std::string& bytes,
              const std::string& options,
              const std::string& cause,
              const std::vector<std::string>& outcomes)
{
    ExpectAdvice(bytes, options, cause, outcomes, 0);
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
