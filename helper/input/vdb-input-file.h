// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INPUT_FILE_H
#define VDB_INPUT_FILE_H

#include "../../model/columns/vdb-text-input.h"

#include <cstdio>
#include <memory>

namespace ns3::vdb
{

/// The most that a gzip file may unpack to, and the most of a pipe that can be read again.
constexpr uint64_t MOST_UNPACKED_BYTES = uint64_t{1} << 30;

/// The bytes that gzip data unpacks to. Throws at damage, or past `mostBytes`.
ByteSource Gunzip(const std::string& name, ByteSource packed, uint64_t mostBytes);

/// A file or a pipe, unpacked if it is gzip, that can be read from its start again and again.
class InputFile
{
  public:
    /// The path "-" is standard input. Throws if it cannot be read.
    explicit InputFile(const std::string& path);

    /// What messages call it.
    const std::string& GetName() const;
    /// Its first 64 KiB.
    const std::string& GetStart() const;

    /// All its bytes. The source must not outlive this.
    ByteSource Open();

  private:
    using File = std::unique_ptr<FILE, void (*)(FILE*)>;

    static File MakeTemporaryFile();
    ByteSource OpenPacked();
    size_t ReadPipe(uint64_t position, char* buffer, size_t size);

    std::string m_path;
    std::string m_name;
    bool m_isPacked{false};
    std::string m_start;
    ByteSource m_pipe;       ///< Empty for a regular file
    uint64_t m_pipeBytes{0}; ///< Taken from it so far
    std::string m_pipeStart; ///< The first of them
    File m_pipeRest;         ///< The others; null if they could not be kept
};

} // namespace ns3::vdb

#endif // VDB_INPUT_FILE_H
