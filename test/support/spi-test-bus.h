// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_TEST_BUS_H
#define SPI_TEST_BUS_H

#include "vdb-test-support.h"

#include "ns3/simulator.h"
#include "ns3/spi-helper.h"
#include "ns3/vdb-helper.h"

namespace ns3::vdb
{

/// An SPI bus whose simulation lasts as long as this object.
struct SpiTestBus
{
    explicit SpiTestBus(const VdbLink& link = VdbLink::Spi(), uint32_t targets = 1)
    {
        NodeContainer targetNodes;
        targetNodes.Create(targets);
        helper.SetLink(link);
        devices = helper.Install(CreateObject<Node>(), targetNodes);
        channel = SpiHelper::GetChannel(devices.Get(0));
        controller = DynamicCast<SpiNetDevice>(devices.Get(0));
        target = channel->GetTarget(0);
    }

    ~SpiTestBus()
    {
        Simulator::Destroy();
    }

    /// Makes each read of the first target give these bytes.
    void Fill(const std::vector<uint8_t>& bytes)
    {
        if (answer.empty())
        {
            target->AddReadCallback(MakeCallback(&SpiTestBus::Answer, this));
        }
        answer = bytes;
    }

    void Answer(uint8_t /* first */, uint8_t* data, uint32_t size)
    {
        std::copy_n(answer.begin(), std::min<size_t>(size, answer.size()), data);
    }

    void Install(const VdbTable& table) const
    {
        VdbHelper installer;
        installer.SetTable(table);
        installer.Install(devices);
        VdbHelper::AssignStreams(devices, 0);
    }

    /// Submits a transfer and runs the simulation to its end.
    Ptr<SpiTransfer> Run(Ptr<SpiTransfer> transfer) const
    {
        controller->Submit(transfer);
        Simulator::Run();
        return transfer;
    }

    SpiHelper helper;
    NetDeviceContainer devices;
    Ptr<SpiChannel> channel;
    Ptr<SpiNetDevice> controller;
    Ptr<SpiNetDevice> target;
    std::vector<uint8_t> answer;
};

} // namespace ns3::vdb

#endif // SPI_TEST_BUS_H
