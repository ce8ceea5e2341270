// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ROW_SINK_H
#define VDB_ROW_SINK_H

#include "vdb-column-requests.h"
#include "vdb-first-rows.h"
#include "vdb-word-maker.h"

#include <deque>

namespace ns3::vdb
{

/// Takes the words of one sample, which last until the next.
using SampleCallback = std::function<void(const std::vector<int64_t>&)>;

/// Takes the rows from the reader of any format, and makes samples of them.
class RowSink
{
  public:
    /// Where rows come from. A table's first may be a header of numbers; binary ones have no line.
    enum class Kind
    {
        TABLE,
        LABELS,
        BINARY
    };

    /// With `take`, samples are passed on and none is kept.
    RowSink(std::string file,
            const VdbWordFormat& format,
            VdbTraceOptions given,
            SampleCallback take);

    /// Comes before any row. A time column is the last.
    void Begin(std::vector<Column> columns, Kind kind);
    /// Throws if so many rows, held at once, would pass the limit on words.
    void RequireRoom(uint64_t rows) const;

    /// A number for each column, which may be changed. `text` is the line, if there is one.
    void Add(std::vector<Number>& row, uint64_t place, std::string_view text = {});
    /// Counts the row if the options allow bad rows, and throws otherwise.
    void Reject(const std::string& fault, uint64_t place);

    /// After the last row: throws unless the rows make a trace.
    void Finish();
    /// One line on what was read.
    std::string Describe() const;
    VdbTrace TakeTrace();

    std::string name; ///< What messages call the file
    VdbTraceOptions options;
    std::vector<Column> requests;     ///< For words; none to take the obvious columns
    std::vector<Column> time;         ///< None or one
    std::optional<double> rateHz;     ///< As the file states it. A time column overrides it.
    std::string countsPerUnit;        ///< For a message, if the file stores counts and has units
    std::vector<std::string> notes;   ///< For the description: what the user should know
    std::vector<std::string> skipped; ///< Likewise what was passed over, such as "2 comments"
    uint64_t gaps{0};                 ///< Changes with the samples before which rows were left out

  private:
    bool JoinBytes(const std::vector<Number>& row, uint64_t place, std::string_view text);
    void JudgeRows();
    std::string NamePlace(uint64_t place) const;

    VdbWordFormat m_format;
    SampleCallback m_take;
    Kind m_kind{Kind::BINARY};
    std::vector<Column> m_columns; ///< Of words
    std::optional<Column> m_time;
    uint64_t m_mostRows{0};
    std::optional<WordMaker> m_maker;
    /// Each word's low bits. One growing vector would need twice the memory while it moves.
    std::deque<uint32_t> m_words;
    VdbSampleLayout m_layout;     ///< If the numbers are bytes
    std::vector<uint8_t> m_bytes; ///< Of the sample in hand
    std::vector<Number> m_joined; ///< Its words
    bool m_hasReads{false};       ///< A line of bytes has the word "read"
    bool m_hasWrites{false};
    RateMeter m_rateMeter;
    std::vector<FirstRow> m_firstRows;
    std::string m_misfitPlace; ///< Of the first number that does not fit its word
    double m_misfit{0};        ///< That number
    uint64_t m_samples{0};
    uint64_t m_missingRows{0};
    uint64_t m_badRows{0};
    std::string m_firstFault; ///< With its place
};

} // namespace ns3::vdb

#endif // VDB_ROW_SINK_H
