// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ROW_SINK_H
#define VDB_ROW_SINK_H

#include "vdb-interleaving.h"
#include "vdb-rate-meter.h"

namespace ns3::vdb
{

/// The most words in a trace: a day of three axes at 500 Hz, in 1 GiB.
constexpr uint64_t MOST_WORDS = uint64_t{1} << 27;

/// A column that is read.
struct Column
{
    size_t number;      ///< From 1; 0 if it has none
    std::string name;   ///< Empty if it is not known
    bool isByName;      ///< Messages then use the name
    std::string unit{}; ///< What follows each of its numbers

    /// What messages call it.
    std::string GetTitle() const;
};

/// Why a row cannot be read.
struct BadRow
{
    std::string fault;
    std::vector<Remedy> remedies{}; ///< Other than leaving it out
    bool isLikeHeader{false};
    bool isLikeHex{false};
};

/// What became of the rows of a file.
struct RowCounts
{
    uint64_t good{0};
    uint64_t bad{0};
    uint64_t clipped{0}; ///< Values
    uint64_t goodAboveLastBad{0};
    uint64_t lastBadPlace{0};
    bool isLastBadLikeHeader{false};
};

/// Takes the rows from the reader of any format, and makes a trace of them.
class RowSink
{
  public:
    /// A trial keeps no words.
    RowSink(std::string name, const VdbWordFormat& format, VdbTraceOptions options, bool isTrial);

    /// What messages call the file.
    const std::string& GetName() const;
    const VdbTraceOptions& GetOptions() const;
    RowCounts GetCounts() const;

    /// Comes before any row. A time column is the last. `placeNoun` is "line" for text.
    void Begin(std::vector<Column> columns, std::string placeNoun);
    /// Throws if so many rows would pass the limit on words.
    void RequireRoom(uint64_t rows) const;

    /// A number for each column. `text` is the line, if there is one.
    void Add(const std::vector<Number>& row, uint64_t place, std::string_view text = {});
    /// Counts the row if the options allow bad rows, and throws a Refusal otherwise.
    void Reject(BadRow row, uint64_t place);

    /// For the description: what was passed over, such as "2 comments".
    void NoteSkipped(const std::vector<std::string>& skipped);
    /// For the description: a choice that the user should know of.
    void Note(const std::string& note);
    /// A reason why the words may not be what they seem.
    void Doubt(const std::string& cause, std::vector<Remedy> remedies = {});
    /// The rate that the file states. A time column overrides it.
    void SetRateHz(double rateHz);

    /// After the last row: throws unless the rows make a trace.
    void Finish();
    const std::vector<Refusal>& GetDoubts() const;
    VdbTrace TakeTrace();

  private:
    void BeginBytes();
    void AddBytes(const std::vector<Number>& row, uint64_t place);
    void FinishBytes();
    std::vector<std::string> ListTitles() const;
    std::string DescribeSkipped() const;

    std::string m_name;
    VdbWordFormat m_format;
    VdbTraceOptions m_options;
    bool m_isTrial;
    std::vector<Column> m_columns; ///< Of words
    std::optional<Column> m_time;
    std::string m_placeNoun;
    uint64_t m_mostRows{0};
    std::optional<WordMaker> m_words;
    VdbSampleLayout m_layout;     ///< If the numbers are bytes
    std::vector<uint8_t> m_bytes; ///< Of the sample in hand
    uint64_t m_badCrcs{0};
    RateMeter m_rateMeter;
    std::optional<double> m_rateHz;
    SampleRows m_sample;
    RowCounts m_counts;
    uint64_t m_firstBadPlace{0};
    std::string m_firstFault;
    uint64_t m_rowsLikeHex{0};
    std::vector<std::string> m_skipped;
    std::vector<std::string> m_notes;
    std::vector<Refusal> m_doubts;
};

} // namespace ns3::vdb

#endif // VDB_ROW_SINK_H
