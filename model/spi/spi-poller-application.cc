// SPDX-License-Identifier: GPL-2.0-only

#include "spi-poller-application.h"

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
SpiPollerApplication::DoDispose()
{
    m_transfer->done.Nullify();
    VdbPollerApplication::DoDispose();
}

bool
SpiPollerApplication::DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes)
{
    if (!m_controller->IsController())
    {
        return false; // It was disposed of.
    }
    if (m_transfer->done.IsNull())
    {
        m_transfer->done = MakeCallback(&SpiPollerApplication::Finish, this);
        m_transfer->chipSelect = StaticCast<SpiNetDevice>(m_target)->GetChipSelect();
    }
    m_transfer->command = command;
    m_transfer->data.resize(readBytes);
    return StaticCast<SpiNetDevice>(m_controller)->Submit(m_transfer);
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
