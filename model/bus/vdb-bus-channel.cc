// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-channel.h"

#include "../base/vdb-text.h"
#include "../circuit/vdb-termination.h"
#include "../packet/vdb-abort.h"
#include "vdb-supply.h"
#include "vdb-target.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("VdbBusChannel");
NS_OBJECT_ENSURE_REGISTERED(VdbBusChannel);

double
VdbBusEnergy::GetTotalJ() const
{
    double totalJ = 0;
    for (const Line& line : lines)
    {
        totalJ += line.energyJ;
    }
    return totalJ + switchJ + activeJ + hostJ;
}

TypeId
VdbBusChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::VdbBusChannel").SetParent<Channel>().SetGroupName("Vdb");
    return tid;
}

TypeId
VdbBusChannel::AddLinkAttributes(TypeId type, const VdbLink& defaults)
{
    AddNumber<&VdbLink::capacitanceF>(type,
                                      defaults,
                                      "CapacitanceF",
                                      "The capacitance of each line.");
    AddNumber<&VdbLink::noiseV>(type,
                                defaults,
                                "NoiseV",
                                "The standard deviation of Gaussian noise at the receiver.");
    AddNumber<&VdbLink::activePowerW>(type,
                                      defaults,
                                      "ActivePowerW",
                                      "What the chips draw while a transfer lasts.");
    AddNumber<&VdbLink::hostEnergyJ>(type,
                                     defaults,
                                     "HostEnergyJ",
                                     "What the host spends on a read that has a table or a gate.");
    AddNumber<&VdbLink::tolerance>(
        type,
        defaults,
        "Tolerance",
        "Settings keep a table when RC, or on SPI the noise, is larger by this share.",
        0,
        1);
    return type
        .AddAttribute("SupplyVoltageV",
                      "The supply of the lines, or 0 for 1.8 V unless a sensor needs another.",
                      DoubleValue(0),
                      MakeDoubleAccessor(&VdbBusChannel::SetSupplyV,
                                         &VdbBusChannel::GetMember<double, &VdbLink::vddV>),
                      MakeDoubleChecker<double>(0))
        .AddAttribute("IgnoreCrc",
                      "Whether the host ignores a sensor's CRC, which a table's errors break.",
                      BooleanValue(defaults.ignoresCrc),
                      MakeBooleanAccessor(&VdbBusChannel::SetMember<bool, &VdbLink::ignoresCrc>,
                                          &VdbBusChannel::GetMember<bool, &VdbLink::ignoresCrc>),
                      MakeBooleanChecker())
        .AddAttribute("Taps",
                      "How many steps the potentiometer or the swing has.",
                      UintegerValue(defaults.taps),
                      MakeUintegerAccessor(&VdbBusChannel::SetMember<uint32_t, &VdbLink::taps>,
                                           &VdbBusChannel::GetMember<uint32_t, &VdbLink::taps>),
                      MakeUintegerChecker<uint32_t>(2))
        .AddAttribute("Termination",
                      "What applies tables: on I2C switch, potentiometer, rate or curve, and on "
                      "SPI swing or curve.",
                      StringValue(vdb::GetName(defaults.termination)),
                      MakeStringAccessor(&VdbBusChannel::SetTerminationName,
                                         &VdbBusChannel::GetTerminationName),
                      MakeStringChecker())
        .AddAttribute(
            "CurveFile",
            "A file of error probabilities and joules a bit. It selects the curve termination.",
            StringValue(""),
            MakeStringAccessor(&VdbBusChannel::SetCurveFile, &VdbBusChannel::GetCurveFile),
            MakeStringChecker());
}

VdbBusChannel::VdbBusChannel(std::vector<std::string> lines, const VdbLink& link)
    : m_link(link),
      m_lines(std::move(lines)),
      m_supply(std::make_unique<vdb::Supply>())
{
    NS_ASSERT(m_lines.size() <= Cost().lineJ.size());
}

VdbBusChannel::~VdbBusChannel() = default;

void
VdbBusChannel::NotifyConstructionCompleted()
{
    m_isConstructed = true;
    Channel::NotifyConstructionCompleted();
}

void
VdbBusChannel::DoDispose()
{
    NS_LOG_FUNCTION(this);
    // To drop the listener may dispose of its energy model, which looks at this member.
    const auto listener = std::exchange(m_supply->listener, nullptr);
    m_supply->SetOn(false);
    m_devices.clear();
    Channel::DoDispose();
}

void
VdbBusChannel::SetLink(const VdbLink& link)
{
    Validate(link);
    m_link = link;
    m_isSupplyChosen = true;
    m_curveFile.clear();
    ChangeLink();
}

const VdbLink&
VdbBusChannel::GetLink() const
{
    return m_link;
}

void
VdbBusChannel::Validate(const VdbLink& link) const
{
    if (link.bus != m_link.bus)
    {
        vdb::Fail("the link is for another bus: I2C's starts from VdbLink(), and SPI's from "
                  "VdbLink::Spi()");
    }
    link.Validate();
    for (const auto& device : m_devices)
    {
        if (const VdbSensor* sensor = device->GetSensor())
        {
            vdb::RequireFit(*sensor, link);
        }
    }
}

void
VdbBusChannel::FitSensor(const VdbSensor& sensor)
{
    if (!m_isSupplyChosen &&
        (m_link.vddV < sensor.leastSupplyV || m_link.vddV > sensor.mostSupplyV))
    {
        VdbLink link = m_link;
        link.vddV = sensor.GetUsualSupplyV();
        Validate(link);
        SetMember<double, &VdbLink::vddV>(link.vddV);
    }
    vdb::RequireFit(sensor, m_link);
}

void
VdbBusChannel::SetSupplyV(double supplyV)
{
    m_isSupplyChosen = supplyV != 0;
    SetMember<double, &VdbLink::vddV>(m_isSupplyChosen ? supplyV : VdbLink().vddV);
}

void
VdbBusChannel::ChangeLink()
{
    DoChangeLink();
    UpdateSwitch();
}

bool
VdbBusChannel::SetTerminationName(std::string name)
{
    return vdb::TrySet("VdbBusChannel", m_isConstructed, [&] {
        SetMember<VdbTermination, &VdbLink::termination>(
            vdb::ParseTermination(name, "Termination"));
    });
}

std::string
VdbBusChannel::GetTerminationName() const
{
    return vdb::GetName(m_link.termination);
}

bool
VdbBusChannel::SetCurveFile(std::string path)
{
    return path.empty() || vdb::TrySet("VdbBusChannel::CurveFile", m_isConstructed, [&] {
               m_link.curve = VdbLink::ReadCurve(path);
               m_curveFile = path;
               SetMember<VdbTermination, &VdbLink::termination>(VdbTermination::CURVE);
           });
}

std::string
VdbBusChannel::GetCurveFile() const
{
    return m_curveFile;
}

VdbBusEnergy
VdbBusChannel::GetBusEnergy() const
{
    const vdb::Supply::Parts parts = m_supply->GetEnergyJ();
    VdbBusEnergy energy{{}, parts.fitted, parts.active, parts.host};
    for (size_t line = 0; line < m_lines.size(); ++line)
    {
        energy.lines.push_back({m_lines[line], parts.lines[line]});
    }
    return energy;
}

uint64_t
VdbBusChannel::GetLateEdges() const
{
    return 0;
}

bool
VdbBusChannel::IsPowered() const
{
    return m_supply->IsOn();
}

void
VdbBusChannel::SetPowered(bool isPowered)
{
    NS_LOG_FUNCTION(this << isPowered);
    if (isPowered == IsPowered())
    {
        return;
    }
    if (m_state != State::ENDING)
    {
        Abort();
    }
    m_supply->SetOn(isPowered);
    for (const auto& device : m_devices)
    {
        device->NotifyLinkChange();
    }
}

std::size_t
VdbBusChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
VdbBusChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

const std::vector<Ptr<VdbBusDevice>>&
VdbBusChannel::GetDevices() const
{
    return m_devices;
}

void
VdbBusChannel::UpdateSwitch()
{
    const bool isFitted = std::any_of(m_devices.begin(), m_devices.end(), [](const auto& device) {
        return device->GetTarget()->HasEnabledModel();
    });
    m_supply->SetFittedW(vdb::GetSwitchPowerW(m_link, isFitted));
}

void
VdbBusChannel::Abort()
{
    m_isAborted = true;
}

bool
VdbBusChannel::IsAborted() const
{
    return m_isAborted;
}

void
VdbBusChannel::Step([[maybe_unused]] State from, State to)
{
    NS_ASSERT_MSG(m_state == from,
                  "The bus is in state " << static_cast<int>(m_state) << ", not "
                                         << static_cast<int>(from));
    m_state = to;
}

void
VdbBusChannel::Request()
{
    if (m_state != State::IDLE ||
        std::none_of(m_devices.begin(), m_devices.end(), [](const auto& device) {
            return device->HasQueued();
        }))
    {
        return;
    }
    Step(State::IDLE, State::CLAIMED);
    const int64_t waitNs = std::max<int64_t>(m_freeAtNs - Simulator::Now().GetNanoSeconds(), 0);
    const auto isController = [](const auto& device) { return device->IsController(); };
    if (waitNs == 0 && std::count_if(m_devices.begin(), m_devices.end(), isController) == 1)
    {
        Begin();
    }
    else
    {
        // Even with no wait, other controllers get their turn to start at this instant.
        Simulator::Schedule(NanoSeconds(waitNs), &VdbBusChannel::Begin, Ptr<VdbBusChannel>(this));
    }
}

void
VdbBusChannel::Begin()
{
    NS_LOG_FUNCTION(this);
    Step(State::CLAIMED, State::STARTING);
    m_isAborted = false;
    try
    {
        DoBegin();
    }
    catch (...)
    {
        m_state = m_state == State::STARTING ? State::IDLE : m_state;
        throw;
    }
    if (m_state == State::STARTING)
    {
        Step(State::STARTING, State::IDLE);
        Request(); // Others may still wait, if a trace disposed of the winner.
    }
}

void
VdbBusChannel::Occupy(const Cost& cost)
{
    Step(State::STARTING, State::BUSY);
    m_freeAtNs = Simulator::Now().GetNanoSeconds() + cost.durationNs + cost.gapNs;
    Simulator::ScheduleWithContext(cost.node ? cost.node->GetId() : Simulator::GetContext(),
                                   NanoSeconds(cost.durationNs),
                                   &VdbBusChannel::Finish,
                                   Ptr<VdbBusChannel>(this));
    UpdateSwitch(); // A model does not tell when it is enabled or disabled.
    m_supply->BeginTransfer(cost.lineJ,
                            m_link.activePowerW,
                            cost.isHostBusy ? m_link.hostEnergyJ : 0,
                            cost.durationNs);
}

void
VdbBusChannel::Finish()
{
    NS_LOG_FUNCTION(this);
    if (m_devices.empty())
    {
        return; // The bus was disposed of.
    }
    m_supply->EndTransfer(); // If this empties the battery, the transfer is lost.
    Step(State::BUSY, State::ENDING);
    DoFinish();
    Step(State::ENDING, State::IDLE);
    Request();
}

} // namespace ns3
