// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-applications.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cPollerApplication");
NS_OBJECT_ENSURE_REGISTERED(I2cPollerApplication);
NS_OBJECT_ENSURE_REGISTERED(I2cSensorApplication);

TypeId
I2cSensorApplication::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cSensorApplication")
                            .SetParent<VdbSensorApplication>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cSensorApplication>()
                            .AddAttribute("Register",
                                          "The register at which a sample of plain words begins.",
                                          UintegerValue(0),
                                          MakeUintegerAccessor(&VdbSensorApplication::SetRegister,
                                                               &VdbSensorApplication::GetRegister),
                                          MakeUintegerChecker<uint8_t>());
    return tid;
}

TypeId
I2cPollerApplication::GetTypeId()
{
    static TypeId tid =
        AddPollAttributes(TypeId("ns3::I2cPollerApplication").SetParent<VdbPollerApplication>())
            .SetGroupName("Vdb")
            .AddConstructor<I2cPollerApplication>();
    return tid;
}

void
I2cPollerApplication::DoDispose()
{
    m_transfer->done.Nullify();
    VdbPollerApplication::DoDispose();
}

bool
I2cPollerApplication::DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes)
{
    if (m_transfer->done.IsNull())
    {
        m_transfer->done = MakeCallback(&I2cPollerApplication::Finish, this);
    }
    std::vector<I2cMessage>& messages = m_transfer->messages;
    messages.resize(!command.empty() && readBytes > 0 ? 2 : 1);
    messages.front().address = messages.back().address =
        StaticCast<I2cNetDevice>(m_target)->GetI2cAddress();
    messages.front().isRead = false;
    messages.front().data = command;
    if (readBytes > 0)
    {
        messages.back().isRead = true;
        messages.back().data.resize(readBytes);
    }
    return StaticCast<I2cNetDevice>(m_controller)->Submit(m_transfer);
}

void
I2cPollerApplication::Finish(Ptr<const I2cTransfer> transfer)
{
    if (transfer->status == I2cTransfer::Status::DONE)
    {
        const I2cMessage& last = transfer->messages.back();
        std::vector<uint8_t> wire;
        for (size_t left = HasCrc() ? last.data.size() : 0; left > 0; --left)
        {
            wire.push_back(transfer->wire[transfer->wire.size() - left].value);
        }
        Receive(last.sent.data(), last.data.data(), wire.empty() ? nullptr : wire.data());
    }
    else
    {
        NS_LOG_INFO("A transfer ended with status " << static_cast<int>(transfer->status));
        ReceiveNothing();
    }
}

} // namespace ns3
