// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text-input.h"

#include "vdb-messages.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <iconv.h>
#include <unistd.h>
#include <utility>
#include <zlib.h>

namespace ns3::vdb
{

namespace
{

using namespace std::string_view_literals;

/// What loggers fill a file with: zeros, the end mark of DOS and XMODEM, and erased flash.
constexpr std::string_view PADDING = "\0\x1A\xFF"sv;
constexpr size_t MOST_PADDING_BYTES = size_t{64} << 20;
constexpr std::string_view REPLACEMENT = "\xEF\xBF\xBD";

/// Converts the bytes, and leaves in them an unfinished character at their end. Each `unitBytes`
/// that make no character become a replacement.
std::string
ToUtf8(const char* encoding, std::string_view& bytes, size_t unitBytes = 1)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<intptr_t>(converter) == -1)
    {
        Fail("the C library's iconv cannot convert ", encoding);
    }
    std::string text;
    std::array<char, 256> block{};
    char* next = const_cast<char*>(bytes.data());
    size_t left = bytes.size();
    for (int error = 0; left > 0 && error != EINVAL;)
    {
        char* end = block.data();
        size_t room = block.size();
        error = iconv(converter, &next, &left, &end, &room) == SIZE_MAX ? errno : 0;
        text.append(block.data(), end).append(error == EILSEQ ? REPLACEMENT : "");
        next += error == EILSEQ ? unitBytes : 0;
        left -= error == EILSEQ ? unitBytes : 0;
    }
    iconv_close(converter);
    bytes = {next, left};
    return text;
}

/// UTF-16 shows by its byte-order mark, or as ASCII with a zero in every other byte.
const char*
FindUtf16(std::string_view start)
{
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i + 1 < start.size(); i += 2)
    {
        little += start[i] != 0 && start[i + 1] == 0;
        big += start[i] == 0 && start[i + 1] != 0;
    }
    return start.substr(0, 2) == "\xFF\xFE" || 8 * little > 3 * start.size() ? "UTF-16LE"
           : start.substr(0, 2) == "\xFE\xFF" || 8 * big > 3 * start.size()  ? "UTF-16BE"
                                                                             : nullptr;
}

void
RefuseKnownFormats(const std::string& name, std::string_view start)
{
    constexpr size_t FIRST_NAME_IN_ZIP = 30;
    const bool isSigrok = start.find("version") == FIRST_NAME_IN_ZIP;
    const std::vector<std::pair<std::string_view, const char*>> formats = {
        {"PK\x03\x04",
         isSigrok ? "a sigrok capture; decode its bytes with sigrok-cli -i FILE -P DECODER"
                  : "a workbook or a ZIP archive; save the sheet as CSV, or unzip it"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook; convert it with soffice --convert-to csv FILE"},
        {"MATLAB 5.0 MAT", "a MATLAB file; save a matrix as CSV with writematrix"},
        {"MATLAB 7.3 MAT", "a MATLAB file; save a matrix as CSV with writematrix"},
        {"\x89HDF", "an HDF5 file; save a data set as CSV with h5py and numpy.savetxt"},
        {"PAR1\x15", "a Parquet file; save it as CSV with pandas.read_parquet and to_csv"},
        {"SQLite format 3\0"sv, "an SQLite database; export a table with sqlite3 -csv -header"},
        {"ULog\x01\x12\x35", "a PX4 ULog file; convert it with pyulog's ulog2csv"},
        {"\x89PNG", "a PNG image; save its values as text"},
        {"fLaC", "a FLAC file; convert it to WAV with flac -d"},
        {"\xFF\xFE\0\0"sv, "UTF-32; convert it with iconv -f UTF-32 -t UTF-8"},
        {"\0\0\xFE\xFF"sv, "UTF-32; convert it with iconv -f UTF-32 -t UTF-8"}};
    for (const auto& [mark, what] : formats)
    {
        if (start.substr(0, mark.size()) == mark)
        {
            Fail(name, " is ", what);
        }
    }
}

/// A serial log may hold a little noise; a tenth of compressed data is control characters.
bool
LooksBinary(std::string_view text)
{
    size_t controls = 0;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const char byte = text[i];
        controls += byte > 0 && byte < ' ' && (byte < '\t' || byte > '\r') && byte != '\x1A' &&
                    text.substr(i, 2) != "\x1B["; // That starts a terminal's colour.
    }
    return controls > 4 + text.size() / 32;
}

} // namespace

InputFile::InputFile(const std::string& path)
    : name(path == "-" ? "standard input" : path)
{
    FILE* file = path == "-" ? fdopen(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "r")
                             : std::fopen(path.c_str(), "re");
    if (file == nullptr)
    {
        Fail("cannot read ", name, ": ", std::strerror(errno));
    }
    m_file.reset(file, std::fclose);
    if (Peek(2) == "\x1F\x8B")
    {
        m_gzip.reset(new z_stream(), [](z_stream* stream) {
            inflateEnd(stream);
            delete stream;
        });
        inflateInit2(m_gzip.get(), 16 + MAX_WBITS);
        Unpack(std::exchange(m_block, ""));
    }
}

// Not gzread(), which drops in silence whatever follows the gzip data, such as appended rows.
void
InputFile::Unpack(std::string packed)
{
    z_stream& stream = *m_gzip;
    std::array<char, BLOCK_BYTES> bytes;
    if (packed.empty() && stream.total_in > 0)
    {
        Fail("cannot read ", name, ", a damaged gzip file: unexpected end of file");
    }
    while (!packed.empty())
    {
        // Blanks and zeros may follow a member.
        packed.erase(0, stream.total_in == 0 ? packed.find_first_not_of(" \r\n\0", 0, 4) : 0);
        stream.next_in = reinterpret_cast<Bytef*>(packed.data());
        stream.avail_in = packed.size();
        stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
        stream.avail_out = bytes.size();
        const int status = inflate(&stream, Z_NO_FLUSH);
        if (status < Z_OK && !packed.empty())
        {
            const char* cause = stream.msg != nullptr ? stream.msg : zError(status);
            Fail("cannot read ", name, ", a damaged gzip file: ", cause);
        }
        m_block.append(bytes.data(), bytes.size() - stream.avail_out);
        packed.erase(0, packed.size() - stream.avail_in);
        if (status == Z_STREAM_END)
        {
            inflateReset(&stream);
        }
    }
}

std::string_view
InputFile::Peek(size_t size)
{
    // Small pieces, since each may unpack to a thousand times its size.
    const size_t wanted = m_block.size() - m_next < size ? 2 * size : 0;
    while (m_block.size() - m_next < wanted && m_file)
    {
        m_block.erase(0, std::exchange(m_next, 0));
        std::string bytes(4096, '\0');
        bytes.resize(std::fread(bytes.data(), 1, bytes.size(), m_file.get()));
        if (std::ferror(m_file.get()) != 0)
        {
            Fail("cannot read ", name, ": ", std::strerror(errno));
        }
        m_file = bytes.empty() ? nullptr : m_file;
        m_gzip ? Unpack(bytes) : void(m_block += bytes);
    }
    return std::string_view(m_block).substr(m_next, size);
}

std::string_view
InputFile::Take(size_t size)
{
    const std::string_view bytes = Peek(size);
    if (bytes.size() < size)
    {
        Fail(name, " was cut short: it ends after ", position + bytes.size(), " bytes");
    }
    m_next += size;
    position += size;
    return bytes;
}

void
InputFile::Skip(uint64_t size)
{
    while (size > 0)
    {
        size -= Take(std::min<uint64_t>(size, BLOCK_BYTES)).size();
    }
}

TextInput::TextInput(InputFile file, size_t mostLineBytes)
    : name(file.name),
      m_file(std::move(file)),
      m_mostLineBytes(mostLineBytes),
      m_utf16(FindUtf16(m_file.Peek(64)))
{
    RefuseKnownFormats(name, m_file.Peek(64));
    if (LooksBinary(PeekText()))
    {
        Fail(name, " is a binary file of no format that vdb reads; save its values as text");
    }
}

/// Returns false at the end of the file.
bool
TextInput::ReadBlock()
{
    const std::string_view block = m_file.Peek();
    std::string_view rest = m_utf16 != nullptr ? block : "";
    m_text = m_utf16 != nullptr ? ToUtf8(m_utf16, rest, 2) : std::string(block);
    if (!rest.empty() && block.size() < InputFile::BLOCK_BYTES)
    {
        const bool isStray = rest == "\n" || rest.find_first_not_of(PADDING) == rest.npos;
        m_text += isStray ? "" : REPLACEMENT; // The file was cut inside a character.
        rest = "";
    }
    m_file.Skip(block.size() - rest.size());
    m_position = m_nextFeed = m_nextReturn = 0;
    // A compiler makes vector instructions of a loop whose length is a multiple of 16.
    const size_t size = m_text.size();
    const size_t rounded = (size + 15) / 16 * 16;
    m_text.resize(rounded, ' ');
    unsigned char odd = 0;
    for (size_t i = 0; i < rounded; ++i)
    {
        const char byte = m_text[i];
        odd |= static_cast<unsigned char>((byte & 0x80) | (byte == '\0') | (byte == '\x1A'));
    }
    m_text.resize(size);
    m_isPlain = odd == 0;
    return size > 0;
}

std::string_view
TextInput::PeekText()
{
    return m_position < m_text.size() || ReadBlock() ? std::string_view(m_text).substr(m_position)
                                                     : "";
}

std::string_view
TextInput::ReadText()
{
    const std::string_view text = PeekText();
    m_position = m_text.size();
    return text;
}

bool
TextInput::ReadLine(std::string_view& line)
{
    if (m_position == m_text.size() && !ReadBlock())
    {
        return false;
    }
    ++lineNumber;
    isCut = false;
    // A line that ends inside a plain block needs no copy.
    const std::string_view text = m_text;
    m_nextFeed = m_nextFeed > m_position ? m_nextFeed : text.find('\n', m_position);
    m_nextReturn = m_nextReturn > m_position ? m_nextReturn : text.find('\r', m_position);
    const size_t end = std::min(m_nextFeed, m_nextReturn);
    if (!m_isPlain || end >= text.size() - 1 || end - m_position > m_mostLineBytes)
    {
        GatherLine();
        line = m_line;
        return true;
    }
    line = {text.data() + m_position, end - m_position};
    m_position = end + (end == m_nextReturn && end + 1 == m_nextFeed ? 2 : 1);
    return true;
}

void
TextInput::GatherLine()
{
    std::string& line = m_line;
    line.clear();
    for (size_t padding = 0; m_position < m_text.size() || ReadBlock();)
    {
        const char byte = m_text[m_position++];
        if (byte == '\r' || byte == '\n')
        {
            const bool hasFeed = byte == '\r' && PeekText().substr(0, 1) == "\n";
            m_position += hasFeed ? 1 : 0;
            break;
        }
        // A run of padding is kept as one byte: inside a number it must still spoil it.
        const bool isRun = !line.empty() && line.back() == byte && PADDING.find(byte) != line.npos;
        isRun ? void(++padding) : line.push_back(byte);
        if (line.size() > m_mostLineBytes || padding > MOST_PADDING_BYTES)
        {
            Fail(Locate(name, lineNumber),
                 "the line is longer than the limit of ",
                 m_mostLineBytes,
                 " bytes");
        }
    }
    const size_t size = line.find_last_not_of(PADDING) + 1;
    isCut = size > 0 && size < line.size() && line[size] != '\x1A' &&
            "0123456789."sv.find(line[size - 1]) != line.npos;
    line.resize(size);
    size_t start = std::min(line.find_first_not_of(PADDING), size);
    while (line.compare(start, 3, "\xEF\xBB\xBF") == 0) // A byte-order mark
    {
        start += 3;
    }
    line.erase(0, start);
    // Line by line, since a log may have its first degree sign after hours. The code page holds
    // all the letters of Latin-1.
    std::string_view bytes = line;
    if (std::any_of(line.begin(), line.end(), [](char byte) { return (byte & 0x80) != 0; }) &&
        ToUtf8("UTF-8", bytes) != line)
    {
        bytes = line;
        line = ToUtf8("WINDOWS-1252", bytes);
    }
}

std::string
ReadTextFile(const std::string& path, size_t mostBytes)
{
    TextInput input(InputFile(path), mostBytes);
    std::string text;
    for (std::string_view line; input.ReadLine(line);)
    {
        if (text.size() + line.size() > mostBytes)
        {
            Fail(input.name, " is larger than the limit of ", mostBytes, " bytes");
        }
        text.append(line).append("\n");
    }
    return text;
}

} // namespace ns3::vdb
