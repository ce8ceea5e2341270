// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SINK_APPLICATION_H
#define VDB_SINK_APPLICATION_H

#include "ns3/vdb-source-application.h"
#include "ns3/vdb-statistics.h"

#include <map>
#include <memory>
#include <vector>

namespace ns3
{

namespace vdb
{
struct SentTag;
}

/**
 * @ingroup vdb
 * Receives the samples of VdbSourceApplication, and measures their deviations, losses and delay.
 * A packet that arrives twice counts once.
 */
class VdbSinkApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbSinkApplication();
    ~VdbSinkApplication() override;

    /// Signature of the trace source "Sample".
    using SampleTracedCallback = void (*)(const std::vector<int64_t>& sent,
                                          const std::vector<int64_t>& received);

    /// Expects the samples of a source, and counts those that do not come as lost.
    void AddSource(Ptr<VdbSourceApplication> source);

    /// @return how many samples have arrived
    uint64_t GetSamples() const;
    /// @return how many the sources have sent that have not arrived, or not yet
    uint64_t GetLostSamples() const;
    /// @return the mean over samples of the time from sending to arrival; 0 without samples
    Time GetMeanDelay() const;
    /// @return the longest such time
    Time GetMaxDelay() const;

    /// @return the deviations of all words together
    VdbStatistics GetStatistics() const;
    /**
     * @return the deviations in one column, counted from 0, of one source
     * @throws VdbError if the sink expects no such source or column
     */
    VdbStatistics GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const;

    /**
     * Tests each column of each source on its own, so that near nodes cannot hide far ones. A
     * network that keeps the bound fails in at most one run in a thousand.
     *
     * @param bound the bound
     * @param maxRmse if given, the largest RMSE, which is tested too
     * @return whether words have come from every source, and none are evidence against these
     */
    bool Holds(const VdbBound& bound, std::optional<double> maxRmse = {}) const;

  private:
    /// What has come from one source.
    struct Flow
    {
        Ptr<VdbSourceApplication> source;   ///< The sender
        std::vector<bool> hasArrived;       ///< By the packet's number
        std::vector<VdbStatistics> columns; ///< Empty until the first packet
    };

    /// The bytes of a socket that do not yet make a whole packet of a source.
    struct Stream;

    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Takes a new connection.
    void Accept(Ptr<Socket> socket, const Address& from);
    /// Reads all that a socket has.
    void Read(Ptr<Socket> socket);
    /// Measures one packet of a source, whose payload has arrived as `bytes`.
    void Measure(const vdb::SentTag& tag, const uint8_t* bytes);

    TypeId m_protocol;                ///< The socket factory
    Address m_local;                  ///< Where to listen
    std::map<uint64_t, Flow> m_flows; ///< By the source's id
    /// The listening socket and those that it accepted
    std::map<Ptr<Socket>, std::unique_ptr<Stream>> m_sockets;
    uint64_t m_samples{0}; ///< That have arrived
    double m_delayS{0};    ///< Summed over them
    Time m_maxDelay;       ///< Among them

    TracedCallback<int64_t, int64_t> m_wordTrace; ///< Sent and received
    /// Sent and received
    TracedCallback<const std::vector<int64_t>&, const std::vector<int64_t>&> m_sampleTrace;
    TracedCallback<Time> m_delayTrace; ///< Of each packet
};

} // namespace ns3

#endif // VDB_SINK_APPLICATION_H
