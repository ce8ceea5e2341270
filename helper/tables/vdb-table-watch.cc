// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Keeps a network's tables in place, and ends a run in which one could not act.

#include "../../model/base/vdb-text.h"
#include "../../model/packet/vdb-by-name.h"
#include "../../model/vdb-model-access.h"
#include "vdb-wire-install.h"

#include "ns3/pointer.h"
#include "ns3/simulation-singleton.h"
#include "ns3/simulator.h"
#include "ns3/vdb-net-device.h"

#include <map>

namespace ns3::vdb
{

namespace
{

/// The devices of one simulation that have tables.
class Watch
{
  public:
    Watch()
    {
        Simulator::ScheduleDestroy(&Watch::End, this);
    }

    void Add(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
    {
        const auto [entry, isNew] = m_devices.try_emplace(device);
        entry->second.model = model;
        if (isNew)
        {
            Simulator::ScheduleNow(&Watch::Begin, device, &entry->second);
        }
    }

  private:
    struct Watched
    {
        Ptr<VdbErrorModel> model;
        bool hasRun{false};
        bool hasLost{false};
    };

    /// What the devices saw of one port and field.
    struct Flow
    {
        bool hasActed{false};
        bool hasMetOthers{false};
        bool mayBeLost{false};
    };

    static void Begin(Ptr<NetDevice> device, Watched* watched)
    {
        if (const Ptr<ErrorModel> loss = GetErrorModel(*device);
            loss && !DynamicCast<VdbErrorModel>(loss))
        {
            watched->model->SetAttribute("LossModel", PointerValue(loss));
            device->SetAttribute("ReceiveErrorModel", PointerValue(watched->model));
        }
        watched->model = DynamicCast<VdbErrorModel>(GetErrorModel(*device));
        watched->hasRun = !IsDistributed(); // A rank sees only a part of the traffic.
        device->TraceConnectWithoutContext(
            "PhyRxDrop",
            MakeBoundCallback(&Watch::NoteDrop, PeekPointer(device), watched));
    }

    static void NoteDrop(NetDevice* device, Watched* watched, Ptr<const Packet> /* packet */)
    {
        watched->hasLost = true;
        NS_ABORT_MSG_UNLESS(
            DynamicCast<VdbErrorModel>(GetErrorModel(*device)),
            "A ReceiveErrorModel that was set in mid-run has taken a table's place; "
            "set it as the VdbErrorModel's LossModel");
    }

    void End()
    {
        // One end of a link, or one link of many, may well carry no words. And words that were
        // all lost are a true result.
        std::map<std::pair<uint16_t, uint32_t>, Flow> flows;
        for (const auto& [device, watched] : m_devices)
        {
            const bool mayBeLost = watched.hasLost || DynamicCast<VdbNetDevice>(device);
            ModelAccess::ForEach(watched.hasRun ? watched.model : nullptr, [&](const auto& model) {
                const Placement placement = ModelAccess::GetPlacement(model);
                Flow& flow = flows[{placement.port, placement.fieldOffset}];
                flow.hasActed |= model.GetWords() > 0 || !model.IsActive();
                flow.hasMetOthers |= ModelAccess::HasMetOthers(model);
                flow.mayBeLost |= mayBeLost;
            });
        }
        for (const auto& [key, flow] : flows)
        {
            NS_ABORT_MSG_UNLESS(
                flow.hasActed || (flow.mayBeLost && !flow.hasMetOthers),
                "A table never acted, so this run's results are not the table's: none of its "
                "devices received "
                    << (key.first == 0 ? "a whole word"
                                       : Concat("a UDP or TCP payload to port ", key.first)));
        }
    }

    std::map<Ptr<NetDevice>, Watched> m_devices;
};

} // namespace

void
WatchTable(Ptr<VdbErrorModel> model, Ptr<NetDevice> device)
{
    SimulationSingleton<Watch>::Get()->Add(model, device);
}

} // namespace ns3::vdb
