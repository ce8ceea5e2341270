// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SAMPLE_QUEUE_H
#define VDB_SAMPLE_QUEUE_H

#include "vdb-sensor-access.h"

#include <memory>
#include <vector>

namespace ns3::vdb
{

/**
 * The samples of a sensor, and which of them a read gets. A sensor on time needs no events: how
 * many samples it has taken follows from the clock.
 */
class SampleQueue
{
  public:
    /// Encodes values for the data registers and, if it is given, for a FIFO. Throws if they do not
    /// make whole samples, or one does not fit.
    SampleQueue(const VdbSampleLayout& layout,
                const std::optional<VdbSampleLayout>& fifoLayout,
                const std::vector<int64_t>& values);

    /// What a sensor does between Start() and Stop().
    struct Schedule
    {
        int64_t periodNs;   ///< Between samples; 0 means that each read takes new ones
        uint64_t most;      ///< On time, it takes no more than these; 0 for no limit
        uint32_t fifo;      ///< How many samples it keeps; 0 if its FIFO is off
        uint32_t watermark; ///< How many a driver waits for
    };

    void Start(const Schedule& schedule);
    void Stop();
    /// Has it warn where the described part, on a bus with this clock if it is I2C, could not do as
    /// the schedule does. Call it after Start().
    void WatchLimits(const VdbSensor& sensor, std::optional<double> i2cClockHz);

    bool IsRunning() const
    {
        return m_isRunning;
    }

    /// Whether reads of the FIFO's register get one sample after another.
    bool IsQueueing() const
    {
        return m_schedule.periodNs == 0 || m_schedule.fifo != 0;
    }

    /// Puts the newest sample into the data registers.
    void Latch();
    /// The sample in the data registers.
    const uint8_t* GetLatched() const;
    /// Takes the oldest sample from the FIFO, or gives the last again if it is empty.
    const uint8_t* Pop();
    /// Puts the sample that Pop() last gave into the data registers.
    void LatchPopped();

    FifoState GetState() const;
    /// How many samples a sensor on time has taken.
    uint64_t GetProduced() const;
    uint64_t GetOverflows() const;
    uint64_t GetRepeats() const;

  private:
    /// How many unread samples there is no room for.
    uint64_t GetExcess() const;
    /// The place in the trace of the next sample for a read.
    size_t Take();
    /// Warns if reads have taken more samples than the part could have made by now.
    void CheckPace();

    size_t m_sampleBytes;
    size_t m_fifoSampleBytes;
    size_t m_count;
    std::shared_ptr<const std::vector<uint8_t>> m_bytes; ///< All samples, as in the data registers
    std::shared_ptr<const std::vector<uint8_t>> m_fifoBytes; ///< As in the FIFO

    Schedule m_schedule{};
    bool m_isRunning{false};
    int64_t m_startNs{0};
    uint64_t m_producedAtStop{0};
    uint64_t m_next{0}; ///< The number of the oldest sample that was neither read nor lost
    size_t m_place{0};  ///< Of that sample in the trace, if reads take new samples
    size_t m_latched{0};
    size_t m_popped{0};
    uint64_t m_overflows{0};
    uint64_t m_repeats{0};

    double m_mostRateHz{0};
    uint64_t m_paceCheckedUpTo{UINT64_MAX}; ///< So many samples may be taken with no further check
    std::string m_rateWarning;
    std::string m_overflowWarning; ///< Empty if the part overflows as is simulated
};

} // namespace ns3::vdb

#endif // VDB_SAMPLE_QUEUE_H
