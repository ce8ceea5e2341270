// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_VCD_WRITER_H
#define VDB_VCD_WRITER_H

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// Writes the levels of some lines as a value change dump. Times are the simulation's, in order.
class VcdWriter
{
  public:
    struct Signal
    {
        std::string name;
        bool isHigh; ///< At first
    };

    /// The stream must outlive the writer.
    VcdWriter(std::ostream& out, const std::string& scope, std::vector<Signal> signals);

    /// Gives the signal with this number a level.
    void Set(int64_t timeNs, size_t signal, bool isHigh);
    /// Lets time pass. A decoder needs a sample after a transfer's last edge.
    void Advance(int64_t timeNs);

  private:
    std::ostream& m_out;
    std::vector<Signal> m_signals;
    std::vector<std::string> m_codes;
    int64_t m_timeNs{0}; ///< Of the last change, on the file's clock
};

} // namespace ns3::vdb

#endif // VDB_VCD_WRITER_H
