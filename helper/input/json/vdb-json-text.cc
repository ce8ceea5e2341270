// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-json-text.h"

#include "../../../model/columns/vdb-refusal.h"

#include <algorithm>
#include <cstring>

namespace ns3::vdb
{

namespace
{

/// The parser holds all the text since its last string or number.
constexpr size_t MOST_TOKEN_BYTES = size_t{16} << 20;

} // namespace

void
ReplaceNonFinite(std::string& text)
{
    for (const std::string_view word : {"NaN", "-Infinity", "Infinity"})
    {
        for (size_t i = 0; (i = text.find(word, i)) != std::string::npos; ++i)
        {
            // In a string, only a word that stands as a value would is changed.
            if ((i == 0 || std::strchr(":,[ \t\r\n", text[i - 1]) != nullptr) &&
                std::strchr(",]} \t\r\n", text[i + word.size()]) != nullptr)
            {
                text.replace(i, word.size(), "null");
            }
        }
    }
}

JsonText::JsonText(TextInput input, bool hasLines)
    : m_input(std::move(input)),
      m_hasLines(hasLines)
{
}

bool
JsonText::HasLines() const
{
    return m_hasLines;
}

uint64_t
JsonText::GetLine() const
{
    return m_line;
}

bool
JsonText::HasText()
{
    for (bool hasMore = true; m_block.empty() && hasMore;)
    {
        constexpr size_t MOST_HELD_BACK = 16;
        const std::string_view more = m_input.ReadText();
        hasMore = !more.empty();
        m_text.assign(m_heldBack).append(more);
        const size_t end = m_text.find_last_not_of("-INafinty") + 1;
        m_heldBack = hasMore && m_text.size() - end < MOST_HELD_BACK ? m_text.substr(end) : "";
        m_text.resize(m_text.size() - m_heldBack.size());
        ReplaceNonFinite(m_text);
        m_block = m_text;
    }
    return !m_block.empty();
}

void
JsonText::Advance()
{
    const char c = m_block[0];
    m_block.remove_prefix(1);
    m_line += c == '\r' || (c == '\n' && m_last != '\r');
    m_last = c;
    if (m_kept.size() < MOST_LINE_BYTES)
    {
        m_kept += c;
    }
    if (++m_tokenBytes > MOST_TOKEN_BYTES)
    {
        Fail(Locate(m_input.GetName(), m_line),
             "no string or number ends within the limit of ",
             MOST_TOKEN_BYTES,
             " bytes");
    }
}

bool
JsonText::FindValue(uint64_t firstLine)
{
    // Besides white space: commas between records, a byte-order mark, and padding.
    constexpr std::string_view FILLERS("\0 \t\r\n,\xEF\xBB\xBF\x1A\xFF", 11);
    while (HasText() && (m_line < firstLine || FILLERS.find(m_block[0]) != FILLERS.npos))
    {
        Advance();
        m_tokenBytes = m_line < firstLine ? 0 : m_tokenBytes;
    }
    m_kept.clear();
    EndToken();
    return HasText();
}

JsonText::Iterator
JsonText::Begin()
{
    return {this};
}

void
JsonText::SkipLine()
{
    while (Begin() != Iterator())
    {
        Advance();
    }
}

void
JsonText::EndToken()
{
    m_tokenBytes = 0;
}

const std::string&
JsonText::GetKept() const
{
    return m_kept;
}

void
JsonText::KeepFromLast()
{
    m_kept.assign(1, m_last);
}

void
JsonText::Forget(size_t start)
{
    m_kept.resize(std::min(start, m_kept.size()));
}

} // namespace ns3::vdb
