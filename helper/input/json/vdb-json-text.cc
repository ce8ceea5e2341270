// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-json-text.h"

#include "../../../model/columns/vdb-messages.h"

#include <algorithm>
#include <cstring>

namespace ns3::vdb
{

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

JsonText::JsonText(TextInput input, bool isByLine)
    : hasLines(isByLine),
      m_input(std::move(input))
{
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
    // The parser holds all the text since its last string or number.
    constexpr size_t MOST_TOKEN_BYTES = size_t{16} << 20;
    const char c = m_block[0];
    m_block.remove_prefix(1);
    line += c == '\r' || (c == '\n' && last != '\r');
    last = c;
    if (kept.size() < MOST_LINE_BYTES)
    {
        kept += c;
    }
    if (++tokenBytes > MOST_TOKEN_BYTES)
    {
        Fail(Locate(m_input.name, line),
             Concat("no string or number ends within the limit of ", MOST_TOKEN_BYTES, " bytes"));
    }
}

bool
JsonText::FindValue(uint64_t firstLine)
{
    // Besides white space: commas between records, a byte-order mark, and padding.
    constexpr std::string_view FILLERS("\0 \t\r\n,\xEF\xBB\xBF\x1A\xFF", 11);
    while (HasText() && (line < firstLine || FILLERS.find(m_block[0]) != FILLERS.npos))
    {
        Advance();
        tokenBytes = line < firstLine ? 0 : tokenBytes;
    }
    kept.clear();
    tokenBytes = 0;
    return HasText();
}

void
JsonText::SkipLine()
{
    while (Iterator{this} != Iterator())
    {
        Advance();
    }
}

} // namespace ns3::vdb
