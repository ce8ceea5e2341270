// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-poller-application.h"

#include "../base/vdb-text.h"
#include "../packet/vdb-abort.h"
#include "vdb-target.h"

#include "ns3/abort.h"
#include "ns3/channel.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbPollerApplication");
NS_OBJECT_ENSURE_REGISTERED(VdbPollerApplication);

TypeId
VdbPollerApplication::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbPollerApplication")
            .SetParent<Application>()
            .SetGroupName("Vdb")
            .AddAttribute(
                "MaxSamples",
                "How many samples to read, or 0 for no limit. The last burst may be short.",
                UintegerValue(0),
                MakeUintegerAccessor(&VdbPollerApplication::m_maxSamples),
                MakeUintegerChecker<uint64_t>())
            .AddAttribute("Burst",
                          "How many samples a poll takes, as Setup() was told.",
                          TypeId::ATTR_GET,
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbPollerApplication::m_burst),
                          MakeUintegerChecker<uint32_t>())
            .AddTraceSource("Word",
                            "A word has arrived, changed or not.",
                            MakeTraceSourceAccessor(&VdbPollerApplication::m_wordTrace),
                            "ns3::VdbErrorModel::WordTracedCallback")
            .AddTraceSource("Sample",
                            "A sample has arrived, changed or not.",
                            MakeTraceSourceAccessor(&VdbPollerApplication::m_sampleTrace),
                            "ns3::VdbPollerApplication::SampleTracedCallback");
    return tid;
}

TypeId
VdbPollerApplication::AddPollAttributes(TypeId type)
{
    return type
        .AddAttribute("Register",
                      "The register at which a sample begins, in a target with no description.",
                      UintegerValue(0),
                      MakeUintegerAccessor(&VdbPollerApplication::m_register),
                      MakeUintegerChecker<uint8_t>())
        .AddAttribute("Interval",
                      "The time between polls.",
                      TimeValue(MilliSeconds(10)),
                      MakeTimeAccessor(&VdbPollerApplication::m_interval),
                      MakeTimeChecker(NanoSeconds(1)))
        .AddAttribute("MaxPolls",
                      "How often to poll, or 0 for no limit.",
                      UintegerValue(0),
                      MakeUintegerAccessor(&VdbPollerApplication::m_maxPolls),
                      MakeUintegerChecker<uint64_t>());
}

void
VdbPollerApplication::Setup(Ptr<VdbBusDevice> controller,
                            Ptr<VdbBusDevice> target,
                            const VdbSampleLayout& plain,
                            uint32_t burst)
{
    NS_ABORT_MSG_IF(m_burst != 0, "A poller is set up once");
    if (!controller->IsController() || !target->IsTarget() ||
        controller->GetChannel() != target->GetChannel())
    {
        vdb::Fail("a poller needs a controller and a target of one bus");
    }
    m_layout = plain;
    if (const VdbSensor* sensor = target->GetSensor())
    {
        const bool isFifo =
            burst > 1 || (sensor->fifo && sensor->fifo->dataRegister == sensor->dataRegister);
        m_layout = isFifo ? sensor->GetFifoLayout() : sensor->layout;
        m_sensor = *sensor;
    }
    vdb::RequireBurst(m_sensor.value_or(VdbSensor()), burst);
    m_framing = target->GetTarget()->GetFraming();
    CheckRegister();
    m_controller = controller;
    m_target = target;
    m_burst = burst;
    m_hasCrc = m_layout.HasCrc();
    m_sent.resize(m_layout.GetWords());
    m_received.resize(m_layout.GetWords());
}

void
VdbPollerApplication::CheckRegister() const
{
    if (m_sensor && m_register != 0)
    {
        vdb::Fail("the description of ", m_sensor->name, " names its register, so give no other");
    }
    if ((m_register & (m_framing.pointerBytes == 0 ? 0xFF : m_framing.readBit)) != 0)
    {
        vdb::Fail("a read on SPI cannot start at register ",
                  +m_register,
                  ": a command names the registers 0 to 127, and a bare converter has only 0");
    }
}

void
VdbPollerApplication::DisableTimer(Callback<bool> isReady)
{
    m_isReady = isReady;
    m_hasTimer = false;
    m_nextPoll.Cancel();
}

const VdbSensor::Level*
VdbPollerApplication::GetLevel() const
{
    return m_burst > 1 && m_sensor->fifo->level ? &*m_sensor->fifo->level : nullptr;
}

uint32_t
VdbPollerApplication::GetSamplesARead(uint32_t wanted) const
{
    return m_burst > 1 && m_sensor->fifo->isOneSampleARead ? 1 : wanted;
}

std::vector<std::pair<uint32_t, uint32_t>>
VdbPollerApplication::GetAccesses() const
{
    std::vector<std::pair<uint32_t, uint32_t>> accesses;
    if (m_sensor && m_sensor->command)
    {
        accesses.emplace_back(m_sensor->command->bytes.size(), 0);
    }
    if (GetLevel() != nullptr)
    {
        accesses.emplace_back(m_framing.pointerBytes, vdb::GetLevelBytes(*GetLevel()));
    }
    for (uint32_t done = 0; done < m_burst; done += GetSamplesARead(m_burst))
    {
        accesses.emplace_back(m_framing.pointerBytes,
                              GetSamplesARead(m_burst) * m_layout.GetBytes());
    }
    return accesses;
}

uint64_t
VdbPollerApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
VdbPollerApplication::GetMissed() const
{
    return m_missed;
}

uint64_t
VdbPollerApplication::GetCrcFailures() const
{
    return m_crcFailures;
}

void
VdbPollerApplication::DoDispose()
{
    StopApplication();
    m_conversion.Cancel();
    m_isReady.Nullify();
    m_controller = nullptr;
    m_target = nullptr;
    Application::DoDispose();
}

void
VdbPollerApplication::StartApplication()
{
    NS_LOG_FUNCTION(this);
    NS_ABORT_MSG_IF(m_burst == 0, "Call the poller's Setup() before it starts");
    vdb::RunOrAbort("VdbPollerApplication", [this] { CheckRegister(); }); // It may have changed.
    m_isRunning = true;
    if (m_hasTimer)
    {
        // As an event of its own, so that a sensor that starts at this instant is ready.
        m_nextPoll = Simulator::ScheduleNow(&VdbPollerApplication::Tick, this);
    }
}

void
VdbPollerApplication::StopApplication()
{
    NS_LOG_FUNCTION(this);
    m_isRunning = false;
    m_nextPoll.Cancel();
}

bool
VdbPollerApplication::IsDone(uint64_t polls) const
{
    return (m_maxPolls != 0 && polls >= m_maxPolls) ||
           (m_maxSamples != 0 && m_samples >= m_maxSamples);
}

void
VdbPollerApplication::Tick()
{
    if (!IsDone(m_polls + 1))
    {
        m_nextPoll = Simulator::Schedule(m_interval, &VdbPollerApplication::Tick, this);
    }
    Poll();
}

void
VdbPollerApplication::Poll()
{
    if (!m_isRunning || IsDone(m_polls))
    {
        return;
    }
    if (m_step != Step::IDLE && !m_hasTimer && !m_isCalled)
    {
        m_isCalled = true;
        return;
    }
    ++m_polls;
    if (m_step != Step::IDLE)
    {
        NS_LOG_INFO("Poll " << m_polls << " was missed, as the last is pending");
        ++m_missed;
        return;
    }
    m_wanted = m_burst;
    if (m_sensor && m_sensor->command)
    {
        m_command = m_sensor->command->bytes;
        Submit(Step::COMMAND, 0);
    }
    else if (const VdbSensor::Level* level = GetLevel())
    {
        Read(Step::LEVEL, level->firstRegister, vdb::GetLevelBytes(*level));
    }
    else
    {
        ReadData();
    }
}

void
VdbPollerApplication::ReadData()
{
    if (m_maxSamples != 0)
    {
        m_wanted = std::min<uint64_t>(m_wanted, m_maxSamples - std::min(m_samples, m_maxSamples));
    }
    if (m_wanted == 0)
    {
        Rest();
        return;
    }
    const uint16_t plain = m_sensor ? m_sensor->dataRegister : m_register;
    Read(Step::DATA,
         m_burst > 1 ? m_sensor->fifo->dataRegister : plain,
         GetSamplesARead(m_wanted) * m_layout.GetBytes());
}

void
VdbPollerApplication::Read(Step step, uint16_t firstRegister, uint32_t bytes)
{
    vdb::FrameRead(m_framing, firstRegister, bytes, m_command);
    Submit(step, bytes);
}

void
VdbPollerApplication::Submit(Step step, uint32_t readBytes)
{
    m_step = step;
    if (!DoSubmit(m_command, readBytes))
    {
        ReceiveNothing();
    }
}

void
VdbPollerApplication::ReceiveNothing()
{
    NS_LOG_INFO("A transfer of poll " << m_polls << " failed");
    ++m_missed;
    Rest();
}

void
VdbPollerApplication::Rest()
{
    m_step = Step::IDLE;
    if (std::exchange(m_isCalled, false) && (m_isReady.IsNull() || m_isReady()))
    {
        Poll();
    }
}

void
VdbPollerApplication::Receive(const uint8_t* sent, const uint8_t* received, const uint8_t* wire)
{
    if (m_step == Step::COMMAND)
    {
        m_step = Step::CONVERSION;
        m_conversion =
            Simulator::Schedule(NanoSeconds(std::llround(1e9 * m_sensor->command->waitS)),
                                &VdbPollerApplication::ReadData,
                                this);
        return;
    }
    if (m_step == Step::LEVEL)
    {
        m_wanted = vdb::ReadLevel(*m_sensor, m_layout, received, m_burst);
    }
    else
    {
        NS_ASSERT(m_step == Step::DATA);
        const uint32_t samples = GetSamplesARead(m_wanted);
        m_wanted -= samples;
        Report(sent, received, wire != nullptr ? wire : received, samples);
    }
    ReadData();
}

void
VdbPollerApplication::Report(const uint8_t* sent,
                             const uint8_t* received,
                             const uint8_t* wire,
                             uint32_t samples)
{
    if (!m_hasCrc && m_wordTrace.IsEmpty() && m_sampleTrace.IsEmpty())
    {
        m_samples += samples;
        return;
    }
    for (size_t at = 0; samples > 0; --samples, at += m_layout.GetBytes())
    {
        ++m_samples;
        m_crcFailures += m_hasCrc && !m_layout.IsCrcValid(wire + at) ? 1 : 0;
        m_layout.Read(sent + at, m_sent.data());
        m_layout.Read(received + at, m_received.data());
        for (size_t word = 0; word < m_sent.size(); ++word)
        {
            m_wordTrace(m_sent[word], m_received[word]);
        }
        m_sampleTrace(m_sent, m_received);
    }
}

} // namespace ns3
