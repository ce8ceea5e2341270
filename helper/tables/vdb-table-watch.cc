// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Warns of the faults in a network's tables that show only once it runs.

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/packet/vdb-word-finder.h"
#include "vdb-wire-install.h"

#include "ns3/boolean.h"
#include "ns3/channel.h"
#include "ns3/pointer.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/vdb-net-device.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace ns3::vdb
{

namespace
{

struct Watched
{
    Ptr<VdbErrorModel> model;
    Ptr<NetDevice> device;
    Ptr<VdbNetDevice> wrapper; ///< The device, if it is one
    Ptr<Channel> channel{};    ///< Of a wrapper, as the run began
    bool isStation{false};     ///< It wraps a Wi-Fi device that belongs to an access point
};

/// The models of one simulation.
class Watch
{
  public:
    Watch()
    {
        Simulator::ScheduleDestroy(&Watch::End, this);
    }

    void Add(Watched watched)
    {
        if (m_waiting.empty())
        {
            Simulator::ScheduleNow(&Watch::Begin, this);
        }
        m_waiting.push_back(std::move(watched));
    }

  private:
    void Begin();
    void End();

    std::vector<Watched> m_waiting; ///< The simulator has not run since they were installed
    std::vector<Watched> m_running;
};

bool
IsMesh(const NetDevice& device)
{
    BooleanValue isMeshUnder;
    return device.GetInstanceTypeId().GetName() == "ns3::MeshPointDevice" ||
           (device.GetAttributeFailSafe("UseMeshUnder", isMeshUnder) && isMeshUnder.Get());
}

bool
IsStation(const NetDevice& device)
{
    PointerValue mac;
    return device.GetAttributeFailSafe("Mac", mac) && mac.GetObject() &&
           mac.GetObject()->GetInstanceTypeId().GetName() == "ns3::StaWifiMac";
}

/// Whether stations on some channel both sent and received words, and no access point sent any.
bool
HaveStationsTalked(const std::vector<Watched>& all)
{
    struct Traffic
    {
        bool isToStation{false};
        bool isFromStation{false};
        bool isFromOther{false};
    };

    std::map<Ptr<Channel>, Traffic> channels;
    for (const Watched& watched : all)
    {
        if (watched.channel)
        {
            Traffic& traffic = channels[watched.channel];
            traffic.isToStation |= watched.isStation && watched.model->GetWords() > 0;
            (watched.isStation ? traffic.isFromStation : traffic.isFromOther) |=
                watched.wrapper->GetEnergy().plainWordsJ > 0;
        }
    }
    return std::any_of(channels.begin(), channels.end(), [](const auto& entry) {
        return entry.second.isToStation && entry.second.isFromStation && !entry.second.isFromOther;
    });
}

void
Watch::Begin()
{
    for (Watched& watched : std::exchange(m_waiting, {}))
    {
        if (watched.model->GetReferenceCount() == 1) // Its device has let go of it.
        {
            PointerValue other;
            if (watched.device->GetAttributeFailSafe("ReceiveErrorModel", other) &&
                other.Get<ErrorModel>() && !other.Get<VdbErrorModel>())
            {
                WarnOnce("a device's ReceiveErrorModel was set after VdbHelper::Install(), and "
                         "took the table's place; set it before, and both will act");
            }
            continue;
        }
        if (const Ptr<NetDevice> below =
                watched.wrapper ? watched.wrapper->GetNetDevice() : nullptr)
        {
            watched.channel = watched.wrapper->GetChannel();
            watched.isStation = IsStation(*below);
            if (IsMesh(*below))
            {
                WarnOnce("a wrapped device relays packets below its wrapper, so a table acts once "
                         "on the whole route, and relays pay for nothing; route with IP instead");
            }
        }
        m_running.push_back(watched);
    }
}

void
Watch::End()
{
    if (HaveStationsTalked(m_running))
    {
        WarnOnce("words went from one Wi-Fi station to another. The access point relays them below "
                 "any wrapper, so a table acted on one of their two hops, and it paid for nothing");
    }
    // One end of a link, or one link of many, may well carry no words. A wrapper's table acts
    // in the models of its receivers, whatever their own.
    std::map<std::tuple<bool, uint16_t, std::string, std::vector<double>>, uint64_t> words;
    for (const Watched& watched : m_running)
    {
        if (const VdbErrorModel& model = *watched.model; model.IsActive())
        {
            const VdbTable& table = *model.PeekTable();
            words[{static_cast<bool>(watched.wrapper),
                   model.GetPlacement().port,
                   table.GetFormat().ToString(),
                   watched.wrapper ? std::vector<double>() : table.GetProbabilities()}] +=
                model.GetWords();
        }
    }
    for (const auto& [key, count] : words)
    {
        const auto& [isWrapper, port, format, p] = key;
        if (count == 0)
        {
            WarnOnce(Concat(
                "a table for ",
                format,
                " words never acted during the run: ",
                port == 0
                    ? "no packet with a whole word reached its devices"
                    : Concat("no UDP or TCP payload to port ", port, " reached its devices")));
        }
    }
}

} // namespace

void
WatchTable(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
{
    SimulationSingleton<Watch>::Get()->Add({model, device, DynamicCast<VdbNetDevice>(device)});
}

} // namespace ns3::vdb
