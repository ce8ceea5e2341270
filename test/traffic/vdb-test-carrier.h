// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEST_CARRIER_H
#define VDB_TEST_CARRIER_H

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-traffic-helper.h"

#include <functional>
#include <vector>

namespace ns3::vdb
{

/// A module with no sockets, whose packets fare as a test says. The simulation lasts as long as it.
class Carrier
{
  public:
    explicit Carrier(uint32_t bytes)
        : frameBytes(bytes),
          sink(traffic.InstallSink(CreateObject<Node>()))
    {
        traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(bytes));
    }

    ~Carrier()
    {
        Simulator::Destroy();
    }

    /// A source on a node of its own.
    Ptr<VdbSourceApplication> AddSource(const VdbTrace& trace, double rateHz, uint64_t samples = 0)
    {
        return Attach(traffic.InstallSource(CreateObject<Node>(), trace, rateHz, samples));
    }

    Ptr<VdbSourceApplication> Attach(Ptr<VdbSourceApplication> source)
    {
        source->SetSendCallback(MakeCallback(&Carrier::Send, this));
        return source;
    }

    static void Deliver(Ptr<VdbSinkApplication> to, Ptr<Packet> packet)
    {
        to->Receive(packet);
    }

    const uint32_t frameBytes;
    VdbTrafficHelper traffic;
    const Ptr<VdbSinkApplication> sink;
    /// The delay of each copy that arrives, by the packet's number
    std::function<std::vector<Time>(uint64_t)> route{[](uint64_t) { return std::vector{Time()}; }};
    bool keepsTags{true};
    uint64_t delivered{0}; ///< Packets of which a copy arrives

  private:
    void Send(Ptr<Packet> packet)
    {
        if (!keepsTags)
        {
            packet->RemoveAllByteTags();
        }
        const std::vector<Time> delays = route(m_packets++);
        delivered += delays.empty() ? 0 : 1;
        for (const Time& delay : delays)
        {
            Simulator::Schedule(delay, &Deliver, sink, packet);
        }
    }

    uint64_t m_packets{0};
};

} // namespace ns3::vdb

#endif // VDB_TEST_CARRIER_H
