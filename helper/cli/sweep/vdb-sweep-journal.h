// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SWEEP_JOURNAL_H
#define VDB_SWEEP_JOURNAL_H

#include "../../../model/base/vdb-descriptor.h"

#include <map>
#include <optional>
#include <string>

namespace ns3::vdb
{

/**
 * The finished runs of a sweep, on disk. Each is a line with its own digest, so a kill or a full
 * disk can spoil only the line that was being written, and that run is done again.
 */
class SweepJournal
{
  public:
    /// Opens or starts a journal; with an empty path, keeps none. Throws if a sweep is using it.
    explicit SweepJournal(std::string path);
    ~SweepJournal();
    SweepJournal(const SweepJournal&) = delete;
    SweepJournal& operator=(const SweepJournal&) = delete;

    /// The result of a run that finished earlier.
    std::optional<std::string> Find(const std::string& key) const;

    /// Records a result of one line. It is on the disk when this returns.
    void Add(const std::string& key, const std::string& result);

  private:
    std::string m_path;
    Descriptor m_file;
    bool m_endsInsideLine{false};
    std::map<std::string, std::string> m_results; ///< By key
};

} // namespace ns3::vdb

#endif // VDB_SWEEP_JOURNAL_H
