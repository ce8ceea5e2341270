// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_JSON_TEXT_H
#define VDB_JSON_TEXT_H

#include "../../../model/columns/vdb-text-input.h"

#include <iterator>

namespace ns3::vdb
{

/// Makes null of the NaN and Infinity that Python writes.
void ReplaceNonFinite(std::string& text);

/// The characters of a JSON file, for a parser that takes one value at a time. It counts lines,
/// keeps the text of the record in hand, and holds a string or a number to a limit.
class JsonText
{
  public:
    /// Reads up to the end of the file or, in JSON Lines, of the line. The default one is that end.
    struct Iterator
    {
        using iterator_category = std::input_iterator_tag;
        using value_type = char;
        using difference_type = std::ptrdiff_t;
        using pointer = const char*;
        using reference = char;

        JsonText* text{nullptr};

        char operator*() const
        {
            return text->m_block[0];
        }

        Iterator& operator++()
        {
            text->Advance();
            return *this;
        }

        /// Only for a comparison with the end.
        bool operator!=(const Iterator&) const
        {
            return text->HasText() && !(text->m_hasLines && (**this == '\n' || **this == '\r'));
        }
    };

    JsonText(TextInput input, bool hasLines);

    /// Whether each line is a value of its own.
    bool HasLines() const;
    /// The line of the character last read, from 1.
    uint64_t GetLine() const;

    /// Moves to the next value at or below the line `firstLine`. Returns false at the end.
    bool FindValue(uint64_t firstLine);
    Iterator Begin();
    void SkipLine();
    /// Says that the parser has let go of the text so far.
    void EndToken();

    /// The text since KeepFromLast(), or as much of it as is kept.
    const std::string& GetKept() const;
    /// Forgets all text but the character last read.
    void KeepFromLast();
    /// Forgets the text from this place on.
    void Forget(size_t start);

  private:
    bool HasText();
    void Advance();

    TextInput m_input;
    bool m_hasLines;
    std::string m_text;
    std::string m_heldBack;   ///< A word that the next block may go on with
    std::string_view m_block; ///< What is left of m_text
    uint64_t m_line{1};
    char m_last{'\0'};
    size_t m_tokenBytes{0};
    std::string m_kept;
};

} // namespace ns3::vdb

#endif // VDB_JSON_TEXT_H
