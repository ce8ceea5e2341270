// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TERMINATION_H
#define VDB_TERMINATION_H

#include "vdb-circuit.h"

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

namespace ns3::vdb
{

/// How a termination sends a bit that has some probability in the table.
struct Setting
{
    std::array<Slot, 2> slot; ///< When the bit is not drawn, and when it is
    double pullupOhm;         ///< While it is connected
};

/// The hardware that applies a table. Each VdbTermination has one subclass.
class Termination
{
  public:
    /// Throws if the link does not describe a working one. The circuit must outlive the result.
    static std::unique_ptr<Termination> Create(const Circuit& circuit);

    virtual ~Termination() = default;

    /// The setting that saves most while a bit fails with probability p at most.
    virtual Setting GetSetting(double p) const = 0;

    /// The setting of a bit on the same bus without this hardware.
    virtual Setting GetBaseline() const;

    /// What a bit is worth, given what it saves at any one probability.
    virtual VdbGain MakeGain(const std::function<double(double)>& savingJ) const = 0;

    /// What a drawn bit does; empty if the table is to say.
    virtual std::optional<VdbPolarity> GetPolarity() const = 0;

    /// Whether errors come from noise on the line, and so depend on the bits before.
    virtual bool IsAnalogue() const;

    const Circuit& GetCircuit() const;

  protected:
    explicit Termination(const Circuit& circuit);

    /// A setting that is the same whether or not the bit is drawn.
    Setting MakeFixedSetting(double pullupOhm) const;

  private:
    const Circuit& m_circuit;
};

/// Throws if a problem asks for what the termination cannot do.
void RequireSupport(const Termination& termination, const VdbProblem& problem);

/// What the link's termination draws all the time.
double GetSwitchPowerW(const VdbLink& link);

const std::string& GetName(VdbTermination termination);
/// Throws for an unknown name, naming `what` and the choices.
VdbTermination ParseTermination(std::string_view name, std::string_view what);

} // namespace ns3::vdb

#endif // VDB_TERMINATION_H
