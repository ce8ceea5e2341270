// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_OUTPUT_FILE_H
#define VDB_OUTPUT_FILE_H

#include "vdb-descriptor.h"
#include "vdb-output-place.h"

#include <array>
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
class OutputFile : private std::streambuf
{
  public:
    /// Throws at once if the file cannot be written, so that no long run is wasted.
    explicit OutputFile(const std::string& path);

    /// Where to write. It cannot seek. After a failed write it drops the rest, and never throws.
    std::ostream& GetStream();

    /// Whether a reader may be waiting for the bytes, so that flushing is of use.
    bool IsStream() const;

    /// Throws, naming the file and the cause, if a write has failed. It costs next to nothing.
    void RequireWritten() const;

    /// Puts the file in place, or throws and leaves the earlier file as it was. Call it once.
    void Commit();

  private:
    int sync() override;
    int_type overflow(int_type next) override;

    [[noreturn]] void Refuse(const std::string& cause) const;
    /// Throws with the cause in errno.
    void Require(bool succeeded) const;
    /// A rename asks only the folder, so this looks at the file's own permissions.
    void RequirePermission() const;
    bool Send(std::string_view bytes);
    bool PutInPlace();

    std::string m_name; ///< For messages
    OutputPlace m_place;
    std::string m_folder;
    Descriptor m_file;
    int m_error{0}; ///< Why the first write failed
    std::array<char, 65536> m_block{};
    std::ostream m_stream{this};
};

/// Writes a whole file through an OutputFile.
void WriteFile(const std::string& path, std::string_view content);

} // namespace ns3::vdb

#endif // VDB_OUTPUT_FILE_H
