// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_APPLICATION_H
#define VDB_SOURCE_APPLICATION_H

#include "ns3/application.h"
#include "ns3/event-id.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-field-tables.h"
#include "ns3/vdb-sample-layout.h"
#include "ns3/vdb-trace.h"

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class SourceLog;
struct Coding;
struct Payload;
struct SampleRun;
} // namespace vdb

/**
 * @ingroup vdb
 * Sends samples over any socket: those of a trace, or those that it is handed. A payload is plain
 * words and nothing else, until SetTable() or SetLossless() makes it the codec's. Its functions
 * throw VdbError for bad input.
 */
class VdbSourceApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbSourceApplication();
    ~VdbSourceApplication() override;

    /**
     * Makes it take the samples of traces, from when it starts.
     *
     * @param layout the fields of a sample
     * @param traces of one length, one for each field of words
     * @param rateHz samples a second, which the simulator's clock must be able to keep
     * @param samples how many, going round the traces; 0 means the whole of them once
     */
    void Setup(const VdbSampleLayout& layout,
               const std::vector<VdbTrace>& traces,
               double rateHz,
               uint64_t samples = 0);
    /// Makes it wait for samples, from Follow() or Forward().
    void Setup(const VdbSampleLayout& layout);

    /// Sends on what arrives at a sink, where each sample keeps its identity and gains no second
    /// error; or at any other object with the trace source "Sample".
    void Follow(Ptr<Object> from);

    /**
     * Takes one sample, if the application is running. It must have no trace, and follow no sink.
     *
     * @param original the true values
     * @param values what to send
     */
    void Forward(const std::vector<int64_t>& original, const std::vector<int64_t>& values);

    /// Sends the samples that wait for their packet to fill.
    void Flush();

    /**
     * Codes the samples under a table, from the next one on.
     *
     * @param table dithered; or nested, and not proved just for an open drain
     * @param field whose words it is for; it may be empty if there is one. Others stay exact.
     */
    void SetTable(const VdbTable& table, const std::string& field = "");
    /// Codes the samples with no error, from the next one on.
    void SetLossless();

    /// Gives the model on the bus that feeds this source the field's nested table, now and when it
    /// changes, and makes it cut the very bits that are then left out. So the two make one error.
    void ShareCuts(Ptr<VdbErrorModel> model, const std::string& field = "");

    /// Gives payloads of up to MaxPacketBytes to a module that has no sockets. Call it before the
    /// run.
    void SetSendCallback(Callback<void, Ptr<Packet>> send);

    /**
     * Fixes the random stream that picks the first sample's number.
     * @return the number of streams used: 1
     */
    int64_t AssignStreams(int64_t stream);

    /// @return how many samples it has given to its socket, whether or not that took them
    uint64_t GetSamples() const;
    /// @return a number that no other source in the simulation has. If the source is on its node
    /// when first asked, it is the same on every MPI rank.
    uint64_t GetId() const;

  private:
    friend class VdbSinkApplication; ///< It reads the log, and relays payloads

    /// The samples that wait, and the limits on their packet.
    struct Batch;

    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Setter of the attribute Tables. @return whether it is taken
    bool SetTablesText(std::string text);
    /// @return the attribute Tables
    std::string GetTablesText() const;

    /// @return the log; throws before Setup()
    vdb::SourceLog& GetLog() const;
    /// @return the field of words with this name, or the only one if the name is empty
    const VdbField& FindField(const std::string& name) const;
    /// Codes the next samples under these tables.
    void Code(const VdbFieldTables& tables);

    /// Opens the socket, and finds how much a frame holds.
    void Connect();
    /// Finds the sources on radios that begin together, and gives each its turn.
    static void DealTurns();
    /// Shifts its samples, or else its packets, to meet its turn.
    void AwaitTurn();
    /// @return the samples from one packet to the next, unless the codec fills a frame first
    double FindPeriod(const vdb::Coding* coding) const;
    /// Cuts the next packet to a share of its limits. @return the part of a sample that is left
    double Shorten(double turn);
    /// @return the most samples of a packet
    uint64_t GetMostSamples(const vdb::Coding* coding) const;
    /// @return the most bytes of a payload
    uint32_t GetMostBytes(const vdb::Coding* coding) const;

    /// Takes the traces' next sample, and schedules the one after.
    void Sample();
    /// Sends a sample of its own.
    void Take(const std::vector<int64_t>& original, const std::vector<int64_t>& values);
    /// Sends on the samples of a payload that has come to the sink that it follows.
    void Relay(const vdb::Payload& payload);
    /// Adds one sample to the next packet, and sends that if it is full.
    void Add(const vdb::SampleRun& sample,
             const int64_t* values,
             const vdb::Coding* coding,
             uint32_t number);
    /// Flushes for a change of coding. It keeps its turn, since others may change when it does.
    void FlushEarly();
    /// Flushes in its turn, since its peers end when it does.
    void FlushLast();
    /// Sends a payload with the samples that wait.
    void Send(std::vector<uint8_t> bytes, const vdb::Coding* coding);
    /// Gives a packet to the socket or the callback.
    void Transmit(Ptr<Packet> packet);

    TypeId m_protocol;                  ///< The socket factory
    Address m_remote;                   ///< Where to send
    Callback<void, Ptr<Packet>> m_send; ///< In place of both
    uint32_t m_samplesPerPacket{0};     ///< 0 for no limit
    uint32_t m_maxPacketBytes{0};       ///< Likewise
    Time m_maxDelay;                    ///< Likewise
    uint32_t m_firstNumber{0};          ///< The attribute

    mutable std::optional<uint64_t> m_id;               ///< For the sinks
    std::unique_ptr<vdb::SourceLog> m_log;              ///< Null until Setup()
    std::unique_ptr<Batch> m_batch;                     ///< Never null
    Ptr<Object> m_poller;                               ///< From Follow()
    VdbFieldTables m_tables;                            ///< From SetTable()
    const vdb::Coding* m_coding{nullptr};               ///< Of those; null for plain words
    std::map<Ptr<VdbErrorModel>, std::string> m_shares; ///< From ShareCuts(), with their fields
    Ptr<UniformRandomVariable> m_random;                ///< Picks the first number
    uint32_t m_number{0};                               ///< Of the next sample, for the codec
    std::vector<int64_t> m_values;                      ///< Scratch: a sample of the traces
    EventId m_next;                                     ///< Takes the next
    bool m_isRunning{false};                            ///< Between start and stop
    Ptr<Socket> m_socket;                               ///< Null with a callback
    uint64_t m_samples{0};                              ///< Given to the socket

    TracedCallback<Ptr<const Packet>> m_txTrace; ///< The socket took it
};

} // namespace ns3

#endif // VDB_SOURCE_APPLICATION_H
