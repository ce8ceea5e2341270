// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TERMINATION_H
#define VDB_TERMINATION_H

#include "../table/vdb-names.h"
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
    double value{0};          ///< What the hardware is set to: ohms, volts or seconds
    int64_t savedNs{0};       ///< How much shorter the slot is than an ordinary one
};

/// The hardware that applies a table. Each VdbTermination has one subclass.
class Termination
{
  public:
    /// Throws if the link does not describe a working one.
    static std::unique_ptr<Termination> Create(const VdbLink& link);

    virtual ~Termination() = default;

    /// The setting that saves most while a bit fails with probability p at most.
    virtual Setting GetSetting(double p) const = 0;

    /// The setting of a bit on the same bus without this hardware.
    virtual Setting GetBaseline() const;

    /// What a bit is worth, given what it saves at any one probability.
    virtual VdbGain MakeGain(const std::function<double(double)>& savingJ) const = 0;

    /// What a drawn bit does; empty if the table is to say.
    virtual std::optional<VdbPolarity> GetPolarity() const = 0;

    /// Whether errors come from noise on the line, and not from draws by the table.
    virtual bool IsAnalogue() const;

    /// Whether a bit may fail less often than the polarity says, because of the bits before.
    virtual bool HasMemory() const;

    /// How often, at most, a bit fails at the setting for p, when RC or the noise is larger than
    /// the link's by the share `excess`.
    virtual double GetAppliedP(double p, double excess) const;

    /// The table with each probability from GetAppliedP().
    VdbTable Apply(const VdbTable& table, double excess) const;

    const VdbLink& GetLink() const;
    /// The RC arithmetic; throws on SPI.
    const Circuit& GetCircuit() const;

  protected:
    explicit Termination(const VdbLink& link);

    /// A setting for SDA with this pull-up. A bit that is drawn is one that is misread.
    Setting MakePullupSetting(double ohm) const;
    /// A setting for MISO with this level.
    Setting MakeLevelSetting(double levelV) const;

  private:
    VdbLink m_link;
    std::optional<Circuit> m_circuit; ///< On I2C
};

/// A pull-up for each slot of SDA.
std::unique_ptr<Termination> MakePotentiometer(const VdbLink& link);
/// A low phase of SCL for each slot.
std::unique_ptr<Termination> MakeRate(const VdbLink& link);
/// A level for each slot of MISO.
std::unique_ptr<Termination> MakeSwing(const VdbLink& link);

/// What a termination's settings are called.
struct SettingName
{
    const char* key;  ///< Of a list of them in JSON, such as "swings_v"
    const char* unit; ///< For FormatSi()
    const char* noun; ///< Of one, such as "level"
};

/// A slot of an SPI line in which a 1 has this level.
Slot MakePushPullSlot(const VdbLink& link, double levelV);

/// What a bit saves against a curve's first point. Throws if the points make no curve.
VdbGain MakeCurveSaving(const std::vector<VdbLink::CurvePoint>& curve);

/// Throws if a problem asks for what the termination cannot do.
void RequireSupport(const Termination& termination, const VdbProblem& problem);

/// What the link's gate draws all the time, and its termination too if that has a table.
double GetSwitchPowerW(const VdbLink& link, bool hasTable = true);

/// Whether the host has work to do for a table: it draws, or it changes settings.
bool KeepsHostBusy(const VdbLink& link, const VdbTable& table);

/// Whether a termination has a meaning on a bus.
bool CanApply(VdbBusType bus, VdbTermination termination);

/// Empty if the termination has no settings.
std::optional<SettingName> GetSettingName(VdbTermination termination);

const std::string& GetName(VdbTermination termination);
/// Throws for an unknown name, naming `what` and the choices.
VdbTermination ParseTermination(std::string_view name, std::string_view what);

template <>
inline constexpr std::string_view NAMES_OF<VdbGate> = "none,sda,both,auto";
template <>
inline constexpr std::string_view NAMES_OF<VdbBusType> = "i2c,spi";

inline constexpr auto ParseGate = ParseName<VdbGate>;
inline constexpr auto ParseBusType = ParseName<VdbBusType>;

} // namespace ns3::vdb

#endif // VDB_TERMINATION_H
