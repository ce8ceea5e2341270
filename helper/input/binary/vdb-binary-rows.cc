// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-binary-rows.h"

#include "../../../model/columns/vdb-layout.h"

#include <cmath>
#include <cstring>

namespace ns3::vdb
{

ByteReader::ByteReader(InputFile& file, const char* what)
    : m_subject(file.GetName() + " is " + what),
      m_source(file.Open())
{
}

std::string_view
ByteReader::Peek(size_t size)
{
    if (m_block.size() - m_next < size)
    {
        const size_t more = std::max<size_t>(size, 65536);
        const size_t kept = m_block.erase(0, m_next).size();
        m_blockStart += m_next;
        m_next = 0;
        m_block.resize(kept + more);
        m_block.resize(kept + m_source(&m_block[kept], more));
    }
    return std::string_view(m_block).substr(m_next, size);
}

std::string_view
ByteReader::Take(size_t size)
{
    const std::string_view bytes = Peek(size);
    if (bytes.size() < size)
    {
        Fail(m_subject, " that was cut short");
    }
    m_next += size;
    return bytes;
}

uint64_t
ByteReader::TakeInteger(size_t size, bool isBigEndian)
{
    const std::string_view bytes = Take(size);
    uint64_t value = 0;
    for (size_t i = 0; i < size; ++i)
    {
        value = value << 8 | static_cast<unsigned char>(bytes[isBigEndian ? i : size - 1 - i]);
    }
    return value;
}

double
ByteReader::TakeNumber(const NumberType& type)
{
    const uint64_t bits = TakeInteger(type.bytes, type.isBigEndian);
    if (type.kind != 'f')
    {
        const uint64_t sign = type.kind == 'i' ? uint64_t{1} << (8 * type.bytes - 1) : 0;
        return (bits & sign) != 0 ? -static_cast<double>(2 * sign - bits)
                                  : static_cast<double>(bits);
    }
    double wide = 0;
    float narrow = 0;
    const auto narrowBits = static_cast<uint32_t>(bits);
    std::memcpy(&wide, &bits, sizeof(wide));
    std::memcpy(&narrow, &narrowBits, sizeof(narrow));
    return type.bytes == sizeof(wide) ? wide : narrow;
}

void
ByteReader::Skip(uint64_t size)
{
    while (size > 0)
    {
        size -= Take(std::min<uint64_t>(size, 4096)).size();
    }
}

uint64_t
ByteReader::GetPosition() const
{
    return m_blockStart + m_next;
}

BinaryRows::BinaryRows(const std::vector<std::string>& names, bool takesAll, RowSink& sink)
    : m_sink(sink)
{
    const VdbTraceOptions& options = sink.GetOptions();
    const std::vector<std::pair<const char*, bool>> textOptions = {
        {"separator", !options.separator.empty()},
        {"decimal", !options.decimal.empty()},
        {"firstRow", options.firstRow != 0},
        {"ragged", options.ragged},
        {"where", !options.where.empty()},
        {"hex", options.hex}};
    for (const auto& [member, isGiven] : textOptions)
    {
        if (isGiven)
        {
            Fail(Member{Concat("VdbTraceOptions::", member)},
                 " applies to text, which ",
                 sink.GetName(),
                 " is not");
        }
    }

    const std::string list = ListColumns(names);
    const std::string description =
        list.empty() ? "its columns have numbers, not names" : "it has " + list;
    auto requests = ParseColumnRequests(options.columns);
    if (requests.empty() && !takesAll && names.size() > 1)
    {
        Fail(sink.GetName(),
             " has ",
             names.size(),
             " columns",
             list.empty() ? "" : ": " + list,
             "; choose with ",
             Member{"VdbTraceOptions::columns"});
    }
    for (size_t i = 0, count = requests.empty() ? names.size() : 0; i < count; ++i)
    {
        requests.push_back({"", i + 1});
    }
    if (const auto time = ParseTimeRequest(options))
    {
        requests.push_back(*time);
    }
    std::vector<Column> columns;
    for (const ColumnRequest& request : requests)
    {
        const size_t i =
            m_places.emplace_back(FindColumn(sink.GetName(), names, request, description));
        columns.push_back({i + 1, names[i], !names[i].empty()});
    }
    sink.Begin(std::move(columns), "row");
    m_row.resize(m_places.size());
}

const std::vector<size_t>&
BinaryRows::GetPlaces() const
{
    return m_places;
}

void
BinaryRows::Add(const std::vector<double>& numbers)
{
    ++m_rows;
    for (size_t i = 0; i < m_places.size(); ++i)
    {
        m_row[i].value = numbers[m_places[i]];
        if (!std::isfinite(m_row[i].value))
        {
            m_sink.Reject({Concat("column ", m_places[i] + 1, " has ", m_row[i].value)}, m_rows);
            return;
        }
    }
    m_sink.Add(m_row, m_rows);
}

} // namespace ns3::vdb
