// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_OUTPUT_FILE_H
#define VDB_OUTPUT_FILE_H

#include <memory>
#include <ostream>
#include <string>
#include <string_view>

namespace ns3::vdb
{

/**
 * A file that appears whole or not at all. Output goes to a file without a name, which Commit()
 * puts in place, so that nothing is left behind however the program ends.
 *
 * A stream ("-" for standard output, /dev/fd/N, a pipe or a device) gets the bytes as they come. A
 * named pipe is opened at the first write, so an OutputFile can be made just to try a name.
 */
class OutputFile
{
  public:
    /// Throws at once if the file cannot be written, so that no long run is wasted.
    explicit OutputFile(const std::string& path);
    /// Discards output that was not committed.
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Where to write. It cannot seek. After a failed write it drops the rest, and never throws.
    std::ostream& GetStream();

    /// Whether a reader may be waiting for the bytes, so that flushing is of use.
    bool IsStream() const;

    /// Throws, naming the file and the cause, if a write has failed. It costs next to nothing.
    void RequireWritten() const;

    /// Puts the file in place, or throws and leaves the earlier file as it was. Call it once.
    void Commit();

  private:
    class Buffer;

    std::unique_ptr<Buffer> m_buffer;
    std::ostream m_stream;
};

/// Writes a whole file through an OutputFile.
void WriteFile(const std::string& path, std::string_view content);

} // namespace ns3::vdb

#endif // VDB_OUTPUT_FILE_H
