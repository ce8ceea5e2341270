// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-sensor-application.h"

#include "../base/vdb-text.h"
#include "../packet/vdb-abort.h"
#include "vdb-target.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-bus-channel.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(VdbSensorApplication);

TypeId
VdbSensorApplication::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbSensorApplication")
            .SetParent<Application>()
            .SetGroupName("Vdb")
            .AddConstructor<VdbSensorApplication>()
            .AddAttribute("OutputDataRateHz",
                          "Samples a second from the start on, or 0 for a new one at each read.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&VdbSensorApplication::m_rateHz),
                          MakeDoubleChecker<double>(0, 1e9))
            .AddAttribute("MaxSamples",
                          "How many samples a sensor on time takes, or 0 for no limit.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&VdbSensorApplication::m_maxSamples),
                          MakeUintegerChecker<uint64_t>())
            .AddAttribute("Watermark",
                          "How many samples wait before DataReady fires. Above 1, the FIFO is on.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&VdbSensorApplication::m_watermark),
                          MakeUintegerChecker<uint32_t>(1))
            .AddTraceSource("DataReady",
                            "A sensor on time has taken a sample, and Watermark of them are unread "
                            "or it was the last. Connect to it before the application starts.",
                            MakeTraceSourceAccessor(&VdbSensorApplication::m_dataReadyTrace),
                            "ns3::VdbSensorApplication::DataReadyTracedCallback");
    return tid;
}

void
VdbSensorApplication::Setup(Ptr<VdbBusDevice> device,
                            const VdbWordFormat& format,
                            const std::vector<int64_t>& values,
                            uint32_t wordsPerSample)
{
    NS_ABORT_MSG_IF(m_samples, "A sensor application is set up once");
    device->GetTarget()->GetPlainRegisters(); // Throws for a described sensor.
    const VdbSampleLayout layout({VdbField::Words("value", format, wordsPerSample)});
    m_samples = std::make_shared<vdb::SampleQueue>(layout, std::nullopt, values);
    m_device = device;
    m_format = format;
    m_sampleBytes = layout.GetBytes();
    device->AddReadCallback(
        MakeCallback(&VdbSensorApplication::Read, Ptr<VdbSensorApplication>(this)));
}

void
VdbSensorApplication::Setup(Ptr<VdbBusDevice> device, const std::vector<int64_t>& values)
{
    NS_ABORT_MSG_IF(m_samples, "A sensor application is set up once");
    vdb::SensorRegisters& registers = device->GetTarget()->GetSensorRegisters();
    const VdbSensor& sensor = registers.GetSensor();
    device->GetTarget()->Check();
    const auto samples = std::make_shared<vdb::SampleQueue>(
        sensor.layout,
        sensor.fifo ? std::optional(sensor.GetFifoLayout()) : std::nullopt,
        values);
    registers.SetSamples(samples);
    m_samples = samples;
    m_device = device;
}

void
VdbSensorApplication::SetRegister(uint8_t firstRegister)
{
    m_register = firstRegister;
}

uint8_t
VdbSensorApplication::GetRegister() const
{
    return m_register;
}

bool
VdbSensorApplication::IsDataReady() const
{
    if (!m_samples || !m_samples->IsRunning())
    {
        return false;
    }
    const bool isLast = m_maxSamples != 0 && m_samples->GetProduced() == m_maxSamples;
    return m_samples->GetState().samples >= (isLast ? 1 : m_watermark);
}

uint64_t
VdbSensorApplication::GetOverflows() const
{
    return m_samples ? m_samples->GetOverflows() : 0;
}

uint64_t
VdbSensorApplication::GetRepeats() const
{
    return m_samples ? m_samples->GetRepeats() : 0;
}

void
VdbSensorApplication::DoDispose()
{
    StopApplication();
    m_device = nullptr;
    m_dataReadyTrace = {};
    Application::DoDispose();
}

void
VdbSensorApplication::StartApplication()
{
    NS_ABORT_MSG_UNLESS(m_device, "Call the sensor application's Setup() before it starts");
    const VdbSensor sensor =
        m_device->GetSensor() != nullptr ? *m_device->GetSensor() : VdbSensor();
    const Ptr<VdbBusChannel> channel = m_device->GetBusChannel();
    const std::optional<double> i2cClockHz =
        channel ? vdb::GetI2cClockHz(channel->GetLink()) : std::nullopt;
    vdb::RunOrAbort("VdbSensorApplication", [&] {
        if (m_sampleBytes != 0)
        {
            m_device->GetTarget()->GetPlainRegisters().AddSample(m_format,
                                                                 m_register,
                                                                 m_sampleBytes);
        }
        m_device->GetTarget()->Check();
        vdb::RequireBurst(sensor, m_watermark);
        sensor.RequireRate(m_rateHz, i2cClockHz);
        if (m_rateHz == 0 && (m_maxSamples != 0 || !m_dataReadyTrace.IsEmpty()))
        {
            vdb::Fail("MaxSamples and DataReady need an OutputDataRateHz");
        }
        if (m_rateHz != 0 && m_watermark / m_rateHz > Time::Max().GetSeconds() / 2)
        {
            vdb::Fail("the OutputDataRateHz is too low for ns-3's clock");
        }
    });
    const int64_t periodNs = m_rateHz == 0 ? 0 : std::llround(1e9 / m_rateHz);
    m_period = NanoSeconds(periodNs);
    vdb::SampleQueue::Schedule schedule{periodNs,
                                        m_maxSamples,
                                        0,
                                        m_watermark,
                                        sensor.GetMostRateHz(i2cClockHz)};
    if (const auto& fifo = sensor.fifo; fifo && (m_watermark > 1 || fifo->isAlwaysOn))
    {
        using Overflow = VdbSensor::Fifo::Overflow;
        const bool isWhole = fifo->overflow == Overflow::OLDEST_BYTES &&
                             fifo->bytes % sensor.GetFifoLayout().GetBytes() == 0;
        schedule.fifo = sensor.GetFifoSamples();
        schedule.overflow = isWhole ? Overflow::OLDEST_SAMPLE : fifo->overflow;
    }
    m_samples->Start(schedule);
    if (!m_dataReadyTrace.IsEmpty())
    {
        // As an event of its own, so that a poller that starts at this instant is ready.
        m_signal = Simulator::ScheduleNow(&VdbSensorApplication::Signal, this);
    }
}

void
VdbSensorApplication::StopApplication()
{
    m_signal.Cancel();
    if (m_samples)
    {
        m_samples->Stop();
    }
}

void
VdbSensorApplication::Signal()
{
    const uint32_t unread = m_samples->GetState().samples;
    const uint64_t left = m_maxSamples == 0 ? UINT64_MAX : m_maxSamples - m_samples->GetProduced();
    if (left != 0)
    {
        const uint64_t wait =
            std::min<uint64_t>(unread < m_watermark ? m_watermark - unread : 1, left);
        m_signal = Simulator::Schedule(m_period * static_cast<int64_t>(wait),
                                       &VdbSensorApplication::Signal,
                                       this);
    }
    if (IsDataReady())
    {
        m_dataReadyTrace();
    }
}

void
VdbSensorApplication::Read(uint8_t firstRegister, uint8_t* data, uint32_t size)
{
    const size_t first = std::max(firstRegister, m_register);
    const size_t end = std::min(size_t{firstRegister} + size, size_t{m_register} + m_sampleBytes);
    if (!m_samples->IsRunning() || first >= end)
    {
        return;
    }
    if (first == m_register)
    {
        m_samples->Latch();
    }
    std::copy_n(m_samples->GetLatched() + (first - m_register),
                end - first,
                data + (first - firstRegister));
}

} // namespace ns3
