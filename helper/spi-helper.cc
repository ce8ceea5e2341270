// SPDX-License-Identifier: GPL-2.0-only

#include "spi-helper.h"

#include "../model/base/vdb-text.h"
#include "../model/circuit/vdb-spi-meter.h"
#include "vdb-trace-output.h"

#include <algorithm>

namespace ns3
{

namespace
{

/// Draws each transfer on the four lines, with MISO as it was read.
class SpiVcd : public SimpleRefCount<SpiVcd>
{
  public:
    /// The channel owns this object, through its trace source.
    SpiVcd(std::ostream& out, const SpiChannel& channel)
        : m_channel(channel),
          m_targets(channel.GetNTargets()),
          m_writer(out, "spi", ListSignals(channel))
    {
    }

    void Write(Ptr<const SpiTransfer> transfer)
    {
        const vdb::SpiTiming timing(m_channel.GetLink().clockHz);
        const int64_t startNs = transfer->start.GetNanoSeconds();
        const auto at = [&](int64_t edge) { return startNs + timing.GetEdgeNs(edge); };
        const auto select = [&](int64_t edge, bool isSelected) {
            if (transfer->chipSelect < m_targets) // A later target has no signal.
            {
                m_writer.Set(at(edge), FIRST_CS + transfer->chipSelect, !isSelected);
            }
        };
        const bool idlesHigh = transfer->mode >= 2;
        const int phase = transfer->mode & 1;
        m_writer.Set(std::max(at(-1), startNs - 1000), SCLK, idlesHigh);
        select(0, true);

        // Each bit is put out one edge before the edge that samples it.
        const size_t commandBytes = transfer->command.size();
        const int64_t edges = 16 * (commandBytes + transfer->data.size());
        for (int64_t edge = 0; edge <= edges; ++edge)
        {
            m_writer.Set(at(edge), SCLK, idlesHigh != (edge % 2 == 1));
            if (edge % 2 == phase && edge < edges)
            {
                const size_t byte = edge / 16;
                const bool isCommand = byte < commandBytes;
                const int mask = 0x80 >> (edge / 2 % 8);
                const int miso =
                    isCommand ? transfer->reply : transfer->GetWireData()[byte - commandBytes];
                m_writer.Set(at(edge), MOSI, isCommand && (transfer->command[byte] & mask) != 0);
                m_writer.Set(at(edge), MISO, (miso & mask) != 0);
            }
        }
        select(edges + 1, false);
        m_writer.Set(at(edges + 1), MOSI, false);
        m_writer.Set(at(edges + 1), MISO, false);
        m_writer.Advance((at(edges + 1) + at(edges + 2)) / 2);
    }

  private:
    enum Signal
    {
        SCLK,
        MOSI,
        MISO,
        FIRST_CS
    };

    static std::vector<vdb::VcdWriter::Signal> ListSignals(const SpiChannel& channel)
    {
        std::vector<vdb::VcdWriter::Signal> signals = {{"SCLK", channel.GetLink().spiMode >= 2},
                                                       {"MOSI", false},
                                                       {"MISO", false}};
        for (uint32_t i = 0; i < channel.GetNTargets(); ++i)
        {
            signals.push_back({channel.GetNTargets() == 1 ? "CS" : vdb::Concat("CS", i), true});
        }
        return signals;
    }

    const SpiChannel& m_channel;
    uint32_t m_targets;
    vdb::VcdWriter m_writer;
};

} // namespace

SpiHelper::SpiHelper()
    : VdbTypedBusHelper(SpiChannel::GetTypeId(), SpiNetDevice::GetTypeId())
{
}

NetDeviceContainer
SpiHelper::Install(const NodeContainer& controllers, const NodeContainer& targets) const
{
    if (controllers.GetN() != 1 || targets.GetN() > SpiChannel::MAX_TARGETS)
    {
        vdb::Fail("an SPI bus has one controller and at most ",
                  SpiChannel::MAX_TARGETS,
                  " targets, not ",
                  controllers.GetN(),
                  " and ",
                  targets.GetN());
    }
    const Ptr<SpiChannel> channel = ToOwn(CreateChannel());
    const NodeContainer nodes(controllers, targets);
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto device = StaticCast<SpiNetDevice>(CreateDevice());
        i == 0 ? device->AttachController(channel) : device->AttachTarget(channel);
        nodes.Get(i)->AddDevice(device);
        devices.Add(device);
    }
    return devices;
}

void
SpiHelper::WriteVcd(std::ostream& out, Ptr<VdbBusChannel> channel) const
{
    channel->TraceConnectWithoutContext(
        "Transfer",
        MakeCallback(&SpiVcd::Write, ns3::Create<SpiVcd>(out, *ToOwn(channel))));
}

} // namespace ns3
