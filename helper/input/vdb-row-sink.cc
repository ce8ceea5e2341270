// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-row-sink.h"

#include "../../model/columns/vdb-cells.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

/// The most words in a trace: a day of three axes at 500 Hz, in 1 GiB.
constexpr uint64_t MOST_WORDS = uint64_t{1} << 27;
constexpr size_t FIRST_ROWS = 200;

} // namespace

RowSink::RowSink(std::string file,
                 const VdbWordFormat& format,
                 VdbTraceOptions given,
                 SampleCallback take)
    : name(std::move(file)),
      options(std::move(given)),
      requests(ParseColumnRequests(options.columns, true, "columns")),
      time(ParseColumnRequests(options.timeColumn, false, "timeColumn")),
      m_format(format),
      m_take(std::move(take))
{
    time = time.size() > 1 ? std::vector{Column{0, options.timeColumn, true}} : time;
}

void
RowSink::Begin(std::vector<Column> columns, Kind kind)
{
    m_columns = std::move(columns);
    m_kind = kind;
    if (!time.empty())
    {
        m_time = m_columns.back();
        m_columns.pop_back();
    }
    const auto perRow = static_cast<uint32_t>(m_columns.size());
    if (options.bytes)
    {
        // A row is one byte, or else one read, which may end before the layout does.
        const uint32_t words = std::max(perRow / m_format.GetBytes(), 1U);
        auto fields = options.layout ? options.layout->GetFields()
                                     : std::vector{VdbField::Words("words", m_format, words)};
        for (m_layout = VdbSampleLayout(fields); perRow > 1 && m_layout.GetBytes() != perRow;
             m_layout = VdbSampleLayout(fields))
        {
            fields.pop_back();
            if (fields.empty())
            {
                Fail(name, ": ", perRow, " bytes a row do not make whole words or fields");
            }
        }
    }
    m_maker.emplace(m_format, options, options.bytes ? m_layout.GetWords() : perRow);
    m_mostRows = MOST_WORDS / m_maker->sample.size();
}

std::string
RowSink::NamePlace(uint64_t place) const
{
    return Concat(m_kind == Kind::BINARY ? "row " : "line ", place);
}

void
RowSink::RequireRoom(uint64_t rows) const
{
    if (rows > m_mostRows)
    {
        Fail(name,
             " has more than the limit of ",
             MOST_WORDS,
             " words; take fewer rows or columns");
    }
}

/// Returns true once the bytes make a good sample.
bool
RowSink::JoinBytes(const std::vector<Number>& row, uint64_t place, std::string_view text)
{
    const std::string line = m_columns.size() == 1 && options.where.empty() ? FoldCase(text) : "";
    m_hasReads = m_hasReads || line.find("read") != line.npos;
    m_hasWrites = m_hasWrites || line.find("write") != line.npos;
    if (m_hasReads && m_hasWrites)
    {
        Fail(
            Locate(name, place),
            Spell("bytes that were written stand among those that were read; choose with {where}"));
    }
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        const double value = row[i].value;
        if (value < 0 || value > UINT8_MAX || value != std::floor(value))
        {
            Fail(name + ", " + NamePlace(place),
                 ": ",
                 value,
                 " is no byte, as ",
                 TraceOption("bytes"),
                 " needs");
        }
        m_bytes.push_back(static_cast<uint8_t>(value));
    }
    if (m_bytes.size() < m_layout.GetBytes())
    {
        return false;
    }
    std::vector<int64_t> values(m_layout.GetWords());
    m_layout.Read(m_bytes.data(), values.data());
    m_joined.resize(values.size());
    for (size_t i = 0; i < values.size(); ++i)
    {
        m_joined[i].value = static_cast<double>(values[i]);
    }
    const bool isValid = m_layout.IsCrcValid(m_bytes.data());
    if (!isValid)
    {
        Reject("a CRC does not match in the sample that ends here", place);
    }
    m_bytes.clear();
    return isValid;
}

void
RowSink::Add(std::vector<Number>& row, uint64_t place, std::string_view text)
{
    if (options.bytes && !JoinBytes(row, place, text))
    {
        return;
    }
    std::vector<Number>& numbers = options.bytes ? m_joined : row;
    const std::vector<int64_t>& sample = m_maker->sample;
    const auto isMissing = [this](const Number& number) {
        return std::any_of(options.missing.begin(), options.missing.end(), [&](double mark) {
            // A file of floats holds -999.9 or 1e20 only roughly.
            const bool isRough =
                m_kind == Kind::BINARY && (mark != std::floor(mark) || std::abs(mark) > 0x1p32);
            return std::abs(number.value - mark) <= (isRough ? std::abs(mark) * 0x1p-24 : 0) ||
                   ((number.isHex || options.wrap) && m_maker->Wrap(number.value) == mark) ||
                   (options.bytes && number.value == m_maker->Wrap(mark));
        });
    };
    const bool isLeftOut = !options.missing.empty() &&
                           std::any_of(numbers.begin(), numbers.begin() + sample.size(), isMissing);
    if (m_time && !(isLeftOut && isMissing(row.back()))) // Such a row may still have its time.
    {
        m_rateMeter.Add(row.back());
    }
    if (isLeftOut)
    {
        ++m_missingRows;
        gaps = 1000003 * gaps + m_samples + 1;
        return;
    }
    if (const auto column = m_maker->Make(numbers);
        column >= 0 && m_misfitPlace.empty() && !options.clip)
    {
        m_misfit = numbers[column].value;
        m_misfitPlace = NamePlace(place) + ": " + FormatExact(m_misfit) +
                        (options.bytes ? "" : " in column " + m_columns[column].GetTitle());
    }
    if (m_samples++ < FIRST_ROWS && !text.empty() && !options.bytes)
    {
        constexpr size_t MOST_KEPT = 1000;
        m_firstRows.push_back({place, std::string(text.substr(0, MOST_KEPT)), {}});
        for (size_t i = 0; i < std::min(sample.size(), MOST_KEPT); ++i)
        {
            m_firstRows.back().numbers.push_back(row[i].value);
        }
    }
    if (m_take && (m_samples == FIRST_ROWS || !m_misfitPlace.empty()))
    {
        JudgeRows(); // A file that is kept is read to its end first, for the range of its numbers.
    }
    if (m_take)
    {
        m_take(sample);
        return;
    }
    RequireRoom(m_samples);
    for (const int64_t word : sample)
    {
        m_words.push_back(static_cast<uint32_t>(word));
    }
}

void
RowSink::Reject(const std::string& fault, uint64_t place)
{
    m_firstFault = m_badRows++ == 0 ? NamePlace(place) + ": " + fault : m_firstFault;
    gaps = 1000003 * gaps + m_samples + 1;
    const std::string message = name + ", " + NamePlace(place) + ": " + fault;
    if (options.bytes && m_columns.size() < m_layout.GetBytes() &&
        m_bytes.size() < m_layout.GetBytes())
    {
        Fail(message, "; to leave a byte out would shift all that follow");
    }
    if (!options.skipBadRows)
    {
        constexpr uint64_t MOST_HEADER_ROWS = 20;
        const bool mayBeHeader = m_kind == Kind::TABLE && m_samples <= MOST_HEADER_ROWS;
        Fail(message + Spell("; {skipBadRows} leaves such rows out"),
             mayBeHeader ? Spell(", and {firstRow} says that the data begins later") : "");
    }
}

void
RowSink::JudgeRows()
{
    if (!options.ragged)
    {
        RequireOneSensor(name, m_firstRows);
    }
    if (m_kind == Kind::TABLE && options.firstRow == 0)
    {
        RequireNoHeader(name, m_firstRows, 1 / std::abs(options.scale));
    }
    if (!m_misfitPlace.empty())
    {
        Fail(name, ", ", m_misfitPlace, m_maker->ExplainMisfit(m_misfit));
    }
}

void
RowSink::Finish()
{
    if (!m_bytes.empty())
    {
        Fail(name,
             ": the bytes do not make whole samples of ",
             m_layout.GetBytes(),
             ", so it is unclear where one begins; keep only whole reads");
    }
    if (m_missingRows > 0)
    {
        skipped.push_back(CountOf(m_missingRows, "row") + " with a missing value");
    }
    if (m_badRows > 0)
    {
        const std::string place = m_firstFault.substr(0, m_firstFault.find(':'));
        skipped.push_back(CountOf(m_badRows, "bad row") + " (the first on " + place + ')');
    }
    if (m_samples == 0)
    {
        Fail(name,
             " has no row that can be read",
             skipped.empty() ? "" : "; skipped " + Join(skipped, ", "),
             m_badRows > 0 ? "; " + m_firstFault : "");
    }
    JudgeRows();
    m_maker->RequireCounts(name);
    if (options.bytes)
    {
        notes.push_back("bytes joined into samples of " + CountOf(m_layout.GetWords(), "word"));
    }
    if (m_time)
    {
        const std::string subject = name + ": time column " + m_time->GetTitle();
        rateHz = m_rateMeter.Measure(subject, m_time->name + ' ' + m_time->unit, options.timeUnit);
    }
    if (rateHz)
    {
        const double stepS = ToNumber(FormatRounded(1 / *rateHz, 5)).value_or(0);
        notes.push_back(FormatRounded(*rateHz, 6) + " samples a second" +
                        (m_time ? Concat(", from a step of ", stepS, " s") : ""));
    }
}

std::string
RowSink::Describe() const
{
    std::vector<std::string> titles(m_columns.size());
    std::transform(m_columns.begin(),
                   m_columns.end(),
                   titles.begin(),
                   std::mem_fn(&Column::GetTitle));
    return Concat(name, ": ", CountOf(m_samples, options.bytes ? "sample" : "row")) +
           Concat(titles.size() == 1 ? " of column " : " of columns ", Join(titles, ", "), "; ") +
           Concat(m_maker->Describe(), "; ", Join(notes, "; "), notes.empty() ? "" : "; ") +
           (skipped.empty() ? "no rows skipped" : "skipped " + Join(skipped, ", "));
}

VdbTrace
RowSink::TakeTrace()
{
    VdbTraceOrigin origin{name, {}, rateHz};
    for (size_t i = 0; i < m_columns.size() && !options.bytes; ++i)
    {
        origin.columns.push_back(m_columns[i].name.empty() ? m_columns[i].GetTitle()
                                                           : m_columns[i].name);
    }
    const int64_t least = m_format.GetMin();
    std::vector<int64_t> values;
    values.reserve(m_words.size());
    for (const uint32_t word : m_words)
    {
        values.push_back(least + static_cast<uint32_t>(word - least));
    }
    return {m_format,
            std::move(values),
            static_cast<uint32_t>(m_maker->sample.size()),
            Describe(),
            std::move(origin)};
}

} // namespace ns3::vdb
