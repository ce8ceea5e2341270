// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-binary-rows.h"

#include "../../../model/columns/vdb-layout.h"

#include <cmath>
#include <cstring>

namespace ns3::vdb
{

uint64_t
TakeInteger(InputFile& file, size_t size, bool isBigEndian)
{
    const std::string_view bytes = file.Take(size);
    uint64_t value = 0;
    for (size_t i = 0; i < size; ++i)
    {
        value = value << 8 | static_cast<unsigned char>(bytes[isBigEndian ? i : size - 1 - i]);
    }
    return value;
}

double
TakeNumber(InputFile& file, const NumberType& type)
{
    const uint64_t bits = TakeInteger(file, type.bytes, type.isBigEndian);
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

BinaryRows::BinaryRows(const std::vector<std::string>& names, bool takesAll, RowSink& sink)
    : numbers(names.size()),
      m_sink(sink),
      m_runs(names.size())
{
    const VdbTraceOptions& options = sink.options;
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
            Fail(TraceOption(member), " applies to text, which ", sink.name, " is not");
        }
    }

    const std::string list = ListColumns(names);
    const std::string description =
        list.empty() ? "its columns have numbers, not names" : "it has " + list;
    auto requests = sink.requests;
    if (requests.empty() && !takesAll && names.size() > 1)
    {
        Fail(sink.name + " has " + CountOf(names.size(), "column") +
                 (list.empty() ? "" : ": " + list),
             "; choose with ",
             TraceOption("columns"));
    }
    for (size_t i = 0, count = requests.empty() ? names.size() : 0; i < count; ++i)
    {
        requests.push_back({i + 1, "", false});
    }
    requests.insert(requests.end(), sink.time.begin(), sink.time.end());
    std::vector<Column> columns;
    for (const Column& request : requests)
    {
        const size_t i = places.emplace_back(FindColumn(sink.name, names, request, description));
        m_runs[i].emplace();
        columns.push_back({i + 1, names[i], !names[i].empty()});
    }
    sink.Begin(std::move(columns), RowSink::Kind::BINARY);
    m_row.resize(places.size());
}

void
BinaryRows::Add()
{
    ++m_rows;
    for (size_t i = 0; i < places.size(); ++i)
    {
        m_row[i].value = numbers[places[i]];
        if (!std::isfinite(m_row[i].value))
        {
            m_sink.Reject(Concat("column ", places[i] + 1, " has ", m_row[i].value), m_rows);
            return;
        }
    }
    m_sink.Add(m_row, m_rows);
}

void
BinaryRows::TakeRun(InputFile& file, size_t place, const NumberType& type, uint64_t size)
{
    file.Skip(m_runs[place] ? 0 : size * type.bytes);
    while (m_runs[place] && m_runs[place]->size() < size)
    {
        m_runs[place]->push_back(TakeNumber(file, type));
    }
}

void
BinaryRows::AddRuns()
{
    for (size_t row = 0; row < m_runs[places[0]]->size(); ++row)
    {
        for (const size_t place : places)
        {
            numbers[place] = (*m_runs[place])[row];
        }
        Add();
    }
    for (const size_t place : places)
    {
        m_runs[place]->clear();
    }
}

} // namespace ns3::vdb
