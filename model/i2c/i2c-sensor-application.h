// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_SENSOR_APPLICATION_H
#define I2C_SENSOR_APPLICATION_H

#include "ns3/application.h"
#include "ns3/i2c-net-device.h"
#include "ns3/vdb-word-format.h"

#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * A sensor that serves recorded samples from a target's registers. Each read that covers its
 * first register takes the next sample; after the last it goes round. While the application is
 * stopped, its registers read as 0xFF. It is a fatal error to start it if the target has a table
 * for other words.
 */
class I2cSensorApplication : public Application
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /**
     * @param device the target, on this application's node
     * @param format the words
     * @param values sample after sample
     * @param wordsPerSample how many values make a sample
     * @throws VdbError if there is no sample, one is incomplete, or a value does not fit
     */
    void Setup(Ptr<I2cNetDevice> device,
               const VdbWordFormat& format,
               const std::vector<int64_t>& values,
               uint32_t wordsPerSample);

  private:
    void DoDispose() override;
    void StartApplication() override;
    void StopApplication() override;

    /// Fills in the part of a read that covers the sample's registers.
    void Read(uint8_t firstRegister, uint8_t* data, uint32_t size);

    Ptr<I2cNetDevice> m_device;   ///< The target
    VdbWordFormat m_format;       ///< The words
    uint8_t m_register{0};        ///< Where a sample begins
    std::vector<uint8_t> m_bytes; ///< All samples, as on the wire
    size_t m_sampleBytes{0};      ///< Of one
    size_t m_latched{0};          ///< Where the sample in the registers begins in m_bytes
    size_t m_next{0};             ///< Where the next one does
    bool m_isRunning{false};      ///< Between start and stop
};

} // namespace ns3

#endif // I2C_SENSOR_APPLICATION_H
