// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MODEL_ACCESS_H
#define VDB_MODEL_ACCESS_H

#include "packet/vdb-word-finder.h"

#include "ns3/vdb-error-model.h"

namespace ns3::vdb
{

class Medium;

/// A table for one port and field, which a sender has paid for.
struct LinkTable
{
    Placement placement;
    uint64_t key; ///< Tells its draws from those of other tables
    std::shared_ptr<const VdbTable> table;
    double wordJ{0};
};

/// What the module's own buses, devices and helpers need of a VdbErrorModel.
struct ModelAccess
{
    /**
     * Draws errors for whole words and applies them, if the model is active.
     *
     * @param words become the words that are delivered, which under nested draws are restored
     * @param drawn if not null, receives `size` bytes: the bits that were drawn
     * @param medium a bus, whose circuit decides what a drawn bit does
     * @param wire if not null, receives `size` bytes: the words as they arrive, before restoring
     * @return whether any word changed
     */
    static bool CorruptWords(VdbErrorModel& model,
                             uint8_t* words,
                             uint32_t size,
                             uint8_t* drawn = nullptr,
                             Medium* medium = nullptr,
                             uint8_t* wire = nullptr);

    /// As IsCorrupt(), but under a sender's tables; or with null, under the receiver's own.
    static bool IsCorruptUnder(VdbErrorModel& model,
                               Ptr<Packet> packet,
                               const std::vector<LinkTable>* tables);

    /// Makes a model take over the trace sinks, counts and TCP streams of one that it replaces.
    static void Succeed(VdbErrorModel& model, const VdbErrorModel& earlier);

    /// Makes a model stand in for a device's error model, which may be null. Tables for the same
    /// words give way. Those for other ports and fields go on acting, and so do losses.
    static void PutOver(VdbErrorModel& model, Ptr<ErrorModel> earlier, uint32_t linkHeaderBytes);

    /// All the models of a network device, the latest first.
    static std::vector<Ptr<VdbErrorModel>> List(const Object& device);

    /// The key of an active model's table.
    static uint64_t GetTableKey(const VdbErrorModel& model);

    /// The attributes that say which bytes are words.
    static Placement GetPlacement(const VdbErrorModel& model)
    {
        return {model.m_table ? model.m_table->GetFormat().GetBytes() : 1,
                model.m_port,
                model.m_headerBytes,
                model.m_trailerBytes,
                model.m_maxWords,
                model.m_sampleBytes,
                model.m_fieldOffset,
                model.m_fieldWords};
    }

    /// Calls `visit` with a device's model, which may be null, and with each of its OtherModels.
    template <typename Visit>
    static void ForEach(const Ptr<VdbErrorModel>& top, const Visit& visit)
    {
        for (size_t i = 0; top && i <= top->m_otherModels.size(); ++i)
        {
            visit(i == 0 ? *top : *top->m_otherModels[i - 1]);
        }
    }

    /// Refuses from now on a polarity for which the present table is not proved.
    static void GuardPolarity(VdbErrorModel& model)
    {
        model.m_isGuarded = true;
    }

    /// Under a nested table, takes from here how many bits of each word are cut; null ends that.
    static void SetCutSource(VdbErrorModel& model, std::function<uint32_t()> cuts)
    {
        model.m_cutSource = std::move(cuts);
    }

    static bool HasCutSource(const VdbErrorModel& model)
    {
        return model.m_cutSource != nullptr;
    }

    /// Whether traffic has passed that is neither its flow nor a network's own.
    static bool HasMetOthers(const VdbErrorModel& model)
    {
        return model.m_hasMetOthers;
    }
};

} // namespace ns3::vdb

#endif // VDB_MODEL_ACCESS_H
