// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_OUTPUT_FILE_H
#define VDB_OUTPUT_FILE_H

#include <fstream>
#include <string>
#include <string_view>

namespace ns3::vdb
{

/**
 * A file that appears whole or not at all. Output goes to a temporary file beside it, which
 * Commit() moves into place. Devices and pipes, such as /dev/stdout, are written directly.
 */
class OutputFile
{
  public:
    /// Throws at once if the file cannot be written, so that no long run is wasted.
    explicit OutputFile(std::string path);
    /// Discards output that was not committed.
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Where to write.
    std::ostream& GetStream();

    /// The file that takes the output until Commit(), for writers that open it by name.
    const std::string& GetPendingPath() const;

    /// Puts the file in place, or throws and leaves the earlier file as it was.
    void Commit();

  private:
    std::string m_path;        ///< As the user gave it
    std::string m_targetPath;  ///< With links resolved; empty if there is nothing to move
    std::string m_pendingPath; ///< The file that m_stream writes
    std::ofstream m_stream;    ///< Open until Commit()
};

/// Writes a whole file through an OutputFile.
void WriteFile(const std::string& path, std::string_view content);

} // namespace ns3::vdb

#endif // VDB_OUTPUT_FILE_H
