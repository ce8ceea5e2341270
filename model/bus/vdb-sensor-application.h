// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENSOR_APPLICATION_H
#define VDB_SENSOR_APPLICATION_H

#include "ns3/application.h"
#include "ns3/event-id.h"
#include "ns3/vdb-bus-device.h"

#include <memory>
#include <vector>

namespace ns3
{

namespace vdb
{
class SampleQueue;
}

/**
 * @ingroup vdb
 * A sensor that serves recorded samples from a target's registers; after the last it goes round.
 *
 * By default each read that covers a sample's first register takes the next sample. With the
 * attribute OutputDataRateHz it samples on time, whether or not it is read. While the application
 * is stopped, its registers read as 0xFF. It is a fatal error to start it if the target has a table
 * for other words.
 */
class VdbSensorApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Signature of the "DataReady" trace.
    using DataReadyTracedCallback = void (*)();

    /**
     * Serves plain words, from the register that SetRegister() names.
     *
     * @param device the target, on this application's node
     * @param format the words
     * @param values sample after sample
     * @param wordsPerSample how many values make a sample
     * @throws VdbError if there is no sample, one is incomplete, or a value does not fit
     */
    void Setup(Ptr<VdbBusDevice> device,
               const VdbWordFormat& format,
               const std::vector<int64_t>& values,
               uint32_t wordsPerSample);

    /**
     * Serves the samples of a described sensor.
     *
     * @param device the target, after its SetSensor()
     * @param values sample after sample, each with a value for every word of the layout
     * @throws VdbError if there is no sample, one is incomplete, or a value does not fit
     */
    void Setup(Ptr<VdbBusDevice> device, const std::vector<int64_t>& values);

    /// Sets where a sample of plain words begins.
    void SetRegister(uint8_t firstRegister);
    /// @return where a sample of plain words begins
    uint8_t GetRegister() const;

    /// @return the level of the data-ready line: whether the samples of a DataReady still wait
    bool IsDataReady() const;
    /// @return how many samples a sensor on time has lost before they were read
    uint64_t GetOverflows() const;
    /// @return how often a read came too soon, and got the last sample again
    uint64_t GetRepeats() const;

  protected:
    void DoDispose() override;

  private:
    void StartApplication() override;
    void StopApplication() override;

    /// Fills in the part of a read that covers the registers of plain words.
    void Read(uint8_t firstRegister, uint8_t* data, uint32_t size);
    /// Fires DataReady if enough samples wait, and comes back when they next may.
    void Signal();

    Ptr<VdbBusDevice> m_device;                  ///< The target
    std::shared_ptr<vdb::SampleQueue> m_samples; ///< Null until it is set up
    VdbWordFormat m_format;                      ///< Of plain words
    uint8_t m_register{0};                       ///< Where they begin
    uint32_t m_sampleBytes{0};                   ///< How many bytes they take; else 0
    double m_rateHz{0};                          ///< 0 if it advances by reads
    uint64_t m_maxSamples{0};                    ///< On time; 0 for no limit
    uint32_t m_watermark{1};                     ///< Above 1, the FIFO is on
    Time m_period;                               ///< Between samples, since the start
    EventId m_signal;                            ///< Pending while DataReady is connected

    TracedCallback<> m_dataReadyTrace; ///< Samples wait
};

} // namespace ns3

#endif // VDB_SENSOR_APPLICATION_H
