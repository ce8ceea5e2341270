// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_INPUTS_H
#define VDB_SWEEP_INPUTS_H

#include "vdb-sweep-grid.h"

#include <filesystem>

namespace ns3::vdb
{

/// The path of the running `vdb`.
std::string GetOwnPath();

/// The variables through which ns-3 takes its seed and its attributes' defaults, with their values.
/// Those that are not set are empty, which ns-3 takes to mean the same.
std::map<std::string, std::string> GetNs3Environment();

/// All that the results of a sweep depend on besides its options: the input files, the program and
/// ns-3's environment.
class SweepInputs
{
  public:
    /// Throws if a file is missing, or is a stream that only one run could read.
    explicit SweepInputs(const SweepGrid& grid);

    /// A name for a run, which changes with its options and with any of the above.
    std::string GetKey(const Arguments& run) const;

    /// What `cksum` prints for an input file, so that a worker can check its copy.
    const std::string& GetChecksum(const std::string& path) const;

    /// Throws if a file that the run reads was written since the sweep began.
    void RequireUnchanged(const Arguments& run) const;

  private:
    struct File
    {
        std::filesystem::file_time_type written;
        std::string checksum;
    };

    std::map<std::string, File> m_files;
    std::string m_program; ///< The checksums of the command and its libraries, and the environment
};

} // namespace ns3::vdb

#endif // VDB_SWEEP_INPUTS_H
