// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sensor-registers.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"
#include "../table/vdb-description.h"
#include "../vdb-model-access.h"
#include "../word/vdb-field-start.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

void
RequireUnplaced(const VdbErrorModel& model, const VdbSensor& sensor)
{
    const Placement placement = ModelAccess::GetPlacement(model);
    if (placement.headerBytes != 0 || placement.trailerBytes != 0 || placement.maxWords != 0)
    {
        Fail("the description of ",
             sensor.name,
             " says where its words lie, so HeaderBytes, TrailerBytes and MaxWords must be 0");
    }
}

void
Append(std::vector<WordSpan>& spans, uint32_t first, uint32_t end, const Ptr<TabledWords>& words)
{
    if (!spans.empty() && spans.back().end == first && spans.back().words == words)
    {
        spans.back().end = end;
    }
    else
    {
        spans.push_back({first, end, words});
    }
}

} // namespace

void
RequireFit(const VdbSensor& sensor, const VdbLink& link)
{
    const bool isI2c = link.bus == VdbBusType::I2C;
    const char* bus = isI2c ? "I2C" : "SPI";
    const double mostHz = isI2c ? (sensor.i2c ? sensor.i2c->GetFastestClockHz() : 0)
                                : (sensor.spi ? sensor.spi->mostClockHz : 0);
    if (mostHz == 0)
    {
        Fail("the sensor ", sensor.name, " has no ", bus);
    }
    if (link.clockHz > mostHz)
    {
        Fail("the clock is ",
             FormatSi(link.clockHz, "Hz"),
             ", but ",
             sensor.name,
             " takes at most ",
             FormatSi(mostHz, "Hz"),
             " on ",
             bus);
    }
    if (link.vddV < sensor.leastSupplyV || link.vddV > sensor.mostSupplyV)
    {
        Fail("the supply is ",
             FormatSi(link.vddV, "V"),
             ", but ",
             sensor.name,
             " takes from ",
             FormatSi(sensor.leastSupplyV, "V"),
             " to ",
             FormatSi(sensor.mostSupplyV, "V"));
    }
    if (link.spiMode != 0 && sensor.spi &&
        std::count(sensor.spi->modes.begin(), sensor.spi->modes.end(), link.spiMode) == 0)
    {
        Fail(sensor.name,
             " does not take SPI mode ",
             link.spiMode,
             "; use mode ",
             sensor.spi->modes[0]);
    }
}

void
RequireCrcIgnored(const VdbSensor& sensor, const VdbTable& table, const VdbLink& link)
{
    const std::vector<double>& p = table.GetProbabilities();
    if (!link.ignoresCrc && sensor.layout.HasCrc() && *std::max_element(p.begin(), p.end()) > 0)
    {
        Fail("a table's errors break the CRC of ",
             sensor.name,
             ", so a host would discard the samples; if yours ignores it, say so with ",
             Member{"VdbLink::ignoresCrc"});
    }
}

std::optional<double>
GetI2cClockHz(const VdbLink& link)
{
    return link.bus == VdbBusType::I2C ? std::optional(link.clockHz) : std::nullopt;
}

SensorRegisters::SensorRegisters(const VdbSensor& sensor, const VdbSensor::Framing& framing)
    : m_sensor(sensor),
      m_framing(framing),
      m_fifoLayout(sensor.GetFifoLayout())
{
}

void
SensorRegisters::SetFieldModel(const std::string& field, Ptr<VdbErrorModel> model)
{
    const auto words = Create<TabledWords>(model);
    RequireFormat(words->GetTable(),
                  m_sensor.layout.GetField(field).format,
                  Concat("the field ", field, " of ", m_sensor.name));
    m_fields[field] = words;
    m_words.clear();
    for (const VdbField& each : m_sensor.layout.GetFields())
    {
        if (each.kind == VdbField::Kind::WORDS && m_fields.count(each.name) != 0)
        {
            m_words.push_back(m_fields[each.name]);
        }
    }
}

void
SensorRegisters::CopyFieldModels(const SensorRegisters& earlier)
{
    for (const auto& [field, words] : earlier.m_fields)
    {
        SetFieldModel(field, words->GetModel());
    }
}

void
SensorRegisters::SetSamples(std::shared_ptr<SampleQueue> samples)
{
    if (m_samples)
    {
        Fail("this ", m_sensor.name, " has a sensor application already");
    }
    m_samples = std::move(samples);
}

bool
SensorRegisters::HasSamples() const
{
    return m_samples != nullptr;
}

void
SensorRegisters::Command(const std::vector<uint8_t>& bytes)
{
    if (m_sensor.command && bytes == m_sensor.command->bytes)
    {
        m_readyAtNs =
            Simulator::Now().GetNanoSeconds() + std::llround(1e9 * m_sensor.command->waitS);
    }
}

bool
SensorRegisters::IsReady() const
{
    return !m_sensor.command || (m_readyAtNs && Simulator::Now().GetNanoSeconds() >= *m_readyAtNs);
}

void
SensorRegisters::Fetch(const RegisterPointer& pointer, uint8_t* sent, uint32_t size)
{
    m_runs.clear();
    if (!m_samples || !m_samples->IsRunning() || !IsReady())
    {
        return;
    }
    m_readyAtNs.reset();
    if (IsFifoRead(pointer))
    {
        FetchFifo(sent, size);
        return;
    }
    const bool isCycling = !pointer.isAdvancing && m_framing.pointerBytes > 0;
    const uint32_t step = isCycling ? m_sensor.registerBytes : size;
    for (uint32_t first = 0; first < size; first += step)
    {
        FetchRegisters(pointer.number, sent, first, std::min(first + step, size));
    }
}

bool
SensorRegisters::IsFifoRead(const RegisterPointer& pointer) const
{
    if (!m_sensor.fifo || pointer.number != m_sensor.fifo->dataRegister || !m_samples->IsQueueing())
    {
        return false;
    }
    // A FIFO behind the data registers is read through them, so the pointer has to move.
    return pointer.number != m_sensor.dataRegister || m_sensor.fifo->isAlwaysOn ||
           pointer.isAdvancing;
}

void
SensorRegisters::FetchFifo(uint8_t* sent, uint32_t size)
{
    const VdbSensor::Fifo& fifo = *m_sensor.fifo;
    const uint32_t sampleBytes = m_fifoLayout.GetBytes();
    if (fifo.dataRegister == m_sensor.dataRegister && !fifo.isAlwaysOn)
    {
        m_poppedBytes = 0;
    }
    size = fifo.isOneSampleARead ? std::min(size, sampleBytes - m_poppedBytes) : size;
    m_runs.push_back({0, size, m_poppedBytes, &m_fifoLayout});
    for (uint32_t done = 0; done < size;)
    {
        m_popped = m_poppedBytes == 0 ? m_samples->Pop() : m_popped;
        const uint32_t count = std::min(size - done, sampleBytes - m_poppedBytes);
        std::copy_n(m_popped + m_poppedBytes, count, sent + done);
        done += count;
        m_poppedBytes = m_poppedBytes + count == sampleBytes ? 0 : m_poppedBytes + count;
    }
    if (fifo.dataRegister == m_sensor.dataRegister)
    {
        m_samples->LatchPopped();
    }
}

void
SensorRegisters::FetchRegisters(uint32_t firstRegister, uint8_t* sent, uint32_t first, uint32_t end)
{
    // Where in the read each thing begins, which may be before its first byte.
    const auto locate = [&](int64_t number) {
        return first + (number - firstRegister) * m_sensor.registerBytes;
    };
    if (m_sensor.fifo && m_sensor.fifo->level)
    {
        const int64_t at = locate(m_sensor.fifo->level->firstRegister);
        const int64_t from = std::max<int64_t>(at, first);
        const int64_t to = std::min<int64_t>(at + GetLevelBytes(*m_sensor.fifo->level), end);
        if (from < to)
        {
            const auto level = WriteLevel(m_sensor, m_fifoLayout, m_samples->GetState());
            std::copy_n(&level[from - at], to - from, sent + from);
        }
    }
    const int64_t at = locate(m_sensor.dataRegister);
    const uint32_t from = std::clamp<int64_t>(at, first, end);
    const uint32_t to = std::clamp<int64_t>(at + m_sensor.layout.GetBytes(), first, end);
    if (from >= to || (m_sensor.fifo && m_sensor.fifo->isAlwaysOn && at < first))
    {
        return;
    }
    if (from == at && m_sensor.fifo && m_sensor.fifo->dataRegister == m_sensor.dataRegister &&
        m_samples->IsQueueing() && first == 0)
    {
        m_samples->Pop();
        m_samples->LatchPopped();
    }
    else if (from == at && first == 0)
    {
        m_samples->Latch();
    }
    const uint32_t offset = from - at;
    std::copy_n(m_samples->GetLatched() + offset, to - from, sent + from);
    m_runs.push_back({from, to, offset, &m_sensor.layout});
}

const Ptr<TabledWords>*
SensorRegisters::FindModel(const VdbField& field, const Ptr<TabledWords>& fallback)
{
    const auto own = m_fields.find(field.name);
    const Ptr<TabledWords>& words = own == m_fields.end() ? fallback : own->second;
    if (!words->IsActive())
    {
        return nullptr;
    }
    RequireUnplaced(*words->GetModel(), m_sensor);
    const bool isFit = words->GetTable()->GetFormat() == field.format;
    if (!isFit && !std::exchange(m_hasWarned, true))
    {
        WarnOnce(Concat("the field ",
                        field.name,
                        " of ",
                        m_sensor.name,
                        " arrives exact, as the table is for other words"));
    }
    return isFit ? &words : nullptr;
}

void
SensorRegisters::FindWords(const RegisterPointer& /* pointer */,
                           uint32_t /* size */,
                           const Ptr<TabledWords>& fallback,
                           std::vector<WordSpan>& spans)
{
    for (const Run& run : m_runs)
    {
        m_sampleSpans.clear();
        uint32_t offset = 0;
        for (const VdbField& field : run.layout->GetFields())
        {
            const auto* words =
                field.kind == VdbField::Kind::WORDS ? FindModel(field, fallback) : nullptr;
            if (words != nullptr)
            {
                Append(m_sampleSpans, offset, offset + field.GetBytes(), *words);
            }
            offset += field.GetBytes();
        }
        for (int64_t sample = int64_t{run.first} - run.offset; sample < run.end; sample += offset)
        {
            for (const WordSpan& span : m_sampleSpans)
            {
                int64_t first = sample + span.first;
                int64_t end = sample + span.end;
                if (first < run.first || end > run.end) // A word that the read cuts goes clean.
                {
                    const int64_t bytes = span.words->GetTable()->GetFormat().GetBytes();
                    first += (std::max<int64_t>(run.first - first, 0) + bytes - 1) / bytes * bytes;
                    end -= (std::max<int64_t>(end - run.end, 0) + bytes - 1) / bytes * bytes;
                }
                if (first < end)
                {
                    Append(spans, first, end, span.words);
                }
            }
        }
    }
}

void
SensorRegisters::Check(const TabledWords& fallback) const
{
    std::optional<VdbWordFormat> unfit;
    bool isFallbackUsed = false;
    for (const VdbField& field : ListWordFields(m_sensor.layout))
    {
        const auto own = m_fields.find(field.name);
        const TabledWords& words = own == m_fields.end() ? fallback : *own->second;
        if (words.GetTable() == nullptr)
        {
            continue;
        }
        RequireUnplaced(*words.GetModel(), m_sensor);
        if (own != m_fields.end())
        {
            RequireFormat(words.GetTable(), field.format, "the field " + field.name);
        }
        else if (words.GetTable()->GetFormat() == field.format)
        {
            isFallbackUsed = true;
        }
        else if (!unfit)
        {
            unfit = field.format;
        }
    }
    if (unfit && !isFallbackUsed)
    {
        RequireFormat(fallback.GetTable(), *unfit, m_sensor.name);
    }
}

bool
SensorRegisters::HasFallback() const
{
    const auto& fields = m_sensor.layout.GetFields();
    return std::any_of(fields.begin(), fields.end(), [this](const VdbField& field) {
        return field.kind == VdbField::Kind::WORDS && m_fields.count(field.name) == 0;
    });
}

} // namespace ns3::vdb
