// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sample-queue.h"

#include "../base/vdb-text.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

using Overflow = VdbSensor::Fifo::Overflow;
using SharedBytes = std::shared_ptr<const std::vector<uint8_t>>;

/// One copy for all the sensors that hold the same bytes.
SharedBytes
Share(std::vector<uint8_t> bytes)
{
    static std::vector<SharedBytes::weak_type> held;
    held.erase(
        std::remove_if(held.begin(), held.end(), [](const auto& one) { return one.expired(); }),
        held.end());
    for (const auto& one : held)
    {
        if (SharedBytes other = one.lock(); *other == bytes)
        {
            return other;
        }
    }
    SharedBytes shared = std::make_shared<const std::vector<uint8_t>>(std::move(bytes));
    held.emplace_back(shared);
    return shared;
}

SharedBytes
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
    return Share(std::move(bytes));
}

void
RequireInRange(const VdbSampleLayout& layout, const std::vector<int64_t>& values)
{
    size_t first = 0;
    for (const VdbField& field : layout.GetFields())
    {
        const size_t words = field.kind == VdbField::Kind::WORDS ? field.count : 0;
        const VdbWordFormat range(field.valueBits.value_or(1), field.format.IsSigned());
        const auto isOutside = [&range](int64_t value) {
            return value < range.GetMin() || value > range.GetMax();
        };
        for (size_t i = first; field.valueBits && i < values.size(); i += layout.GetWords())
        {
            const int64_t* end = &values[i] + words;
            if (const int64_t* value = std::find_if(&values[i], end, isOutside); value != end)
            {
                Fail("the sensor's ",
                     field.name,
                     " gives only values from ",
                     range.GetMin(),
                     " to ",
                     range.GetMax(),
                     ", but sample ",
                     i / layout.GetWords() + 1,
                     " has ",
                     *value);
            }
        }
        first += words;
    }
}

} // namespace

SampleQueue::SampleQueue(const VdbSampleLayout& layout,
                         const std::optional<VdbSampleLayout>& fifoLayout,
                         const std::vector<int64_t>& values)
    : m_sampleBytes(layout.GetBytes()),
      m_fifoSampleBytes(fifoLayout ? fifoLayout->GetBytes() : m_sampleBytes),
      m_count(values.size() / layout.GetWords()),
      m_bytes(Encode(layout, values)),
      m_fifoBytes(m_bytes)
{
    RequireInRange(layout, values);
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

uint64_t
SampleQueue::GetPossible() const
{
    if (std::isinf(m_schedule.mostRateHz))
    {
        return UINT64_MAX;
    }
    const double elapsedS = 1e-9 * (Simulator::Now().GetNanoSeconds() - m_startNs);
    const double made = std::ceil(elapsedS * OSCILLATOR_SPREAD * m_schedule.mostRateHz);
    return m_schedule.watermark + static_cast<uint64_t>(std::min(made, 1e18));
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
    return m_bytes->data() + m_latched * m_sampleBytes;
}

const uint8_t*
SampleQueue::Pop()
{
    m_popped = Take();
    return m_fifoBytes->data() + m_popped * m_fifoSampleBytes;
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
        const uint64_t ready = std::min<uint64_t>(m_schedule.watermark, GetPossible() - m_next);
        return {static_cast<uint32_t>(ready), m_next, 0};
    }
    const uint64_t excess = GetExcess();
    const bool losesNewest = m_schedule.overflow == Overflow::NEWEST_SAMPLE;
    return {static_cast<uint32_t>(m_kept.size() + GetProduced() - m_next - excess),
            losesNewest ? m_next - m_kept.size() - m_overflows : m_next + excess,
            excess};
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
    const uint64_t unread = m_kept.size() + GetProduced() - m_next;
    return unread - std::min<uint64_t>(unread, std::max(m_schedule.fifo, 1U));
}

size_t
SampleQueue::Take()
{
    if (m_schedule.periodNs != 0)
    {
        m_possible = GetProduced();
        const uint64_t excess = GetExcess();
        if (excess != 0 && m_schedule.overflow == Overflow::OLDEST_BYTES)
        {
            Fail("the sensor's FIFO has overflowed and cut a sample in two, so it would give "
                 "nonsense until it was reset; read it sooner");
        }
        while (excess != 0 && m_schedule.overflow == Overflow::NEWEST_SAMPLE &&
               m_kept.size() < m_schedule.fifo)
        {
            m_kept.push_back(m_next++);
        }
        m_overflows += excess;
        m_next += excess;
    }
    else if (m_next == m_possible)
    {
        m_possible = GetPossible();
    }

    if (!m_kept.empty())
    {
        m_taken = m_kept.front() % m_count;
        m_kept.pop_front();
    }
    else if (m_next < m_possible)
    {
        m_taken = m_next++ % m_count;
    }
    else
    {
        ++m_repeats;
    }
    return m_taken;
}

} // namespace ns3::vdb
