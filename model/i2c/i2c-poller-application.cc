// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-poller-application.h"

#include "../base/vdb-text.h"

#include "ns3/abort.h"
#include "ns3/log.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cPollerApplication");
NS_OBJECT_ENSURE_REGISTERED(I2cPollerApplication);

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
I2cPollerApplication::Setup(Ptr<I2cNetDevice> device,
                            uint8_t address,
                            const VdbWordFormat& format,
                            uint32_t wordsPerSample)
{
    SetTarget(device, address);
    SetWords(format, wordsPerSample);
}

void
I2cPollerApplication::SetTarget(Ptr<I2cNetDevice> device, uint8_t address)
{
    NS_ABORT_MSG_IF(m_transfer, "An I2cPollerApplication is set up once");
    m_device = device;
    m_address = address;
    m_transfer = Create<I2cTransfer>();
    m_transfer->done = MakeCallback(&I2cPollerApplication::Finish, this);
}

void
I2cPollerApplication::DoDispose()
{
    if (m_transfer)
    {
        m_transfer->done.Nullify();
    }
    m_transfer = nullptr;
    m_device = nullptr;
    VdbPollerApplication::DoDispose();
}

VdbSensor::Framing
I2cPollerApplication::GetFraming(const VdbSensor* sensor) const
{
    if (sensor == nullptr)
    {
        return {};
    }
    if (!sensor->i2c)
    {
        vdb::Fail("the sensor ", sensor->name, " has no I2C");
    }
    return sensor->i2c->framing;
}

bool
I2cPollerApplication::DoSubmit(const std::vector<uint8_t>& command, uint32_t readBytes)
{
    NS_ABORT_MSG_UNLESS(m_transfer, "Call I2cPollerApplication::SetTarget() before it starts");
    std::vector<I2cMessage>& messages = m_transfer->messages;
    messages.resize(!command.empty() && readBytes > 0 ? 2 : 1);
    messages.front().address = messages.back().address = m_address;
    messages.front().isRead = false;
    messages.front().data = command;
    if (readBytes > 0)
    {
        messages.back().isRead = true;
        messages.back().data.resize(readBytes);
    }
    return m_device->Submit(m_transfer);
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
