// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_INPUT_H
#define VDB_TEXT_INPUT_H

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace ns3::vdb
{

/// The longest line of a trace, a bound file or a curve, in bytes of UTF-8.
constexpr size_t MOST_LINE_BYTES = size_t{1} << 20;

/// Fills a buffer with the next bytes, and returns their number. Only the last call gives fewer.
using ByteSource = std::function<size_t(char* buffer, size_t size)>;

/// What messages call a file: its path, or "standard input" for "-".
std::string NameFile(const std::string& path);

/// The bytes of a file ("-" is standard input). Throws if it cannot be read.
ByteSource OpenBytes(const std::string& path);

/**
 * The lines of a text file, as UTF-8. The file may be UTF-8, UTF-16, Latin-1 or Windows-1252, with
 * any line ends. Padding bytes and byte-order marks around a line are dropped.
 */
class TextInput
{
  public:
    /// Opens a file ("-" is standard input). Throws if it cannot be read or is not text.
    explicit TextInput(const std::string& path, size_t mostLineBytes = MOST_LINE_BYTES);
    TextInput(std::string name, ByteSource source, size_t mostLineBytes = MOST_LINE_BYTES);

    /// Reads the next line, without its end; it lasts until the next. Returns false after the last.
    bool ReadLine(std::string_view& line);

    /// Instead of lines: the next piece of the text, which is empty at the end. Only UTF-16 is
    /// converted.
    std::string_view ReadText();

    /// The number of the line last read, from 1.
    uint64_t GetLineNumber() const;

    /// The first line so far whose last number runs into padding; 0 if none does, or most do.
    uint64_t FindCutLine() const;

    /// What messages call the file.
    const std::string& GetName() const;

  private:
    enum class Encoding
    {
        BYTES,
        UTF16_LITTLE,
        UTF16_BIG
    };

    std::string ReadBlock();
    void DetectEncoding(const std::string& block);
    void Decode(std::string block);
    bool HasText();
    bool TakePlainLine(std::string_view& line);
    void GatherLine();

    std::string m_name;
    size_t m_mostLineBytes;
    ByteSource m_source;
    Encoding m_encoding{Encoding::BYTES};
    std::u16string m_units; ///< The first half of a pair that the block cut in two
    std::string m_text;     ///< The block in hand, no longer UTF-16
    bool m_isPlain{false};  ///< It is ASCII without padding
    size_t m_position{0};   ///< In m_text
    size_t m_nextFeed{0};   ///< In m_text; stale once it is not above m_position
    size_t m_nextReturn{0}; ///< Likewise
    std::string m_line;     ///< A line that had to be copied
    uint64_t m_lineNumber{0};
    uint64_t m_cutLines{0};
    uint64_t m_firstCutLine{0};
};

/// A whole text file ("-" is standard input) as UTF-8. Throws if it is larger than `mostBytes`.
std::string ReadTextFile(const std::string& path, size_t mostBytes);

} // namespace ns3::vdb

#endif // VDB_TEXT_INPUT_H
