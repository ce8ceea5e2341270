// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SENSOR_H
#define VDB_SENSOR_H

#include "ns3/vdb-sample-layout.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * What a bus needs to know of a real sensor: where its samples lie, and how they are read.
 */
struct VdbSensor
{
    /// How the first bytes of a transfer name a register, on one kind of bus.
    struct Framing
    {
        uint32_t pointerBytes{1}; ///< 1 or 2, most significant first; 0 if there are no registers
        uint8_t readBit{0};       ///< A mask that marks a read
        uint8_t advanceBit{0};    ///< If not 0, the pointer advances only with this mask
        bool isReadBitInPointer{false}; ///< The read bit is also the top of a register's number
    };

    /// The sensor on I2C.
    struct I2c
    {
        uint8_t address{0x48};      ///< Seven bits; 0 keeps the device's own
        double mostClockHz{400e3};  ///< A faster bus is refused
        Framing framing{};          ///< How registers are named
        bool hasFastModePlus{true}; ///< If not, a clock above 400 kHz is refused
        /// If given, the most samples a second at mostClockHz; a slower clock allows fewer in step
        std::optional<double> mostRateHz{};

        /// @return the fastest clock in a mode that the sensor has and the module simulates
        double GetFastestClockHz() const;
    };

    /// The sensor on SPI.
    struct Spi
    {
        std::vector<uint32_t> modes{0};     ///< Those that it takes, the usual one first
        double mostClockHz{10e6};           ///< A faster bus is refused
        Framing framing{1, 0x80, 0, false}; ///< How registers are named
    };

    /// A write that starts a conversion, whose result is read in a transfer of its own.
    struct Command
    {
        std::vector<uint8_t> bytes; ///< What is written
        double waitS{0};            ///< From the end of that write until the result is ready
    };

    /// A register that tells how full a FIFO is. A driver reads it before each burst.
    struct Level
    {
        /// What the number counts.
        enum class Unit
        {
            SAMPLES,      ///< Whole samples
            FIELDS,       ///< Fields of words, each with its tag
            WORDS,        ///< Words
            BYTES,        ///< Bytes
            WRITE_POINTER ///< Three bytes: a write pointer, a count of overflows, a read pointer
        };

        uint16_t firstRegister{0}; ///< Where it lies
        VdbWordFormat format{};    ///< Of the number, which stops at its greatest value
        Unit unit{Unit::SAMPLES};  ///< What it counts
        uint8_t fullBit{0};        ///< A mask that is set in the first byte if the FIFO is full
    };

    /// A queue of samples. It holds a sample's fields of words, each after its tag if it has one.
    struct Fifo
    {
        /// What a full FIFO loses.
        enum class Overflow
        {
            OLDEST_SAMPLE, ///< It makes room for the new one
            NEWEST_SAMPLE, ///< It takes no more
            OLDEST_BYTES   ///< It makes just enough room; if that cuts a sample, the run stops
        };

        uint16_t dataRegister{0};     ///< A read that starts here takes bytes from the queue
        uint32_t samples{0};          ///< How many it holds; or 0, if `bytes` says
        uint32_t bytes{0};            ///< How many it holds; or 0, if `samples` says
        bool isOneSampleARead{false}; ///< Each sample of a burst needs a transfer of its own
        bool isAlwaysOn{false};       ///< The sensor has no data registers besides it
        std::optional<Level> level{}; ///< If the sensor has one
        Overflow overflow{Overflow::OLDEST_SAMPLE}; ///< When it is full
    };

    /**
     * @param nameOrPath a built-in sensor's name, or a JSON file. After a colon may come the name
     *        of the field at which samples are to start, as in "lsm6dso:accelerometer".
     * @return the description
     * @throws VdbError, naming the key, if the file is malformed
     */
    static VdbSensor Load(const std::string& nameOrPath);
    /// @return the description in a JSON text; errors name it as `source`
    static VdbSensor Parse(const std::string& json, const std::string& source = "the sensor");
    /// @return the names that Load() knows
    static std::vector<std::string> GetBuiltInNames();
    /// @return a built-in sensor's JSON file, as a start for another
    static std::string GetBuiltInJson(const std::string& name);

    /// Throws VdbError if the members contradict each other.
    void Validate() const;

    /// @return the sensor as read for its first `words` words; throws VdbError if it has fewer
    VdbSensor WithWords(uint32_t words) const;
    /// @return the sensor as read from the named field on
    VdbSensor From(const std::string& field) const;

    /// @return how a sample lies in the FIFO
    VdbSampleLayout GetFifoLayout() const;
    /// @return how many samples the FIFO holds; 0 if there is none
    uint32_t GetFifoSamples() const;

    /**
     * @param i2cClockHz the clock, if the sensor is on I2C
     * @return the most samples a second that the part can give; infinite if nothing limits them
     */
    double GetMostRateHz(std::optional<double> i2cClockHz = {}) const;

    /// Throws VdbError if the part cannot give so many samples a second, at this clock if on I2C.
    void RequireRate(double rateHz, std::optional<double> i2cClockHz = {}) const;
    /// Throws VdbError unless so many columns are words of the first field, or are whole fields.
    void RequireColumns(uint32_t columns) const;

    /// @return 1.8 V, 3.3 V or 5 V, whichever is the first that its bus takes; or else the least
    double GetUsualSupplyV() const;

    std::string name{"the sensor"};     ///< For messages
    VdbSampleLayout layout{};           ///< Of a sample in the data registers
    uint16_t dataRegister{0};           ///< Where a sample begins
    uint32_t registerBytes{1};          ///< How wide each register is
    bool isAdvancing{true};             ///< A read goes on to the next register; else it stays
    std::optional<I2c> i2c{};           ///< If it has that bus
    std::optional<Spi> spi{};           ///< If it has that bus
    std::optional<Command> command{};   ///< If each sample needs one
    std::optional<Fifo> fifo{};         ///< If it has one
    std::optional<double> mostRateHz{}; ///< Samples a second, if known; a field may allow fewer
    double leastSupplyV{0};             ///< Of the bus's lines
    double mostSupplyV{100};            ///< Of the bus's lines
};

} // namespace ns3

#endif // VDB_SENSOR_H
