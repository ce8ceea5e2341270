// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The side of I2cChannel that is configured: its link, as a whole and as attributes.

#include "../circuit/vdb-bus-meter.h"
#include "../vdb-abort.h"

#include "ns3/double.h"
#include "ns3/i2c-channel.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cChannel);

template <typename Value, Value VdbLink::*MEMBER>
void
I2cChannel::SetMember(Value value)
{
    m_link.*MEMBER = value;
    m_meter.reset();
    UpdateSwitch();
}

template <typename Value, Value VdbLink::*MEMBER>
Value
I2cChannel::GetMember() const
{
    return m_link.*MEMBER;
}

template <double VdbLink::*MEMBER>
Ptr<const AttributeAccessor>
I2cChannel::MakeLinkAccessor()
{
    return MakeDoubleAccessor(&I2cChannel::SetMember<double, MEMBER>,
                              &I2cChannel::GetMember<double, MEMBER>);
}

TypeId
I2cChannel::GetTypeId()
{
    const VdbLink defaults;
    static TypeId tid =
        TypeId("ns3::I2cChannel")
            .SetParent<Channel>()
            .SetGroupName("Vdb")
            .AddConstructor<I2cChannel>()
            .AddAttribute("ClockHz",
                          "The rate of SCL. It picks Standard-mode, Fast-mode or Fast-mode Plus.",
                          DoubleValue(defaults.clockHz),
                          MakeLinkAccessor<&VdbLink::clockHz>(),
                          MakeDoubleChecker<double>(1, 1e6))
            .AddAttribute("SupplyVoltageV",
                          "The voltage to which the lines are pulled up.",
                          DoubleValue(defaults.vddV),
                          MakeLinkAccessor<&VdbLink::vddV>(),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("CapacitanceF",
                          "The capacitance of each line.",
                          DoubleValue(defaults.capacitanceF),
                          MakeLinkAccessor<&VdbLink::capacitanceF>(),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "PullupOhm",
                "The pull-up of each line, or 0 for the largest that the mode's rise time allows.",
                DoubleValue(defaults.pullupOhm),
                MakeLinkAccessor<&VdbLink::pullupOhm>(),
                MakeDoubleChecker<double>(0))
            .AddAttribute("Threshold",
                          "The share of the supply above which a receiver reads 1.",
                          DoubleValue(defaults.threshold),
                          MakeLinkAccessor<&VdbLink::threshold>(),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("NoiseV",
                          "The standard deviation of Gaussian noise at the receiver.",
                          DoubleValue(defaults.noiseV),
                          MakeLinkAccessor<&VdbLink::noiseV>(),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Termination",
                          "What applies tables: switch, potentiometer or curve.",
                          StringValue(vdb::GetName(defaults.termination)),
                          MakeStringAccessor(&I2cChannel::SetTerminationName,
                                             &I2cChannel::GetTerminationName),
                          MakeStringChecker())
            .AddAttribute(
                "SwitchPowerW",
                "What the switch or potentiometer draws while any target has an error model.",
                DoubleValue(defaults.switchPowerW),
                MakeLinkAccessor<&VdbLink::switchPowerW>(),
                MakeDoubleChecker<double>(0))
            .AddAttribute("PotentiometerOhm",
                          "The potentiometer's resistance from end to end.",
                          DoubleValue(defaults.potentiometerOhm),
                          MakeLinkAccessor<&VdbLink::potentiometerOhm>(),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Taps",
                          "How many positions the potentiometer has.",
                          UintegerValue(defaults.taps),
                          MakeUintegerAccessor(&I2cChannel::SetMember<uint32_t, &VdbLink::taps>,
                                               &I2cChannel::GetMember<uint32_t, &VdbLink::taps>),
                          MakeUintegerChecker<uint32_t>(2))
            .AddAttribute(
                "CurveFile",
                "A file of error probabilities and joules a bit. It selects the curve termination.",
                StringValue(""),
                MakeStringAccessor(&I2cChannel::SetCurveFile, &I2cChannel::GetCurveFile),
                MakeStringChecker())
            .AddTraceSource("Transfer",
                            "A transfer has reached its STOP.",
                            MakeTraceSourceAccessor(&I2cChannel::m_transferTrace),
                            "ns3::I2cTransfer::TracedCallback");
    return tid;
}

void
I2cChannel::SetLink(const VdbLink& link)
{
    m_meter = std::make_shared<vdb::BusMeter>(link);
    m_link = link;
    m_curveFile.clear();
    UpdateSwitch();
}

const VdbLink&
I2cChannel::GetLink() const
{
    return m_link;
}

void
I2cChannel::SetTerminationName(std::string name)
{
    vdb::RunOrAbort("I2cChannel", [&] {
        SetMember<VdbTermination, &VdbLink::termination>(
            vdb::ParseTermination(name, "Termination"));
    });
}

std::string
I2cChannel::GetTerminationName() const
{
    return vdb::GetName(m_link.termination);
}

void
I2cChannel::SetCurveFile(std::string path)
{
    if (!path.empty())
    {
        vdb::RunOrAbort("I2cChannel::CurveFile", [&] { m_link.curve = VdbLink::ReadCurve(path); });
        m_curveFile = path;
        SetMember<VdbTermination, &VdbLink::termination>(VdbTermination::CURVE);
    }
}

std::string
I2cChannel::GetCurveFile() const
{
    return m_curveFile;
}

} // namespace ns3
