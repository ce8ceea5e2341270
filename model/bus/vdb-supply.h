// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SUPPLY_H
#define VDB_SUPPLY_H

#include <array>
#include <cstdint>
#include <functional>

namespace ns3::vdb
{

/// Counts what a bus draws. A transfer's energy is spread evenly over its duration.
class Supply
{
  public:
    /// Joules, or joules a second.
    struct Parts
    {
        std::array<double, 4> lines{};
        double fitted{0}; ///< By the termination and the gate
        double active{0};
        double host{0};

        double GetTotal() const;
    };

    Parts GetEnergyJ() const;
    double GetPowerW() const;

    bool IsOn() const
    {
        return m_isOn;
    }

    /// Turning it either way ends the draw of a transfer.
    void SetOn(bool isOn);
    /// What the termination and the gate draw from now on, while the supply is on.
    void SetFittedW(double powerW);
    void BeginTransfer(const std::array<double, 4>& lineJ,
                       double activeW,
                       double hostJ,
                       int64_t durationNs);
    void EndTransfer();

    /// Hears of the joules that are about to be drawn, before a transfer; and of 0 after it.
    std::function<void(double)> listener;

  private:
    void SetPower(const Parts& powerW);

    bool m_isOn{true};
    double m_fittedW{0};
    Parts m_energyJ; ///< Drawn up to m_meteredAtNs
    Parts m_powerW;  ///< Drawn since
    int64_t m_meteredAtNs{0};
};

} // namespace ns3::vdb

#endif // VDB_SUPPLY_H
