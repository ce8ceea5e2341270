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
    if (batch.peers == 1)
    {
        return;
    }
    const double turn = 1.0 * batch.place / batch.peers;
    // The samples from one packet to the next, unless the codec fills a frame first
    const auto findPeriod = [&](double intervalS) {
        const double waitS = Max(m_maxDelay - batch.mostLag, Time()).GetSeconds();
        const double inTime = waitS > 0 ? std::floor(waitS / intervalS + 1e-9) + 1 : HUGE_VAL;
        return std::min<double>(GetMostSamples(m_coding), inTime);
    };
    if (!m_log->traces.empty())
    {
        double period = std::min<double>(findPeriod(1 / m_log->rateHz), m_log->wanted);
        if (m_coding)
        {
            vdb::Encoder trial(m_coding->code, 0);
            trial.Start(GetMostBytes(m_coding));
            do
            {
                m_log->GetValues(trial.GetSamples(), m_values);
            } while (trial.GetSamples() < period && trial.Add(m_values.data()));
            // Such packets drift by whole samples, so no two peers may sample at one instant.
            period = std::min(period, trial.GetSamples() + M_SQRT1_2);
        }
        m_log->started += Seconds(turn * period / m_log->rateHz);
        return;
    }
    // It cannot shift its samples. So its first packet is short, and each waits a little.
    const double roomS = 1e-3 * SLOT_MS * batch.peers;
    double intervalS = vdb::GetOrZero<TimeValue>(m_poller, "Interval").GetSeconds();
    intervalS = intervalS > 0 ? intervalS : roomS;
    const bool isDrifting = findPeriod(intervalS) == UINT32_MAX;
    batch.mostLag = Seconds(isDrifting ? roomS : std::min(roomS, intervalS));
    batch.mostLag = m_maxDelay.IsZero() ? batch.mostLag : Min(batch.mostLag, m_maxDelay / 2);
    const double offset = turn * findPeriod(intervalS) + 1e-9;
    batch.mostSamples = std::floor(offset);
    batch.share = batch.mostSamples > 0 ? turn : 1;
    const double shift = isDrifting ? turn : offset - batch.mostSamples;
    batch.lag = Seconds(shift * batch.mostLag.GetSeconds());
}

void
VdbSourceApplication::FlushLast()
{
    if (Batch& batch = *m_batch; batch.peers > 1 && batch.samples > 0)
    {
        const Time deadline = m_log->GetTime(m_samples) + m_maxDelay - batch.mostLag;
        batch.lag += m_maxDelay.IsZero() ? MilliSeconds(SLOT_MS * (batch.place + 1))
                                         : deadline - Simulator::Now();
    }
    Flush();
}

} // namespace ns3
