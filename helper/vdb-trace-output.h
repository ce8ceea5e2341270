// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TRACE_OUTPUT_H
#define VDB_TRACE_OUTPUT_H

#include "ns3/output-stream-wrapper.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3::vdb
{

/// A pcap or ASCII trace. It grows as the simulation runs, as ns-3's own do, and a write that fails
/// is a fatal error.
class TraceOutput : public SimpleRefCount<TraceOutput>
{
  public:
    /// Throws if the file cannot be written. It may be a pipe.
    static Ptr<TraceOutput> Open(const std::string& path);
    /// For a stream that a script has opened.
    static Ptr<TraceOutput> Wrap(Ptr<OutputStreamWrapper> stream);

    std::ostream& GetStream() const;
    /// Call it after each record.
    void Check();

  private:
    TraceOutput(std::shared_ptr<std::ostream> stream, std::string name, bool isLive);

    void Flush();

    std::shared_ptr<std::ostream> m_stream;
    std::string m_name;
    bool m_isLive; ///< A reader may be waiting for each record
};

/// Writes pcap records. ns-3's PcapFile seeks, which a pipe cannot, and hides a write that failed.
class PcapStream
{
  public:
    static constexpr uint32_t IEEE_802_15_4 = 195;
    static constexpr uint32_t LINUX_I2C = 209;

    /// Writes the file's header. The stream must outlive this.
    PcapStream(std::ostream& out, uint32_t linkType);

    void Write(int64_t timeNs, const std::vector<uint8_t>& bytes);

  private:
    void Put(std::initializer_list<uint32_t> numbers);

    std::ostream& m_out;
    uint32_t m_mostBytes;
    bool m_hasNanoseconds;
};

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

#endif // VDB_TRACE_OUTPUT_H
