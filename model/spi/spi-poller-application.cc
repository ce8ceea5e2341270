// SPDX-License-Identifier: GPL-2.0-only

#include "spi-poller-application.h"

#include "../base/vdb-text.h"
#include "../bus/vdb-target.h"
#include "../packet/vdb-abort.h"

#include "ns3/spi-channel.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(SpiPollerApplication);

TypeId
SpiPollerApplication::GetTypeId()
{
    static TypeId tid =
        AddPollAttributes(TypeId("ns3::SpiPollerApplication").SetParent<VdbPollerApplication>())
            .SetGroupName("Vdb")
            .AddConstructor<SpiPollerApplication>();
    return tid;
}

void
SpiPollerApplication::SetDevices(Ptr<SpiNetDevice> controller, Ptr<SpiNetDevice> target)
{
    if (!controller || !target || !controller->IsController() || !target->IsTarget() ||
        controller->GetChannel() != target->GetChannel())
    {
        vdb::Fail("a poller needs the controller and a target of one SPI bus");
    }
    m_controller = controller;
    m_target = target;
    m_transfer = SpiTransfer::Read(target->GetChipSelect(), 0);
    m_transfer->done = MakeCallback(&SpiPollerApplication::Finish, this);
}

void
SpiPollerApplication::DoInitialize()
{
    if (m_target)
    {
        // The attribute Register may have changed since the poller was set up.
        vdb::RunOrAbort("SpiPollerApplication", [this] { GetFraming(m_target->GetSensor()); });
    }
    VdbPollerApplication::DoInitialize();
}

void
SpiPollerApplication::DoDispose()
{
    if (m_transfer)
    {
        m_transfer->done.Nullify();
    }
    m_controller = nullptr;
    m_target = nullptr;
    VdbPollerApplication::DoDispose();
}

VdbSensor::Framing
SpiPollerApplication::GetFraming(const VdbSensor* sensor) const
{
    if (!m_target)
    {
        vdb::Fail("call SpiPollerApplication::SetDevices() first");
    }
    if (sensor != nullptr)
    {
        vdb::RequireFit(*sensor, m_controller->GetBusChannel()->GetLink());
        return sensor->spi.value_or(VdbSensor::Spi()).framing;
    }
    const VdbSensor::Framing& framing = m_target->GetTarget()->GetFraming();
    UintegerValue first;
    GetAttribute("Register", first);
    if (first.Get() > (framing.pointerBytes == 0 ? 0 : 0x7F))
    {
        vdb::Fail("a read on SPI cannot start at register ",
                  first.Get(),
                  ": a command names the registers 0 to 127, and a bare converter has only 0");
    }
    return framing;
}

bool
SpiPollerApplication::DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes)
{
    if (!m_controller || !m_controller->IsController())
    {
        return false; // It was disposed of.
    }
    m_transfer->command = command;
    m_transfer->data.resize(readBytes);
    return m_controller->Submit(m_transfer);
}

void
SpiPollerApplication::Finish(Ptr<const SpiTransfer> transfer)
{
    if (transfer->status == SpiTransfer::Status::DONE)
    {
        Receive(transfer->sent.data(), transfer->data.data(), transfer->GetWireData().data());
    }
    else
    {
        ReceiveNothing();
    }
}

} // namespace ns3
