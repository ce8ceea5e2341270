// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TRAFFIC_HELPER_H
#define VDB_TRAFFIC_HELPER_H

#include "ns3/object-factory.h"
#include "ns3/vdb-sink-application.h"

#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Installs sources of samples and their sinks. Each sink expects every source of the same helper,
 * in whichever order they are installed. All start at time 0. Its functions throw VdbError for bad
 * input. Under MPI, every rank installs all of them.
 */
class VdbTrafficHelper
{
  public:
    /**
     * @param protocol the socket factory, such as "ns3::UdpSocketFactory"
     * @param address where the sources send; a sink listens on its port or protocol number
     */
    VdbTrafficHelper(const std::string& protocol, const Address& address);
    /// For a module with no sockets: see VdbSourceApplication::SetSendCallback().
    VdbTrafficHelper() = default;

    /// Sets an attribute of each VdbSourceApplication, such as MaxDelay or StartTime.
    void SetSourceAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of each VdbSinkApplication, such as Fill.
    void SetSinkAttribute(const std::string& name, const AttributeValue& value);

    /// Calls VdbSourceApplication::SetTable() for each of its sources, so far and to come.
    void SetTable(const VdbTable& table, const std::string& field = "");
    /// Calls VdbSourceApplication::SetLossless() likewise.
    void SetLossless();

    /**
     * @param node the sender
     * @param trace the samples
     * @param rateHz samples a second
     * @param samples how many, going round the trace; 0 means the whole trace once
     * @return a source that sends the trace
     */
    Ptr<VdbSourceApplication> InstallSource(Ptr<Node> node,
                                            const VdbTrace& trace,
                                            double rateHz,
                                            uint64_t samples = 0);
    /// @return a source of samples of several fields, with a trace for each field of words
    Ptr<VdbSourceApplication> InstallSource(Ptr<Node> node,
                                            const VdbSampleLayout& layout,
                                            const std::vector<VdbTrace>& traces,
                                            double rateHz,
                                            uint64_t samples = 0);

    /**
     * @param node the sender
     * @param from a poller or a sink, or any object with their trace source "Sample"
     * @param format its words
     * @param wordsPerSample how many of them make a sample
     * @return a source that sends on what arrives there
     */
    Ptr<VdbSourceApplication> InstallForwarder(Ptr<Node> node,
                                               Ptr<Object> from,
                                               const VdbWordFormat& format,
                                               uint32_t wordsPerSample);
    /// @return a forwarder of samples of several fields
    Ptr<VdbSourceApplication> InstallForwarder(Ptr<Node> node,
                                               Ptr<Object> from,
                                               const VdbSampleLayout& layout);

    /// @return a sink on the node
    Ptr<VdbSinkApplication> InstallSink(Ptr<Node> node);

    /**
     * Fixes the random streams of its sources so far.
     * @return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

  private:
    /// Gives a source that is set up its tables, puts it on its node, and tells the sinks.
    /// @return the source
    Ptr<VdbSourceApplication> Add(Ptr<Node> node, Ptr<VdbSourceApplication> source);

    ObjectFactory m_sourceFactory{"ns3::VdbSourceApplication"}; ///< Makes sources
    ObjectFactory m_sinkFactory{"ns3::VdbSinkApplication"};     ///< Makes sinks
    std::vector<Ptr<VdbSourceApplication>> m_sources;           ///< So far
    std::vector<Ptr<VdbSinkApplication>> m_sinks;               ///< So far
    VdbFieldTables m_tables;                                    ///< From SetTable()
    bool m_isLossless{false}; ///< After SetLossless(), but for those
};

} // namespace ns3

#endif // VDB_TRAFFIC_HELPER_H
