// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-json-text.h"

#include "../../../model/columns/vdb-refusal.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// The parser holds all the text since its last string or number.
constexpr size_t MOST_TOKEN_BYTES = size_t{16} << 20;

} // namespace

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
    m_block = m_block.empty() ? m_input.ReadText() : m_block;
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
