// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-helper.h"

#include "../model/base/vdb-output-file.h"
#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "../model/bus/vdb-target.h"
#include "../model/packet/vdb-abort.h"
#include "i2c-helper.h"
#include "spi-helper.h"
#include "vdb-trace-output.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <iomanip>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbBusHelper");

namespace
{

using Timing = VdbReadOptions::Timing;

Ptr<VdbBusDevice>
ToBusDevice(Ptr<NetDevice> device)
{
    auto busDevice = DynamicCast<VdbBusDevice>(device);
    if (!busDevice || !busDevice->GetBusChannel())
    {
        vdb::Fail("the device is not on a sensor bus");
    }
    return busDevice;
}

bool
IsSpi(Ptr<NetDevice> device)
{
    return static_cast<bool>(DynamicCast<SpiNetDevice>(device));
}

VdbSampleLayout
DescribePlainSample(const VdbTrace& trace)
{
    return VdbSampleLayout(
        {VdbField::Words("value", trace.GetFormat(), trace.GetWordsPerSample())});
}

/// Plain words in a FIFO behind their registers, for a burst from a target with no description.
VdbSensor
DescribePlainFifo(const VdbSensor::Framing& framing,
                  const VdbTrace& trace,
                  const VdbReadOptions& options)
{
    if (framing.pointerBytes == 0)
    {
        vdb::Fail("a burst needs a FIFO, and a converter with no registers has none");
    }
    VdbSensor sensor;
    sensor.layout = DescribePlainSample(trace);
    sensor.dataRegister = options.firstRegister;
    sensor.i2c = VdbSensor::I2c{0, HUGE_VAL, framing};
    sensor.spi = VdbSensor::Spi{{0, 1, 2, 3}, HUGE_VAL, framing};
    sensor.fifo = VdbSensor::Fifo{options.firstRegister, options.burst, 0, false, true};
    return sensor;
}

/// Throws unless the bus could carry the polls, were they alone on it, and the sensor keep up.
void
RequireRate(const VdbBusChannel& channel,
            const std::vector<std::pair<uint32_t, uint32_t>>& accesses,
            const VdbSensor* sensor,
            const VdbReadOptions& options)
{
    const double waitS = sensor != nullptr && sensor->command ? sensor->command->waitS : 0;
    int64_t pollNs = std::llround(1e9 * waitS);
    uint64_t bytes = 0;
    for (const auto& [commandBytes, readBytes] : accesses)
    {
        pollNs += channel.GetAccessTime(commandBytes, readBytes).GetNanoSeconds();
        bytes += readBytes;
    }
    if (!(options.rateHz > 0 && std::round(1e9 / options.rateHz) * options.burst >= pollNs))
    {
        vdb::Fail("the bus cannot carry a rate of ",
                  options.rateHz,
                  options.burst == 1 ? " reads" : " samples",
                  " a second: at ",
                  vdb::FormatSi(channel.GetLink().clockHz, "Hz"),
                  options.burst == 1 ? " a read of " : " a burst of ",
                  bytes,
                  " bytes takes ",
                  vdb::FormatSi(1e-9 * pollNs, "s"),
                  waitS > 0 ? " with the conversion of " + sensor->name : "",
                  ", which allows ",
                  std::floor(1e11 * options.burst / pollNs) / 100,
                  " at most");
    }
    if (sensor != nullptr)
    {
        sensor->RequireRate(options.rateHz, vdb::GetI2cClockHz(channel.GetLink()));
    }
}

void
WriteAsciiLine(Ptr<vdb::TraceOutput> output,
               char event,
               bool isSpi,
               std::string context,
               Ptr<const Packet> packet)
{
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    std::ostringstream line;
    line << event << ' ' << std::fixed << std::setprecision(9) << Simulator::Now().GetSeconds()
         << ' ' << context << ((bytes[0] & 1) != 0 ? " read " : " write ") << std::setfill('0');
    // The first byte also has the chip select, or the address.
    (isSpi ? line << "CS" : line << "0x" << std::hex << std::setw(2)) << (bytes[0] >> 1);
    for (size_t i = 1; i < bytes.size(); ++i)
    {
        line << ' ' << std::hex << std::setw(2) << +bytes[i];
    }
    output->GetStream() << line.str() << '\n' << std::flush;
    output->Check();
}

void
CommitOrAbort(std::shared_ptr<vdb::OutputFile> file)
{
    vdb::RunOrAbort("VdbBusHelper", [&] { file->Commit(); });
}

} // namespace

std::unique_ptr<VdbBusHelper>
VdbBusHelper::Create(const VdbLink& link)
{
    std::unique_ptr<VdbBusHelper> helper;
    if (link.bus == VdbBusType::SPI)
    {
        helper = std::make_unique<SpiHelper>();
    }
    else
    {
        helper = std::make_unique<I2cHelper>();
    }
    helper->SetLink(link);
    return helper;
}

VdbBusHelper::VdbBusHelper(TypeId channel, TypeId device)
{
    m_channelFactory.SetTypeId(channel);
    m_deviceFactory.SetTypeId(device);
}

void
VdbBusHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    m_channelFactory.Set(name, value);
    m_channelAttributes.emplace_back(name, value.Copy());
}

void
VdbBusHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_deviceFactory.Set(name, value);
}

void
VdbBusHelper::SetLink(const VdbLink& link)
{
    if (!m_channelAttributes.empty())
    {
        vdb::Fail("SetLink() would replace the attribute ",
                  m_channelAttributes.front().first,
                  "; call it before SetChannelAttribute()");
    }
    link.Validate();
    m_link = link;
}

void
VdbBusHelper::DisableLinkWarnings()
{
    m_warnsOfLink = false;
}

Ptr<VdbBusChannel>
VdbBusHelper::CreateChannel() const
{
    auto channel = m_channelFactory.Create<VdbBusChannel>();
    if (m_link)
    {
        channel->SetLink(*m_link);
        for (const auto& [name, value] : m_channelAttributes)
        {
            channel->SetAttribute(name, *value);
        }
    }
    channel->GetLink().Validate();
    for (const std::string& warning : channel->GetLink().GetWarnings())
    {
        if (m_warnsOfLink)
        {
            vdb::WarnOnce(warning);
        }
    }
    return channel;
}

Ptr<VdbBusDevice>
VdbBusHelper::CreateDevice() const
{
    return m_deviceFactory.Create<VdbBusDevice>();
}

VdbSensorApplications
VdbBusHelper::InstallApplications(Ptr<NetDevice> controller,
                                  Ptr<NetDevice> target,
                                  const std::optional<VdbSensor>& sensor,
                                  const VdbTrace& trace,
                                  const VdbReadOptions& options)
{
    const Ptr<VdbBusDevice> device = ToBusDevice(target);
    if (GetChannel(controller) != GetChannel(target) || !device->IsTarget())
    {
        vdb::Fail("a sensor must be a target on the bus of its controller");
    }
    if (const VdbSensor* given = sensor ? &*sensor : device->GetSensor())
    {
        if (options.firstRegister != 0)
        {
            vdb::Fail("the description of ", given->name, " names its register, so give no other");
        }
        given->RequireColumns(trace.GetWordsPerSample());
        const VdbSensor part = given->WithWords(trace.GetWordsPerSample());
        vdb::RequireBurst(part, options.burst);
        device->SetSensor(part);
    }
    else if (options.burst != 1)
    {
        vdb::RequireBurst(VdbSensor(), std::min(options.burst, 1U));
        device->SetSensor(DescribePlainFifo(device->GetTarget()->GetFraming(), trace, options));
    }

    const VdbSensor* described = device->GetSensor();
    const bool isSpi = IsSpi(target);
    const auto application = isSpi
                                 ? CreateObject<VdbSensorApplication>()
                                 : Ptr<VdbSensorApplication>(CreateObject<I2cSensorApplication>());
    const auto poller = isSpi ? Ptr<VdbPollerApplication>(CreateObject<SpiPollerApplication>())
                              : Ptr<VdbPollerApplication>(CreateObject<I2cPollerApplication>());
    const uint8_t firstRegister = described != nullptr ? 0 : options.firstRegister;
    poller->SetAttribute("Register", UintegerValue(firstRegister));
    poller->Setup(ToBusDevice(controller), device, DescribePlainSample(trace), options.burst);
    RequireRate(*GetChannel(target), poller->GetAccesses(), described, options);
    const uint64_t samples = options.samples == 0 ? trace.GetSamples() : options.samples;
    if ((static_cast<double>(samples) + options.burst - 1) / options.rateHz >=
        Time::Max().GetSeconds() / 2)
    {
        vdb::Fail(samples,
                  " reads at a rate of ",
                  options.rateHz,
                  " a second take longer than ns-3's clock runs");
    }

    application->SetRegister(firstRegister);
    application->SetAttribute("Watermark", UintegerValue(options.burst));
    if (described != nullptr)
    {
        application->Setup(device, trace.GetValues());
    }
    else
    {
        application->Setup(device, trace.GetFormat(), trace.GetValues(), trace.GetWordsPerSample());
    }

    const int64_t periodNs = std::llround(1e9 / options.rateHz);
    poller->SetAttribute("Interval", TimeValue(NanoSeconds(periodNs * options.burst)));
    if (options.burst > 1)
    {
        poller->SetAttribute("MaxSamples", UintegerValue(samples));
    }
    if (options.timing != Timing::ON_READ)
    {
        application->SetAttribute("OutputDataRateHz", DoubleValue(options.rateHz));
        application->SetAttribute("MaxSamples", UintegerValue(samples));
    }
    if (options.timing == Timing::DATA_READY)
    {
        poller->SetAttribute("MaxPolls", UintegerValue(0));
        poller->DisableTimer(MakeCallback(&VdbSensorApplication::IsDataReady, application));
        application->TraceConnectWithoutContext("DataReady",
                                                MakeCallback(&VdbPollerApplication::Poll, poller));
    }
    else
    {
        poller->SetAttribute("MaxPolls", UintegerValue((samples - 1) / options.burst + 1));
    }
    if (options.timing == Timing::POLLED)
    {
        poller->SetStartTime(NanoSeconds(periodNs * (options.burst - 1)));
    }
    target->GetNode()->AddApplication(application);
    controller->GetNode()->AddApplication(poller);
    return {application, poller};
}

Ptr<VdbBusEnergyModel>
VdbBusHelper::InstallEnergyModel(Ptr<NetDevice> device, Ptr<vdb::anyenergy::EnergySource> source)
{
    auto model = IsSpi(device) ? CreateObject<VdbBusEnergyModel>()
                               : Ptr<VdbBusEnergyModel>(CreateObject<I2cEnergyModel>());
    model->SetEnergySource(source);
    model->SetChannel(GetChannel(device));
    source->AppendDeviceEnergyModel(model);
    return model;
}

Ptr<VdbBusChannel>
VdbBusHelper::GetChannel(Ptr<NetDevice> device)
{
    return ToBusDevice(device)->GetBusChannel();
}

void
VdbBusHelper::EnableVcd(const std::string& path, Ptr<NetDevice> device)
{
    const Ptr<VdbBusChannel> channel = GetChannel(device);
    const auto file = std::make_shared<vdb::OutputFile>(path);
    Create(channel->GetLink())->WriteVcd(file->GetStream(), channel);
    Simulator::ScheduleDestroy(&CommitOrAbort, file);
}

void
VdbBusHelper::WritePcap(std::ostream& /* out */, Ptr<VdbBusChannel> /* channel */) const
{
    vdb::Fail("pcap has no link type for this bus; use a VCD file");
}

void
VdbBusHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                                  std::string prefix,
                                  Ptr<NetDevice> nd,
                                  bool explicitFilename)
{
    // EnableAsciiAll() offers every device of the simulation.
    const TypeId type = m_deviceFactory.GetTypeId();
    if (nd->GetInstanceTypeId() != type && !nd->GetInstanceTypeId().IsChildOf(type))
    {
        return;
    }
    const auto output =
        stream
            ? vdb::TraceOutput::Wrap(stream)
            : vdb::TraceOutput::Open(
                  explicitFilename ? prefix : AsciiTraceHelper().GetFilenameFromDevice(prefix, nd));
    const std::string path = vdb::Concat("/NodeList/",
                                         nd->GetNode()->GetId(),
                                         "/DeviceList/",
                                         nd->GetIfIndex(),
                                         "/$",
                                         type.GetName(),
                                         '/');
    for (const auto& [event, source] :
         {std::pair('+', "MacTx"), {'-', "PhyTxBegin"}, {'d', "MacTxDrop"}, {'r', "MacRx"}})
    {
        nd->TraceConnect(source,
                         path + source,
                         MakeBoundCallback(&WriteAsciiLine, output, event, IsSpi(nd)));
    }
}

} // namespace ns3
