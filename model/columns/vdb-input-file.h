// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INPUT_FILE_H
#define VDB_INPUT_FILE_H

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct gzFile_s; // NOLINT(readability-identifier-naming): the name is that of zlib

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
    std::shared_ptr<gzFile_s> m_file;
    std::string m_block;
    size_t m_next{0}; ///< In m_block
};

} // namespace ns3::vdb

#endif // VDB_INPUT_FILE_H
