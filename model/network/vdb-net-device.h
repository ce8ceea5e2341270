// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_NET_DEVICE_H
#define VDB_NET_DEVICE_H

#include "ns3/net-device.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-energy-model.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-radio.h"

#include <map>
#include <memory>
#include <set>

namespace ns3
{

class NetDeviceQueueInterface;

/**
 * @ingroup vdb
 * What a VdbNetDevice has spent on the packets that it sent.
 */
struct VdbRadioEnergy
{
    double wordsJ{0}; ///< On words, under the table
    double otherJ{0}; ///< On all other bits: IP's headers and above, and other traffic
    /// What the same packets would have cost with no table and no errors, under a CRC with
    /// retries. Judge a table's saving by it.
    double retriedJ{0};

    /// @return the energy with the table
    double GetTotalJ() const;
};

/**
 * @ingroup vdb
 * Lies over another device of any kind, and takes its place for the node. It prices each packet
 * that it sends by its tables and a VdbRadio. To each packet that the link has accepted, it applies
 * the tables that the sender paid for; or its own, if the sender has no wrapper. VdbHelper::Wrap()
 * makes these.
 */
class VdbNetDevice : public NetDevice
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbNetDevice();
    ~VdbNetDevice() override;

    /// @return the device below
    Ptr<NetDevice> GetNetDevice() const;

    /// @return the energy spent so far
    const VdbRadioEnergy& GetEnergy() const;

    /// Turns the supply on or off. Without it, the link is down, packets are dropped both ways,
    /// and a Wi-Fi or LR-WPAN radio below acknowledges nothing.
    void SetPowered(bool isPowered);

    // Of NetDevice. All but sending, receiving and the channel are those of the device below.
    bool Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& dest,
                  uint16_t protocolNumber) override;
    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    /// @return a view of the channel that lists wrappers in place of their devices, for routing
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(const uint16_t mtu) override;
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address multicastGroup) const override;
    Address GetMulticast(Ipv6Address addr) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback cb) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback cb) override;
    bool SupportsSendFrom() const override;

  private:
    friend class VdbHelper;
    class Supply;

    /// Takes over what a device receives, and follows its flow control. Call it before this device
    /// is added to the same node. Throws if that one is on no node, or is already wrapped.
    void SetNetDevice(Ptr<NetDevice> device);
    /// Sets what bits cost. Throws if that would change the price of another model's flow.
    void SetRadio(const VdbRadio& radio, const VdbErrorModel& model);
    /// @return a new model that drains a source by what this device spends
    Ptr<VdbEnergyModel> DrawFrom(Ptr<vdb::anyenergy::EnergySource> source);

    void DoInitialize() override;
    void DoDispose() override;

    /// Prices a packet and sends it, from `source` if that is not null.
    bool DoSend(Ptr<Packet> packet, const Address* source, const Address& dest, uint16_t protocol);
    /// Notes its present tables in m_tables. @return their key
    uint64_t NoteTables();
    /// @return what a packet to `dest` costs under some tables
    VdbRadioEnergy Price(const Packet& packet,
                         const std::vector<vdb::LinkTable>& tables,
                         const Address& dest);
    /// @return VdbRadio::GetRetriedEnergyJ()
    double GetRetriedJ(uint32_t bytes, double restJ);
    /// Applies the sender's tables to a packet. @return whether a LossModel drops it
    bool Corrupt(Ptr<Packet> packet, const Address& from);

    /// @return the packet after the table, or null if it is dropped
    Ptr<const Packet> Accept(Ptr<const Packet> packet, const Address& from);
    /// The receive callback of the device below.
    bool Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from);
    /// Its promiscuous receive callback.
    bool ReceivePromiscuously(Ptr<NetDevice> device,
                              Ptr<const Packet> packet,
                              uint16_t protocol,
                              const Address& from,
                              const Address& to,
                              PacketType type);

    Ptr<Node> m_node;                           ///< The owner
    uint32_t m_ifIndex{0};                      ///< On the node
    Ptr<NetDevice> m_device;                    ///< Below
    mutable Ptr<Channel> m_channel;             ///< The view of its channel
    Ptr<NetDeviceQueueInterface> m_innerQueues; ///< Of the device below; may be null
    Ptr<VdbErrorModel> m_model;                 ///< May be null

    VdbRadio m_radio;                                         ///< What bits cost
    VdbRadioEnergy m_energy;                                  ///< So far
    std::map<uint64_t, std::vector<vdb::LinkTable>> m_tables; ///< That it has had, for receivers
    std::optional<uint64_t> m_sharedKey; ///< Of those with which both ends of its link began
    std::set<std::tuple<Address, uint16_t, uint32_t>> m_receivers; ///< Checked for a port and field
    std::map<std::pair<uint32_t, double>, double> m_retriedJ;      ///< What GetRetriedJ() has found
    Ptr<Supply> m_supply;                                          ///< May be null
    std::unique_ptr<vdb::WordFinder> m_finder;                     ///< For what is sent
    std::vector<uint8_t> m_bytes;                                  ///< Scratch: the packet
    bool m_isPowered{true};                                        ///< The supply is on

    Ptr<const Packet> m_arrived;  ///< A packet that has come through only one of two callbacks
    Ptr<const Packet> m_accepted; ///< What became of it
    bool m_hasReceived{false};    ///< A packet went up to the node
    bool m_isUsed{false};         ///< The node has sent or taken one

    ReceiveCallback m_receiveCallback;               ///< The node's
    PromiscReceiveCallback m_promiscReceiveCallback; ///< The node's
    TracedCallback<> m_linkChangeCallbacks;          ///< Power came or went
    TracedCallback<Ptr<const Packet>> m_rxTrace;     ///< After the table
    TracedCallback<Ptr<const Packet>> m_dropTrace;   ///< Either way
};

} // namespace ns3

#endif // VDB_NET_DEVICE_H
