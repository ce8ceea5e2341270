// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_POLLER_APPLICATION_H
#define VDB_POLLER_APPLICATION_H

#include "ns3/application.h"
#include "ns3/event-id.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-bus-device.h"

#include <optional>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * Reads samples from a target as its driver would, at an interval or when told to. Its traces
 * give what was sent beside what arrived, which only a simulator can know. A subclass adds the bus.
 */
class VdbPollerApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Signature of the "Sample" trace.
    using SampleTracedCallback = void (*)(const std::vector<int64_t>& sent,
                                          const std::vector<int64_t>& received);

    /**
     * Says who reads whom.
     *
     * @param controller the device that reads, on this application's node
     * @param target a target on its bus
     * @param plain if that has no description, its sample, which begins at the attribute Register
     * @param burst how many samples a poll takes; above 1, they come from the sensor's FIFO
     * @throws VdbError if the devices cannot have these roles, or no FIFO holds so many samples
     */
    void Setup(Ptr<VdbBusDevice> controller,
               Ptr<VdbBusDevice> target,
               const VdbSampleLayout& plain = {},
               uint32_t burst = 1);

    /**
     * Ends the polls at an interval. Connect a data-ready signal to Poll() in their place.
     *
     * @param isReady if given, tells whether a signal that came during a poll still stands when
     *        that poll ends. The poll may have waited for the bus, and read the new sample already.
     */
    void DisableTimer(Callback<bool> isReady = {});
    /// Starts a poll, if the application is running and has polls left. With no timer, one call
    /// during a poll is kept until that ends, as an interrupt would be.
    void Poll();

    /// @return how many samples have arrived
    uint64_t GetSamples() const;
    /// @return how many polls brought nothing: the last was still pending, or a transfer failed
    uint64_t GetMissed() const;
    /// @return how many samples arrived with a CRC that does not match. They count as samples too.
    uint64_t GetCrcFailures() const;

  protected:
    /// @return the type, which has its parent, with the attributes Register, Interval and MaxPolls
    static TypeId AddPollAttributes(TypeId type);

    void DoDispose() override;

    /// Takes the result of DoSubmit(): the bytes read, as sent and as received. If words were
    /// restored and HasCrc(), `wire` must have the bytes as they arrived.
    void Receive(const uint8_t* sent, const uint8_t* received, const uint8_t* wire = nullptr);

    /// @return whether samples have a CRC
    bool HasCrc() const
    {
        return m_hasCrc;
    }

    /// Takes the news that the transfer from DoSubmit() failed.
    void ReceiveNothing();

    Ptr<VdbBusDevice> m_controller; ///< Reads
    Ptr<VdbBusDevice> m_target;     ///< Is read

  private:
    friend class VdbBusHelper; ///< It checks that the bus can carry the polls

    /// What a poll is waiting for.
    enum class Step
    {
        IDLE,       ///< The next poll
        COMMAND,    ///< The write that starts a conversion
        CONVERSION, ///< Its end
        LEVEL,      ///< The read of the FIFO's level
        DATA        ///< A read of samples
    };

    /// Queues a transfer that writes the command and then reads; either may be empty. Its end
    /// calls Receive() or ReceiveNothing(). @return false if it was not queued
    virtual bool DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes) = 0;

    void StartApplication() override;
    void StopApplication() override;

    /// @return how many bytes each transfer of a whole poll writes, and how many it then reads
    std::vector<std::pair<uint32_t, uint32_t>> GetAccesses() const;
    /// @return whether no poll is to follow so many
    bool IsDone(uint64_t polls) const;
    /// Polls, and schedules the next time.
    void Tick();
    /// Ends the present poll.
    void Rest();
    /// Starts a step's transfer, which reads from a register.
    void Read(Step step, uint16_t firstRegister, uint32_t bytes);
    /// Starts a step's transfer, which writes m_command.
    void Submit(Step step, uint32_t readBytes);
    /// Starts the next read of samples.
    void ReadData();
    /// Counts and traces the samples of a read.
    void Report(const uint8_t* sent,
                const uint8_t* received,
                const uint8_t* wire,
                uint32_t samples);
    /// Throws VdbError unless a read can name the attribute Register.
    void CheckRegister() const;
    /// @return the register that tells the FIFO's level, or null if a poll does not read one
    const VdbSensor::Level* GetLevel() const;
    /// @return how many samples a read takes, if so many are wanted
    uint32_t GetSamplesARead(uint32_t wanted) const;

    std::optional<VdbSensor> m_sensor; ///< If it is described
    VdbSampleLayout m_layout;          ///< Of what a read of samples brings
    VdbSensor::Framing m_framing;      ///< On this bus
    uint32_t m_burst{0};               ///< Samples a poll; 0 until it is set up
    uint8_t m_register{0};             ///< Where a plain target's sample begins
    Time m_interval;                   ///< Between polls
    uint64_t m_maxPolls{0};            ///< 0 for no limit
    uint64_t m_maxSamples{0};          ///< 0 for no limit
    bool m_hasCrc{false};              ///< In m_layout
    bool m_hasTimer{true};             ///< It polls at m_interval
    bool m_isCalled{false};            ///< Poll() was called during the present poll
    Callback<bool> m_isReady;          ///< From DisableTimer()
    bool m_isRunning{false};           ///< Between start and stop
    Step m_step{Step::IDLE};           ///< Of the present poll
    uint32_t m_wanted{0};              ///< Samples that it has yet to read
    uint64_t m_polls{0};               ///< So far
    uint64_t m_samples{0};             ///< So far
    uint64_t m_missed{0};              ///< So far
    uint64_t m_crcFailures{0};         ///< So far
    EventId m_nextPoll;                ///< Pending while running
    EventId m_conversion;              ///< Pending in that step
    std::vector<uint8_t> m_command;    ///< Of the last transfer
    std::vector<int64_t> m_sent;       ///< The last sample
    std::vector<int64_t> m_received;   ///< The last sample

    TracedCallback<int64_t, int64_t> m_wordTrace; ///< Sent and received
    /// Sent and received
    TracedCallback<const std::vector<int64_t>&, const std::vector<int64_t>&> m_sampleTrace;
};

} // namespace ns3

#endif // VDB_POLLER_APPLICATION_H
