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

#include <memory>
#include <optional>
#include <vector>

namespace ns3
{

class VdbSinkApplication;
class VdbSourceApplication;

namespace vdb
{
class PayloadCode;
class Unpacker;
struct Passage;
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
 * Sends samples over any socket: those of a trace, or those that it is handed. A payload is whole
 * samples and nothing else, unless a table leaves bits out. Tags tell a VdbSinkApplication which
 * samples they are. Its functions throw VdbError for bad input.
 */
class VdbSourceApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbSourceApplication();
    ~VdbSourceApplication() override;

    /**
     * Makes it take the samples of a trace, from when it starts.
     *
     * @param trace the samples
     * @param rateHz samples a second, which the simulator's clock must be able to keep
     * @param samples how many, going round the trace; 0 means the whole trace once
     */
    void Setup(const VdbTrace& trace, double rateHz, uint64_t samples = 0);
    /// The same for samples of several fields, with a trace of one length for each field of words.
    void Setup(const VdbSampleLayout& layout,
               const std::vector<VdbTrace>& traces,
               double rateHz,
               uint64_t samples = 0);
    /// Makes it wait for samples of so many words, from Follow() or Forward().
    void Setup(const VdbWordFormat& format, uint32_t wordsPerSample);
    /// The same for samples of several fields.
    void Setup(const VdbSampleLayout& layout);

    /**
     * Sends on what arrives at a sink, where each sample keeps its identity and the bits that were
     * left out of it stay out; or at any other object with the trace source "Sample".
     */
    void Follow(Ptr<Object> from);

    /**
     * Takes one sample as its first source, if the application is running.
     *
     * @param original the true values
     * @param values what to send
     */
    void Forward(const std::vector<int64_t>& original, const std::vector<int64_t>& values);

    /// Sends the samples that wait for their packet to fill.
    void Flush();

    /**
     * Leaves out the bits that a table cuts, from the next sample on.
     *
     * @param table nested, and proved with all cut bits unknown, so not just for an open drain
     * @param field whose words it is for; it may be empty if there is one. Others stay exact.
     */
    void SetTable(const VdbTable& table, const std::string& field = "");

    /**
     * Gives the model on the bus that feeds this source the field's table, now and when it changes,
     * and makes it cut the very bits that are then left out. So the two make one error.
     */
    void ShareCuts(Ptr<VdbErrorModel> model, const std::string& field = "");

    /**
     * Fixes the random stream that picks the bits to leave out.
     * @return the number of streams used: 1
     */
    int64_t AssignStreams(int64_t stream);

    /// @return how many samples it has given to its socket, whether or not that took them
    uint64_t GetSamples() const;
    /// @return of how many it is the first source, with those that wait for their packet to fill
    uint64_t GetTakenSamples() const;
    /// @return how a sample lies in bytes
    const VdbSampleLayout& GetLayout() const;
    /// @return the words of the first field
    const VdbWordFormat& GetFormat() const;
    /// @return how many words make a sample
    uint32_t GetWordsPerSample() const;
    /// @return a number that no other source in the simulation has. If the source is on its node
    /// when first asked, it is the same on every MPI rank.
    uint64_t GetId() const;

    /** @name For the module's own sink */
    /** @{ */
    /// @return the sink that it follows, or null
    Ptr<VdbSinkApplication> GetUpstream() const;
    /// Sends on a sample of that sink.
    void Relay(const VdbArrival& sample, const vdb::Passage& passage);
    /// Tells a sink's decoder of each of its tables, from the first to the last.
    void Announce(const std::shared_ptr<vdb::Unpacker>& unpacker);
    /// Keeps the true values of its samples from now on, if no trace has them.
    void KeepValues();
    /// Gives the true values of one of its samples. Throws VdbError if they were not kept.
    void GetValues(uint64_t index, std::vector<int64_t>& values) const;
    /// Fills in the time and the true values of one of its samples, and moves on in a tag's items.
    void Recall(VdbArrival& sample, const uint8_t*& items) const;
    /** @} */

  private:
    /// The samples that wait.
    struct Batch;

    /// A field whose cuts a bus shares.
    struct Share
    {
        std::string field;        ///< Its name
        Ptr<VdbErrorModel> model; ///< On the bus
    };

    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Setter of the attribute Tables. @return whether it is taken
    bool SetTablesText(std::string text);
    /// @return the attribute Tables
    std::string GetTablesText() const;

    /// Opens the socket, and finds how much a packet may hold.
    void Connect();
    /// @return the field of words with this name, or the only one if the name is empty
    const VdbField& FindField(const std::string& name) const;
    /// Throws unless these are one sample of values that fit the words.
    void CheckSample(const std::vector<int64_t>& values) const;
    /// @return the number, under its own tables, of the sample that is so many after the next
    uint32_t GetNumber(uint64_t ahead);

    /// Takes the trace's next sample, and schedules the one after.
    void Sample();
    /// Sends a sample of its own.
    void Take(const std::vector<int64_t>& original, const std::vector<int64_t>& values);
    /// Adds a first source's sample to the next packet, and sends that if it is full.
    void Add(const VdbSourceApplication& first,
             uint64_t index,
             const Time& time,
             const std::vector<int64_t>& original,
             const std::vector<int64_t>& values,
             vdb::Passage passage);

    mutable std::optional<uint64_t> m_id; ///< For the sinks
    TypeId m_protocol;                    ///< The socket factory
    Address m_remote;                     ///< Where to send
    uint32_t m_samplesPerPacket{1};       ///< 0 for no limit
    uint32_t m_maxPacketBytes{0};         ///< Likewise
    VdbSampleLayout m_layout;             ///< Of a sample

    std::vector<VdbTrace> m_traces;     ///< By field; empty if samples are handed to it
    double m_rateHz{0};                 ///< Of the traces
    Ptr<VdbSinkApplication> m_upstream; ///< From Follow()
    Ptr<Object> m_poller;               ///< Likewise
    uint64_t m_wanted{0};               ///< How many samples it will take; 0 if that is not known
    uint64_t m_taken{0};                ///< So far
    Time m_started;                     ///< When the first was taken
    EventId m_next;                     ///< Takes the next
    std::vector<int64_t> m_values;      ///< Scratch: a sample of the traces
    bool m_isKeeping{false};            ///< After KeepValues()
    std::vector<uint8_t> m_kept;        ///< The true values since, in the layout

    VdbFieldTables m_tables;                                      ///< From SetTable()
    std::shared_ptr<const vdb::PayloadCode> m_code;               ///< Of those; null without any
    std::vector<std::shared_ptr<const vdb::PayloadCode>> m_codes; ///< All that it has had
    std::vector<std::shared_ptr<vdb::Unpacker>> m_unpackers;      ///< From Announce()
    std::vector<Share> m_shares;                                  ///< From ShareCuts()
    Ptr<UniformRandomVariable> m_random; ///< Made only for a table, as it takes a stream
    std::optional<uint32_t> m_number;    ///< Of the next sample that it cuts

    bool m_isRunning{false};        ///< Between start and stop
    Ptr<Socket> m_socket;           ///< Null unless it runs, and on its node's MPI rank
    std::unique_ptr<Batch> m_batch; ///< Null until Setup()
    uint64_t m_samples{0};          ///< Given to the socket

    TracedCallback<Ptr<const Packet>> m_txTrace; ///< The socket took it
};

} // namespace ns3

#endif // VDB_SOURCE_APPLICATION_H
