// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RECORDER_H
#define VDB_RECORDER_H

#include "../../model/base/vdb-output-file.h"
#include "vdb-command.h"
#include "vdb-simulate-report.h"

#include "ns3/vdb-study.h"

#include <optional>

namespace ns3::vdb
{

/// Records a run into the files that the options ask for, as a stream.
class Recorder
{
  public:
    /// Throws at once if a file cannot be written, or the bus has no such file.
    Recorder(const Arguments& arguments, const VdbScenario& scenario);

    /// What records a run. It must not outlive this.
    VdbObserver GetObserver();

    /// Puts the files in place.
    void Commit();

    /// Empty unless a plot is asked for.
    const FirstSamples& GetFirstSamples() const;

  private:
    void Connect(const NetDeviceContainer& devices);
    void AddSample(const std::vector<int64_t>& sent, const std::vector<int64_t>& received);

    size_t m_samplesToKeep;
    FirstSamples m_firstSamples;
    std::optional<OutputFile> m_receivedFile;
    std::optional<OutputFile> m_vcdFile;
    std::optional<OutputFile> m_pcapFile;
};

} // namespace ns3::vdb

#endif // VDB_RECORDER_H
