// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SINK_APPLICATION_H
#define VDB_SINK_APPLICATION_H

#include "ns3/vdb-source-application.h"
#include "ns3/vdb-statistics.h"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Receives the samples of VdbSourceApplication, and measures their deviations, losses and delay
 * from their first source, through any forwarders. A sample that arrives twice counts once.
 *
 * Where a function takes a field, an empty name means all words, and a name that no source has
 * throws VdbError.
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

    /// Expects the samples of a source, and of all whose samples it forwards. Those that do not
    /// come count as lost.
    void AddSource(Ptr<VdbSourceApplication> source);

    /// @return how many samples have arrived
    uint64_t GetSamples() const;
    /// @return how many the first sources have taken that have not arrived, or not yet
    uint64_t GetLostSamples() const;
    /// @return how many payloads it has dropped as damaged or foreign
    uint64_t GetDroppedPayloads() const;
    /// @return the mean time from when the first source sent a sample to its arrival; 0 for none
    Time GetMeanDelay() const;
    /// @return the longest such time
    Time GetMaxDelay() const;
    /// @return the mean time from when a sample was taken, so with the wait for its packet to fill
    Time GetMeanAge() const;

    /// @return the deviations of all words that arrived, together
    VdbStatistics GetStatistics() const;
    /**
     * @return the deviations in one column, counted from 0, of one source, or of all that it
     *         forwards
     * @throws VdbError if the sink expects no such source or column
     */
    VdbStatistics GetStatistics(Ptr<VdbSourceApplication> source, uint32_t column) const;
    /// @return the deviations of a field's words that arrived
    VdbStatistics GetFieldStatistics(const std::string& field) const;

    /**
     * Tests the words that arrived, each column of each first source on its own, so that near nodes
     * cannot hide far ones. If errors are independent from word to word, a network that keeps the
     * bound fails in at most one run in a thousand. It warns if a source lost over a tenth.
     *
     * @param bound the bound
     * @param maxRmse if given, the largest RMSE, which is tested too
     * @param field whose words to test
     * @return whether words have come from every source, and none are evidence against these
     */
    bool Holds(const VdbBound& bound,
               std::optional<double> maxRmse = {},
               const std::string& field = "") const;

    /** @name With lost samples filled in. These throw VdbError unless the attribute Fill is set. */
    /** @{ */
    /// @return the values of all that a first source has taken; none if no sample has come
    std::vector<int64_t> GetSignal(Ptr<VdbSourceApplication> source) const;
    /// @return the deviations of those values, for all sources together
    VdbStatistics GetSignalStatistics(const std::string& field = "") const;
    /// @return the verdict of Holds() on those values
    bool SignalHolds(const VdbBound& bound,
                     std::optional<double> maxRmse = {},
                     const std::string& field = "") const;
    /** @} */

    /// Hands each sample to a forwarder; for the module's own use.
    void AddForwarder(Ptr<VdbSourceApplication> forwarder);

  private:
    /// What has come from one source, as the first.
    struct Flow
    {
        Ptr<VdbSourceApplication> source;   ///< The sender
        std::vector<bool> hasArrived;       ///< By the sample's index
        uint64_t samples{0};                ///< That have arrived
        std::vector<VdbStatistics> columns; ///< Empty until the first
        std::vector<int64_t> values;        ///< By index, if lost samples are to be filled in

        /// @return how many samples the source has taken, as far as is known
        uint64_t CountTaken() const;
    };

    /// The bytes of a socket that do not yet make a whole payload, and their tags.
    struct Stream;
    /// One whole payload.
    struct Payload;

    void DoInitialize() override;
    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Setter of the attribute Fill. @return whether it is taken
    bool SetFill(std::string fill);
    /// @return the attribute Fill
    std::string GetFill() const;

    /// Gives a flow to each source that it expects, however far upstream.
    void FindFlows() const;
    /// @return the flow of the source with this id, or null
    Flow* FindFlow(uint64_t id) const;
    /// @return the flows of first sources that have the field
    std::vector<const Flow*> ListFlows(const std::string& field) const;

    /// Takes a new connection.
    void Accept(Ptr<Socket> socket, const Address& from);
    /// Reads all that a socket has.
    void Read(Ptr<Socket> socket);
    /// Decodes a payload, and measures it if it has a tag. @return false if it is dropped
    bool Decode(const Payload& payload);
    /// Counts, traces and forwards m_arrival, unless it has come before. @return whether it is new
    bool Measure(Flow& flow, const vdb::Passage& passage);

    /// Calls `visit(index, values)` for each sample of a flow, with the lost ones filled in.
    template <typename Visit>
    void FillIn(const Flow& flow, const Visit& visit) const;
    /// @return the deviations in each column of a field: of what arrived, or of the whole signal
    std::vector<VdbStatistics> GetColumns(const Flow& flow,
                                          const std::string& field,
                                          bool isFilled) const;
    /// @return those of all flows together
    VdbStatistics Pool(const std::string& field, bool isFilled) const;
    /// @return whether each of them keeps the bound and the RMSE
    bool Judge(const VdbBound& bound,
               std::optional<double> maxRmse,
               const std::string& field,
               bool isFilled) const;

    TypeId m_protocol;                                   ///< The socket factory
    Address m_local;                                     ///< Where to listen
    std::string m_fill{"none"};                          ///< How to fill in lost samples
    std::vector<Ptr<VdbSourceApplication>> m_sources;    ///< From AddSource()
    std::vector<Ptr<VdbSourceApplication>> m_forwarders; ///< From AddForwarder()
    mutable std::map<uint64_t, Flow> m_flows;            ///< By the source's id
    std::shared_ptr<vdb::Unpacker> m_unpacker;           ///< Knows the sources' tables
    /// The listening socket and those that it accepted
    std::map<Ptr<Socket>, std::unique_ptr<Stream>> m_sockets;
    VdbArrival m_arrival;          ///< Scratch: the sample in hand
    uint64_t m_samples{0};         ///< That have arrived
    uint64_t m_droppedPayloads{0}; ///< As damaged or foreign
    double m_delayS{0};            ///< Summed over the samples
    double m_ageS{0};              ///< Likewise
    Time m_maxDelay;               ///< Among them

    TracedCallback<int64_t, int64_t> m_wordTrace; ///< Sent and received
    /// Sent and received
    TracedCallback<const std::vector<int64_t>&, const std::vector<int64_t>&> m_sampleTrace;
    TracedCallback<const VdbArrival&> m_arrivalTrace;           ///< With its identity
    TracedCallback<const std::vector<int64_t>&> m_decodedTrace; ///< Of each packed payload
    TracedCallback<Time> m_delayTrace;                          ///< Of each packet
};

} // namespace ns3

#endif // VDB_SINK_APPLICATION_H
