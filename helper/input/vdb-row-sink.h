// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ROW_SINK_H
#define VDB_ROW_SINK_H

#include "../../model/columns/vdb-messages.h"
#include "vdb-word-maker.h"

#include <deque>

namespace ns3::vdb
{

/// A column that is asked for, or read.
struct Column
{
    size_t number;      ///< From 1; 0 if it is not known
    std::string name;   ///< Empty if it is not known
    bool isByName;      ///< Messages then use the name
    std::string unit{}; ///< What follows each of its numbers

    /// What messages call it.
    std::string GetTitle() const
    {
        return isByName ? Quote(name) : std::to_string(number);
    }
};

/// The columns in a text such as `x,y,4-6`. Quotes keep a comma or a number as part of a name.
std::vector<Column> ParseColumnRequests(const std::string& text,
                                        bool hasRanges,
                                        const char* option);

/// How well a column's name answers a request; less is better.
enum class NameMatch
{
    EXACT,
    OTHER_CASE,
    WITHOUT_UNIT, ///< "x" for "x (m/s^2)" or "x [g]"
    WITHOUT_UNIT_IN_OTHER_CASE,
    NONE
};

NameMatch MatchName(std::string_view name, std::string_view wanted);

/// The places of the names that match best.
std::vector<size_t> FindName(const std::vector<std::string>& names, const std::string& wanted);

/// The place, from 0, of a column among the `names`. Throws if there is none, or several.
/// `description` lists the columns.
size_t FindColumn(const std::string& file,
                  const std::vector<std::string>& names,
                  const Column& request,
                  const std::string& description);

/// One of the first rows of a text, which may show that they are not all one signal.
struct FirstRow
{
    uint64_t line;
    std::string text;
    std::vector<double> numbers; ///< Those that are read
};

/// Throws if a word changes from line to line as it does when several sensors take turns.
void RequireOneSensor(const std::string& name, const std::vector<FirstRow>& rows);

/// Throws if rows at the top lie far from all the others, as a header of numbers does. `count` is
/// the least difference that a word shows.
void RequireNoHeader(const std::string& name, const std::vector<FirstRow>& rows, double count);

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
