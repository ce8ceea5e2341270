// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-ledger.h"

#include "../base/vdb-text.h"
#include "../packet/vdb-packet-rewrite.h"
#include "vdb-gap-filler.h"

#include "ns3/abort.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// A gap is closed once more than so many samples, and so many packets, have overtaken it.
constexpr uint64_t LATE_SAMPLES = 4096;
constexpr uint64_t LATE_PACKETS = 16;

/// A time's bin has so many of its bits, after the leading one.
constexpr uint32_t BIN_BITS = 7;

void
PutBehind(SourceLog& forwarder, SourceLog& log)
{
    forwarder.behind.push_back(&log);
    for (Account* later : std::vector(forwarder.accounts))
    {
        later->ledger.Expect(log);
    }
}

} // namespace

Payload
ReadDatagram(const Packet& packet)
{
    Payload payload{std::vector<uint8_t>(packet.GetSize()), {}, PeekHops(packet)};
    packet.CopyData(payload.bytes.data(), payload.bytes.size());
    for (ByteTagIterator tags = packet.GetByteTagIterator(); tags.HasNext() && !payload.tag;)
    {
        // A tag that begins later follows some header, which must not be read as words.
        const ByteTagIterator::Item tag = tags.Next();
        if (tag.GetTypeId() == SentTag::GetTypeId() && tag.GetStart() == 0 && tag.GetEnd() > 0)
        {
            tag.GetTag(payload.tag.emplace());
            // A link may have padded it.
            payload.bytes.resize(std::min(packet.GetSize(), payload.tag->head.bytes));
        }
    }
    return payload;
}

void
StreamReader::Add(const Packet& segment)
{
    std::vector<uint8_t> bytes(segment.GetSize());
    segment.CopyData(bytes.data(), bytes.size());
    m_bytes.insert(m_bytes.end(), bytes.begin(), bytes.end());
    m_hops = std::max(m_hops, PeekHops(segment));
    SentTag tag;
    tag.ForEachIn(segment, [&] {
        if (tag.head.number > m_lastNumber)
        {
            m_lastNumber = m_tags.emplace_back(tag).head.number;
        }
    });
}

std::optional<Payload>
StreamReader::Next()
{
    const SentTag* tag = m_tags.empty() ? nullptr : &m_tags.front();
    const size_t first = tag && tag->head.serial == 0 ? 0 : LENGTH_BYTES;
    if (m_bytes.size() < first)
    {
        return std::nullopt;
    }
    const size_t end = first + (tag ? tag->head.bytes : m_bytes[0] << 8 | m_bytes[1]);
    if (m_bytes.size() < end)
    {
        return std::nullopt;
    }
    Payload payload{{m_bytes.begin() + first, m_bytes.begin() + end}, {}, m_hops};
    m_bytes.erase(m_bytes.begin(), m_bytes.begin() + end);
    if (tag)
    {
        payload.tag = *tag;
        m_tags.pop_front();
    }
    return payload;
}

void
TimeHistogram::Add(const Time& time, uint64_t count)
{
    const uint64_t steps = time.GetTimeStep();
    const uint64_t shift = 63 - __builtin_clzll(steps | 1 << BIN_BITS) - BIN_BITS;
    const size_t bin = (shift << BIN_BITS) + (steps >> shift);
    m_bins.resize(std::max(m_bins.size(), bin + 1));
    m_bins[bin] += count;
    m_count += count;
    m_sumSteps += 1.0 * steps * count;
    longest = Max(longest, time);
}

void
TimeHistogram::Merge(const TimeHistogram& other)
{
    m_bins.resize(std::max(m_bins.size(), other.m_bins.size()));
    for (size_t bin = 0; bin < other.m_bins.size(); ++bin)
    {
        m_bins[bin] += other.m_bins[bin];
    }
    m_count += other.m_count;
    m_sumSteps += other.m_sumSteps;
    longest = Max(longest, other.longest);
}

VdbLatency
TimeHistogram::Summarise() const
{
    uint64_t endBin = 0;
    for (uint64_t within = 0; 100 * within < 95 * m_count; ++endBin)
    {
        within += m_bins[endBin];
    }
    if (endBin == 0)
    {
        return {};
    }
    const uint64_t shift = std::max<uint64_t>(endBin >> BIN_BITS, 1) - 1;
    const Time top = TimeStep(((endBin - (shift << BIN_BITS)) << shift) - 1);
    return {TimeStep(std::llround(m_sumSteps / m_count)), Min(top, longest), longest};
}

int64_t
Account::Gap::Fill(uint64_t index, size_t word, bool isHeld) const
{
    if (before.empty())
    {
        return after.empty() ? 0 : after[word];
    }
    return isHeld || after.empty()
               ? before[word]
               : Interpolate(before[word], after[word], index + 1 - first, end + 1 - first);
}

Account::Account(Ledger& owner, SourceLog& sourceLog)
    : ledger(owner),
      log(sourceLog),
      source(&log.source),
      firstIndex(log.firstKnown),
      arrived(log.layout.GetWords()),
      m_next(firstIndex),
      m_closed(arrived)
{
    log.accounts.push_back(this);
}

Account::~Account()
{
    log.accounts.erase(std::find(log.accounts.begin(), log.accounts.end(), this));
}

size_t
Account::FindGap(uint64_t index) const
{
    const auto isBefore = [&](const Gap& gap) { return gap.end <= index; };
    return std::partition_point(m_gaps.begin(), m_gaps.end(), isBefore) - m_gaps.begin();
}

bool
Account::Awaits(uint64_t index) const
{
    const size_t place = index < m_next ? FindGap(index) : 0;
    return index >= m_next || (place < m_gaps.size() && m_gaps[place].first <= index);
}

uint64_t
Account::GetFirstAwaited() const
{
    return m_gaps.empty() ? m_next : m_gaps.front().first;
}

void
Account::Enter(VdbArrival& sample)
{
    const uint64_t index = sample.index;
    NS_ABORT_MSG_IF(index >= log.taken,
                    "Under MPI, a VdbSourceApplication must take its samples on every rank");
    if (index >= m_next)
    {
        if (index > m_next)
        {
            m_gaps.push_back({m_next, index, m_last, sample.received, m_packets});
        }
        m_next = index + 1;
        m_last = sample.received;
    }
    else // It was overtaken, and cuts its gap in two.
    {
        auto gap = m_gaps.begin() + FindGap(index);
        if (gap->first < index)
        {
            gap = m_gaps.insert(gap, {gap->first, index, gap->before, sample.received, m_packets});
            ++gap;
        }
        gap->first = index + 1;
        gap->before = sample.received;
        if (gap->first == gap->end)
        {
            m_gaps.erase(gap);
        }
    }
    sample.time = log.GetTime(index);
    log.GetValues(index, sample.sent);
    ++arrivedSamples;
    ages.Add(Simulator::Now() - sample.time, 1);
    const size_t words = arrived.size();
    for (size_t word = 0; word < words; ++word)
    {
        arrived[word].Add(sample.sent[word], sample.received[word]);
    }
    if (ledger.keepsAll)
    {
        m_signal.resize(m_next * words);
        std::copy_n(sample.received.begin(), words, &m_signal[index * words]);
    }
}

void
Account::EnterPacket(uint64_t samples, const Time& delay)
{
    delays.Add(delay, samples);
    firstDelay = m_packets++ == 0 ? delay : firstDelay;
    while (!ledger.keepsAll && !m_gaps.empty() && m_next > m_gaps.front().end + LATE_SAMPLES &&
           m_packets > m_gaps.front().packets + LATE_PACKETS)
    {
        Close(m_gaps.front());
        m_gaps.pop_front();
    }
}

void
Account::GiveUpBefore(uint64_t index)
{
    for (; !ledger.keepsAll && !m_gaps.empty() && m_gaps.front().first < index; m_gaps.pop_front())
    {
        Close(m_gaps.front());
    }
    if (!ledger.keepsAll && m_next < index)
    {
        Close({std::exchange(m_next, index), index, m_last, {}, 0});
    }
}

void
Account::Close(const Gap& gap)
{
    m_closedSamples += gap.end - gap.first;
    AddDeviations(gap, false, m_closed);
}

void
Account::AddDeviations(const Gap& gap, bool isHeld, std::vector<VdbStatistics>& columns) const
{
    std::vector<int64_t> sent;
    for (uint64_t index = gap.first; index < gap.end; ++index)
    {
        log.GetValues(index, sent);
        for (size_t word = 0; word < sent.size(); ++word)
        {
            columns[word].Add(sent[word], gap.Fill(index, word, isHeld));
        }
    }
}

std::deque<Account::Gap>
Account::ListLosses() const
{
    std::deque<Gap> losses = m_gaps;
    const uint64_t due = log.CountSentBefore(ledger.GetDeadline(*this));
    uint64_t first = m_next;
    const auto addUpTo = [&](uint64_t end) {
        losses.push_back({first, std::max(first, std::min(end, due)), m_last, {}, 0});
    };
    for (const SampleRun& run : ledger.ListWaiting(*this))
    {
        addUpTo(run.firstIndex);
        first = std::max(first, run.firstIndex + run.samples);
    }
    addUpTo(due);
    return losses;
}

uint64_t
Account::CountLost() const
{
    uint64_t lost = m_closedSamples;
    for (const Gap& gap : ListLosses())
    {
        lost += gap.end - gap.first;
    }
    return lost;
}

std::vector<VdbStatistics>
Account::Judge(bool isHeld) const
{
    std::vector<VdbStatistics> columns = m_closed;
    for (size_t word = 0; word < columns.size(); ++word)
    {
        columns[word].Merge(arrived[word]);
    }
    for (const Gap& gap : ListLosses())
    {
        AddDeviations(gap, isHeld, columns);
    }
    return columns;
}

std::vector<int64_t>
Account::GetSignal(bool isHeld) const
{
    const size_t words = arrived.size();
    std::vector<int64_t> signal = m_signal;
    signal.resize(log.taken * words);
    std::deque<Gap> gaps = m_gaps;
    gaps.push_back({m_next, log.taken, m_last, {}, 0});
    for (const Gap& gap : gaps)
    {
        for (size_t at = gap.first * words; at < gap.end * words; ++at)
        {
            signal[at] = gap.Fill(at / words, at % words, isHeld);
        }
    }
    return signal;
}

void
Ledger::Expect(SourceLog& log)
{
    const auto isHere = [&](const Account* account) { return &account->ledger == this; };
    if (std::any_of(log.accounts.begin(), log.accounts.end(), isHere))
    {
        return;
    }
    m_accounts.emplace_back(*this, log);
    for (SourceLog* earlier : std::vector(log.behind))
    {
        Expect(*earlier);
    }
    for (SourceLog* forwarder : forwarders)
    {
        PutBehind(*forwarder, log);
    }
}

void
Ledger::AddForwarder(SourceLog& forwarder)
{
    forwarders.push_back(&forwarder);
    forwarder.isForwarder = true;
    // NOLINTNEXTLINE(modernize-loop-convert): a ring of forwarders adds accounts meanwhile
    for (size_t i = 0, known = m_accounts.size(); i < known; ++i)
    {
        PutBehind(forwarder, m_accounts[i].log);
    }
}

Account*
Ledger::Find(uint64_t id)
{
    for (size_t i = m_byId.size(); i < m_accounts.size(); ++i)
    {
        m_byId.emplace(m_accounts[i].source->GetId(), &m_accounts[i]);
    }
    const auto found = m_byId.find(id);
    return found == m_byId.end() ? nullptr : found->second;
}

std::vector<const Account*>
Ledger::List(const SourceLog* log) const
{
    std::vector<const Account*> listed;
    bool isExpected = !log;
    for (const Account& account : m_accounts)
    {
        isExpected = isExpected || &account.log == log;
        if (!account.log.isForwarder &&
            (!log || &account.log == log ||
             std::count(log->behind.begin(), log->behind.end(), &account.log) > 0))
        {
            listed.push_back(&account);
        }
    }
    if (!isExpected)
    {
        Fail("the sink expects no such source");
    }
    return listed;
}

bool
Ledger::Open(Payload& payload)
{
    if (!payload.tag)
    {
        return OpenByNumber(payload);
    }
    const SentPayload& head = payload.tag->head;
    const Account* coder = Find(head.coder);
    if (!coder || payload.bytes.size() != head.bytes)
    {
        return false;
    }
    const VdbSampleLayout& layout = coder->log.layout;
    payload.words = layout.GetWords();
    std::vector<int64_t>& values = payload.samples.values;
    if (head.serial == 0)
    {
        values.resize(size_t{head.bytes} / layout.GetBytes() * payload.words);
        for (size_t i = 0; i * payload.words < values.size(); ++i)
        {
            layout.Read(&payload.bytes[i * layout.GetBytes()], &values[i * payload.words]);
        }
    }
    else
    {
        NS_ABORT_MSG_IF(head.serial > coder->log.codings.size(),
                        "Under MPI, a VdbSourceApplication must get its tables on every rank");
        payload.coding = &coder->log.codings[head.serial - 1];
        payload.samples = payload.coding->code->Decode(payload.bytes.data(), head.bytes)
                              .value_or(payload.samples);
    }
    payload.runs.swap(payload.tag->items);
    uint64_t samples = 0;
    for (const SampleRun& run : payload.runs)
    {
        const Account* account = Find(run.source);
        if (!account)
        {
            return false;
        }
        samples += run.samples;
        payload.isLast = run.firstIndex + run.samples == account->log.wanted;
    }
    return values.size() == samples * payload.words;
}

bool
Ledger::OpenByNumber(Payload& payload)
{
    const auto number = PayloadCode::PeekNumber(payload.bytes.data(), payload.bytes.size());
    for (const Account& account : m_accounts)
    {
        const SourceLog& log = account.log;
        // The latest sample that has this number
        const uint64_t since = (log.firstNumber + log.taken - number.value_or(0)) % SAMPLE_NUMBERS;
        const uint64_t index = log.taken - since;
        const auto next =
            std::partition_point(log.codings.begin(), log.codings.end(), [&](const Coding& one) {
                return one.firstIndex <= index;
            });
        if (!number || since > log.taken || next == log.codings.begin())
        {
            continue;
        }
        const Coding& coding = *(next - 1);
        auto decoded = coding.code->Decode(payload.bytes.data(), payload.bytes.size());
        const uint64_t samples = decoded ? decoded->values.size() / log.layout.GetWords() : 0;
        const std::optional<Time> sentAt = log.FindSentTime(index);
        const bool isAwaited = sentAt && account.Awaits(index);
        if (samples == 0 || samples > since || (payload.coding && !isAwaited))
        {
            continue;
        }
        NS_ABORT_MSG_UNLESS(
            payload.runs.empty(),
            "A payload that has lost its tags fits two sources of a "
            "VdbSinkApplication; give them values of FirstNumber that lie far apart");
        payload.coding = &coding;
        payload.words = log.layout.GetWords();
        payload.samples = std::move(*decoded);
        if (isAwaited)
        {
            payload.runs = {{account.source->GetId(), index, samples, sentAt->GetTimeStep()}};
            payload.isLast = index + samples == log.wanted;
        }
    }
    return payload.coding != nullptr;
}

Time
Ledger::GetDeadline(const Account& account) const
{
    Time longest = account.delays.longest;
    for (size_t i = 0; account.arrivedSamples == 0 && i < m_accounts.size(); ++i)
    {
        longest = Max(longest, m_accounts[i].delays.longest);
    }
    // An overloaded link's delay grows with the run, and must not excuse its whole backlog.
    const Time usual = account.arrivedSamples == 0 ? longest : account.firstDelay;
    const Time horizon = GetHorizon();
    return horizon - Min(2 * longest, 2 * usual + (horizon - account.log.started) / 10);
}

std::vector<SampleRun>
Ledger::ListWaiting(const Account& account) const
{
    std::vector<SampleRun> runs;
    for (const Account& other : m_accounts)
    {
        const auto isWanted = [&](const SampleRun& run) {
            return other.log.isForwarder && run.source == account.source->GetId();
        };
        const std::vector<SampleRun>& waiting = other.log.waiting;
        std::copy_if(waiting.begin(), waiting.end(), std::back_inserter(runs), isWanted);
    }
    std::sort(runs.begin(), runs.end(), [](const SampleRun& one, const SampleRun& other) {
        return one.firstIndex < other.firstIndex;
    });
    return runs;
}

void
Ledger::End()
{
    m_end = GetHorizon();
    forwarders.clear();
}

Time
Ledger::GetHorizon() const
{
    if (m_end || !Simulator::IsFinished())
    {
        return m_end ? *m_end : Simulator::Now();
    }
    // With an event in the queue, only a simulator that was stopped is finished.
    const EventId probe = Simulator::ScheduleNow(+[] {});
    const bool wasStopped = Simulator::IsFinished();
    Simulator::Remove(probe);
    return wasStopped ? Simulator::Now() : Time::Max();
}

} // namespace ns3::vdb
