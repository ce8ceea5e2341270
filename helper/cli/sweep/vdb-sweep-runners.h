// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_RUNNERS_H
#define VDB_SWEEP_RUNNERS_H

#include "../../../model/base/vdb-process.h"
#include "vdb-sweep-inputs.h"

#include <functional>

namespace ns3::vdb
{

/// Gets each run as it ends, by its place in the list, one call at a time. It may throw, after
/// which no further run is started.
using RunHandler = std::function<void(size_t, const ProcessResult&)>;

/// Where the runs take place.
struct SweepMachines
{
    std::vector<std::string> logins; ///< For GNU parallel's --sshlogin; none for this machine alone
    std::string program;             ///< `vdb` on each
    std::optional<uint64_t> jobs;    ///< On each; by default its number of cores
};

/// Carries out runs of `vdb simulate`. On a worker, each first checks the program and the input
/// files, and takes ns-3's environment from here.
void RunAll(const std::vector<Arguments>& runs,
            const SweepMachines& machines,
            const SweepInputs& inputs,
            const RunHandler& handler);

} // namespace ns3::vdb

#endif // VDB_SWEEP_RUNNERS_H
