// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-warning.h"
#include "../packet/vdb-by-name.h"
#include "vdb-ledger.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// A log keeps so many samples for a sink that hears nothing.
constexpr uint64_t MOST_KEPT_SAMPLES = 1 << 17;

// A packet from another MPI rank finds its tags by their hash.
[[maybe_unused]] const TypeId g_sentTagType = SentTag::GetTypeId();

} // namespace

bool
IsOnThisRank(const Node& node)
{
    return !IsDistributed() || node.GetSystemId() == Simulator::GetSystemId();
}

SourceLog::SourceLog(VdbSourceApplication& owner, const VdbSampleLayout& sampleLayout)
    : source(owner),
      layout(sampleLayout),
      m_sendings{{0, Time::Min()}},
      m_layoutTag(MakeLayoutTag(sampleLayout))
{
}

void
SourceLog::Take(const std::vector<int64_t>& truth)
{
    ++taken;
    if (traces.empty())
    {
        m_truths.push_back(Simulator::Now().GetTimeStep());
        m_truths.insert(m_truths.end(), truth.begin(), truth.end());
    }
}

Time
SourceLog::GetTime(uint64_t index) const
{
    // Counted from the start, so that rounding does not add up.
    return traces.empty() ? TimeStep(m_truths[(index - firstKnown) * (1 + layout.GetWords())])
                          : started + Seconds(index / rateHz);
}

void
SourceLog::GetValues(uint64_t index, std::vector<int64_t>& values) const
{
    values.clear();
    for (const VdbTrace& trace : traces)
    {
        const uint32_t words = trace.GetWordsPerSample();
        const int64_t* first = &trace.GetValues()[index % trace.GetSamples() * words];
        values.insert(values.end(), first, first + words);
    }
    if (traces.empty())
    {
        const auto time = m_truths.begin() + (index - firstKnown) * (1 + layout.GetWords());
        values.assign(time + 1, time + 1 + layout.GetWords());
    }
}

const Coding&
SourceLog::AddCoding(PayloadCode code, bool isLossless)
{
    if (codings.empty() || !(*codings.back().code == code))
    {
        codings.push_back({std::make_shared<const PayloadCode>(std::move(code)),
                           isLossless,
                           taken,
                           &source,
                           static_cast<uint32_t>(codings.size() + 1)});
    }
    return codings.back();
}

void
SourceLog::Wait(const SampleRun& run)
{
    SampleRun* last = waiting.empty() ? nullptr : &waiting.back();
    if (last && last->source == run.source && last->sentStep == run.sentStep &&
        last->firstIndex + last->samples == run.firstIndex)
    {
        last->samples += run.samples;
    }
    else
    {
        waiting.push_back(run);
    }
}

Ptr<Packet>
SourceLog::Seal(std::vector<uint8_t> bytes, const Coding* coding, bool isStream, Time sentAt)
{
    if (!isForwarder)
    {
        SampleRun& run = waiting.front();
        run.sentStep = sentAt.GetTimeStep();
        m_sendings.push_back({run.firstIndex + run.samples, sentAt});
        Forget(run.firstIndex);
    }
    const auto size = static_cast<uint32_t>(bytes.size());
    if (coding && isStream)
    {
        bytes.insert(bytes.begin(), {static_cast<uint8_t>(size >> 8), static_cast<uint8_t>(size)});
    }
    m_tag.head = {(coding ? coding->coder : &source)->GetId(),
                  m_tag.head.number + 1,
                  coding ? coding->serial : 0,
                  size};
    m_tag.items.swap(waiting);
    waiting.clear();
    const auto packet = Create<Packet>(bytes.data(), bytes.size());
    packet->AddByteTag(m_tag);
    packet->AddByteTag(coding ? static_cast<const Tag&>(LayoutTag()) : m_layoutTag);

    constexpr uint32_t MPI_BYTES = 2000;
    constexpr uint32_t HEADER_BYTES = 200; // MPI's, PPP's, IPv6's and UDP's, and the links' tags
    m_isDistributed = m_tag.head.number == 1 ? IsDistributed() : m_isDistributed;
    if (m_isDistributed && (isStream || packet->GetSerializedSize() + HEADER_BYTES > MPI_BYTES))
    {
        WarnOnce("a source's packets, with their tags, may not fit the 2,000 bytes that ns-3 can "
                 "pass between MPI ranks; send fewer samples a packet, and not over TCP");
    }
    return packet;
}

void
SourceLog::Forget(uint64_t sentIndex)
{
    const uint64_t tooOld = sentIndex - std::min(sentIndex, MOST_KEPT_SAMPLES);
    uint64_t needed = accounts.empty() ? tooOld : sentIndex;
    for (Account* account : accounts)
    {
        if (traces.empty())
        {
            account->GiveUpBefore(tooOld);
        }
        needed = std::min(needed, account->GetFirstAwaited());
    }
    while (m_sendings[1].endIndex <= std::max(needed, tooOld))
    {
        m_sendings.pop_front();
    }
    if (traces.empty() && needed > firstKnown)
    {
        m_truths.erase(m_truths.begin(),
                       m_truths.begin() + (needed - firstKnown) * (1 + layout.GetWords()));
        firstKnown = needed;
    }
}

uint64_t
SourceLog::CountSentBefore(const Time& time) const
{
    const auto isBefore = [&](const Sending& one) { return one.time < time; };
    return (std::partition_point(m_sendings.begin() + 1, m_sendings.end(), isBefore) - 1)->endIndex;
}

std::optional<Time>
SourceLog::FindSentTime(uint64_t index) const
{
    const auto isBefore = [&](const Sending& one) { return one.endIndex <= index; };
    const auto found = std::partition_point(m_sendings.begin(), m_sendings.end(), isBefore);
    const bool isKnown = found != m_sendings.begin() && found != m_sendings.end();
    return isKnown ? std::optional(found->time) : std::nullopt;
}

} // namespace ns3::vdb
