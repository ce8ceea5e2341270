// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SINK_APPLICATION_H
#define VDB_SINK_APPLICATION_H

#include "ns3/vdb-source-application.h"
#include "ns3/vdb-statistics.h"

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class Ledger;
class StreamReader;
} // namespace vdb

/**
 * @ingroup vdb
 * A sample that has reached a sink, with the identity that it keeps through forwarders.
 */
struct VdbArrival
{
    Ptr<VdbSourceApplication> source; ///< The first that sent it
    uint64_t index{0};                ///< Among that source's samples, from 0
    Time time;                        ///< When that source took it
    std::vector<int64_t> sent;        ///< Its true values
    std::vector<int64_t> received;    ///< What came
};

/**
 * @ingroup vdb
 * How long the samples that arrived took. All is 0 if none did.
 */
struct VdbLatency
{
    Time mean; ///< Over the samples
    Time p95;  ///< The 95th percentile, rounded up by less than 1%
    Time max;  ///< The longest
};

/**
 * @ingroup vdb
 * What became of the samples that were taken.
 */
struct VdbSinkReport
{
    uint64_t arrivedSamples{0}; ///< One that came twice counts once
    uint64_t lostSamples{0};    ///< Overtaken, or overdue by twice the longest delay
    uint64_t pendingSamples{0}; ///< Waiting for a packet, or on their way
    VdbLatency delay;           ///< From when the first source sent a sample
    VdbLatency age;             ///< From when it was taken, so with the wait for its packet
    VdbStatistics deviations;   ///< Of the samples that arrived and the lost ones, filled in
};

/**
 * @ingroup vdb
 * Receives the samples of VdbSourceApplication, and measures their deviations, losses and delay
 * from their first source, through any forwarders. Lost samples are filled in by straight lines,
 * or by 0 if nothing came from their source.
 *
 * Where a function takes a field, an empty name means all words. A forwarder stands for the sources
 * behind it. A field or a source that the sink does not expect throws VdbError.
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
    /// Signature of the trace source "Arrival".
    using ArrivalTracedCallback = void (*)(const VdbArrival& sample);
    /// Signature of the trace source "Decoded".
    using DecodedTracedCallback = void (*)(const std::vector<int64_t>& values);

    /// Expects the samples of a source that is set up, and of all whose samples it forwards.
    void AddSource(Ptr<VdbSourceApplication> source);

    /// Takes one payload, without its headers, from a module that has no sockets.
    void Receive(Ptr<const Packet> packet);

    /// @return the losses, delay and distortion of one source, or by default of all
    VdbSinkReport GetReport(Ptr<VdbSourceApplication> source = nullptr) const;

    /**
     * Tests every sample that arrived or was lost, each column of each first source on its own, so
     * that near nodes cannot hide far ones. If errors are independent from word to word, a network
     * that keeps the bound fails in at most one run in a thousand.
     *
     * @param bound the bound
     * @param maxRmse if given, the largest RMSE, which is tested too
     * @param field whose words to test
     * @return whether no source is silent, and no words are evidence against these
     */
    bool Holds(const VdbBound& bound,
               std::optional<double> maxRmse = {},
               const std::string& field = "") const;

    /// @return how many samples have arrived
    uint64_t GetSamples() const;
    /// @return how many are lost, which those that wait or are on their way are not
    uint64_t GetLostSamples() const;
    /// @return how many payloads it has dropped as damaged or foreign
    uint64_t GetDroppedPayloads() const;
    /// @return the mean of the report's delay
    Time GetMeanDelay() const;
    /// @return the longest of the report's delay
    Time GetMaxDelay() const;
    /// @return the mean of the report's age
    Time GetMeanAge() const;

    /// @return the deviations of the words that arrived, and of no lost ones
    VdbStatistics GetStatistics() const;
    /// @return those in one column, counted from 0, of one source
    VdbStatistics GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const;
    /// @return those of a field
    VdbStatistics GetFieldStatistics(const std::string& field) const;

    /// @return the values of all that a first source has taken, filled in as the attribute Fill
    /// says; without that it throws VdbError
    std::vector<int64_t> GetSignal(Ptr<VdbSourceApplication> source) const;
    /// @return the deviations of the samples that arrived or were lost, filled in as Fill says
    VdbStatistics GetSignalStatistics(const std::string& field = "") const;
    /// @return the verdict of Holds() on those, which differs only if Fill is hold
    bool SignalHolds(const VdbBound& bound,
                     std::optional<double> maxRmse = {},
                     const std::string& field = "") const;

  private:
    friend class VdbSourceApplication; ///< A forwarder adds itself

    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Setter of the attribute Fill. @return whether it is taken
    bool SetFill(std::string fill);
    /// @return the attribute Fill
    std::string GetFill() const;

    /// Takes a new connection.
    void Accept(Ptr<Socket> socket, const Address& from);
    /// Reads all that a socket has.
    void Read(Ptr<Socket> socket);
    /// Measures, traces and forwards the samples of a payload, or drops it.
    void Take(vdb::Payload payload);

    TypeId m_protocol;                                   ///< The socket factory
    Address m_local;                                     ///< Where to listen
    std::string m_fill{"none"};                          ///< How to fill in the whole signal
    std::unique_ptr<vdb::Ledger> m_ledger;               ///< Knows what was sent
    std::vector<Ptr<VdbSourceApplication>> m_forwarders; ///< That follow it
    /// The listening socket and those that it accepted
    std::map<Ptr<Socket>, std::unique_ptr<vdb::StreamReader>> m_sockets;
    uint64_t m_samples{0};         ///< That have arrived
    uint64_t m_droppedPayloads{0}; ///< As damaged or foreign

    TracedCallback<int64_t, int64_t> m_wordTrace; ///< Sent and received
    /// Sent and received
    TracedCallback<const std::vector<int64_t>&, const std::vector<int64_t>&> m_sampleTrace;
    TracedCallback<const VdbArrival&> m_arrivalTrace;           ///< With its identity
    TracedCallback<const std::vector<int64_t>&> m_decodedTrace; ///< Of each coded payload
    TracedCallback<Time> m_delayTrace;                          ///< Of each packet
};

} // namespace ns3

#endif // VDB_SINK_APPLICATION_H
