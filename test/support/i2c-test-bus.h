// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_TEST_BUS_H
#define I2C_TEST_BUS_H

#include "vdb-test-support.h"

#include "ns3/i2c-helper.h"
#include "ns3/simulator.h"
#include "ns3/vdb-helper.h"

namespace ns3::vdb
{

/// The default link, for a host that ignores CRCs, on a supply that every built-in sensor takes.
inline VdbLink
MakeLinkForAnySensor()
{
    VdbLink link;
    link.vddV = 3.3;
    link.ignoresCrc = true;
    return link;
}

/// A bus whose simulation lasts as long as this object. The first target is at ADDRESS.
struct TestBus
{
    static constexpr uint8_t ADDRESS = 0x48;

    explicit TestBus(const VdbLink& link = {}, uint32_t controllers = 1, uint32_t targets = 1)
    {
        NodeContainer controllerNodes;
        NodeContainer targetNodes;
        controllerNodes.Create(controllers);
        targetNodes.Create(targets);
        helper.SetLink(link);
        devices = helper.Install(controllerNodes, targetNodes);
        controller = GetDevice(0);
        target = GetDevice(controllers);
        channel = controller->GetI2cChannel();
    }

    ~TestBus()
    {
        Simulator::Destroy();
    }

    Ptr<I2cNetDevice> GetDevice(uint32_t index) const
    {
        return DynamicCast<I2cNetDevice>(devices.Get(index));
    }

    /// Makes the first target's registers hold these bytes.
    void Fill(const std::vector<uint8_t>& bytes)
    {
        registers = bytes;
        target->AddReadCallback(MakeCallback(&TestBus::ReadRegisters, this));
    }

    void ReadRegisters(uint8_t first, uint8_t* data, uint32_t size)
    {
        for (uint32_t i = 0; i < size && first + i < registers.size(); ++i)
        {
            data[i] = registers[first + i];
        }
    }

    void Install(const VdbTable& table) const
    {
        VdbHelper installer;
        installer.SetTable(table);
        installer.Install(devices);
        VdbHelper::AssignStreams(devices, 0);
    }

    /// Submits a transfer and runs the simulation to its end.
    Ptr<I2cTransfer> Run(Ptr<I2cTransfer> transfer) const
    {
        controller->Submit(transfer);
        Simulator::Run();
        return transfer;
    }

    I2cHelper helper;
    NetDeviceContainer devices;
    Ptr<I2cNetDevice> controller;
    Ptr<I2cNetDevice> target;
    Ptr<I2cChannel> channel;
    std::vector<uint8_t> registers;
};

/// Collects what a "Word" trace reports.
struct WordLog
{
    void Add(int64_t sent, int64_t received)
    {
        words.emplace_back(sent, received);
    }

    std::vector<std::pair<int64_t, int64_t>> words;
};

} // namespace ns3::vdb

#endif // I2C_TEST_BUS_H
