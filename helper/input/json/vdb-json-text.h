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
            return text->HasText() && !(text->hasLines && (**this == '\n' || **this == '\r'));
        }
    };

    JsonText(TextInput input, bool isByLine);

    /// Moves to the next value at or below the line `firstLine`. Returns false at the end.
    bool FindValue(uint64_t firstLine);
    void SkipLine();

    bool hasLines;        ///< Each line is a value of its own
    uint64_t line{1};     ///< Of the character last read
    char last{'\0'};      ///< That character
    std::string kept;     ///< The text since this was cleared, up to the length of a line
    size_t tokenBytes{0}; ///< To be set to 0 when the parser has let go of the text so far

  private:
    bool HasText();
    void Advance();

    TextInput m_input;
    std::string m_text;
    std::string m_heldBack;   ///< A word that the next block may go on with
    std::string_view m_block; ///< What is left of m_text
};

} // namespace ns3::vdb

#endif // VDB_JSON_TEXT_H
