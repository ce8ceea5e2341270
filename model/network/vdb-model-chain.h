// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MODEL_CHAIN_H
#define VDB_MODEL_CHAIN_H

#include "ns3/pointer.h"
#include "ns3/vdb-error-model.h"

#include <algorithm>
#include <vector>

namespace ns3::vdb
{

inline Ptr<ErrorModel>
GetLossModel(const VdbErrorModel& model)
{
    PointerValue loss;
    model.GetAttribute("LossModel", loss);
    return loss.Get<ErrorModel>();
}

/// The models that a device's model runs: its OtherModels, and then any that a script has chained
/// to it through LossModel, which in release 1.1 was the only way.
inline std::vector<Ptr<VdbErrorModel>>
ListModelsBelow(const VdbErrorModel& top)
{
    std::vector<Ptr<VdbErrorModel>> models = top.GetOtherModels();
    for (auto below = DynamicCast<VdbErrorModel>(GetLossModel(top)); below;
         below = DynamicCast<VdbErrorModel>(GetLossModel(*below)))
    {
        if (std::find(models.begin(), models.end(), below) == models.end())
        {
            models.push_back(below);
        }
    }
    return models;
}

} // namespace ns3::vdb

#endif // VDB_MODEL_CHAIN_H
