// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-helper.h"

#include "../model/base/vdb-text.h"
#include "i2c-wire-writers.h"
#include "vdb-trace-output.h"

#include "ns3/boolean.h"
#include "ns3/log.h"

#include <iomanip>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cHelper");

namespace
{

constexpr uint32_t LEAST_ADDRESS = 0x08;
constexpr uint32_t FIRST_ADDRESS = 0x48;
constexpr uint32_t ADDRESSES = 0x78 - LEAST_ADDRESS;

Ptr<I2cNetDevice>
ToI2cDevice(Ptr<NetDevice> device)
{
    auto i2cDevice = DynamicCast<I2cNetDevice>(device);
    if (!i2cDevice || !i2cDevice->GetI2cChannel())
    {
        vdb::Fail("the device is not on an I2C bus");
    }
    return i2cDevice;
}

Ptr<I2cChannel>
ToI2cChannel(Ptr<VdbBusChannel> channel)
{
    auto i2cChannel = DynamicCast<I2cChannel>(channel);
    if (!i2cChannel)
    {
        vdb::Fail("the bus is not I2C");
    }
    return i2cChannel;
}

std::string
DescribeI2cMessage(const std::vector<uint8_t>& bytes)
{
    std::ostringstream text;
    text << ((bytes[0] & 1) != 0 ? "read 0x" : "write 0x") << std::hex << std::setfill('0')
         << std::setw(2) << (bytes[0] >> 1);
    for (size_t i = 1; i < bytes.size(); ++i)
    {
        text << ' ' << std::setw(2) << +bytes[i];
    }
    return text.str();
}

void
WritePcapFile(Ptr<vdb::PcapWriter> writer,
              Ptr<vdb::TraceOutput> file,
              Ptr<const I2cTransfer> transfer)
{
    writer->Write(transfer);
    file->Check();
}

} // namespace

I2cHelper::I2cHelper()
    : VdbBusHelper(I2cChannel::GetTypeId(), I2cNetDevice::GetTypeId())
{
}

NetDeviceContainer
I2cHelper::Install(const NodeContainer& controllers, const NodeContainer& targets) const
{
    if (targets.GetN() > ADDRESSES)
    {
        vdb::Fail("a bus has addresses for ", ADDRESSES, " targets, not ", targets.GetN());
    }
    const auto channel = StaticCast<I2cChannel>(CreateChannel());
    NetDeviceContainer devices;
    const auto add = [&](Ptr<Node> node, bool isController, uint8_t address) {
        const auto device = StaticCast<I2cNetDevice>(CreateDevice());
        device->SetAttribute("Controller", BooleanValue(isController));
        device->SetI2cAddress(address);
        node->AddDevice(device);
        device->Attach(channel);
        devices.Add(device);
    };
    for (uint32_t i = 0; i < controllers.GetN(); ++i)
    {
        add(controllers.Get(i), true, 0);
    }
    for (uint32_t i = 0; i < targets.GetN(); ++i)
    {
        add(targets.Get(i), false, LEAST_ADDRESS + (FIRST_ADDRESS - LEAST_ADDRESS + i) % ADDRESSES);
    }
    return devices;
}

Ptr<I2cPollerApplication>
I2cHelper::InstallSensor(Ptr<NetDevice> controller,
                         Ptr<NetDevice> target,
                         const VdbTrace& trace,
                         double rateHz,
                         uint64_t samples,
                         uint8_t firstRegister)
{
    VdbReadOptions options{rateHz, samples};
    options.firstRegister = firstRegister;
    return StaticCast<I2cPollerApplication>(
        InstallApplications(ToI2cDevice(controller), target, std::nullopt, trace, options).poller);
}

Ptr<I2cPollerApplication>
I2cHelper::InstallSensor(Ptr<NetDevice> controller,
                         Ptr<NetDevice> target,
                         const VdbSensor& sensor,
                         const VdbTrace& trace,
                         const VdbReadOptions& options)
{
    return StaticCast<I2cPollerApplication>(
        InstallApplications(ToI2cDevice(controller), target, sensor, trace, options).poller);
}

Ptr<I2cEnergyModel>
I2cHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    auto model = CreateObject<I2cEnergyModel>();
    ConnectEnergyModel(model, ToI2cDevice(device), source);
    return model;
}

Ptr<I2cChannel>
I2cHelper::GetChannel(Ptr<NetDevice> device)
{
    return ToI2cDevice(device)->GetI2cChannel();
}

void
I2cHelper::WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const
{
    const auto writer = ns3::Create<vdb::I2cVcdWriter>(out, ToI2cChannel(channel));
    channel->TraceConnectWithoutContext("Transfer",
                                        MakeCallback(&vdb::I2cVcdWriter::Write, writer));
}

void
I2cHelper::WritePcap(std::ostream& out, Ptr<VdbBusChannel> channel) const
{
    const auto writer = ns3::Create<vdb::PcapWriter>(out);
    ToI2cChannel(channel)->TraceConnectWithoutContext(
        "Transfer",
        MakeCallback(&vdb::PcapWriter::Write, writer));
}

void
I2cHelper::EnablePcapInternal(std::string prefix,
                              Ptr<NetDevice> nd,
                              bool promiscuous,
                              bool explicitFilename)
{
    // EnablePcapAll() offers every device of the simulation.
    const auto device = DynamicCast<I2cNetDevice>(nd);
    if (!device)
    {
        return;
    }
    const std::string path =
        explicitFilename ? prefix : PcapHelper().GetFilenameFromDevice(prefix, device);
    const auto file = vdb::TraceOutput::Open(path);
    const auto writer =
        ns3::Create<vdb::PcapWriter>(file->GetStream(), promiscuous ? Ptr<I2cNetDevice>() : device);
    GetChannel(device)->TraceConnectWithoutContext("Transfer",
                                                   MakeBoundCallback(&WritePcapFile, writer, file));
}

VdbBusHelper::Describer
I2cHelper::GetDescriber() const
{
    return &DescribeI2cMessage;
}

} // namespace ns3
