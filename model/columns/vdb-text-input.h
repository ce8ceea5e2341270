// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_INPUT_H
#define VDB_TEXT_INPUT_H

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

namespace ns3::vdb
{

/// The longest line of a trace, a bound file or a curve, in bytes of UTF-8.
constexpr size_t MOST_LINE_BYTES = size_t{1} << 20;

/**
 * The lines of a text file, as UTF-8. The file may be UTF-8, UTF-16, Latin-1 or Windows-1252, with
 * any line ends. Padding bytes and byte-order marks around a line are dropped.
 */
class TextInput
{
  public:
    /// Opens a file ("-" is standard input). Throws if it cannot be read or is not text.
    explicit TextInput(const std::string& path, size_t mostLineBytes = MOST_LINE_BYTES);

    /// Reads the next line, without its end. Returns false after the last.
    bool ReadLine(std::string& line);

    /// The number of the line last read, from 1.
    uint64_t GetLineNumber() const;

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

    std::string m_name;
    size_t m_mostLineBytes;
    std::unique_ptr<FILE, int (*)(FILE*)> m_file;
    Encoding m_encoding{Encoding::BYTES};
    std::string m_text;      ///< The block in hand, no longer UTF-16
    size_t m_position{0};    ///< In m_text
    char32_t m_surrogate{0}; ///< The first half of a pair that the block cut in two
    uint64_t m_lineNumber{0};
};

/// A whole text file ("-" is standard input) as UTF-8. Throws if it is larger than `mostBytes`.
std::string ReadTextFile(const std::string& path, size_t mostBytes);

} // namespace ns3::vdb

#endif // VDB_TEXT_INPUT_H
