// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-lr-wpan-radio.h"

#include "../base/vdb-text.h"
#include "../packet/vdb-layout-tag.h"
#include "../packet/vdb-packet-rewrite.h"
#include "vdb-lr-wpan-phy.h"
#include "vdb-unchecked-bits.h"

#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <utility>

namespace ns3
{

using namespace vdb;

namespace
{

/// The share that ns-3's sources keep back. It is an error to draw more than they have.
constexpr double RESERVE = 0.1;
constexpr double MOST_UNWATCHED_S = 1e5;

/// Whether a mask that repeats leaves just some low bits of a field's words unchecked, alike in
/// all.
bool
IsOnLowBits(const std::vector<uint8_t>& mask, const TaggedField& field)
{
    const VdbWordFormat format = GetFormat(field);
    const auto getByte = [&](size_t at) { return mask[(field.offset + at) % mask.size()]; };
    uint32_t bits = 0;
    for (size_t at = 0; at < format.GetBytes(); ++at)
    {
        bits += std::bitset<8>(getByte(at)).count();
    }
    const std::vector<uint8_t> low = MaskLowBits(format, std::min(bits, format.GetBits()));
    bool isAlike = true;
    for (size_t at = 0; at < field.count * low.size(); ++at)
    {
        isAlike = isAlike && getByte(at) == low[at % low.size()];
    }
    return isAlike;
}

/// Counts a hop, and aborts unless the rule's bound is proved for the packet's words and path.
void
RequireProvedFor(Packet& packet, const DamageRule& rule)
{
    LayoutTag tag;
    const auto isCovered = [&](const TaggedField& field) {
        return IsOnLowBits(rule.unchecked, field);
    };
    tag.ForEachIn(packet, [&] {
        NS_ABORT_MSG_IF(tag.head.bytes == 0 || tag.head.bytes % rule.unchecked.size() != 0 ||
                            !std::all_of(tag.items.begin(), tag.items.end(), isCovered),
                        "A radio keeps damaged frames for other words than a source sends; give "
                        "both the same VdbWordFormat, and code no payload");
    });
    const uint32_t hops = PeekHops(packet) + 1;
    NS_ABORT_MSG_IF(hops > rule.hops,
                    "Words cross " << hops << " links with errors, but KeepDamagedFrames() was "
                                   << "given " << rule.hops << " hop(s)");
    SetHops(packet, hops);
}

} // namespace

/// ns-3's own device, with a limit on its queue and room for a payload's check.
class VdbLrWpanRadio::Device : public LrWpanNetDevice
{
  public:
    static TypeId GetTypeId()
    {
        // 6LoWPAN knows such a device by the end of this name.
        static TypeId tid = TypeId("ns3::VdbLrWpanNetDevice")
                                .SetParent<LrWpanNetDevice>()
                                .SetGroupName("Vdb")
                                .HideFromDocumentation();
        return tid;
    }

    uint16_t GetMtu() const override
    {
        return LrWpanNetDevice::GetMtu() - (m_isAddingCheck ? 0 : checkBytes);
    }

    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override
    {
        NS_ABORT_MSG_IF(checkBytes > 0 && protocol != 0,
                        "Where damaged frames are kept, a payload must be words and nothing else: "
                        "use packet sockets with protocol 0, not protocol "
                            << protocol);
        NS_ABORT_MSG_IF(packet->GetSize() > GetMtu(),
                        "A packet of " << packet->GetSize() << " bytes is over the radio's MTU of "
                                       << GetMtu());
        RequireAwake(to);
        if (!radio->m_isPowered || radio->m_phy->queuedFrames >= radio->m_maxQueued)
        {
            radio->m_counts.droppedFrames += radio->m_isPowered ? 1 : 0;
            return false;
        }
        if (checkBytes > 0)
        {
            RequireProvedFor(*packet, radio->m_phy->rule);
            packet->AddAtEnd(Create<Packet>(checkBytes));
        }
        m_isAddingCheck = true; // The base class asks for the MTU too.
        const bool isTaken = LrWpanNetDevice::Send(packet, to, protocol);
        m_isAddingCheck = false;
        return isTaken;
    }

    void SetReceiveCallback(ReceiveCallback receive) override
    {
        m_receive = receive;
        LrWpanNetDevice::SetReceiveCallback(MakeCallback(&Device::Receive, this));
    }

    VdbLrWpanRadio* radio{nullptr};
    uint32_t checkBytes{0};

  private:
    void RequireAwake(const Address& to)
    {
        if (std::exchange(m_to, to) != to)
        {
            m_peer = nullptr;
            for (size_t i = 0; !m_peer && i < GetChannel()->GetNDevices(); ++i)
            {
                const auto peer = DynamicCast<Device>(GetChannel()->GetDevice(i));
                m_peer = peer && (peer->GetAddress() == to ||
                                  Address(peer->GetMac()->GetShortAddress()) == to)
                             ? PeekPointer(peer)
                             : nullptr;
            }
        }
        NS_ABORT_MSG_IF(m_peer && m_peer->radio->m_sleeps,
                        "Node " << GetNode()->GetId() << " sends to node "
                                << m_peer->GetNode()->GetId()
                                << ", whose radio sleeps and hears nothing. Sinks and relays must "
                                   "stay on. So must a node that gets replies: those of TCP, or "
                                   "ICMP's errors for a closed port or a missing route");
    }

    bool Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from)
    {
        if (checkBytes > 0 && packet->GetSize() >= checkBytes)
        {
            packet = packet->CreateFragment(0, packet->GetSize() - checkBytes);
        }
        return m_receive(device, packet, protocol, from);
    }

    ReceiveCallback m_receive;
    bool m_isAddingCheck{false};
    Address m_to;                  ///< Of the last packet
    const Device* m_peer{nullptr}; ///< That has this address
};

NS_OBJECT_ENSURE_REGISTERED(VdbLrWpanRadio);

TypeId
VdbLrWpanRadio::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::VdbLrWpanRadio")
            .SetParent<VdbEnergyModel>()
            .SetGroupName("Vdb")
            .AddAttribute("MaxQueued",
                          "How many frames can wait to be sent. Further ones are dropped.",
                          UintegerValue(16),
                          MakeUintegerAccessor(&VdbLrWpanRadio::m_maxQueued),
                          MakeUintegerChecker<uint32_t>(1))
            .AddTraceSource("State",
                            "The transceiver has changed its state.",
                            MakeTraceSourceAccessor(&VdbLrWpanRadio::m_stateTrace),
                            "ns3::VdbLrWpanRadio::StateTracedCallback")
            .AddTraceSource("Depleted",
                            "The battery is empty, and the radio has gone silent.",
                            MakeTraceSourceAccessor(&VdbLrWpanRadio::m_depletedTrace),
                            "ns3::VdbLrWpanRadio::DepletedTracedCallback")
            .AddTraceSource("DamagedRx",
                            "A damaged frame for this device is kept.",
                            MakeTraceSourceAccessor(&VdbLrWpanRadio::m_damagedTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

VdbLrWpanRadio::VdbLrWpanRadio()
    : m_since(Simulator::Now())
{
}

VdbLrWpanRadio::~VdbLrWpanRadio() = default;

Ptr<NetDevice>
VdbLrWpanRadio::CreateDevice(Ptr<Node> node,
                             Ptr<SpectrumChannel> channel,
                             const VdbTransceiver& transceiver)
{
    const auto device = CreateObject<Device>();
    const auto phy = CreateObject<TransceiverPhy>();
    device->GetPhy()->Dispose();
    device->SetPhy(phy);
    device->GetMac()->SetPhy(phy);
    device->SetChannel(channel);
    node->AddDevice(device); // It wires the PHY and the MAC together.

    const auto owned = CreateObject<VdbLrWpanRadio>();
    device->AggregateObject(owned);
    VdbLrWpanRadio* radio = PeekPointer(owned);
    radio->m_transceiver = transceiver;
    radio->m_supplyV = transceiver.supplyV;
    radio->m_phy = phy;
    device->radio = radio;
    phy->Connect(*device->GetMac(), radio->m_counts, radio->m_damagedTrace, [radio] {
        radio->Update();
    });
    return device;
}

void
VdbLrWpanRadio::DoInitialize()
{
    const Ptr<Node> node = GetObject<Device>()->GetNode();
    if (!m_phy->GetMobility()) // ns-3.35 looks only for one that the node had before its device.
    {
        m_phy->SetMobility(node->GetObject<MobilityModel>());
    }
    NS_ABORT_MSG_UNLESS(m_phy->GetMobility(),
                        "Node " << node->GetId() << " has a radio, so it needs a MobilityModel");
    MeetNeighbours();
    VdbEnergyModel::DoInitialize();
}

void
VdbLrWpanRadio::DoDispose()
{
    Settle();
    m_state = State::OFF;
    m_startup.Cancel();
    m_watch.Cancel();
    m_sleepWatch.Cancel();
    if (m_phy)
    {
        m_phy->ForgetSignals();
    }
    m_phy = nullptr;
    m_battery = nullptr;
    VdbEnergyModel::DoDispose();
}

void
VdbLrWpanRadio::SetTxPower(double powerDbm)
{
    const double txA = m_transceiver.GetTxA(powerDbm);
    Settle();
    m_txA = txA;
    m_phy->Tune(powerDbm, m_transceiver.sensitivityDbm);
}

void
VdbLrWpanRadio::SetSleep(bool sleeps)
{
    m_sleeps = sleeps;
    if (sleeps && IsInitialized())
    {
        MeetNeighbours();
    }
    Update();
}

void
VdbLrWpanRadio::KeepDamagedFrames(double mostP, std::vector<uint8_t> unchecked, uint32_t hops)
{
    if (!(mostP > 0 && mostP <= 0.5) || unchecked.empty())
    {
        Fail("keeping damaged frames needs a mask, and a chance above 0 and at most 0.5");
    }
    GetObject<Device>()->checkBytes = CHECK_BYTES;
    m_phy->rule = {mostP, std::move(unchecked), hops};
}

void
VdbLrWpanRadio::SetBattery(Ptr<anyenergy::EnergySource> source)
{
    if (!source || source->GetSupplyVoltage() < m_transceiver.leastSupplyV)
    {
        Fail(m_transceiver.name, " needs a battery of at least ", m_transceiver.leastSupplyV, " V");
    }
    SetEnergySource(source);
    m_battery = source;
    Settle();
    Connect();
    source->AppendDeviceEnergyModel(this);
    WatchBattery();
}

Ptr<anyenergy::EnergySource>
VdbLrWpanRadio::SetBattery(double usableJ)
{
    if (!(usableJ > 0 && usableJ <= 1e9))
    {
        Fail("a battery must hold above 0 and at most 1e9 J, not ", usableJ);
    }
    const auto battery = CreateObject<anyenergy::BasicEnergySource>();
    battery->SetAttribute("BasicEnergyLowBatteryThreshold", DoubleValue(RESERVE));
    battery->SetInitialEnergy(usableJ / (1 - RESERVE));
    battery->SetSupplyVoltage(m_transceiver.supplyV);
    battery->SetEnergyUpdateInterval(Seconds(MOST_UNWATCHED_S));
    battery->SetNode(GetObject<Device>()->GetNode());
    Simulator::ScheduleDestroy(&Object::Dispose, battery); // It and its models hold each other.
    SetBattery(battery);
    return battery;
}

void
VdbLrWpanRadio::WatchBattery()
{
    if (!m_battery)
    {
        return;
    }
    Settle(); // The voltage may have changed.
    Prepare(0);
    const bool isAsleep = m_state == State::SLEEP;
    EventId& watch = isAsleep ? m_sleepWatch : m_watch;
    if (m_battery && m_state != State::OFF && watch.IsExpired())
    {
        const VdbTransceiver& part = m_transceiver;
        const double mostA = isAsleep ? part.sleepA : std::max({part.startupA, part.rxA, m_txA});
        const double unwatchedJ = RESERVE / 10 * m_battery->GetInitialEnergy();
        const double intervalS = mostA > 0 ? unwatchedJ / (mostA * m_supplyV) : HUGE_VAL;
        watch = Simulator::Schedule(Seconds(std::clamp(intervalS, 1e-5, MOST_UNWATCHED_S)),
                                    &VdbLrWpanRadio::WatchBattery,
                                    this);
    }
}

void
VdbLrWpanRadio::SetPowered(bool isPowered)
{
    if (!m_phy)
    {
        return;
    }
    m_isPowered = isPowered;
    Update();
    if (!isPowered)
    {
        m_lifetime = m_lifetime.value_or(Simulator::Now());
        m_depletedTrace();
    }
}

void
VdbLrWpanRadio::Update()
{
    if (!m_phy)
    {
        return;
    }
    State next = m_phy->isSending ? State::TX : State::RX;
    if (!m_isPowered || (m_sleeps && !m_phy->HasWork()))
    {
        next = m_isPowered ? State::SLEEP : State::OFF;
        m_startup.Cancel();
    }
    else if (m_state == State::SLEEP || m_state == State::OFF)
    {
        next = State::STARTUP;
        const Time startup = Seconds(m_transceiver.startupS);
        m_readyAt = Simulator::Now() + startup;
        m_startup = Simulator::Schedule(startup, &VdbLrWpanRadio::Update, this);
    }
    else if (Simulator::Now() < m_readyAt)
    {
        next = State::STARTUP;
    }
    if (next == m_state)
    {
        return;
    }
    Settle();
    m_stateTrace(std::exchange(m_state, next), next);
    m_phy->SetDeaf(m_state != State::RX && m_state != State::TX); // The MAC may now go on.
    if (next != State::OFF && next != State::TX) // A frame that has begun is paid for.
    {
        WatchBattery();
    }
}

void
VdbLrWpanRadio::Settle()
{
    m_energyJ[static_cast<size_t>(m_state)] = GetEnergyJ(m_state);
    m_since = Simulator::Now();
    m_supplyV = m_battery && m_transceiver.isLinear ? m_battery->GetSupplyVoltage() : m_supplyV;
}

double
VdbLrWpanRadio::GetPowerW() const
{
    const VdbTransceiver& part = m_transceiver;
    const std::array currentsA{0.0, part.sleepA, part.startupA, part.rxA, m_txA};
    return currentsA[static_cast<size_t>(m_state)] * m_supplyV;
}

VdbLrWpanRadio::State
VdbLrWpanRadio::GetState() const
{
    return m_state;
}

double
VdbLrWpanRadio::GetEnergyJ(State state) const
{
    const bool isDrawing = state == m_state && state != State::OFF;
    return m_energyJ[static_cast<size_t>(state)] +
           (isDrawing ? GetPowerW() * (Simulator::Now() - m_since).GetSeconds() : 0);
}

double
VdbLrWpanRadio::GetEnergyJ() const
{
    return GetEnergyJ(State::SLEEP) + GetEnergyJ(State::STARTUP) + GetEnergyJ(State::RX) +
           GetEnergyJ(State::TX);
}

double
VdbLrWpanRadio::GetDrawnJ() const
{
    return GetEnergyJ();
}

const VdbLrWpanRadio::Counts&
VdbLrWpanRadio::GetCounts() const
{
    return m_counts;
}

std::optional<Time>
VdbLrWpanRadio::GetLifetime() const
{
    return m_lifetime;
}

int64_t
VdbLrWpanRadio::AssignStreams(int64_t stream)
{
    const int64_t used = GetObject<LrWpanNetDevice>()->AssignStreams(stream);
    m_phy->AssignStreams(stream + used); // The device gives it the stream of its backoffs.
    m_phy->damageDraws->SetStream(stream + used + 1);
    return used + 2;
}

} // namespace ns3
