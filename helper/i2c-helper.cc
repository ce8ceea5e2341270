// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-helper.h"

#include "../model/base/vdb-output-file.h"
#include "../model/base/vdb-text.h"
#include "../model/circuit/vdb-bus-timing.h"
#include "i2c-wire-writers.h"

#include "ns3/boolean.h"
#include "ns3/i2c-sensor-application.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>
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

void
WriteAsciiLine(Ptr<OutputStreamWrapper> stream,
               char event,
               std::string context,
               Ptr<const Packet> packet)
{
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    std::ostringstream line;
    line << event << ' ' << std::fixed << std::setprecision(9) << Simulator::Now().GetSeconds()
         << ' ' << context << ((bytes[0] & 1) != 0 ? " read 0x" : " write 0x") << std::hex
         << std::setfill('0') << std::setw(2) << (bytes[0] >> 1);
    for (size_t i = 1; i < bytes.size(); ++i)
    {
        line << ' ' << std::setw(2) << +bytes[i];
    }
    *stream->GetStream() << line.str() << std::endl;
}

/// A dump that is put in place when the simulation is destroyed.
class VcdFile : public SimpleRefCount<VcdFile>
{
  public:
    VcdFile(const std::string& path, Ptr<const I2cChannel> channel)
        : m_file(path),
          m_writer(m_file.GetStream(), channel)
    {
    }

    void Write(Ptr<const I2cTransfer> transfer)
    {
        m_writer.Write(transfer);
    }

    void Commit()
    {
        m_file.Commit();
    }

  private:
    vdb::OutputFile m_file;
    vdb::VcdWriter m_writer;
};

} // namespace

I2cHelper::I2cHelper()
{
    m_channelFactory.SetTypeId(I2cChannel::GetTypeId());
    m_deviceFactory.SetTypeId(I2cNetDevice::GetTypeId());
}

void
I2cHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    m_channelFactory.Set(name, value);
}

void
I2cHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_deviceFactory.Set(name, value);
}

void
I2cHelper::SetLink(const VdbLink& link)
{
    link.Validate();
    m_link = link;
}

NetDeviceContainer
I2cHelper::Install(const NodeContainer& controllers, const NodeContainer& targets) const
{
    if (targets.GetN() > ADDRESSES)
    {
        vdb::Fail("a bus has addresses for ", ADDRESSES, " targets, not ", targets.GetN());
    }
    const auto channel = m_channelFactory.Create<I2cChannel>();
    if (m_link)
    {
        channel->SetLink(*m_link);
    }
    channel->GetLink().Validate();
    for ([[maybe_unused]] const std::string& warning : channel->GetLink().GetWarnings())
    {
        NS_LOG_WARN(warning);
    }

    NetDeviceContainer devices;
    const auto add = [&](Ptr<Node> node, bool isController, uint8_t address) {
        const auto device = m_deviceFactory.Create<I2cNetDevice>();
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
    if (GetChannel(controller) != GetChannel(target) || ToI2cDevice(target)->GetI2cAddress() == 0)
    {
        vdb::Fail("a sensor must be a target on the bus of its controller");
    }
    samples = samples == 0 ? trace.GetSamples() : samples;
    const VdbLink& link = GetChannel(controller)->GetLink();
    const int64_t sampleBytes = int64_t{trace.GetWordsPerSample()} * trace.GetFormat().GetBytes();
    const int64_t readNs = vdb::BusTiming(link.clockHz).GetRegisterReadNs(sampleBytes);
    if (!(rateHz > 0 && std::round(1e9 / rateHz) >= readNs))
    {
        vdb::Fail("the bus cannot carry a rate of ",
                  rateHz,
                  " reads a second: at ",
                  vdb::FormatSi(link.clockHz, "Hz"),
                  " a read of ",
                  sampleBytes,
                  " bytes takes ",
                  vdb::FormatSi(1e-9 * readNs, "s"),
                  ", which allows ",
                  std::floor(1e11 / readNs) / 100,
                  " at most");
    }
    if (samples / rateHz >= Time::Max().GetSeconds() / 2)
    {
        vdb::Fail(samples,
                  " reads at a rate of ",
                  rateHz,
                  " a second take longer than ns-3's clock runs");
    }

    const auto sensor = CreateObject<I2cSensorApplication>();
    sensor->SetAttribute("Register", UintegerValue(firstRegister));
    sensor->Setup(ToI2cDevice(target),
                  trace.GetFormat(),
                  trace.GetValues(),
                  trace.GetWordsPerSample());
    target->GetNode()->AddApplication(sensor);

    const auto poller = CreateObject<I2cPollerApplication>();
    poller->SetAttribute("Register", UintegerValue(firstRegister));
    poller->SetAttribute("Interval", TimeValue(NanoSeconds(std::llround(1e9 / rateHz))));
    poller->SetAttribute("MaxPolls", UintegerValue(samples));
    poller->Setup(ToI2cDevice(controller),
                  ToI2cDevice(target)->GetI2cAddress(),
                  trace.GetFormat(),
                  trace.GetWordsPerSample());
    controller->GetNode()->AddApplication(poller);
    return poller;
}

Ptr<I2cEnergyModel>
I2cHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    auto model = CreateObject<I2cEnergyModel>();
    model->SetEnergySource(source);
    source->AppendDeviceEnergyModel(model);
    model->SetChannel(GetChannel(device));
    return model;
}

Ptr<I2cChannel>
I2cHelper::GetChannel(Ptr<NetDevice> device)
{
    return ToI2cDevice(device)->GetI2cChannel();
}

void
I2cHelper::EnableVcd(const std::string& path, Ptr<NetDevice> device)
{
    const Ptr<I2cChannel> channel = GetChannel(device);
    const auto file = Create<VcdFile>(path, channel);
    channel->TraceConnectWithoutContext("Transfer", MakeCallback(&VcdFile::Write, file));
    Simulator::ScheduleDestroy(&VcdFile::Commit, file);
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
    const auto writer = Create<vdb::PcapWriter>(path, promiscuous ? Ptr<I2cNetDevice>() : device);
    GetChannel(device)->TraceConnectWithoutContext("Transfer",
                                                   MakeCallback(&vdb::PcapWriter::Write, writer));
}

void
I2cHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                               std::string prefix,
                               Ptr<NetDevice> nd,
                               bool explicitFilename)
{
    if (!DynamicCast<I2cNetDevice>(nd))
    {
        return;
    }
    if (!stream)
    {
        AsciiTraceHelper files;
        stream = files.CreateFileStream(explicitFilename ? prefix
                                                         : files.GetFilenameFromDevice(prefix, nd));
    }
    const std::string path = vdb::Concat("/NodeList/",
                                         nd->GetNode()->GetId(),
                                         "/DeviceList/",
                                         nd->GetIfIndex(),
                                         "/$ns3::I2cNetDevice/");
    for (const auto& [event, source] :
         {std::pair('+', "MacTx"), {'-', "PhyTxBegin"}, {'d', "MacTxDrop"}, {'r', "MacRx"}})
    {
        nd->TraceConnect(source, path + source, MakeBoundCallback(&WriteAsciiLine, stream, event));
    }
}

} // namespace ns3
