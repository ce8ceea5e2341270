// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sensor.h"

#include "../base/vdb-text.h"
#include "../word/vdb-field-start.h"
#include "vdb-sensor-access.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

using vdb::Fail;

namespace
{

using Kind = VdbField::Kind;

constexpr uint32_t MOST_FIFO_BYTES = 1 << 24;

void
ValidateFraming(const VdbSensor& sensor, const VdbSensor::Framing& framing, const char* bus)
{
    if (framing.pointerBytes > 2)
    {
        Fail("on ", bus, ", a register's number has 0, 1 or 2 bytes, not ", framing.pointerBytes);
    }
    if ((framing.readBit & framing.advanceBit) != 0)
    {
        Fail("on ", bus, ", the read bit is also the advance bit");
    }
    if (framing.pointerBytes == 0)
    {
        if (sensor.dataRegister != 0 || sensor.fifo || framing.readBit != 0 ||
            framing.advanceBit != 0)
        {
            Fail("on ",
                 bus,
                 " there are no registers, so there can be no data register, FIFO, read bit or "
                 "advance bit");
        }
        return;
    }
    const uint32_t flags = ((framing.isReadBitInPointer ? 0 : framing.readBit) | framing.advanceBit)
                           << 8 * (framing.pointerBytes - 1);
    const uint32_t needed = (framing.isReadBitInPointer ? framing.readBit : 0)
                            << 8 * (framing.pointerBytes - 1);
    const auto require = [&](uint32_t number, const char* what) {
        if (number >> 8 * framing.pointerBytes != 0 || (number & flags) != 0 ||
            (number & needed) != needed)
        {
            Fail("on ", bus, ", ", what, " 0x", std::hex, number, " cannot be named");
        }
    };
    require(sensor.dataRegister, "the data register");
    if (sensor.fifo)
    {
        require(sensor.fifo->dataRegister, "the FIFO's register");
        if (sensor.fifo->level)
        {
            require(sensor.fifo->level->firstRegister, "the register of the FIFO's level");
        }
    }
    const uint32_t last =
        sensor.dataRegister + (sensor.layout.GetBytes() - 1) / sensor.registerBytes;
    if (!(sensor.fifo && sensor.fifo->isAlwaysOn) && last >> 8 * framing.pointerBytes != 0)
    {
        Fail("on ", bus, ", a sample ends past the last register");
    }
}

void
ValidateFifo(const VdbSensor& sensor)
{
    const VdbSensor::Fifo& fifo = *sensor.fifo;
    const uint64_t bytes = uint64_t{sensor.GetFifoSamples()} * sensor.GetFifoLayout().GetBytes();
    if ((fifo.samples == 0) == (fifo.bytes == 0) || bytes == 0 || bytes > MOST_FIFO_BYTES)
    {
        Fail("a FIFO needs its size in samples or else in bytes, from one sample to 16 MiB");
    }
    if (sensor.command || sensor.layout.HasCrc())
    {
        Fail("a sensor with a command or a CRC cannot have a FIFO");
    }
    if (fifo.isAlwaysOn && fifo.dataRegister != sensor.dataRegister)
    {
        Fail("a FIFO that is always on must be at the data register");
    }
    const auto isPlain = [](const VdbField& field) {
        return field.kind == Kind::WORDS && !field.fifoTag;
    };
    if (!fifo.isAlwaysOn && fifo.dataRegister == sensor.dataRegister &&
        !std::all_of(sensor.layout.GetFields().begin(), sensor.layout.GetFields().end(), isPlain))
    {
        Fail("a FIFO that is read through the data registers needs a sample of words alone");
    }
    if (!fifo.level)
    {
        return;
    }
    const VdbSensor::Level& level = *fifo.level;
    if (level.firstRegister == fifo.dataRegister || level.firstRegister == sensor.dataRegister)
    {
        Fail("the FIFO's level needs a register of its own");
    }
    if (level.format.IsSigned())
    {
        Fail("the FIFO's level is unsigned");
    }
    if (level.unit == VdbSensor::Level::Unit::WRITE_POINTER && sensor.GetFifoSamples() > 256)
    {
        Fail("a FIFO with a write pointer holds at most 256 samples");
    }
    uint8_t used[4] = {};
    level.format.Write(level.format.GetMax(), used);
    if ((used[0] & level.fullBit) != 0)
    {
        Fail("the full bit is one of the bits of the FIFO's level");
    }
}

} // namespace

void
VdbSensor::Validate() const
{
    if (!i2c && !spi)
    {
        Fail("a sensor needs a bus: I2C, SPI or both");
    }
    if (registerBytes < 1 || registerBytes > 4)
    {
        Fail("a register has 1 to 4 bytes, not ", registerBytes);
    }
    const bool hasRegisters =
        (i2c && i2c->framing.pointerBytes > 0) || (spi && spi->framing.pointerBytes > 0);
    if (hasRegisters && !isAdvancing && layout.GetBytes() > registerBytes &&
        !(fifo && fifo->isAlwaysOn))
    {
        Fail("the pointer stays, so a sample of ",
             layout.GetBytes(),
             " bytes cannot be read from a register of ",
             registerBytes);
    }
    if (command && (hasRegisters || command->bytes.empty() ||
                    !(command->waitS >= 0 && command->waitS <= 3600)))
    {
        Fail("a command is for a sensor with no registers; it needs bytes, and a wait from 0 to "
             "3600 s");
    }
    if (fifo)
    {
        ValidateFifo(*this);
    }
    if (i2c)
    {
        if (i2c->address != 0 && (i2c->address < 0x08 || i2c->address > 0x77))
        {
            Fail("the I2C address 0x", std::hex, +i2c->address, " is not from 0x08 to 0x77");
        }
        ValidateFraming(*this, i2c->framing, "I2C");
    }
    if (spi)
    {
        if (spi->modes.empty() || *std::max_element(spi->modes.begin(), spi->modes.end()) > 3)
        {
            Fail("SPI needs one or more modes, from 0 to 3");
        }
        ValidateFraming(*this, spi->framing, "SPI");
    }
    if ((i2c && !(i2c->mostClockHz > 0)) || (spi && !(spi->mostClockHz > 0)))
    {
        Fail("the fastest clock must be above 0 Hz");
    }
    if (!(GetMostRateHz(i2c ? std::optional(i2c->mostClockHz) : std::nullopt) > 0))
    {
        Fail("the highest rate must be above 0 Hz");
    }
    if (!(leastSupplyV >= 0 && leastSupplyV <= mostSupplyV))
    {
        Fail("the least supply must be from 0 V to the greatest");
    }
    for (const VdbField& field : layout.GetFields())
    {
        if (field.valueBits && (*field.valueBits < 1 || *field.valueBits > field.format.GetBits()))
        {
            Fail("the values of ",
                 field.name,
                 " must have from 1 to ",
                 field.format.GetBits(),
                 " bits");
        }
    }
}

VdbSensor
VdbSensor::WithWords(uint32_t words) const
{
    if (words == 0 || words > layout.GetWords())
    {
        Fail("a sample of ",
             name,
             " has ",
             layout.GetWords(),
             layout.GetWords() == 1 ? " word" : " words",
             ", so it cannot serve ",
             words,
             " columns");
    }
    VdbSensor part = *this;
    std::vector<VdbField> fields;
    for (VdbField field : layout.GetFields())
    {
        if (words == 0 && field.kind == Kind::WORDS)
        {
            break;
        }
        const bool isCut = field.kind == Kind::WORDS && field.count > words;
        if (field.kind == Kind::WORDS)
        {
            field.count = std::min(field.count, words);
            words -= field.count;
        }
        fields.push_back(field);
        if (isCut)
        {
            part.fifo.reset(); // A FIFO can leave fields out, but not some of a field's words.
            break;
        }
    }
    part.layout = VdbSampleLayout(fields);
    if (fifo && fifo->isAlwaysOn && !part.fifo)
    {
        Fail(name, " has only a FIFO, which gives whole fields");
    }
    return part;
}

VdbSensor
VdbSensor::From(const std::string& field) const
{
    const VdbField* first = &layout.GetField(field);
    const std::vector<VdbField>& fields = layout.GetFields();
    VdbSensor part = *this;
    part.layout = VdbSampleLayout({first, fields.data() + fields.size()});
    const uint32_t skipped = layout.GetBytes() - part.layout.GetBytes();
    if (skipped > 0 &&
        (command || layout.HasCrc() || !isAdvancing || skipped % registerBytes != 0 ||
         (fifo && fifo->dataRegister == dataRegister) ||
         (i2c ? i2c->framing : spi.value_or(Spi()).framing).pointerBytes == 0))
    {
        Fail("a read of ", name, " cannot start at its field ", vdb::Quote(field));
    }
    part.dataRegister += skipped / registerBytes;
    return part;
}

VdbSampleLayout
VdbSensor::GetFifoLayout() const
{
    std::vector<VdbField> fields;
    for (const VdbField& field : vdb::ListWordFields(layout))
    {
        if (field.fifoTag)
        {
            fields.push_back(VdbField::Bytes("tag", *field.fifoTag));
        }
        fields.push_back(field);
    }
    return VdbSampleLayout(fields);
}

uint32_t
VdbSensor::GetFifoSamples() const
{
    if (!fifo)
    {
        return 0;
    }
    return fifo->samples != 0 ? fifo->samples : fifo->bytes / GetFifoLayout().GetBytes();
}

double
VdbSensor::GetMostRateHz(std::optional<double> i2cClockHz) const
{
    double mostHz = mostRateHz.value_or(HUGE_VAL);
    for (const VdbField& field : layout.GetFields())
    {
        mostHz = std::min(mostHz, field.mostRateHz.value_or(HUGE_VAL));
    }
    if (i2cClockHz && i2c && i2c->mostRateHz)
    {
        mostHz = std::min(mostHz, *i2c->mostRateHz * (*i2cClockHz / i2c->mostClockHz));
    }
    return command && command->waitS > 0 ? std::min(mostHz, 1 / command->waitS) : mostHz;
}

void
VdbSensor::RequireRate(double rateHz, std::optional<double> i2cClockHz) const
{
    if (const double mostHz = GetMostRateHz(i2cClockHz); rateHz > vdb::OSCILLATOR_SPREAD * mostHz)
    {
        Fail(name,
             " gives at most ",
             vdb::FormatRounded(mostHz),
             " samples a second",
             mostHz < GetMostRateHz() ? " at this I2C clock" : "",
             ", not ",
             vdb::FormatRounded(rateHz));
    }
}

void
VdbSensor::RequireColumns(uint32_t columns) const
{
    const VdbSampleLayout read = WithWords(columns).layout;
    const VdbField& last = read.GetFields().back();
    if (last.kind == Kind::WORDS &&
        last.count < std::min(columns, layout.GetField(last.name).count))
    {
        Fail(columns,
             " columns would fill the fields of ",
             name,
             " in order, and end inside ",
             last.name,
             "; say which columns each field has, with --field in the command");
    }
}

double
VdbSensor::GetUsualSupplyV() const
{
    for (const double supplyV : {1.8, 3.3, 5.0})
    {
        if (supplyV >= leastSupplyV && supplyV <= mostSupplyV)
        {
            return supplyV;
        }
    }
    return leastSupplyV > 0 ? leastSupplyV : mostSupplyV;
}

double
VdbSensor::I2c::GetFastestClockHz() const
{
    return std::min(mostClockHz, hasFastModePlus ? 1e6 : 400e3);
}

} // namespace ns3
