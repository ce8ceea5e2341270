// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-input-file.h"

#include "../../model/base/vdb-text.h"

#ifdef VDB_HAS_ZLIB
#include <zlib.h>
#endif

#include <algorithm>
#include <filesystem>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

constexpr size_t BLOCK_BYTES = 65536;
/// A short pipe needs no temporary file.
constexpr size_t MOST_PIPE_START_BYTES = size_t{1} << 20;

std::string
ReadBlock(const ByteSource& source)
{
    std::string block(BLOCK_BYTES, '\0');
    block.resize(source(block.data(), block.size()));
    return block;
}

#ifdef VDB_HAS_ZLIB
class Inflater
{
  public:
    Inflater(std::string name, ByteSource packed, uint64_t mostBytes)
        : m_name(std::move(name)),
          m_packed(std::move(packed)),
          m_mostBytes(mostBytes)
    {
        constexpr int GZIP_ONLY = 16;
        if (inflateInit2(&m_stream, MAX_WBITS + GZIP_ONLY) != Z_OK)
        {
            throw std::bad_alloc();
        }
    }

    ~Inflater()
    {
        inflateEnd(&m_stream);
    }

    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;

    size_t Read(char* buffer, size_t size)
    {
        m_stream.next_out = reinterpret_cast<Bytef*>(buffer);
        m_stream.avail_out = static_cast<uInt>(size);
        while (m_stream.avail_out > 0 && HasInput())
        {
            // Files that were joined have several members. A tape or a download may pad the last.
            if (m_isBetweenMembers && *m_stream.next_in != 0x1F)
            {
                if (*m_stream.next_in > ' ')
                {
                    Fail(m_name,
                         " has other bytes after its gzip data; gzip -dc unpacks without them");
                }
                ++m_stream.next_in;
                --m_stream.avail_in;
                continue;
            }
            const int status = inflate(&m_stream, Z_NO_FLUSH);
            m_isBetweenMembers = status == Z_STREAM_END;
            if ((m_isBetweenMembers ? inflateReset(&m_stream) : status) != Z_OK)
            {
                Fail(m_name,
                     " is a damaged gzip file: ",
                     m_stream.msg != nullptr ? m_stream.msg : zError(status));
            }
        }
        if (m_stream.avail_out > 0 && !m_isBetweenMembers)
        {
            Fail(m_name, " is a gzip file that was cut short; gzip -dc unpacks what is left");
        }
        const size_t read = size - m_stream.avail_out;
        m_bytes += read;
        if (m_bytes > m_mostBytes)
        {
            Fail(m_name,
                 " unpacks to more than the limit of ",
                 m_mostBytes,
                 " bytes; unpack it with gzip -d");
        }
        return read;
    }

  private:
    bool HasInput()
    {
        if (m_stream.avail_in == 0)
        {
            m_block = ReadBlock(m_packed);
            m_stream.next_in = reinterpret_cast<Bytef*>(m_block.data());
            m_stream.avail_in = static_cast<uInt>(m_block.size());
        }
        return m_stream.avail_in > 0;
    }

    std::string m_name;
    ByteSource m_packed;
    uint64_t m_mostBytes;
    z_stream m_stream{};
    std::string m_block;
    uint64_t m_bytes{0};
    bool m_isBetweenMembers{false};
};
#endif

void
Close(FILE* file)
{
    std::fclose(file);
}

} // namespace

ByteSource
Gunzip(const std::string& name,
       [[maybe_unused]] ByteSource packed,
       [[maybe_unused]] uint64_t mostBytes)
{
#ifdef VDB_HAS_ZLIB
    const auto inflater = std::make_shared<Inflater>(name, std::move(packed), mostBytes);
    return [inflater](char* buffer, size_t size) { return inflater->Read(buffer, size); };
#else
    Fail(name, " is compressed with gzip, but vdb was built without zlib; unpack it with gzip -d");
#endif
}

InputFile::InputFile(const std::string& path)
    : m_path(path),
      m_name(NameFile(path)),
      m_pipeRest(nullptr, Close)
{
    std::error_code ignored;
    if (path == "-" || !std::filesystem::is_regular_file(path, ignored))
    {
        m_pipe = OpenBytes(path);
    }
    m_start = ReadBlock(Open());
    m_isPacked = m_start.compare(0, 2, "\x1F\x8B") == 0;
    if (m_isPacked)
    {
        m_start = ReadBlock(Open());
    }
}

const std::string&
InputFile::GetName() const
{
    return m_name;
}

const std::string&
InputFile::GetStart() const
{
    return m_start;
}

InputFile::File
InputFile::MakeTemporaryFile()
{
    std::error_code ignored;
    std::string path = (std::filesystem::temp_directory_path(ignored) / "vdb-XXXXXX").string();
    const int descriptor = mkstemp(path.data());
    if (descriptor >= 0)
    {
        unlink(path.c_str());
    }
    return {descriptor >= 0 ? fdopen(descriptor, "w+b") : nullptr, Close};
}

/// Gives some bytes from those that were kept, or else from the pipe, keeping them.
size_t
InputFile::ReadPipe(uint64_t position, char* buffer, size_t size)
{
    if (position < m_pipeStart.size())
    {
        return m_pipeStart.copy(buffer, size, position);
    }
    const auto offset = static_cast<off_t>(position - m_pipeStart.size());
    if (position < m_pipeBytes)
    {
        const ssize_t read = m_pipeRest ? pread(fileno(m_pipeRest.get()), buffer, size, offset) : 0;
        if (read <= 0)
        {
            Fail("cannot read ", m_name, " again; save it to a file");
        }
        return read;
    }
    const size_t read = m_pipe(buffer, size);
    m_pipeBytes += read;
    if (position < MOST_PIPE_START_BYTES)
    {
        m_pipeStart.append(buffer, read);
        return read;
    }
    if (offset == 0 && read > 0)
    {
        m_pipeRest = MakeTemporaryFile();
    }
    if (m_pipeRest &&
        (m_pipeBytes > MOST_UNPACKED_BYTES ||
         pwrite(fileno(m_pipeRest.get()), buffer, read, offset) != static_cast<ssize_t>(read)))
    {
        m_pipeRest.reset(); // This costs only the advice after a refusal.
    }
    return read;
}

ByteSource
InputFile::OpenPacked()
{
    if (!m_pipe)
    {
        return OpenBytes(m_path);
    }
    return [this, position = uint64_t{0}](char* buffer, size_t size) mutable {
        size_t done = 0;
        for (size_t read = 1; done < size && read > 0; done += read)
        {
            read = ReadPipe(position + done, buffer + done, size - done);
        }
        position += done;
        return done;
    };
}

ByteSource
InputFile::Open()
{
    return m_isPacked ? Gunzip(m_name, OpenPacked(), MOST_UNPACKED_BYTES) : OpenPacked();
}

} // namespace ns3::vdb
