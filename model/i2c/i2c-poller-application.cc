// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-poller-application.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("I2cPollerApplication");
NS_OBJECT_ENSURE_REGISTERED(I2cPollerApplication);

TypeId
I2cPollerApplication::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::I2cPollerApplication")
            .SetParent<Application>()
            .SetGroupName("Vdb")
            .AddConstructor<I2cPollerApplication>()
            .AddAttribute("Register",
                          "The register at which a sample begins.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&I2cPollerApplication::m_register),
                          MakeUintegerChecker<uint8_t>())
            .AddAttribute("Interval",
                          "The time between polls.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&I2cPollerApplication::m_interval),
                          MakeTimeChecker(NanoSeconds(1)))
            .AddAttribute("MaxPolls",
                          "How often to poll, or 0 for no limit.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&I2cPollerApplication::m_maxPolls),
                          MakeUintegerChecker<uint64_t>())
            .AddTraceSource("Word",
                            "A word has arrived, changed or not.",
                            MakeTraceSourceAccessor(&I2cPollerApplication::m_wordTrace),
                            "ns3::VdbErrorModel::WordTracedCallback")
            .AddTraceSource("Sample",
                            "A sample has arrived, changed or not.",
                            MakeTraceSourceAccessor(&I2cPollerApplication::m_sampleTrace),
                            "ns3::I2cPollerApplication::SampleTracedCallback");
    return tid;
}

void
I2cPollerApplication::Setup(Ptr<I2cNetDevice> device,
                            uint8_t address,
                            const VdbWordFormat& format,
                            uint32_t wordsPerSample)
{
    NS_ABORT_MSG_IF(m_transfer, "An I2cPollerApplication is set up once");
    m_device = device;
    m_format = format;
    m_sent.resize(wordsPerSample);
    m_received.resize(wordsPerSample);
    m_transfer =
        I2cTransfer::ReadRegisters(address, m_register, wordsPerSample * format.GetBytes());
    m_transfer->done = MakeCallback(&I2cPollerApplication::Receive, this);
}

uint64_t
I2cPollerApplication::GetSamples() const
{
    return m_samples;
}

uint64_t
I2cPollerApplication::GetMissed() const
{
    return m_missed;
}

void
I2cPollerApplication::DoDispose()
{
    m_nextPoll.Cancel();
    if (m_transfer)
    {
        m_transfer->done.Nullify();
    }
    m_transfer = nullptr;
    m_device = nullptr;
    Application::DoDispose();
}

void
I2cPollerApplication::StartApplication()
{
    NS_LOG_FUNCTION(this);
    NS_ABORT_MSG_UNLESS(m_transfer,
                        "Call I2cPollerApplication::Setup() before the application starts");
    // As an event of its own, so that a sensor that starts at this instant is ready.
    m_nextPoll = Simulator::ScheduleNow(&I2cPollerApplication::Poll, this);
}

void
I2cPollerApplication::StopApplication()
{
    NS_LOG_FUNCTION(this);
    m_nextPoll.Cancel();
}

void
I2cPollerApplication::Poll()
{
    if (++m_polls != m_maxPolls)
    {
        m_nextPoll = Simulator::Schedule(m_interval, &I2cPollerApplication::Poll, this);
    }
    m_transfer->messages[0].data[0] = m_register;
    if (m_transfer->status == I2cTransfer::Status::PENDING || !m_device->Submit(m_transfer))
    {
        NS_LOG_INFO("Poll " << m_polls << " was missed");
        ++m_missed;
    }
}

void
I2cPollerApplication::Receive(Ptr<const I2cTransfer> transfer)
{
    if (transfer->status != I2cTransfer::Status::DONE)
    {
        ++m_missed;
        return;
    }
    ++m_samples;
    if (m_wordTrace.IsEmpty() && m_sampleTrace.IsEmpty())
    {
        return;
    }
    const I2cMessage& read = transfer->messages.back();
    for (size_t word = 0; word < m_sent.size(); ++word)
    {
        m_sent[word] = m_format.Read(&read.sent[word * m_format.GetBytes()]);
        m_received[word] = m_format.Read(&read.data[word * m_format.GetBytes()]);
        m_wordTrace(m_sent[word], m_received[word]);
    }
    m_sampleTrace(m_sent, m_received);
}

} // namespace ns3
