// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_RUNNERS_H
#define VDB_SWEEP_RUNNERS_H

#include "../../../model/base/vdb-process.h"
#include "vdb-sweep-inputs.h"

#include <functional>

/// @file
/// Two ways to carry out runs of `vdb simulate`.

namespace ns3::vdb
{

/// Gets each run as it ends, by its place in the list, one call at a time. It may throw, after
/// which no further run is started.
using RunHandler = std::function<void(size_t, const ProcessResult&)>;

/// Runs `jobs` child processes at a time.
void RunLocally(const std::vector<Arguments>& runs, uint64_t jobs, const RunHandler& handler);

/// Other machines, as GNU parallel reaches them.
struct Workers
{
    std::vector<std::string> logins; ///< Each a value of its --sshlogin
    std::string program;             ///< `vdb` on the workers
    std::optional<uint64_t> jobs;    ///< On each; by default its number of cores
};

/// Hands the runs to GNU parallel. Each first checks its worker's program and input files, and
/// takes ns-3's environment from here.
void RunOnWorkers(const std::vector<Arguments>& runs,
                  const Workers& workers,
                  const SweepInputs& inputs,
                  const RunHandler& handler);

} // namespace ns3::vdb

#endif // VDB_SWEEP_RUNNERS_H
