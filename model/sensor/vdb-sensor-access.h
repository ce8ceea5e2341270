// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENSOR_ACCESS_H
#define VDB_SENSOR_ACCESS_H

#include "ns3/vdb-sensor.h"

#include <array>

/// @file
/// What a sensor and its driver agree on: how a register is named, and how a FIFO tells its level.

namespace ns3::vdb
{

/// A part may be this much faster than its highest rate, as data sheets give round figures.
constexpr double OSCILLATOR_SPREAD = 1.01;

/// Sets `command` to what is written before a read of so many bytes from a register.
void FrameRead(const VdbSensor::Framing& framing,
               uint16_t firstRegister,
               uint32_t bytes,
               std::vector<uint8_t>& command);

/// How full a FIFO is.
struct FifoState
{
    uint32_t samples;   ///< Unread
    uint64_t taken;     ///< Read or lost so far
    uint64_t overflows; ///< Lost since the last was read
};

/// Throws unless the sensor's FIFO can deliver bursts of so many samples.
void RequireBurst(const VdbSensor& sensor, uint32_t burst);

/// How many bytes a driver reads to learn the level.
uint32_t GetLevelBytes(const VdbSensor::Level& level);

/// What the level's registers hold. `layout` is that of a sample in the FIFO.
std::array<uint8_t, 4> WriteLevel(const VdbSensor& sensor,
                                  const VdbSampleLayout& layout,
                                  const FifoState& state);

/// The samples that those bytes tell of, to a driver that waited for `burst` of them.
uint32_t ReadLevel(const VdbSensor& sensor,
                   const VdbSampleLayout& layout,
                   const uint8_t* bytes,
                   uint32_t burst);

} // namespace ns3::vdb

#endif // VDB_SENSOR_ACCESS_H
