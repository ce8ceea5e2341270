// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The built-in sensors. Each is the text of a description file, so that no build step or installed
/// file is needed.

#include "../base/vdb-text.h"

#include "ns3/vdb-sensor.h"

#include <utility>

namespace ns3
{

namespace
{

constexpr std::pair<const char*, const char*> CATALOGUE[] = {
    {"mpu6050", R"({
  "format": "vdb-sensor", "version": 3, "name": "mpu6050", "max_rate_hz": 8000,
  "i2c": {"address": "0x68", "max_clock_hz": 400e3},
  "supply_v": [1.71, 3.46], "pointer": "advances", "register": "0x3B",
  "sample": [
    {"name": "accelerometer", "words": 3, "bits": 16, "signed": true, "byte_order": "big",
     "max_rate_hz": 1000},
    {"name": "temperature", "bits": 16, "signed": true, "byte_order": "big"},
    {"name": "gyroscope", "words": 3, "bits": 16, "signed": true, "byte_order": "big"}
  ],
  "fifo": {
    "register": "0x74", "bytes": 1024, "overflow": "oldest-bytes",
    "level": {"register": "0x72", "unit": "bytes", "bits": 16, "byte_order": "big"}
  }
}
)"},
    {"adxl345", R"({
  "format": "vdb-sensor", "version": 3, "name": "adxl345", "max_rate_hz": 3200,
  "comment": "At full resolution. Its 13 bits are sign-extended, so all 16 are sent.",
  "i2c": {"address": "0x53", "max_clock_hz": 400e3, "max_rate_hz": 800},
  "spi": {"modes": [3], "max_clock_hz": 5e6, "read_bit": 7, "advance_bit": 6},
  "supply_v": [1.7, 3.6], "pointer": "advances", "register": "0x32",
  "sample": [
    {"name": "accelerometer", "words": 3, "bits": 16, "signed": true, "byte_order": "little",
     "value_bits": 13}
  ],
  "fifo": {
    "register": "0x32", "samples": 32, "one_sample_a_read": true,
    "level": {"register": "0x39", "unit": "samples", "bits": 6}
  }
}
)"},
    {"lis3dh", R"({
  "format": "vdb-sensor", "version": 3, "name": "lis3dh", "max_rate_hz": 1344,
  "comment": "In high-resolution mode.",
  "i2c": {"address": "0x18", "max_clock_hz": 400e3, "advance_bit": 7},
  "spi": {"modes": [3], "max_clock_hz": 10e6, "read_bit": 7, "advance_bit": 6},
  "supply_v": [1.71, 3.6], "pointer": "advances", "register": "0x28",
  "sample": [
    {"name": "accelerometer", "words": 3, "bits": 12, "signed": true, "byte_order": "little",
     "shift": 4}
  ],
  "fifo": {
    "register": "0x28", "samples": 32,
    "level": {"register": "0x2F", "unit": "samples", "bits": 5, "full_bit": 6}
  }
}
)"},
    {"lsm6ds3", R"({
  "format": "vdb-sensor", "version": 3, "name": "lsm6ds3", "max_rate_hz": 6660,
  "i2c": {"address": "0x6A", "max_clock_hz": 400e3},
  "spi": {"modes": [3], "max_clock_hz": 10e6, "read_bit": 7},
  "supply_v": [1.62, 3.6], "pointer": "advances", "register": "0x22",
  "sample": [
    {"name": "gyroscope", "words": 3, "bits": 16, "signed": true, "byte_order": "little",
     "max_rate_hz": 1660},
    {"name": "accelerometer", "words": 3, "bits": 16, "signed": true, "byte_order": "little"}
  ],
  "fifo": {
    "register": "0x3E", "bytes": 8192,
    "level": {"register": "0x3A", "unit": "words", "bits": 12, "byte_order": "little"}
  }
}
)"},
    {"lsm6dso", R"({
  "format": "vdb-sensor", "version": 3, "name": "lsm6dso", "max_rate_hz": 6667,
  "comment": "A tag's low three bits, a counter and a parity bit, are left at 0.",
  "i2c": {"address": "0x6A", "max_clock_hz": 1e6},
  "spi": {"modes": [3, 0], "max_clock_hz": 10e6, "read_bit": 7},
  "supply_v": [1.62, 3.6], "pointer": "advances", "register": "0x22",
  "sample": [
    {"name": "gyroscope", "words": 3, "bits": 16, "signed": true, "byte_order": "little",
     "fifo_tag": "0x08"},
    {"name": "accelerometer", "words": 3, "bits": 16, "signed": true, "byte_order": "little",
     "fifo_tag": "0x10"}
  ],
  "fifo": {
    "register": "0x78", "bytes": 3584,
    "level": {"register": "0x3A", "unit": "fields", "bits": 10, "byte_order": "little"}
  }
}
)"},
    {"mma8451q", R"({
  "format": "vdb-sensor", "version": 3, "name": "mma8451q", "max_rate_hz": 800,
  "i2c": {"address": "0x1C", "max_clock_hz": 400e3},
  "supply_v": [1.6, 3.6], "pointer": "advances", "register": "0x01",
  "sample": [
    {"name": "accelerometer", "words": 3, "bits": 14, "signed": true, "byte_order": "big",
     "shift": 2}
  ],
  "fifo": {
    "register": "0x01", "samples": 32,
    "level": {"register": "0x00", "unit": "samples", "bits": 6}
  }
}
)"},
    {"bme280", R"({
  "format": "vdb-sensor", "version": 3, "name": "bme280", "max_rate_hz": 144,
  "comment": "In normal mode, where it measures with no command, and with no oversampling.",
  "i2c": {"address": "0x76", "max_clock_hz": 3.4e6, "fast_mode_plus": false},
  "spi": {"modes": [0, 3], "max_clock_hz": 10e6, "read_bit": 7, "read_bit_in_register": true},
  "supply_v": [1.2, 3.6], "pointer": "advances", "register": "0xF7",
  "sample": [
    {"name": "pressure", "bits": 20, "signed": false, "byte_order": "big", "shift": 4},
    {"name": "temperature", "bits": 20, "signed": false, "byte_order": "big", "shift": 4},
    {"name": "humidity", "bits": 16, "signed": false, "byte_order": "big", "max_rate_hz": 102}
  ]
}
)"},
    {"max30102", R"({
  "format": "vdb-sensor", "version": 3, "name": "max30102", "max_rate_hz": 400,
  "comment": "With both LEDs, at 18 bits, and with no rollover.",
  "i2c": {"address": "0x57", "max_clock_hz": 400e3},
  "supply_v": [1.7, 3.3], "pointer": "advances", "register": "0x07",
  "sample": [
    {"name": "red", "bits": 18, "signed": false, "byte_order": "big"},
    {"name": "infrared", "bits": 18, "signed": false, "byte_order": "big"}
  ],
  "fifo": {
    "register": "0x07", "samples": 32, "always_on": true, "overflow": "newest-sample",
    "level": {"register": "0x04", "unit": "pointers"}
  }
}
)"},
    {"ads1115", R"({
  "format": "vdb-sensor", "version": 3, "name": "ads1115", "max_rate_hz": 860,
  "comment": "In continuous mode, on one input.",
  "i2c": {"address": "0x48", "max_clock_hz": 3.4e6, "fast_mode_plus": false},
  "supply_v": [2.0, 5.5], "pointer": "stays", "register": "0x00", "register_bytes": 2,
  "sample": [{"name": "conversion", "bits": 16, "signed": true, "byte_order": "big"}]
}
)"},
    {"tmp117", R"({
  "format": "vdb-sensor", "version": 3, "name": "tmp117", "max_rate_hz": 64,
  "i2c": {"address": "0x48", "max_clock_hz": 400e3},
  "supply_v": [1.8, 5.5], "pointer": "stays", "register": "0x00", "register_bytes": 2,
  "sample": [{"name": "temperature", "bits": 16, "signed": true, "byte_order": "big"}]
}
)"},
    {"sht31", R"({
  "format": "vdb-sensor", "version": 3, "name": "sht31",
  "comment": "Single shots at high repeatability, with no clock stretching.",
  "i2c": {"address": "0x44", "max_clock_hz": 1e6},
  "supply_v": [2.15, 5.5], "pointer": "none",
  "command": {"bytes": ["0x24", "0x00"], "wait_s": 0.015},
  "sample": [
    {"name": "temperature", "bits": 16, "signed": false, "byte_order": "big"},
    {"crc": {"polynomial": "0x31", "initial": "0xFF"}},
    {"name": "humidity", "bits": 16, "signed": false, "byte_order": "big"},
    {"crc": {"polynomial": "0x31", "initial": "0xFF"}}
  ]
}
)"},
};

} // namespace

std::vector<std::string>
VdbSensor::GetBuiltInNames()
{
    std::vector<std::string> names;
    for (const auto& entry : CATALOGUE)
    {
        names.emplace_back(entry.first);
    }
    return names;
}

std::string
VdbSensor::GetBuiltInJson(const std::string& name)
{
    return CATALOGUE[vdb::ParseChoice(name, "a built-in sensor", GetBuiltInNames())].second;
}

} // namespace ns3
