// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The side of I2cChannel that is configured: its link, as attributes.

#include "ns3/double.h"
#include "ns3/i2c-channel.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(I2cChannel);

TypeId
I2cChannel::GetTypeId()
{
    const VdbLink defaults;
    static TypeId tid =
        AddLinkAttributes(TypeId("ns3::I2cChannel").SetParent<VdbBusChannel>(), defaults)
            .SetGroupName("Vdb")
            .AddConstructor<I2cChannel>()
            .AddAttribute("ClockHz",
                          "The rate of SCL. It picks Standard-mode, Fast-mode or Fast-mode Plus.",
                          DoubleValue(defaults.clockHz),
                          MakeLinkAccessor<&VdbLink::clockHz>(),
                          MakeDoubleChecker<double>(1, 1e6))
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
            .AddAttribute("DataValidTimeS",
                          "The time from SCL's fall to when SDA starts to change.",
                          DoubleValue(defaults.dataValidS),
                          MakeLinkAccessor<&VdbLink::dataValidS>(),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("LowTimeS",
                          "SCL's low phase in every slot, or 0 for the one that the clock gives.",
                          DoubleValue(defaults.lowTimeS),
                          MakeLinkAccessor<&VdbLink::lowTimeS>(),
                          MakeDoubleChecker<double>(0))
            .AddTraceSource("Transfer",
                            "A transfer has reached its STOP.",
                            MakeTraceSourceAccessor(&I2cChannel::m_transferTrace),
                            "ns3::I2cTransfer::TracedCallback");
    return tid;
}

} // namespace ns3
