// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_INPUT_H
#define VDB_TEXT_INPUT_H

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s; // NOLINT(readability-identifier-naming): the name is that of zlib

namespace ns3::vdb
{

/// The bytes of a file or a pipe, read once, and unpacked by zlib if they are gzip.
class InputFile
{
  public:
    static constexpr size_t BLOCK_BYTES = 65536;

    /// The path "-" is standard input. Throws if it cannot be read.
    explicit InputFile(const std::string& path);

    /// The next bytes, or as many as there are. They last until the next call.
    std::string_view Peek(size_t size = BLOCK_BYTES);
    /// As Peek(), and moves on. Throws if there are fewer.
    std::string_view Take(size_t size);
    void Skip(uint64_t size);

    std::string name;     ///< What messages call it
    uint64_t position{0}; ///< How many bytes have been taken

  private:
    /// Adds what these bytes unpack to. None mean the file's end.
    void Unpack(std::string packed);

    std::shared_ptr<FILE> m_file;
    std::shared_ptr<z_stream_s> m_gzip; ///< Not gzread(), which drops what follows gzip data
    std::string m_block;
    size_t m_next{0}; ///< In m_block
};

/// The longest line of a trace, a bound file or a curve, in bytes of UTF-8.
constexpr size_t MOST_LINE_BYTES = size_t{1} << 20;

/**
 * The lines of a text file, as UTF-8. The file may be UTF-8, UTF-16, Latin-1 or Windows-1252, with
 * any line ends. Padding bytes and byte-order marks around a line are dropped.
 */
class TextInput
{
  public:
    /// Throws if the file is not text.
    explicit TextInput(InputFile file, size_t mostLineBytes = MOST_LINE_BYTES);

    /// Reads the next line, without its end; it lasts until the next. Returns false after the last.
    bool ReadLine(std::string_view& line);

    /// Instead of lines: the next piece of the text, which is empty at the end. Only UTF-16 is
    /// converted.
    std::string_view PeekText();
    std::string_view ReadText();

    std::string name;       ///< What messages call the file
    uint64_t lineNumber{0}; ///< Of the line last read, from 1
    bool isCut{false};      ///< That line's last number runs into padding, as after a power loss

  private:
    bool ReadBlock();
    void GatherLine();

    InputFile m_file;
    size_t m_mostLineBytes;
    const char* m_utf16;    ///< Its name for iconv, if the file is UTF-16
    std::string m_text;     ///< The block in hand
    bool m_isPlain{false};  ///< It is ASCII without padding
    size_t m_position{0};   ///< In m_text
    size_t m_nextFeed{0};   ///< In m_text; stale once it is not above m_position
    size_t m_nextReturn{0}; ///< Likewise
    std::string m_line;     ///< A line that had to be copied
};

/// A whole text file ("-" is standard input) as UTF-8. Throws if it is larger than `mostBytes`.
std::string ReadTextFile(const std::string& path, size_t mostBytes);

} // namespace ns3::vdb

#endif // VDB_TEXT_INPUT_H
