// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_APPLICATION_H
#define VDB_SOURCE_APPLICATION_H

#include "ns3/application.h"
#include "ns3/event-id.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-trace.h"

#include <optional>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Sends samples over any socket: those of a trace, or those that it is handed. A payload is words
 * and nothing else. The true values ride along in a tag, for VdbSinkApplication.
 */
class VdbSourceApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbSourceApplication();

    /**
     * Makes it take the samples of a trace, from when it starts.
     *
     * @param trace the samples
     * @param rateHz samples a second
     * @param samples how many, going round the trace; 0 means the whole trace once
     * @throws VdbError if the rate is not a positive number that the simulator's clock can keep
     */
    void Setup(const VdbTrace& trace, double rateHz, uint64_t samples = 0);

    /// Makes it wait for samples of so many words from Forward(). Throws VdbError for 0 words.
    void Setup(const VdbWordFormat& format, uint32_t wordsPerSample);

    /**
     * Takes one sample, if the application is running. It fits the trace source "Sample" of a
     * poller or a sink, so that the last sink measures against what the sensor first sent.
     *
     * @param original the true values
     * @param values what to send
     * @throws VdbError unless both are one sample of values that fit the words
     */
    void Forward(const std::vector<int64_t>& original, const std::vector<int64_t>& values);

    /// @return how many samples it has given to its socket, whether or not that took them
    uint64_t GetSamples() const;
    /// @return the words
    const VdbWordFormat& GetFormat() const;
    /// @return how many words make a sample
    uint32_t GetWordsPerSample() const;
    /// @return a number that no other source in the process has
    uint64_t GetId() const;

  private:
    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Takes the trace's next sample, and schedules the one after.
    void Sample();
    /// Adds a sample to the next packet, and sends that if it is full.
    void Add(const int64_t* original, const int64_t* values);
    /// Sends the samples that wait, if there are any.
    void Flush();

    uint64_t m_id;                   ///< For the sinks
    TypeId m_protocol;               ///< The socket factory
    Address m_remote;                ///< Where to send
    uint32_t m_samplesPerPacket{1};  ///< The last packet may have fewer
    VdbWordFormat m_format;          ///< The words
    uint32_t m_wordsPerSample{0};    ///< 0 until Setup()
    std::optional<VdbTrace> m_trace; ///< Unless samples come from Forward()
    double m_rateHz{0};              ///< Of the trace
    uint64_t m_wanted{0};            ///< How many of its samples to take
    uint64_t m_taken{0};             ///< So far
    Time m_started;                  ///< When the first was taken
    EventId m_next;                  ///< Takes the next
    Ptr<Socket> m_socket;            ///< Null unless running
    std::vector<uint8_t> m_original; ///< Of the samples that wait
    std::vector<uint8_t> m_payload;  ///< Likewise
    uint64_t m_packets{0};           ///< Given to the socket
    uint64_t m_samples{0};           ///< Likewise

    TracedCallback<Ptr<const Packet>> m_txTrace; ///< The socket took it
};

} // namespace ns3

#endif // VDB_SOURCE_APPLICATION_H
