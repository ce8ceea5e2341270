// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-target.h"

#include "../base/vdb-text.h"
#include "../base/vdb-warning.h"

#include <algorithm>

namespace ns3::vdb
{

void
Target::SetFraming(const VdbSensor::Framing& framing)
{
    if (!m_described)
    {
        m_framing = framing;
    }
}

const VdbSensor::Framing&
Target::GetFraming() const
{
    return m_framing;
}

void
Target::RequireDescribable() const
{
    if (!m_plain.IsEmpty() || (m_described && m_described->HasSamples()))
    {
        Fail("a target that has register blocks or a sensor application cannot take a description");
    }
}

void
Target::SetSensor(const VdbSensor& sensor, const VdbSensor::Framing& framing)
{
    auto described = std::make_unique<SensorRegisters>(sensor, framing);
    if (m_described)
    {
        described->CopyFieldModels(*m_described);
    }
    m_described = std::move(described);
    m_framing = framing;
    m_hasCrc = sensor.layout.HasCrc();
    m_pointer = {0, sensor.isAdvancing && framing.advanceBit == 0};
}

const VdbSensor*
Target::GetSensor() const
{
    return m_described ? &m_described->GetSensor() : nullptr;
}

SensorRegisters&
Target::GetSensorRegisters()
{
    if (!m_described)
    {
        Fail("the target is no described sensor; call SetSensor() first");
    }
    return *m_described;
}

PlainRegisters&
Target::GetPlainRegisters()
{
    if (m_described)
    {
        Fail("the description of ",
             GetSensor()->name,
             " says where its words lie, so it takes no register blocks or plain samples; give its "
             "fields their tables");
    }
    return m_plain;
}

std::vector<Ptr<VdbErrorModel>>
Target::GetModels() const
{
    std::vector<Ptr<VdbErrorModel>> models;
    const auto add = [&models](const Ptr<VdbErrorModel>& model) {
        if (model && std::find(models.begin(), models.end(), model) == models.end())
        {
            models.push_back(model);
        }
    };
    for (const auto& words : GetMap().GetWords())
    {
        add(words->GetModel());
    }
    if (GetMap().HasFallback())
    {
        add(readWords->GetModel());
    }
    return models;
}

bool
Target::HasEnabledModel() const
{
    const auto isEnabled = [](const Ptr<TabledWords>& words) {
        return words->GetModel() && words->GetModel()->IsEnabled();
    };
    const auto& words = GetMap().GetWords();
    return std::any_of(words.begin(), words.end(), isEnabled) ||
           (isEnabled(readWords) && (words.empty() || GetMap().HasFallback()));
}

void
Target::Check() const
{
    GetMap().Check(*readWords);
}

void
Target::CheckCrc(const VdbLink& link) const
{
    if (!m_hasCrc || link.ignoresCrc)
    {
        return;
    }
    for (const auto& model : GetModels())
    {
        if (model->IsActive())
        {
            RequireCrcIgnored(*GetSensor(), *model->GetTable(), link);
        }
    }
}

void
Target::WarnOfIdleTables(const std::string& name) const
{
    const auto warn = [&name](const TabledWords& words, const char* cause) {
        if (words.IsActive() && words.GetModel()->GetWords() == 0)
        {
            WarnOnce(Concat("a table on ", name, " never acted: ", cause));
        }
    };
    const char* unread = "no read took a whole word of those that it is for";
    for (const auto& words : GetMap().GetWords())
    {
        warn(*words, unread);
    }
    warn(*readWords,
         GetMap().HasFallback() ? unread : "the target's blocks or fields override ReadErrorModel");
}

uint32_t
Target::Write(const std::vector<uint8_t>& data)
{
    const uint32_t size = data.size();
    const uint32_t accepted = writeCallback.IsNull() ? size : std::min(size, writeCallback(data));
    if (m_framing.pointerBytes == 0)
    {
        if (m_described && accepted == size)
        {
            m_described->Command(data);
        }
        if (const VdbSensor* sensor = GetSensor();
            sensor != nullptr && size > 0 && !(sensor->command && sensor->command->bytes == data))
        {
            RefuseWrite("the command", data[0]);
        }
    }
    else if (accepted >= m_framing.pointerBytes)
    {
        const uint8_t flags = m_framing.readBit | m_framing.advanceBit;
        const uint8_t top =
            (data[0] & ~flags) | (m_framing.isReadBitInPointer ? m_framing.readBit : 0);
        m_pointer.number = m_framing.pointerBytes == 1 ? top : top << 8 | data[1];
        m_pointer.isAdvancing = (!m_described || GetSensor()->isAdvancing) &&
                                (data[0] & m_framing.advanceBit) == m_framing.advanceBit;
        // On SPI, a read's command may end in dummy bytes.
        if (accepted > m_framing.pointerBytes && (data[0] & m_framing.readBit) == 0)
        {
            RefuseWrite("a write to register", m_pointer.number);
        }
        Advance(accepted - m_framing.pointerBytes);
    }
    return accepted;
}

bool
Target::IsReady() const
{
    return !m_described || m_described->IsReady();
}

void
Target::Fetch(uint8_t* sent, uint32_t size)
{
    std::fill_n(sent, size, 0xFF); // Nobody drives the line.
    for (size_t i = 0; i < readCallbacks.size() && m_pointer.number <= UINT8_MAX; ++i)
    {
        readCallbacks[i](m_pointer.number, sent, size);
    }
    if (m_described)
    {
        m_described->Fetch(m_pointer, sent, size);
    }
}

void
Target::Answer(uint8_t* received, uint32_t size, Wire& wire)
{
    if (m_hasCrc) // A model does not tell when it gets another table.
    {
        CheckCrc(wire.termination->GetLink());
    }
    m_spans.clear();
    GetMap().FindWords(m_pointer, size, readWords, m_spans);
    uint32_t next = 0;
    for (const WordSpan& span : m_spans)
    {
        // A trace of an earlier span may have disabled this one's model, or changed its table.
        if (span.words->IsActive() &&
            (span.end - span.first) % span.words->GetTable()->GetFormat().GetBytes() == 0)
        {
            if (next < span.first)
            {
                wire.SendPlain(next, span.first);
            }
            span.words->Send(received, span.first, span.end, wire);
            next = span.end;
        }
    }
    if (next < size)
    {
        wire.SendPlain(next, size);
    }
    const VdbSensor* sensor = GetSensor();
    const bool isAtFifo = sensor != nullptr && sensor->fifo &&
                          m_pointer.number == sensor->fifo->dataRegister &&
                          (m_pointer.number != sensor->dataRegister || sensor->fifo->isAlwaysOn);
    if (!isAtFifo)
    {
        Advance(size);
    }
}

void
Target::RefuseWrite(const char* what, uint32_t number) const
{
    if (writeCallback.IsNull() && (m_described || !m_plain.IsEmpty()))
    {
        Fail(what,
             " 0x",
             std::hex,
             number,
             " of ",
             m_described ? GetSensor()->name : "a target",
             " is not simulated, only reading is; let SetWriteCallback() act on it or accept it");
    }
}

RegisterMap&
Target::GetMap()
{
    return m_described ? static_cast<RegisterMap&>(*m_described) : m_plain;
}

const RegisterMap&
Target::GetMap() const
{
    return m_described ? static_cast<const RegisterMap&>(*m_described) : m_plain;
}

void
Target::Advance(uint32_t bytes)
{
    if (m_pointer.isAdvancing)
    {
        m_pointer.number += m_described ? bytes / GetSensor()->registerBytes : bytes;
        m_pointer.number &= (1U << 8 * m_framing.pointerBytes) - 1;
    }
}

} // namespace ns3::vdb
