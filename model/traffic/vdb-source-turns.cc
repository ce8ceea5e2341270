// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Sources on radios that begin together take turns, since in lockstep their packets would collide.

#include "vdb-source-batch.h"

#include "ns3/node-list.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

/// Time enough for a radio's frame and its retries.
constexpr int64_t SLOT_MS = 20;

void
VdbSourceApplication::DealTurns()
{
    TypeId position; // Known by name, so that this module need not link its.
    const bool hasPositions = TypeId::LookupByNameFailSafe("ns3::MobilityModel", &position);
    std::map<Time, std::map<uint32_t, std::vector<Batch*>>> groups; // By beginning, then by node
    uint32_t crowd = 0;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNApplications(); ++i)
        {
            const auto one = DynamicCast<VdbSourceApplication>((*node)->GetApplication(i));
            if (!one || !one->m_log || one->m_batch->peers != 0)
            {
                continue;
            }
            one->m_batch->peers = 1;
            if (hasPositions && (*node)->GetObject<Object>(position) && !one->m_log->isForwarder)
            {
                const Time polled = vdb::GetOrZero<TimeValue>(one->m_poller, "StartTime");
                groups[Max(one->m_startTime, polled)][(*node)->GetId()].push_back(&*one->m_batch);
                one->m_batch->slot = crowd++;
            }
        }
    }
    for (const auto& [beginning, nodes] : groups)
    {
        uint32_t place = 0;
        for (const auto& [id, batches] : nodes)
        {
            for (Batch* batch : batches)
            {
                batch->peers = nodes.size();
                batch->place = place;
                batch->crowd = crowd;
            }
            ++place;
        }
    }
}

void
VdbSourceApplication::AwaitTurn()
{
    Batch& batch = *m_batch;
    if (batch.peers == 0)
    {
        DealTurns();
    }
    const double roomS = 1e-3 * SLOT_MS * batch.peers;
    const double polledS = vdb::GetOrZero<TimeValue>(m_poller, "Interval").GetSeconds();
    batch.intervalS = m_log->traces.empty() ? (polledS > 0 ? polledS : roomS) : 1 / m_log->rateHz;
    if (batch.peers == 1)
    {
        return;
    }
    const double turn = 1.0 * batch.place / batch.peers;
    if (!m_log->traces.empty())
    {
        double period = std::min<double>(FindPeriod(m_coding), m_log->wanted);
        if (m_coding)
        {
            vdb::Encoder trial(m_coding->code, 0);
            trial.Start(GetMostBytes(m_coding));
            uint32_t fitting = 0;
            for (; fitting < period; ++fitting)
            {
                m_log->GetValues(fitting, m_values);
                if (!trial.Add(m_values.data()))
                {
                    break;
                }
            }
            // Such packets drift by whole samples, so no two peers may sample at one instant.
            period = std::min(period, fitting + M_SQRT1_2);
        }
        m_log->started += Seconds(turn * period / m_log->rateHz);
        return;
    }
    // It cannot shift its samples. So its first packet is short, and each waits a little.
    const bool isDrifting = FindPeriod(m_coding) == UINT32_MAX;
    // Each packet of a burst needs a slot, and peers whose packets fill at one poll differ in lag.
    const double bare = std::max(GetMostBytes(m_coding) / m_log->layout.GetBytes(), 1U);
    const double lagS = roomS * std::ceil(batch.burst / std::min(bare, FindPeriod(m_coding)));
    batch.mostLag = Seconds(std::min(lagS, std::max(batch.intervalS, isDrifting ? roomS : 0)));
    batch.mostLag = m_maxDelay.IsZero() ? batch.mostLag : Min(batch.mostLag, m_maxDelay / 2);
    const double rest = Shorten(turn);
    batch.lag = Seconds((isDrifting || batch.burst > 1 ? turn : rest) * batch.mostLag.GetSeconds());
}

double
VdbSourceApplication::FindPeriod(const vdb::Coding* coding) const
{
    const double waitS = Max(m_maxDelay - m_batch->mostLag, Time()).GetSeconds();
    const double polls = waitS > 0 ? std::floor(waitS / m_batch->intervalS + 1e-9) + 1 : HUGE_VAL;
    return std::min<double>(GetMostSamples(coding), polls * m_batch->burst);
}

double
VdbSourceApplication::Shorten(double turn)
{
    const double samples = turn * FindPeriod(m_coding) + 1e-9;
    m_batch->mostSamples = std::floor(samples);
    m_batch->share = m_batch->mostSamples > 0 ? turn : 1;
    return samples - m_batch->mostSamples;
}

void
VdbSourceApplication::FlushEarly()
{
    Batch& batch = *m_batch;
    if (batch.crowd <= 1 || batch.samples == 0)
    {
        Flush();
        return;
    }
    // Its turn is the share of this packet that is still empty.
    const double period = FindPeriod(batch.coding);
    const double turn = std::clamp(
        (std::min<double>(batch.mostSamples, period) - batch.samples) / period,
        0.0,
        batch.coding ? 1.0 * batch.encoder->GetFreeBytes() / GetMostBytes(batch.coding) : 1);
    // It goes in its own slot of a round that all share. But where packets come every few rounds,
    // the only free moment is the one when it would have gone anyway.
    const Time round = MilliSeconds(SLOT_MS * batch.crowd);
    const Time sinceSlot =
        Simulator::Now() + batch.lag + round - MilliSeconds(SLOT_MS * batch.slot);
    const double sampleS = batch.intervalS / batch.burst;
    const double fillingS = (batch.samples + turn * period - 1) * sampleS;
    Time time = period * sampleS < 4 * round.GetSeconds()
                    ? m_log->GetTime(m_samples) + Seconds(fillingS)
                    : Simulator::Now() + round - sinceSlot % round;
    if (!m_maxDelay.IsZero())
    {
        time = Min(time, m_log->GetTime(m_samples) + m_maxDelay - batch.mostLag);
    }
    batch.heldUntil = Max(batch.heldUntil, time + batch.lag);
    Flush();
    Shorten(turn);
}

void
VdbSourceApplication::FlushLast()
{
    if (Batch& batch = *m_batch; batch.peers > 1 && batch.samples > 0)
    {
        const Time time = m_maxDelay.IsZero()
                              ? Simulator::Now() + MilliSeconds(SLOT_MS * (batch.place + 1))
                              : m_log->GetTime(m_samples) + m_maxDelay - batch.mostLag;
        batch.heldUntil = Max(batch.heldUntil, time + batch.lag);
    }
    Flush();
}

} // namespace ns3
