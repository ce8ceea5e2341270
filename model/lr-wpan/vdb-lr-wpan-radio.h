// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LR_WPAN_RADIO_H
#define VDB_LR_WPAN_RADIO_H

#include "ns3/event-id.h"
#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-energy-model.h"
#include "ns3/vdb-transceiver.h"

#include <array>
#include <optional>
#include <vector>

namespace ns3
{

class SpectrumChannel;

namespace vdb
{
class TransceiverPhy;
}

/**
 * @ingroup vdb
 * The transceiver of an LrWpanNetDevice: its power, sleep, energy and battery. VdbLrWpanHelper
 * aggregates one to each device that it makes. Its functions throw VdbError for bad input.
 */
class VdbLrWpanRadio : public VdbEnergyModel
{
  public:
    /// What the transceiver is doing.
    enum class State
    {
        OFF,     ///< Its battery is empty
        SLEEP,   ///< It has nothing to send
        STARTUP, ///< It cannot yet listen
        RX,      ///< It listens, receives or turns round
        TX       ///< A frame is on the air
    };

    /// What it has sent and kept.
    struct Counts
    {
        uint64_t frames{0};        ///< Taken by the MAC to be sent
        uint64_t attempts{0};      ///< Put on the air, retries included and acknowledgements not
        uint64_t sentBytes{0};     ///< All that went on the air, with the PHY's headers
        uint64_t damagedFrames{0}; ///< That were for this device, and were kept though damaged
        uint64_t droppedFrames{0}; ///< That found its queue full
    };

    /// Signature of the trace source "State".
    using StateTracedCallback = void (*)(State before, State after);
    /// Signature of the trace source "Depleted".
    using DepletedTracedCallback = void (*)();

    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbLrWpanRadio();
    ~VdbLrWpanRadio() override;

    /// Sets the power, which must be one that the transceiver has.
    void SetTxPower(double powerDbm);
    /// Makes it sleep, and so hear nothing, whenever it has nothing to send.
    void SetSleep(bool sleeps);
    /// Draws from a source from now on. The radio is silent while that is empty.
    void SetBattery(Ptr<vdb::anyenergy::EnergySource> source);
    /// Draws from a new BasicEnergySource, at the part's voltage, that is empty once it has given
    /// so much. It is quick, as it has no update each second. @return that source
    Ptr<vdb::anyenergy::EnergySource> SetBattery(double usableJ);

    /**
     * Adds a check to each payload, and keeps frames whose checked part is intact.
     * VdbLrWpanHelper::KeepDamagedFrames() finds a mask that keeps a bound.
     *
     * @param mostP the most chance of a wrong bit in a damaged frame that is kept
     * @param unchecked for each byte of a sample, the bits that the check leaves out
     * @param hops how many such links a word may cross; one more is fatal
     */
    void KeepDamagedFrames(double mostP, std::vector<uint8_t> unchecked, uint32_t hops = 1);

    /// @return what it is doing
    State GetState() const;
    /// @return what it has drawn in a state
    double GetEnergyJ(State state) const;
    /// @return what it has drawn in all, with a battery or without
    double GetEnergyJ() const;
    /// @return what it has sent and kept
    const Counts& GetCounts() const;
    /// @return when its battery was first empty, if it has been
    std::optional<Time> GetLifetime() const;

    /**
     * Fixes the random streams of the device and of its damage.
     * @return how many streams it used from `stream` on
     */
    int64_t AssignStreams(int64_t stream);

  private:
    friend class VdbLrWpanHelper;
    class Device;

    /// @return a new LrWpanNetDevice on the node and the channel, whose radio still needs its power
    /// set
    static Ptr<NetDevice> CreateDevice(Ptr<Node> node,
                                       Ptr<SpectrumChannel> channel,
                                       const VdbTransceiver& transceiver);

    void DoInitialize() override;
    void DoDispose() override;
    double GetDrawnJ() const override;
    double GetPowerW() const override;
    void SetPowered(bool isPowered) override;

    /// Spares its node IPv6's neighbour discovery, if some radio on the channel sleeps.
    void MeetNeighbours();
    /// Bills the time in the present state.
    void Settle();
    /// Goes to the state that the MAC, the PHY and the battery call for.
    void Update();
    /// Looks at the battery often enough that no state can overdraw it.
    void WatchBattery();

    VdbTransceiver m_transceiver;                ///< The part
    Ptr<vdb::TransceiverPhy> m_phy;              ///< Null once disposed of
    Ptr<vdb::anyenergy::EnergySource> m_battery; ///< May be null
    uint32_t m_maxQueued{0};                     ///< Frames
    double m_supplyV{0};                         ///< At which it draws its currents
    bool m_knowsNeighbours{false};               ///< Its node's IPv6 has been told of them
    double m_txA{0};                             ///< At the present power
    bool m_sleeps{false};                        ///< While it has nothing to send
    bool m_isPowered{true};                      ///< By its battery, if it has one
    State m_state{State::RX};                    ///< Now
    Time m_since;                                ///< Until when m_energyJ counts
    std::array<double, 5> m_energyJ{};           ///< By state
    Time m_readyAt;                              ///< When the last start-up ends
    EventId m_startup;                           ///< Ends it
    EventId m_watch;                ///< Looks at the battery, soon enough for any state but sleep
    EventId m_sleepWatch;           ///< Likewise, for sleep
    Counts m_counts;                ///< So far
    std::optional<Time> m_lifetime; ///< When it first lost power

    TracedCallback<State, State> m_stateTrace;        ///< Before and after
    TracedCallback<> m_depletedTrace;                 ///< It has lost power
    TracedCallback<Ptr<const Packet>> m_damagedTrace; ///< The frame as the MAC gets it
};

} // namespace ns3

#endif // VDB_LR_WPAN_RADIO_H
