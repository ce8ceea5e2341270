// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TARGET_H
#define VDB_TARGET_H

#include "vdb-sensor-registers.h"

#include "ns3/vdb-bus-device.h"

namespace ns3::vdb
{

/// The side of a device that answers, on any bus: a register pointer, callbacks and error models.
class Target
{
  public:
    /// Sets how a target with no description is addressed. By default that is one byte, all of it
    /// the register's number.
    void SetFraming(const VdbSensor::Framing& framing);
    const VdbSensor::Framing& GetFraming() const;

    /// Throws unless the target can still take a description.
    void RequireDescribable() const;
    void SetSensor(const VdbSensor& sensor, const VdbSensor::Framing& framing);
    /// Null if there is no description.
    const VdbSensor* GetSensor() const;
    /// The registers of a described sensor; throws if it is not one.
    SensorRegisters& GetSensorRegisters();
    /// The registers of a target with no description; throws if it has one.
    PlainRegisters& GetPlainRegisters();

    /// The models that can act on a read, each once.
    std::vector<Ptr<VdbErrorModel>> GetModels() const;
    /// Whether one of them is enabled.
    bool HasEnabledModel() const;
    /// Throws if a table would take a sensor's samples for other words than they hold.
    void Check() const;
    /// Throws if a table would break a CRC that the link's host checks.
    void CheckCrc(const VdbLink& link) const;
    /// Warns of each enabled table that has met no word. `name` is the device's.
    void WarnOfIdleTables(const std::string& name) const;

    /// Takes the bytes of a write, a register's number first. Returns how many it accepts.
    uint32_t Write(const std::vector<uint8_t>& data);
    /// False while a sensor has no result to give.
    bool IsReady() const;
    /// Fills a read with what the registers hold.
    void Fetch(uint8_t* sent, uint32_t size);
    /// Sends what Fetch() found. `received` begins as a copy of that, and gets the errors.
    void Answer(uint8_t* received, uint32_t size, Wire& wire);

    Ptr<TabledWords> readWords{Create<TabledWords>(nullptr)}; ///< Words that have no other model
    std::vector<VdbBusDevice::ReadCallback> readCallbacks;
    VdbBusDevice::WriteCallback writeCallback;

  private:
    /// Throws for a write to a sensor, unless a script has taken those on.
    void RefuseWrite(const char* what, uint32_t number) const;
    RegisterMap& GetMap();
    const RegisterMap& GetMap() const;
    /// Moves the pointer past so many bytes, if it advances.
    void Advance(uint32_t bytes);

    VdbSensor::Framing m_framing;
    RegisterPointer m_pointer;
    bool m_hasCrc{false}; ///< In the description's samples
    PlainRegisters m_plain;
    std::unique_ptr<SensorRegisters> m_described; ///< If it is there, it stands in for m_plain
    std::vector<WordSpan> m_spans;                ///< Of the present read
};

} // namespace ns3::vdb

#endif // VDB_TARGET_H
