// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sample-queue.h"

#include "../base/vdb-text.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

std::vector<uint8_t>
Encode(const VdbSampleLayout& layout, const std::vector<int64_t>& values)
{
    const size_t count = values.size() / layout.GetWords();
    if (values.empty() || values.size() % layout.GetWords() != 0)
    {
        Fail(values.size(), " values do not make whole samples of ", layout.GetWords(), " words");
    }
    std::vector<uint8_t> bytes(count * layout.GetBytes());
    for (size_t i = 0; i < count; ++i)
    {
        layout.Write(&values[i * layout.GetWords()], &bytes[i * layout.GetBytes()]);
    }
    return bytes;
}

} // namespace

SampleQueue::SampleQueue(const VdbSampleLayout& layout,
                         const std::optional<VdbSampleLayout>& fifoLayout,
                         const std::vector<int64_t>& values)
    : m_sampleBytes(layout.GetBytes()),
      m_fifoSampleBytes(fifoLayout ? fifoLayout->GetBytes() : m_sampleBytes),
      m_count(values.size() / layout.GetWords()),
      m_bytes(Encode(layout, values))
{
    const auto isWords = [](const VdbField& field) { return field.kind == VdbField::Kind::WORDS; };
    if (fifoLayout && (m_fifoSampleBytes != m_sampleBytes ||
                       !std::all_of(layout.GetFields().begin(), layout.GetFields().end(), isWords)))
    {
        m_fifoBytes = Encode(*fifoLayout, values);
    }
}

void
SampleQueue::Start(const Schedule& schedule)
{
    m_schedule = schedule;
    m_startNs = Simulator::Now().GetNanoSeconds();
    m_isRunning = true;
}

void
SampleQueue::Stop()
{
    m_producedAtStop = GetProduced();
    m_isRunning = false;
}

void
SampleQueue::Latch()
{
    // Beside a FIFO that is on, the data registers show the newest sample and consume nothing.
    m_latched =
        m_schedule.periodNs != 0 && m_schedule.fifo != 0 ? (GetProduced() - 1) % m_count : Take();
}

const uint8_t*
SampleQueue::GetLatched() const
{
    return &m_bytes[m_latched * m_sampleBytes];
}

const uint8_t*
SampleQueue::Pop()
{
    m_popped = Take();
    return &(m_fifoBytes.empty() ? m_bytes : m_fifoBytes)[m_popped * m_fifoSampleBytes];
}

void
SampleQueue::LatchPopped()
{
    m_latched = m_popped;
}

FifoState
SampleQueue::GetState() const
{
    if (m_schedule.periodNs == 0)
    {
        return {m_schedule.watermark, m_next, 0};
    }
    const uint64_t excess = GetExcess();
    return {static_cast<uint32_t>(GetProduced() - m_next - excess), m_next + excess, excess};
}

uint64_t
SampleQueue::GetProduced() const
{
    if (!m_isRunning || m_schedule.periodNs == 0)
    {
        return m_producedAtStop;
    }
    const uint64_t due = (Simulator::Now().GetNanoSeconds() - m_startNs) / m_schedule.periodNs + 1;
    return m_schedule.most == 0 ? due : std::min(due, m_schedule.most);
}

uint64_t
SampleQueue::GetOverflows() const
{
    return m_overflows + (m_schedule.periodNs == 0 ? 0 : GetExcess());
}

uint64_t
SampleQueue::GetRepeats() const
{
    return m_repeats;
}

uint64_t
SampleQueue::GetExcess() const
{
    const uint64_t unread = GetProduced() - m_next;
    return unread - std::min<uint64_t>(unread, std::max(m_schedule.fifo, 1U));
}

size_t
SampleQueue::Take()
{
    if (m_schedule.periodNs == 0)
    {
        const size_t place = m_place;
        m_place = place + 1 == m_count ? 0 : place + 1;
        ++m_next;
        return place;
    }
    const uint64_t excess = GetExcess();
    m_overflows += excess;
    m_next += excess;
    ++(m_next == GetProduced() ? m_repeats : m_next);
    return (m_next - 1) % m_count;
}

} // namespace ns3::vdb
