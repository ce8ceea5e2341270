// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text-input.h"

#include "../base/vdb-text.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

namespace ns3::vdb
{

namespace
{

using namespace std::string_view_literals;

constexpr size_t BLOCK_BYTES = 65536; // Even, so that no block ends inside a unit of UTF-16.
constexpr size_t MOST_PADDING_BYTES = size_t{64} << 20;
constexpr char32_t REPLACEMENT = 0xFFFD;

bool
StartsWith(std::string_view text, std::string_view start)
{
    return text.substr(0, start.size()) == start;
}

int
KeepOpen(FILE*)
{
    return 0;
}

int
Close(FILE* file)
{
    return std::fclose(file);
}

/// What loggers fill a file with: zeros, the end mark of DOS and XMODEM, and erased flash.
bool
IsPadding(char byte)
{
    return byte == '\0' || byte == '\x1A' || byte == '\xFF';
}

void
AppendUtf8(std::string& text, char32_t code)
{
    constexpr std::array<unsigned, 4> LEADS = {0x00, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    text += static_cast<char>(LEADS[more] | (code >> (6 * more)));
    for (int i = more - 1; i >= 0; --i)
    {
        text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
    }
}

bool
IsUtf8(std::string_view text)
{
    for (size_t i = 0; i < text.size();)
    {
        const auto lead = static_cast<unsigned char>(text[i++]);
        if (lead < 0x80)
        {
            continue;
        }
        const size_t more = 1 + (lead >= 0xE0) + (lead >= 0xF0);
        if (lead < 0xC2 || lead > 0xF4 || more > text.size() - i)
        {
            return false;
        }
        char32_t code = lead & (0x3F >> more);
        for (const size_t end = i + more; i < end; ++i)
        {
            if ((text[i] & 0xC0) != 0x80)
            {
                return false;
            }
            code = (code << 6) | (text[i] & 0x3F);
        }
        const bool isOverlong = (more == 2 && code < 0x800) || (more == 3 && code < 0x10000);
        if (isOverlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        {
            return false;
        }
    }
    return true;
}

std::string
FromWindows1252(std::string_view bytes)
{
    // The code page is Latin-1 but for these, from 0x80 on.
    constexpr std::u16string_view EXTRAS =
        u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD"
        u"\u017D\uFFFD\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A"
        u"\u0153\uFFFD\u017E\u0178";
    std::string text;
    for (const unsigned char byte : bytes)
    {
        AppendUtf8(text, byte >= 0x80 && byte < 0xA0 ? EXTRAS[byte - 0x80] : byte);
    }
    return text;
}

void
RefuseKnownFormats(const std::string& name, std::string_view start)
{
    constexpr std::array<std::pair<std::string_view, const char*>, 7> FORMATS = {{
        {"\x89PNG"sv, "a PNG image"},
        {"\xFF\xD8\xFF"sv, "a JPEG image"},
        {"PK\x03\x04"sv, "a workbook or a ZIP archive"},
        {"\xD0\xCF\x11\xE0"sv, "an Excel workbook"},
        {"\x1F\x8B"sv, "compressed with gzip"},
        {"\xFF\xFE\0\0"sv, "UTF-32"},
        {"\0\0\xFE\xFF"sv, "UTF-32"},
    }};
    for (const auto& [mark, format] : FORMATS)
    {
        if (StartsWith(start, mark))
        {
            Fail(name, " is ", format, ", not plain text; save it as text in UTF-8");
        }
    }
}

/// A serial log may hold a little noise; a tenth of compressed data is control characters.
bool
LooksBinary(std::string_view text)
{
    const size_t controls = std::count_if(text.begin(), text.end(), [](char byte) {
        return (byte > 0 && byte < '\t') || (byte > '\r' && byte < ' ' && !IsPadding(byte));
    });
    return controls > 4 + text.size() / 32;
}

void
StripPadding(std::string& line)
{
    constexpr std::string_view BYTE_ORDER_MARK = "\xEF\xBB\xBF";
    while (!line.empty() && IsPadding(line.back()))
    {
        line.pop_back();
    }
    line.erase(line.begin(), std::find_if_not(line.begin(), line.end(), IsPadding));
    size_t start = 0;
    while (StartsWith(std::string_view(line).substr(start), BYTE_ORDER_MARK))
    {
        start += BYTE_ORDER_MARK.size();
    }
    line.erase(0, start);
}

} // namespace

TextInput::TextInput(const std::string& path, size_t mostLineBytes)
    : m_name(path == "-" ? "standard input" : path),
      m_mostLineBytes(mostLineBytes),
      m_file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), path == "-" ? KeepOpen : Close)
{
    if (!m_file)
    {
        Fail("cannot read ", m_name, ": ", std::strerror(errno));
    }
    std::string block = ReadBlock();
    RefuseKnownFormats(m_name, block);
    DetectEncoding(block);
    Decode(std::move(block));
    if (LooksBinary(m_text))
    {
        Fail(m_name, " is a binary file, not plain text; save it as text in UTF-8");
    }
}

std::string
TextInput::ReadBlock()
{
    std::string block(BLOCK_BYTES, '\0');
    block.resize(
        std::feof(m_file.get()) != 0 ? 0 : std::fread(block.data(), 1, block.size(), m_file.get()));
    if (std::ferror(m_file.get()) != 0)
    {
        Fail("cannot read ", m_name, ": ", std::strerror(errno));
    }
    return block;
}

void
TextInput::DetectEncoding(const std::string& block)
{
    // Without a byte-order mark, UTF-16 shows as ASCII with a zero in every other byte.
    const size_t units = std::min<size_t>(block.size() / 2, 32);
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < units; ++i)
    {
        little += block[2 * i] != 0 && block[2 * i + 1] == 0;
        big += block[2 * i] == 0 && block[2 * i + 1] != 0;
    }
    if (StartsWith(block, "\xFF\xFE") || 4 * little > 3 * units)
    {
        m_encoding = Encoding::UTF16_LITTLE;
    }
    else if (StartsWith(block, "\xFE\xFF") || 4 * big > 3 * units)
    {
        m_encoding = Encoding::UTF16_BIG;
    }
}

void
TextInput::Decode(std::string block)
{
    m_position = 0;
    if (m_encoding == Encoding::BYTES)
    {
        m_text = std::move(block);
        return;
    }
    m_text.clear();
    const size_t high = m_encoding == Encoding::UTF16_LITTLE ? 1 : 0;
    for (size_t i = 0; i + 1 < block.size(); i += 2)
    {
        const char32_t unit = (block[i + high] & 0xFF) << 8 | (block[i + 1 - high] & 0xFF);
        const bool isFirstHalf = (unit & 0xFC00) == 0xD800;
        const bool isSecondHalf = (unit & 0xFC00) == 0xDC00;
        if (m_surrogate != 0)
        {
            const char32_t pair = 0x10000 + ((m_surrogate & 0x3FF) << 10 | (unit & 0x3FF));
            AppendUtf8(m_text, isSecondHalf ? pair : REPLACEMENT);
        }
        else if (isSecondHalf)
        {
            AppendUtf8(m_text, REPLACEMENT);
        }
        if (!isFirstHalf && !isSecondHalf)
        {
            AppendUtf8(m_text, unit);
        }
        m_surrogate = isFirstHalf ? unit : 0;
    }
    if (block.size() % 2 != 0 && !IsPadding(block.back()) && block.back() != '\n')
    {
        AppendUtf8(m_text, REPLACEMENT); // The file was cut inside a character.
    }
}

bool
TextInput::HasText()
{
    while (m_position == m_text.size())
    {
        std::string block = ReadBlock();
        if (block.empty())
        {
            return false;
        }
        Decode(std::move(block));
    }
    return true;
}

bool
TextInput::ReadLine(std::string& line)
{
    line.clear();
    if (!HasText())
    {
        return false;
    }
    ++m_lineNumber;
    size_t padding = 0;
    while (m_position < m_text.size() || HasText())
    {
        const char byte = m_text[m_position++];
        if (byte == '\r' && HasText() && m_text[m_position] == '\n')
        {
            ++m_position;
        }
        if (byte == '\r' || byte == '\n')
        {
            break;
        }
        // A run of padding is kept as one byte: inside a number it must still spoil it.
        if (IsPadding(byte) && !line.empty() && line.back() == byte)
        {
            ++padding;
        }
        else
        {
            line += byte;
        }
        if (line.size() > m_mostLineBytes || padding > MOST_PADDING_BYTES)
        {
            Fail(m_name,
                 Concat(", line ", m_lineNumber, ": the line is longer than the limit of "),
                 m_mostLineBytes,
                 " bytes");
        }
    }
    StripPadding(line);
    if (!IsUtf8(line))
    {
        line = FromWindows1252(line);
    }
    return true;
}

uint64_t
TextInput::GetLineNumber() const
{
    return m_lineNumber;
}

const std::string&
TextInput::GetName() const
{
    return m_name;
}

std::string
ReadTextFile(const std::string& path, size_t mostBytes)
{
    TextInput input(path, mostBytes);
    std::string text;
    for (std::string line; input.ReadLine(line);)
    {
        if (text.size() + line.size() > mostBytes)
        {
            Fail(input.GetName(), " is larger than the limit of ", mostBytes, " bytes");
        }
        text.append(line).append("\n");
    }
    return text;
}

} // namespace ns3::vdb
