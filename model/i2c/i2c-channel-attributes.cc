// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The side of I2cChannel that is configured: its link, as attributes.

#include "ns3/double.h"
#include "ns3/i2c-channel.h"
#include "ns3/uinteger.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cChannel);

TypeId
I2cChannel::GetTypeId()
{
    const VdbLink defaults;
    static TypeId tid =
        AddTerminationAttributes(TypeId("ns3::I2cChannel").SetParent<VdbBusChannel>(),
                                 defaults.termination)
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
            .AddAttribute("SwitchPowerW",
                          "What the switch or potentiometer draws while any target has an enabled "
                          "error model.",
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
            .AddTraceSource("Transfer",
                            "A transfer has reached its STOP.",
                            MakeTraceSourceAccessor(&I2cChannel::m_transferTrace),
                            "ns3::I2cTransfer::TracedCallback");
    return tid;
}

} // namespace ns3
