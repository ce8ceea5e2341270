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

    /// Takes so many lines of the head for a title and a header.
    void SkipHeader(size_t lines);

    /// Moves to the next line. Returns false after the last.
    bool Next();
    /// Why the line in hand cannot be trusted, or nothing.
    std::string_view FindDamage() const;
    /// Whether the line in hand is one of the header's, as after a logger's restart. Counts it.
    bool SkipIfHeader();

    /// The lines that were passed over, such as "2 comments". `isHeaderPlain` spares its text.
    std::vector<std::string> ListSkipped(bool isHeaderPlain) const;

    std::vector<TextLine>
        head;              ///< The first lines, with comments. They may be edited until Next().
    std::string_view text; ///< The line in hand, which lasts until the next
    uint64_t number{0};    ///< Of that line

  private:
    bool ReadFilledLine();
    void JoinHeadings();
    bool IsWanted() const;

    TextInput m_input;
    uint64_t m_firstRow;
    std::string m_where;
    bool m_joinsHeadings;
    std::vector<std::pair<size_t, std::string>> m_headings; ///< The open ones: indent and path
    std::string m_joined;
    size_t m_next{0}; ///< In the head
    bool m_isCut{false};
    bool m_isPaddingUsual{false}; ///< Most lines end in it, so it cuts none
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
