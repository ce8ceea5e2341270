// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-decimal-mark.h"

#include "vdb-messages.h"

namespace ns3::vdb
{

DecimalMark::DecimalMark(std::string name, std::optional<char> given, bool isTrace)
    : m_name(std::move(name)),
      m_mark(given),
      m_allowsFractions(!isTrace)
{
}

void
DecimalMark::Observe(std::string_view text, bool isRead)
{
    const bool withPoint = ReadNumeral(text, '.', m_allowsFractions).has_value();
    const bool withComma = ReadNumeral(text, ',', m_allowsFractions).has_value();
    m_all.points += withPoint && !withComma;
    m_all.commas += withComma && !withPoint;
    m_read.points += isRead && withPoint && !withComma;
    m_read.commas += isRead && withComma && !withPoint;
    const std::string_view digits = text.substr(!text.empty() && text[0] == '-' ? 1 : 0);
    m_hasHundreds = m_hasHundreds || (isRead && digits.size() == 3 && IsDigits(digits));
}

void
DecimalMark::Decide(char separator)
{
    const bool isShown = m_read.points + m_read.commas > 0;
    const Evidence& evidence = isShown ? m_read : m_all;
    if (!m_mark && (isShown || (m_all.points == 0) != (m_all.commas == 0)))
    {
        m_mark = evidence.commas > evidence.points ? ',' : '.';
    }
    m_pointMayGroup = m_all.commas > 0 || separator == ';' || (separator != ',' && m_hasHundreds);
}

std::optional<Numeral>
DecimalMark::Read(std::string_view text, uint64_t line)
{
    if (m_mark || text.find_first_of(".,") == std::string_view::npos)
    {
        return ReadNumeral(text, m_mark.value_or('.'), m_allowsFractions);
    }
    // The first number with a mark in it settles the matter, unless it reads both ways.
    const auto withPoint = ReadNumeral(text, '.', m_allowsFractions);
    const auto withComma = ReadNumeral(text, ',', m_allowsFractions);
    if (withPoint && withComma && (m_pointMayGroup || text.find(',') != text.npos))
    {
        Fail(Locate(m_name, line) + Quote(text) + " may be " + withPoint->text + " or " +
                 withComma->text,
             m_allowsFractions ? "; write it without grouping, or with a fourth decimal"
                               : Spell("; say which with {decimal}"));
    }
    if (withPoint || withComma)
    {
        m_mark = withPoint ? '.' : ',';
    }
    return withPoint ? withPoint : withComma;
}

std::string
DecimalMark::Explain(std::string_view text) const
{
    if (m_mark && ReadNumeral(text, m_mark == '.' ? ',' : '.', m_allowsFractions))
    {
        return Concat(", but the file's decimal mark is a ", m_mark == '.' ? "point" : "comma");
    }
    return ", which is not a number";
}

} // namespace ns3::vdb
