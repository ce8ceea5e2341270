// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_POLLER_APPLICATION_H
#define I2C_POLLER_APPLICATION_H

#include "ns3/application.h"
#include "ns3/event-id.h"
#include "ns3/i2c-net-device.h"
#include "ns3/vdb-word-format.h"

#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Reads a sample from a target's registers at a fixed interval. Its traces give what was sent
 * beside what arrived, which only a simulator can know.
 */
class I2cPollerApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Signature of the "Sample" trace.
    using SampleTracedCallback = void (*)(const std::vector<int64_t>& sent,
                                          const std::vector<int64_t>& received);

    /**
     * @param device the controller, on this application's node
     * @param address the target's
     * @param format the words
     * @param wordsPerSample how many words a read takes
     */
    void Setup(Ptr<I2cNetDevice> device,
               uint8_t address,
               const VdbWordFormat& format,
               uint32_t wordsPerSample);

    /// @return how many samples have arrived
    uint64_t GetSamples() const;

    /// @return how many polls brought nothing: the last was still pending, or the transfer failed
    uint64_t GetMissed() const;

  private:
    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Starts a read, and schedules the next.
    void Poll();
    /// Takes the result of a read.
    void Receive(Ptr<const I2cTransfer> transfer);

    Ptr<I2cNetDevice> m_device;      ///< The controller
    Ptr<I2cTransfer> m_transfer;     ///< Used for every read
    VdbWordFormat m_format;          ///< The words
    uint8_t m_register{0};           ///< Where a sample begins
    Time m_interval;                 ///< Between polls
    uint64_t m_maxPolls{0};          ///< 0 for no limit
    uint64_t m_polls{0};             ///< So far
    uint64_t m_samples{0};           ///< So far
    uint64_t m_missed{0};            ///< So far
    EventId m_nextPoll;              ///< Pending while running
    std::vector<int64_t> m_sent;     ///< The last sample
    std::vector<int64_t> m_received; ///< The last sample

    TracedCallback<int64_t, int64_t> m_wordTrace; ///< Sent and received
    /// Sent and received
    TracedCallback<const std::vector<int64_t>&, const std::vector<int64_t>&> m_sampleTrace;
};

} // namespace ns3

#endif // I2C_POLLER_APPLICATION_H
