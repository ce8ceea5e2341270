// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-channel-view.h"

#include "ns3/channel-list.h"
#include "ns3/node.h"
#include "ns3/vdb-net-device.h"

namespace ns3::vdb
{

namespace
{

class ChannelView : public Channel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::VdbChannelView")
                                .SetParent<Channel>()
                                .SetGroupName("Vdb")
                                .HideFromDocumentation();
        return tid;
    }

    explicit ChannelView(Ptr<Channel> channel)
        : m_channel(channel)
    {
    }

    bool Shows(Ptr<Channel> channel) const
    {
        return channel == m_channel;
    }

    std::size_t GetNDevices() const override
    {
        return m_channel ? m_channel->GetNDevices() : 0;
    }

    Ptr<NetDevice> GetDevice(std::size_t i) const override
    {
        Ptr<NetDevice> device = m_channel->GetDevice(i);
        while (const Ptr<NetDevice> wrapper = FindWrapper(device))
        {
            device = wrapper;
        }
        return device;
    }

  private:
    void DoDispose() override
    {
        m_channel = nullptr;
        Channel::DoDispose();
    }

    Ptr<Channel> m_channel;
};

} // namespace

Ptr<NetDevice>
FindWrapper(Ptr<NetDevice> device)
{
    const Ptr<Node> node = device ? device->GetNode() : nullptr;
    for (uint32_t i = 0; node && i < node->GetNDevices(); ++i)
    {
        const auto wrapper = DynamicCast<VdbNetDevice>(node->GetDevice(i));
        if (wrapper && wrapper->GetNetDevice() == device)
        {
            return wrapper;
        }
    }
    return nullptr;
}

Ptr<Channel>
GetChannelView(Ptr<Channel> channel)
{
    if (!channel || DynamicCast<ChannelView>(channel))
    {
        return channel;
    }
    for (uint32_t id = ChannelList::GetNChannels(); id-- > channel->GetId();)
    {
        const auto view = DynamicCast<ChannelView>(ChannelList::GetChannel(id));
        if (view && view->Shows(channel))
        {
            return view;
        }
    }
    return CreateObject<ChannelView>(channel);
}

} // namespace ns3::vdb
