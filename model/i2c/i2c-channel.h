// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_CHANNEL_H
#define I2C_CHANNEL_H

#include "ns3/i2c-net-device.h"
#include "ns3/vdb-bus-energy-model.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class I2cMeter;
class I2cWire;
} // namespace vdb

/**
 * @ingroup vdb
 * Energy that an I2C bus has drawn from its supply.
 */
struct I2cEnergy
{
    double sdaJ{0};    ///< Through the data line's pull-up
    double sclJ{0};    ///< Through the clock line's pull-up
    double switchJ{0}; ///< By a gate, and by the termination while a model is enabled
    double activeJ{0}; ///< By the chips, while transfers last
    double hostJ{0};   ///< By the host, for reads with a table or a gate

    /// @return the sum
    double GetTotalJ() const;
};

/**
 * @ingroup vdb
 * An I2C bus: it gives the wire to one controller at a time, times each transfer, and counts its
 * energy. It schedules events for transfers, never for bits.
 */
class I2cChannel : public VdbBusChannel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    I2cChannel();
    ~I2cChannel() override;

    /// @return the energy drawn so far
    I2cEnergy GetEnergy() const;

    /// @return how often SDA crossed the threshold while SCL was high, which looks like a STOP
    uint64_t GetLateEdges() const override;

    Time GetAccessTime(uint32_t commandBytes, uint32_t readBytes) const override;

  private:
    friend class I2cNetDevice; ///< It takes an address, and leaves

    void DoDispose() override;
    void DoChangeLink() override;
    void DoBegin() override;
    void DoFinish() override;

    /// Setter of the attribute Gate. @return whether the name is known
    bool SetGateName(std::string name);
    /// @return the attribute Gate
    std::string GetGateName() const;

    /// Takes a device that is being disposed of off the bus, and out of the present transfer.
    void Withdraw(const I2cNetDevice* port);
    /// @return the device that answers at an address, or null
    I2cNetDevice* FindTarget(uint8_t address) const;
    /// Throws VdbError if there is one.
    void RequireFree(uint8_t address) const;
    /// Puts into m_senders the waiting controllers that send the winning bits.
    void Arbitrate();
    /// Works out a whole transfer at its START. @return how it will end
    I2cTransfer::Status Run(I2cTransfer& transfer, vdb::I2cWire& wire) const;

    std::shared_ptr<vdb::I2cMeter> m_meter; ///< For the link; null until it is used
    std::vector<I2cNetDevice*> m_ports;     ///< One for each device; null once it is disposed of

    Ptr<I2cTransfer> m_transfer;          ///< On the bus, or null
    I2cTransfer::Status m_outcome{};      ///< How it will end, unless it is aborted
    std::vector<I2cNetDevice*> m_senders; ///< Its controllers; several if they send alike
    uint64_t m_lateEdges{0};              ///< So far

    TracedCallback<Ptr<const I2cTransfer>> m_transferTrace; ///< At each STOP
};

/**
 * @ingroup vdb
 * The VdbBusEnergyModel of an I2C bus.
 */
class I2cEnergyModel : public VdbBusEnergyModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();
};

} // namespace ns3

#endif // I2C_CHANNEL_H
