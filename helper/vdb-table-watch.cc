// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table-watch.h"

#include "../model/base/vdb-text.h"
#include "../model/base/vdb-warning.h"
#include "../model/vdb-word-finder.h"

#include "ns3/boolean.h"
#include "ns3/channel.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/vdb-net-device.h"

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
    bool isWrapper;
};

/// The models of one simulation.
struct Watch
{
    std::vector<Watched> waiting; ///< The simulator has not run since they were installed
    std::vector<Watched> running;
};

/// Never destroyed, since ns-3's objects cannot be freed once its own statics are gone.
Watch&
GetWatch()
{
    static auto* watch = new Watch;
    return *watch;
}

bool
IsMesh(Ptr<NetDevice> device)
{
    BooleanValue isMeshUnder;
    return device &&
           (device->GetInstanceTypeId().GetName() == "ns3::MeshPointDevice" ||
            (device->GetAttributeFailSafe("UseMeshUnder", isMeshUnder) && isMeshUnder.Get()));
}

void
Begin()
{
    std::map<std::pair<Channel*, uint16_t>, const VdbTable*> tablesByChannel;
    for (const Watched& watched : std::exchange(GetWatch().waiting, {}))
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
        if (watched.isWrapper && IsMesh(DynamicCast<VdbNetDevice>(watched.device)->GetNetDevice()))
        {
            WarnOnce("a wrapped device relays packets below its wrapper, so a table acts once on "
                     "the whole route, and relays pay for nothing; route with IP instead");
        }
        if (watched.isWrapper && watched.model->IsActive() && watched.device->GetChannel())
        {
            const VdbTable*& first = tablesByChannel[{PeekPointer(watched.device->GetChannel()),
                                                      watched.model->GetPlacement().port}];
            first = first ? first : watched.model->PeekTable();
            if (first->GetProbabilities() != watched.model->PeekTable()->GetProbabilities())
            {
                WarnOnce("wrappers on one channel have different tables for one flow. A sender "
                         "pays for its own table, but the errors are those of the receiver's");
            }
        }
        GetWatch().running.push_back(watched);
    }
}

void
End()
{
    const Watch watch = std::exchange(GetWatch(), {});
    // One end of a link, or one link of many, may well carry no words.
    std::map<std::tuple<bool, uint16_t, std::string, std::vector<double>>, uint64_t> words;
    for (const auto& [model, device, isWrapper] : watch.running)
    {
        if (model->IsActive())
        {
            const VdbTable& table = *model->PeekTable();
            words[{isWrapper,
                   model->GetPlacement().port,
                   table.GetFormat().ToString(),
                   table.GetProbabilities()}] += model->GetWords();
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
    Watch& watch = GetWatch();
    if (watch.waiting.empty())
    {
        Simulator::ScheduleNow(&Begin);
        if (watch.running.empty())
        {
            Simulator::ScheduleDestroy(&End);
        }
    }
    watch.waiting.push_back({model, device, static_cast<bool>(DynamicCast<VdbNetDevice>(device))});
}

} // namespace ns3::vdb
