// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-row-sink.h"

#include "../../model/columns/vdb-cells.h"

#include <cmath>

namespace ns3::vdb
{

std::string
Column::GetTitle() const
{
    return isByName ? Quote(name) : std::to_string(number);
}

RowSink::RowSink(std::string name,
                 const VdbWordFormat& format,
                 VdbTraceOptions options,
                 bool isTrial)
    : m_name(std::move(name)),
      m_format(format),
      m_options(std::move(options)),
      m_isTrial(isTrial)
{
}

const std::string&
RowSink::GetName() const
{
    return m_name;
}

const VdbTraceOptions&
RowSink::GetOptions() const
{
    return m_options;
}

RowCounts
RowSink::GetCounts() const
{
    RowCounts counts = m_counts;
    counts.clipped = m_words ? m_words->GetClipped() : 0;
    return counts;
}

void
RowSink::Begin(std::vector<Column> columns, std::string placeNoun)
{
    m_columns = std::move(columns);
    m_placeNoun = std::move(placeNoun);
    if (!Trim(m_options.timeColumn).empty())
    {
        m_time = m_columns.back();
        m_columns.pop_back();
    }
    m_mostRows = MOST_WORDS / m_columns.size();
    if (m_options.bytes)
    {
        BeginBytes();
    }
    m_words.emplace(m_format,
                    m_options,
                    m_options.bytes ? m_layout.GetWords() : m_columns.size(),
                    !m_isTrial);
}

/// A row is one byte, or else one read, which may end before the layout does.
void
RowSink::BeginBytes()
{
    const auto perRow = static_cast<uint32_t>(m_columns.size());
    const uint32_t words = std::max(perRow / m_format.GetBytes(), 1U);
    auto fields = m_options.layout ? m_options.layout->GetFields()
                                   : std::vector{VdbField::Words("words", m_format, words)};
    for (m_layout = VdbSampleLayout(fields); perRow > 1 && m_layout.GetBytes() != perRow;
         m_layout = VdbSampleLayout(fields))
    {
        fields.pop_back();
        if (fields.empty())
        {
            Fail(m_name,
                 ": ",
                 perRow,
                 " bytes a row do not make whole ",
                 m_options.layout ? "fields of the sample" : "words");
        }
    }
}

void
RowSink::AddBytes(const std::vector<Number>& row, uint64_t place)
{
    for (size_t i = 0; i < m_columns.size(); ++i)
    {
        const double value = row[i].value;
        if (value < 0 || value > UINT8_MAX || value != std::floor(value))
        {
            Fail(Concat(m_name, ", ", m_placeNoun, ' ', place, ": "),
                 value,
                 " is no byte, as ",
                 Member{"VdbTraceOptions::bytes"},
                 " needs");
        }
        m_bytes.push_back(static_cast<uint8_t>(value));
    }
    if (m_bytes.size() == m_layout.GetBytes())
    {
        std::vector<int64_t> values(m_layout.GetWords());
        m_layout.Read(m_bytes.data(), values.data());
        std::vector<Number> words(values.size());
        std::transform(values.begin(), values.end(), words.begin(), [](int64_t value) {
            return Number{static_cast<double>(value)};
        });
        m_words->Add(words, place);
        m_badCrcs += m_layout.IsCrcValid(m_bytes.data()) ? 0 : 1;
        m_bytes.clear();
    }
}

void
RowSink::FinishBytes()
{
    const auto has = [this](const char* word) {
        return std::any_of(m_sample.begin(), m_sample.end(), [word](const auto& row) {
            return FoldCase(row.first).find(word) != std::string::npos;
        });
    };
    if (m_columns.size() == 1 && m_options.where.empty() && has("read") && has("write"))
    {
        throw Refusal(m_name + " has bytes that were written among those that were read",
                      {{{{"where", "Read"}}}, {{{"where", "read"}}}, {{{"where", "READ"}}}});
    }
    if (!m_bytes.empty())
    {
        Fail(Concat(m_name,
                    ": ",
                    m_counts.good,
                    " bytes do not make whole samples of ",
                    m_layout.GetBytes()),
             ", so it is unclear where one begins; keep only whole reads");
    }
    if (m_badCrcs > 0)
    {
        Doubt(m_name + ": the CRC is wrong in " + CountOf(m_badCrcs, "sample"));
    }
    Note(Concat("bytes joined into samples of ", CountOf(m_layout.GetWords(), "word")));
    m_sample.clear(); // High and low bytes take turns, as two sensors would.
}

void
RowSink::RequireRoom(uint64_t rows) const
{
    if (rows > m_mostRows)
    {
        Fail(m_name,
             " has more than the limit of ",
             MOST_WORDS,
             " words; take fewer rows or columns");
    }
}

void
RowSink::Add(const std::vector<Number>& row, uint64_t place, std::string_view text)
{
    constexpr size_t MOST_SAMPLE_ROWS = 200;
    constexpr size_t MOST_SAMPLE_BYTES = 1000;
    if (m_counts.good++ < MOST_SAMPLE_ROWS && !text.empty())
    {
        auto& values =
            m_sample.emplace_back(text.substr(0, MOST_SAMPLE_BYTES), std::vector<double>()).second;
        for (size_t i = 0; i < std::min(m_columns.size(), MOST_SAMPLE_BYTES); ++i)
        {
            values.push_back(row[i].value);
        }
    }
    if (m_counts.good > m_mostRows) // Spares each row a call
    {
        RequireRoom(m_counts.good);
    }
    m_options.bytes ? AddBytes(row, place) : m_words->Add(row, place);
    if (m_time && m_bytes.empty())
    {
        m_rateMeter.Add(row.back());
    }
}

void
RowSink::Reject(BadRow row, uint64_t place)
{
    if (m_counts.bad++ == 0)
    {
        m_firstBadPlace = place;
        m_firstFault = Concat(m_name, ", ", m_placeNoun, ' ', place, ": ", row.fault);
    }
    if (m_options.bytes && m_columns.size() < m_layout.GetBytes())
    {
        // To leave a byte out would shift all that follow.
        throw Refusal(m_firstFault, std::move(row.remedies));
    }
    if (!m_options.skipBadRows)
    {
        row.remedies.push_back({{{"skipBadRows", "true"}}});
        throw Refusal(m_firstFault, std::move(row.remedies));
    }
    m_rowsLikeHex += row.isLikeHex;
    m_counts.goodAboveLastBad = m_counts.good;
    m_counts.lastBadPlace = place;
    m_counts.isLastBadLikeHeader = row.isLikeHeader;
}

void
RowSink::NoteSkipped(const std::vector<std::string>& skipped)
{
    m_skipped.insert(m_skipped.end(), skipped.begin(), skipped.end());
}

void
RowSink::Note(const std::string& note)
{
    m_notes.push_back(note);
}

void
RowSink::Doubt(const std::string& cause, std::vector<Remedy> remedies)
{
    m_doubts.emplace_back(cause, std::move(remedies));
}

void
RowSink::SetRateHz(double rateHz)
{
    m_rateHz = rateHz;
}

void
RowSink::Finish()
{
    // The rows that happen to have no letter would pass as decimal.
    if (10 * m_rowsLikeHex > m_counts.good && m_rowsLikeHex > 0 && m_options.decimal.empty())
    {
        throw Refusal(Concat(m_name, " seems to be hexadecimal in ", CountOf(m_rowsLikeHex, "row")),
                      {{{{"hex", "true"}}},
                       {{{"decimal", "point"}}, "if it is not", Remedy::Tier::LAST_RESORT}});
    }
    if (m_counts.good == 0)
    {
        Fail(m_name,
             " has no row that can be read: ",
             m_counts.bad > 0 ? m_firstFault : DescribeSkipped());
    }
    if (m_options.bytes)
    {
        FinishBytes();
    }
    if (auto found = FindInterleaving(m_sample))
    {
        const std::string cause =
            Concat(m_name, ": ", found->evidence, ", as if from several sensors");
        if (found->isCertain && m_options.where.empty())
        {
            throw Refusal(cause, std::move(found->remedies));
        }
        Doubt(cause, std::move(found->remedies));
    }
    m_words->RequireFit(Concat(m_name, ", ", m_placeNoun, ' '),
                        m_options.bytes ? std::vector(m_layout.GetWords(), Join(ListTitles(), ", "))
                                        : ListTitles());
    for (Refusal& doubt : m_words->ListDoubts(m_name))
    {
        m_doubts.push_back(std::move(doubt));
    }
    if (m_time)
    {
        const auto rate = m_rateMeter.Measure(Concat(m_name, ": time column ", m_time->GetTitle()),
                                              m_time->name + ' ' + m_time->unit,
                                              m_options.timeUnit);
        m_rateHz = rate.rateHz;
        Note(rate.note);
        for (const std::string& doubt : rate.doubts)
        {
            Doubt(doubt);
        }
    }
    else if (m_rateHz)
    {
        Note(FormatRounded(*m_rateHz, 6) + " samples a second");
    }
}

const std::vector<Refusal>&
RowSink::GetDoubts() const
{
    return m_doubts;
}

std::vector<std::string>
RowSink::ListTitles() const
{
    std::vector<std::string> titles;
    titles.reserve(m_columns.size());
    for (const Column& column : m_columns)
    {
        titles.push_back(column.GetTitle());
    }
    return titles;
}

std::string
RowSink::DescribeSkipped() const
{
    std::vector<std::string> skipped = m_skipped;
    if (m_counts.bad > 0)
    {
        skipped.push_back(Concat(CountOf(m_counts.bad, "bad row"),
                                 " (the first on ",
                                 m_placeNoun,
                                 ' ',
                                 m_firstBadPlace,
                                 ')'));
    }
    return skipped.empty() ? "no rows skipped" : "skipped " + Join(skipped, ", ");
}

VdbTrace
RowSink::TakeTrace()
{
    const uint64_t clipped = m_words->GetClipped();
    std::vector<std::string> parts = {
        Concat(m_name,
               ": ",
               CountOf(m_counts.good, "row"),
               m_columns.size() == 1 ? " of column " : " of columns ") +
            Join(ListTitles(), ", "),
        m_words->Describe() + (clipped > 0 ? Concat(", ", clipped, " clipped") : "")};
    parts.insert(parts.end(), m_notes.begin(), m_notes.end());
    parts.push_back(DescribeSkipped());
    VdbTraceOrigin origin{m_name, {}, m_rateHz};
    for (const Column& column : m_columns)
    {
        origin.columns.push_back(column.name.empty() ? column.GetTitle() : column.name);
    }
    origin.columns.resize(m_options.bytes ? 0 : m_columns.size());
    return {m_format,
            m_words->TakeWords(),
            m_options.bytes ? m_layout.GetWords() : static_cast<uint32_t>(m_columns.size()),
            Join(parts, "; "),
            std::move(origin)};
}

} // namespace ns3::vdb
