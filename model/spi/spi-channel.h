// SPDX-License-Identifier: GPL-2.0-only

#ifndef SPI_CHANNEL_H
#define SPI_CHANNEL_H

#include "ns3/spi-net-device.h"
#include "ns3/vdb-bus-channel.h"

#include <memory>
#include <vector>

namespace ns3
{

namespace vdb
{
class SpiMeter;
}

/**
 * @ingroup vdb
 * Energy that an SPI bus has drawn from its supply.
 */
struct SpiEnergy
{
    double sclkJ{0};   ///< By the clock
    double mosiJ{0};   ///< By the controller's data line
    double misoJ{0};   ///< By the targets' data line, on which tables act
    double csJ{0};     ///< By all chip selects
    double activeJ{0}; ///< By the chips, while transfers last
    double hostJ{0};   ///< By the host, for reads with a table

    /// @return the sum
    double GetTotalJ() const;
};

/**
 * @ingroup vdb
 * An SPI bus of one controller and its targets. It times each transfer and counts its energy. It
 * schedules events for transfers, never for bits.
 */
class SpiChannel : public VdbBusChannel
{
  public:
    static constexpr uint32_t MAX_TARGETS = 127; ///< On one bus

    /// @return the object TypeId
    static TypeId GetTypeId();

    SpiChannel();
    ~SpiChannel() override;

    /// @return the energy drawn so far
    SpiEnergy GetEnergy() const;

    /// @return how many targets have been attached
    uint32_t GetNTargets() const;
    /// @return the target with this chip select, or null
    Ptr<SpiNetDevice> GetTarget(uint32_t chipSelect) const;

    Time GetAccessTime(uint32_t commandBytes, uint32_t readBytes) const override;

  private:
    friend class SpiNetDevice; ///< It takes its place

    void DoDispose() override;
    void DoChangeLink() override;
    void DoBegin() override;
    void DoFinish() override;

    Ptr<SpiNetDevice> m_controller;           ///< Null until one is attached
    std::vector<Ptr<SpiNetDevice>> m_targets; ///< By chip select
    std::shared_ptr<vdb::SpiMeter> m_meter;   ///< For the link; null until it is used
    Ptr<SpiTransfer> m_transfer;              ///< On the bus, or null

    TracedCallback<Ptr<const SpiTransfer>> m_transferTrace; ///< As CS rises
};

} // namespace ns3

#endif // SPI_CHANNEL_H
