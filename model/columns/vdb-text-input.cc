// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text-input.h"

#include "../base/vdb-text.h"

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iterator>
#include <memory>

namespace ns3::vdb
{

namespace
{

using namespace std::string_view_literals;
namespace utf = boost::locale::utf;

constexpr size_t BLOCK_BYTES = 65536; // Even, so that no block ends inside a unit of UTF-16.
constexpr size_t MOST_PADDING_BYTES = size_t{64} << 20;
constexpr utf::code_point REPLACEMENT = 0xFFFD;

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
AppendUtf8(std::string& text, utf::code_point code)
{
    utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

bool
IsUtf8(std::string_view text)
{
    for (auto next = text.begin(); next != text.end();)
    {
        const utf::code_point code = utf::utf_traits<char>::decode(next, text.end());
        if (code == utf::illegal || code == utf::incomplete)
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
    struct Format
    {
        std::string_view mark;
        const char* what;
        const char* conversion;
    };

    constexpr const char* AS_CSV = "save the sheet as CSV (soffice --convert-to csv FILE)";
    constexpr const char* AS_UTF8 = "convert it with iconv -f UTF-32 -t UTF-8";
    constexpr const char* AS_NUMBERS = "save its values as text";
    constexpr size_t FIRST_NAME_IN_ZIP = 30;
    if (StartsWith(start, "PK\x03\x04") && start.find("version") == FIRST_NAME_IN_ZIP &&
        start.find("metadata") != start.npos)
    {
        Fail(name,
             " is a sigrok capture, not plain text; decode its bytes with, for I2C, "
             "sigrok-cli -i FILE -P i2c:scl=SCL:sda=SDA -A i2c=data-read");
    }
    static const std::vector<Format> formats = {
        {"\x89PNG"sv, "a PNG image", AS_NUMBERS},
        {"\xFF\xD8\xFF"sv, "a JPEG image", AS_NUMBERS},
        {"%PDF-"sv, "a PDF document", AS_NUMBERS},
        {"PK\x03\x04"sv,
         "a workbook or a ZIP archive",
         "save the sheet as CSV (soffice --convert-to csv FILE), or unzip the archive or .npz"},
        {"\xD0\xCF\x11\xE0"sv, "an Excel workbook", AS_CSV},
        {"MATLAB "sv,
         "a MATLAB file",
         "save a matrix as CSV with writematrix, or with scipy.io.loadmat and numpy.savetxt"},
        {"\x89HDF"sv, "an HDF5 file", "save a data set as CSV with h5py and numpy.savetxt"},
        {"PAR1\x15"sv, "a Parquet file", "save it as CSV with pandas.read_parquet and to_csv"},
        {"SQLite format 3\0"sv, "an SQLite database", "export a table with sqlite3 -csv -header"},
        {"ULog\x01\x12\x35"sv, "a PX4 ULog file", "convert it with pyulog's ulog2csv"},
        {"TDSm"sv, "a LabVIEW TDMS file", "export it as CSV"},
        {"fLaC"sv, "a FLAC file", "convert it to WAV with flac -d"},
        {"OggS"sv, "an Ogg file", "convert it to WAV with sox"},
        {"\x1F\x8B"sv, "compressed with gzip", "unpack it with gzip -d"},
        {"BZh91AY"sv, "compressed with bzip2", "unpack it with bzip2 -d"},
        {"\xFD\x37zXZ"sv, "compressed with xz", "unpack it with xz -d"},
        {"\x28\xB5\x2F\xFD"sv, "compressed with Zstandard", "unpack it with zstd -d"},
        {"\xFF\xFE\0\0"sv, "UTF-32", AS_UTF8},
        {"\0\0\xFE\xFF"sv, "UTF-32", AS_UTF8},
    };
    for (const auto& [mark, what, conversion] : formats)
    {
        // A title may start with the same letters, but text has no zeros.
        const bool isWord = mark == "MATLAB " || mark == "TDSm" || mark == "OggS";
        if (StartsWith(start, mark) && (!isWord || start.find('\0') != start.npos))
        {
            Fail(name, " is ", what, ", not plain text; ", conversion);
        }
    }
}

/// A serial log may hold a little noise; a tenth of compressed data is control characters.
bool
LooksBinary(std::string_view text)
{
    size_t controls = std::count_if(text.begin(), text.end(), [](char byte) {
        return (byte > 0 && byte < '\t') || (byte > '\r' && byte < ' ' && !IsPadding(byte));
    });
    for (size_t i = 0; (i = text.find("\x1B[", i)) != std::string_view::npos; ++i)
    {
        --controls; // A terminal's colour
    }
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

std::string
NameFile(const std::string& path)
{
    return path == "-" ? "standard input" : path;
}

ByteSource
OpenBytes(const std::string& path)
{
    FILE* opened = path == "-" ? stdin : std::fopen(path.c_str(), "rb");
    if (opened == nullptr)
    {
        Fail("cannot read ", path, ": ", std::strerror(errno));
    }
    const std::shared_ptr<FILE> file(opened, path == "-" ? KeepOpen : Close);
    return [file, name = NameFile(path)](char* buffer, size_t size) {
        const size_t read =
            std::feof(file.get()) != 0 ? 0 : std::fread(buffer, 1, size, file.get());
        if (std::ferror(file.get()) != 0)
        {
            Fail("cannot read ", name, ": ", std::strerror(errno));
        }
        return read;
    };
}

TextInput::TextInput(const std::string& path, size_t mostLineBytes)
    : TextInput(NameFile(path), OpenBytes(path), mostLineBytes)
{
}

TextInput::TextInput(std::string name, ByteSource source, size_t mostLineBytes)
    : m_name(std::move(name)),
      m_mostLineBytes(mostLineBytes),
      m_source(std::move(source))
{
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
    block.resize(m_source(block.data(), block.size()));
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
    m_position = m_nextFeed = m_nextReturn = 0;
    if (m_encoding == Encoding::BYTES)
    {
        m_text = std::move(block);
        unsigned char odd = 0;
        for (const char byte : m_text)
        {
            odd |= static_cast<unsigned char>((byte & 0x80) | (byte == '\0') | (byte == '\x1A'));
        }
        m_isPlain = odd == 0;
        return;
    }
    const size_t high = m_encoding == Encoding::UTF16_LITTLE ? 1 : 0;
    for (size_t i = 0; i + 1 < block.size(); i += 2)
    {
        m_units +=
            static_cast<char16_t>((block[i + high] & 0xFF) << 8 | (block[i + 1 - high] & 0xFF));
    }
    m_text.clear();
    auto unit = m_units.begin();
    while (unit != m_units.end())
    {
        auto next = unit;
        const utf::code_point code = utf::utf_traits<char16_t>::decode(next, m_units.end());
        if (code == utf::incomplete)
        {
            break;
        }
        AppendUtf8(m_text, code == utf::illegal ? REPLACEMENT : code);
        unit = code == utf::illegal ? unit + 1 : next;
    }
    m_units.erase(m_units.begin(), unit);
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

std::string_view
TextInput::ReadText()
{
    const std::string_view text = HasText() ? std::string_view(m_text).substr(m_position) : "";
    m_position = m_text.size();
    return text;
}

bool
TextInput::ReadLine(std::string_view& line)
{
    if (!HasText())
    {
        return false;
    }
    ++m_lineNumber;
    if (!m_isPlain || !TakePlainLine(line))
    {
        GatherLine();
        line = m_line;
    }
    return true;
}

/// A line that ends inside a plain block needs no copy.
bool
TextInput::TakePlainLine(std::string_view& line)
{
    const std::string_view text = m_text;
    m_nextFeed = m_nextFeed > m_position ? m_nextFeed : text.find('\n', m_position);
    m_nextReturn = m_nextReturn > m_position ? m_nextReturn : text.find('\r', m_position);
    const size_t end = std::min(m_nextFeed, m_nextReturn);
    if (end >= text.size() - 1 || end - m_position > m_mostLineBytes)
    {
        return false;
    }
    line = text.substr(m_position, end - m_position);
    m_position = end + (end == m_nextReturn && end + 1 == m_nextFeed ? 2 : 1);
    return true;
}

void
TextInput::GatherLine()
{
    std::string& line = m_line;
    line.clear();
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
    // A power loss leaves zeros or erased flash where the rest of a line should be.
    if (line.size() > 1 && IsPadding(line.back()) && line.back() != '\x1A' &&
        "0123456789."sv.find(line[line.size() - 2]) != line.npos && line[0] != '#' &&
        m_cutLines++ == 0)
    {
        m_firstCutLine = m_lineNumber;
    }
    StripPadding(line);
    if (!IsUtf8(line))
    {
        line = FromWindows1252(line);
    }
}

uint64_t
TextInput::GetLineNumber() const
{
    return m_lineNumber;
}

uint64_t
TextInput::FindCutLine() const
{
    return 2 * m_cutLines <= m_lineNumber ? m_firstCutLine : 0;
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
    for (std::string_view line; input.ReadLine(line);)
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
