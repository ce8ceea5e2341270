// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINE_READER_H
#define VDB_LINE_READER_H

#include "vdb-grid.h"
#include "vdb-text-input.h"

#include <set>

namespace ns3::vdb
{

/// The lines of a file that may be data. The first are read ahead, to settle the layout.
class LineReader
{
  public:
    /// Throws if the file has no such line.
    LineReader(TextInput input, const ColumnOptions& options);

    /// The first lines, with their comments. They may be edited until Next() is called.
    std::vector<TextLine>& GetHead();
    /// Takes so many lines of the head for a title and a header.
    void SkipHeader(size_t lines);

    /// Moves to the next line. Returns false after the last.
    bool Next();
    /// The line in hand, which lasts until the next.
    std::string_view GetText() const;
    uint64_t GetNumber() const;
    /// As TextInput has it.
    uint64_t FindCutLine() const;

    /// Whether the line in hand is one of the header's, as after a logger's restart. Counts it.
    bool SkipIfHeader();

    /// The lines that were passed over, such as "2 comments". `isHeaderPlain` spares its text.
    std::vector<std::string> ListSkipped(bool isHeaderPlain) const;

  private:
    bool ReadFilledLine();
    void JoinHeadings();
    bool IsWanted() const;
    void ReadHead();

    TextInput m_input;
    uint64_t m_firstRow;
    std::string m_where;
    bool m_joinsHeadings;
    std::vector<std::pair<size_t, std::string>> m_headings; ///< The open ones: indent and path
    std::string m_joined;
    std::vector<TextLine> m_head;
    size_t m_next{0}; ///< In m_head
    std::string_view m_text;
    uint64_t m_number{0};
    std::set<std::string, std::less<>> m_headerLines;
    std::string m_lastHeaderLine;
    uint64_t m_linesAbove{0};
    uint64_t m_emptyRows{0};
    uint64_t m_comments{0};
    uint64_t m_repeatedHeaders{0};
    uint64_t m_unwanted{0};
};

} // namespace ns3::vdb

#endif // VDB_LINE_READER_H
