// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_CHANNEL_H
#define I2C_CHANNEL_H

#include "ns3/channel.h"
#include "ns3/i2c-net-device.h"
#include "ns3/vdb-link.h"

#include <memory>
#include <vector>

namespace ns3
{

namespace vdb
{
class BusMeter;
}

/**
 * @ingroup vdb
 * Energy that an I2C bus has drawn from its supply.
 */
struct I2cEnergy
{
    double sdaJ{0};    ///< Through the data line's pull-up
    double sclJ{0};    ///< Through the clock line's pull-up
    double switchJ{0}; ///< By the switch or potentiometer, while any target has an error model

    /// @return the sum
    double GetTotalJ() const;
};

/**
 * @ingroup vdb
 * An I2C bus: it gives the wire to one controller at a time, times each transfer, and counts its
 * energy. It schedules events for transfers, never for bits.
 */
class I2cChannel : public Channel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    I2cChannel();
    ~I2cChannel() override;

    /// Sets all that the attributes set one by one. Throws VdbError if the link is not valid.
    void SetLink(const VdbLink& link);
    /// @return the electrical side of the bus
    const VdbLink& GetLink() const;

    /// @return the energy drawn so far
    I2cEnergy GetEnergy() const;

    /// @return how often SDA crossed the threshold while SCL was high, which looks like a STOP
    uint64_t GetLateEdges() const;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    friend class I2cNetDevice;
    friend class I2cEnergyModel;

    void DoDispose() override;

    /// Setter of an attribute. The link is validated when it is next used.
    template <typename Value, Value VdbLink::*MEMBER>
    void SetMember(Value value);
    /// Getter of an attribute.
    template <typename Value, Value VdbLink::*MEMBER>
    Value GetMember() const;
    /// @return the accessor for a real-valued member of the link
    template <double VdbLink::*MEMBER>
    static Ptr<const AttributeAccessor> MakeLinkAccessor();
    /// Setter of the attribute Termination.
    void SetTerminationName(std::string name);
    /// @return the attribute Termination
    std::string GetTerminationName() const;
    /// Setter of the attribute CurveFile.
    void SetCurveFile(std::string path);
    /// @return the attribute CurveFile
    std::string GetCurveFile() const;

    /// Adds a device.
    void Add(Ptr<I2cNetDevice> device);
    /// Takes a device that is being disposed of out of the present transfer.
    void Withdraw(const I2cNetDevice* device);
    /// @return the device that answers at an address, or null
    I2cNetDevice* FindTarget(uint8_t address) const;
    /// Throws VdbError if a device answers at the address.
    void RequireFree(uint8_t address) const;

    /// Tells the bus that a controller may be waiting.
    void Request();
    /// Gives the free bus to the controller that wins it.
    void Begin();
    /// Puts into m_senders the waiting controllers that send the winning bits.
    void Arbitrate();
    /// Works out a whole transfer at its START, and sets m_outcome.
    void Run(I2cTransfer& transfer, const vdb::Wire& wire);
    /// Ends the present transfer, at its STOP.
    void Finish();

    /// Turns the supply on or off.
    void SetPowered(bool isPowered);
    /// Starts or stops the switch's draw, as error models come and go.
    void UpdateSwitch();
    /// Draws at this rate, in joules a second, from now on; for this long if that is known.
    void SetPower(const I2cEnergy& perSecond, int64_t durationNs = 0);

    VdbLink m_link;                           ///< The attributes
    std::string m_curveFile;                  ///< Where the link's curve came from
    std::shared_ptr<vdb::BusMeter> m_meter;   ///< For m_link; null until it is used
    std::vector<Ptr<I2cNetDevice>> m_devices; ///< In the order attached

    bool m_isBusy{false};                 ///< A Begin() or a Finish() is due
    int64_t m_freeAtNs{0};                ///< When the next START may be
    Ptr<I2cTransfer> m_transfer;          ///< On the bus, or null
    I2cTransfer::Status m_outcome{};      ///< How it will end
    std::vector<I2cNetDevice*> m_senders; ///< Its controllers; several if they send alike
    uint64_t m_lateEdges{0};              ///< So far

    bool m_isPowered{true};                         ///< The supply is on
    I2cEnergy m_energy;                             ///< Drawn up to m_meteredAtNs
    I2cEnergy m_perSecond;                          ///< Drawn in each second since
    int64_t m_meteredAtNs{0};                       ///< When the rate last changed
    double m_switchW{0};                            ///< The switch's draw while powered
    Callback<void, double, int64_t> m_powerChanged; ///< To the energy model: watts, duration

    TracedCallback<Ptr<const I2cTransfer>> m_transferTrace; ///< At each STOP
};

} // namespace ns3

#endif // I2C_CHANNEL_H
