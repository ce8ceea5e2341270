// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SAMPLE_QUEUE_H
#define VDB_SAMPLE_QUEUE_H

#include "vdb-sensor-access.h"

#include <cmath>
#include <deque>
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
    /// make whole samples, or the part cannot give one.
    SampleQueue(const VdbSampleLayout& layout,
                const std::optional<VdbSampleLayout>& fifoLayout,
                const std::vector<int64_t>& values);

    /// What a sensor does between Start() and Stop().
    struct Schedule
    {
        int64_t periodNs;            ///< Between samples; 0 means that each read takes new ones
        uint64_t most;               ///< On time, it takes no more than these; 0 for no limit
        uint32_t fifo;               ///< How many samples it keeps; 0 if its FIFO is off
        uint32_t watermark;          ///< How many a driver waits for
        double mostRateHz{HUGE_VAL}; ///< Reads that would take new samples faster get repeats
        VdbSensor::Fifo::Overflow overflow{}; ///< OLDEST_BYTES only where that cuts a sample
    };

    void Start(const Schedule& schedule);
    void Stop();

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
    /// Takes the oldest sample from the FIFO, or gives the last again if it is empty. Throws if
    /// an overflow has cut a sample.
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
    /// How many samples the part can have made by now, if reads take new ones.
    uint64_t GetPossible() const;

    size_t m_sampleBytes;
    size_t m_fifoSampleBytes;
    size_t m_count;
    std::shared_ptr<const std::vector<uint8_t>> m_bytes; ///< All samples, as in the data registers
    std::shared_ptr<const std::vector<uint8_t>> m_fifoBytes; ///< As in the FIFO

    Schedule m_schedule{};
    bool m_isRunning{false};
    int64_t m_startNs{0};
    uint64_t m_producedAtStop{0};
    uint64_t m_next{0};          ///< The number of the oldest sample that is not read, lost or kept
    std::deque<uint64_t> m_kept; ///< Unread samples in a FIFO that has lost newer ones
    uint64_t m_possible{0};      ///< GetPossible(), when it was last needed
    size_t m_taken{0};           ///< The place in the trace of the sample last taken
    size_t m_latched{0};
    size_t m_popped{0};
    uint64_t m_overflows{0};
    uint64_t m_repeats{0};
};

} // namespace ns3::vdb

#endif // VDB_SAMPLE_QUEUE_H
