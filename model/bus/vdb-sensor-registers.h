// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENSOR_REGISTERS_H
#define VDB_SENSOR_REGISTERS_H

#include "../sensor/vdb-sample-queue.h"
#include "vdb-register-map.h"

#include <map>

namespace ns3::vdb
{

/// Throws unless a sensor has the link's bus, and takes its supply, clock and mode.
void RequireFit(const VdbSensor& sensor, const VdbLink& link);

/// Throws if a table would break a sensor's CRC, and the link's host does not ignore that.
void RequireCrcIgnored(const VdbSensor& sensor, const VdbTable& table, const VdbLink& link);

/// The link's clock if it is I2C's, which may limit a sensor's rate.
std::optional<double> GetI2cClockHz(const VdbLink& link);

/// A described sensor: its data registers, its FIFO and its command, and a model for each field.
class SensorRegisters : public RegisterMap
{
  public:
    SensorRegisters(const VdbSensor& sensor, const VdbSensor::Framing& framing);

    const VdbSensor& GetSensor() const
    {
        return m_sensor;
    }

    /// Throws if there is no such field, or the model's table is for other words.
    void SetFieldModel(const std::string& field, Ptr<VdbErrorModel> model);
    /// Takes over the models of the fields that an earlier description also had.
    void CopyFieldModels(const SensorRegisters& earlier);
    /// Gives the sensor its samples. Throws if it has some.
    void SetSamples(std::shared_ptr<SampleQueue> samples);
    bool HasSamples() const;

    /// Sees a write, if the sensor has no registers.
    void Command(const std::vector<uint8_t>& bytes);
    /// Whether it has something to answer a read with.
    bool IsReady() const;
    /// Fills in the bytes of a read that it knows, after the device's callbacks.
    void Fetch(const RegisterPointer& pointer, uint8_t* sent, uint32_t size);
    void FindWords(const RegisterPointer& pointer,
                   uint32_t size,
                   const Ptr<TabledWords>& fallback,
                   std::vector<WordSpan>& spans) override;
    void Check(const TabledWords& fallback) const override;
    bool HasFallback() const override;

  private:
    /// Bytes of a read that come from samples, one straight after another.
    struct Run
    {
        uint32_t first; ///< In the read
        uint32_t end;
        uint32_t offset; ///< Of the first byte, in its sample
        const VdbSampleLayout* layout;
    };

    bool IsFifoRead(const RegisterPointer& pointer) const;
    void FetchFifo(uint8_t* sent, uint32_t size);
    /// Fills bytes `first` up to `end` of a read from consecutive registers.
    void FetchRegisters(uint32_t firstRegister, uint8_t* sent, uint32_t first, uint32_t end);
    /// What is to send a field's words; null if they go as they are.
    const Ptr<TabledWords>* FindModel(const VdbField& field, const Ptr<TabledWords>& fallback);

    VdbSensor m_sensor;
    VdbSensor::Framing m_framing;
    VdbSampleLayout m_fifoLayout;
    std::map<std::string, Ptr<TabledWords>> m_fields; ///< Those with a model of their own, or none
    std::shared_ptr<SampleQueue> m_samples;

    std::vector<Run> m_runs;             ///< Of the present read
    std::vector<WordSpan> m_sampleSpans; ///< Scratch: within one sample
    const uint8_t* m_popped{nullptr};    ///< The FIFO's sample that is being read
    uint32_t m_poppedBytes{0};           ///< How much of it is gone; 0 between samples
    std::optional<int64_t> m_readyAtNs;  ///< When the conversion that a command started ends
    bool m_hasWarned{false};
};

} // namespace ns3::vdb

#endif // VDB_SENSOR_REGISTERS_H
