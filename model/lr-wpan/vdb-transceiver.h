// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TRANSCEIVER_H
#define VDB_TRANSCEIVER_H

#include <map>
#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * What an IEEE 802.15.4 transceiver for 2.4 GHz draws in each state, and how well it hears.
 * Its functions throw VdbError for bad input.
 */
struct VdbTransceiver
{
    std::string name;             ///< For reports
    double supplyV{0};            ///< The voltage at which it draws these currents
    std::map<double, double> txA; ///< While it sends, by the power in dBm
    double rxA{0};                ///< While it listens, receives or turns round
    double sleepA{0};             ///< While it sleeps
    double startupS{0};           ///< From sleep until it can listen
    double startupA{0};           ///< The mean over that time
    double sensitivityDbm{0};     ///< The power at which it loses 1% of frames of 20 bytes
    /// With a linear regulator it draws these currents at any voltage; else it draws their power.
    bool isLinear{false};
    double leastSupplyV{0}; ///< A battery of less cannot run it

    /// @return `cc2420`, `nrf52840`, or the transceiver in a file
    static VdbTransceiver Load(const std::string& nameOrPath);

    /// @return the current at a power; the error for one that it lacks lists those that it has
    double GetTxA(double powerDbm) const;
    /// @return the power that is nearest to 0 dBm
    double GetDefaultPowerDbm() const;
    /// Throws if a member is out of range.
    void Validate() const;
};

} // namespace ns3

#endif // VDB_TRANSCEIVER_H
