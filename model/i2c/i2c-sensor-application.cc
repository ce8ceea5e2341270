// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-sensor-application.h"

#include "../base/vdb-text.h"
#include "../vdb-abort.h"
#include "i2c-target.h"

#include "ns3/abort.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cSensorApplication);

TypeId
I2cSensorApplication::GetTypeId()
{
    static TypeId tid = TypeId("ns3::I2cSensorApplication")
                            .SetParent<Application>()
                            .SetGroupName("Vdb")
                            .AddConstructor<I2cSensorApplication>()
                            .AddAttribute("Register",
                                          "The register at which a sample begins.",
                                          UintegerValue(0),
                                          MakeUintegerAccessor(&I2cSensorApplication::m_register),
                                          MakeUintegerChecker<uint8_t>());
    return tid;
}

void
I2cSensorApplication::Setup(Ptr<I2cNetDevice> device,
                            const VdbWordFormat& format,
                            const std::vector<int64_t>& values,
                            uint32_t wordsPerSample)
{
    if (!m_bytes.empty())
    {
        vdb::Fail("an I2cSensorApplication is set up once");
    }
    if (values.empty() || wordsPerSample == 0 || values.size() % wordsPerSample != 0)
    {
        vdb::Fail(values.size(), " values do not make whole samples of ", wordsPerSample, " words");
    }
    std::vector<uint8_t> bytes(values.size() * format.GetBytes());
    for (size_t i = 0; i < values.size(); ++i)
    {
        format.Write(values[i], &bytes[i * format.GetBytes()]);
    }
    m_device = device;
    m_format = format;
    m_bytes = std::move(bytes);
    m_sampleBytes = size_t{wordsPerSample} * format.GetBytes();
    device->AddReadCallback(
        MakeCallback(&I2cSensorApplication::Read, Ptr<I2cSensorApplication>(this)));
}

void
I2cSensorApplication::DoDispose()
{
    m_device = nullptr;
    m_isRunning = false;
    Application::DoDispose();
}

void
I2cSensorApplication::StartApplication()
{
    NS_ABORT_MSG_UNLESS(m_device,
                        "Call I2cSensorApplication::Setup() before the application starts");
    vdb::RunOrAbort("I2cSensorApplication", [this] {
        m_device->m_target->RequireWords(m_format, m_register, m_sampleBytes);
    });
    m_isRunning = true;
}

void
I2cSensorApplication::StopApplication()
{
    m_isRunning = false;
}

void
I2cSensorApplication::Read(uint8_t firstRegister, uint8_t* data, uint32_t size)
{
    const size_t first = std::max(firstRegister, m_register);
    const size_t end = std::min(size_t{firstRegister} + size, m_register + m_sampleBytes);
    if (!m_isRunning || first >= end)
    {
        return;
    }
    if (first == m_register)
    {
        m_latched = m_next;
        m_next = m_next + m_sampleBytes < m_bytes.size() ? m_next + m_sampleBytes : 0;
    }
    std::copy_n(&m_bytes[m_latched + first - m_register],
                end - first,
                data + (first - firstRegister));
}

} // namespace ns3
