// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-transceiver.h"

#include "../base/vdb-json-field.h"
#include "../columns/vdb-text-input.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <cctype>
#include <filesystem>

namespace ns3
{

using namespace vdb;

namespace
{

constexpr int64_t TRANSCEIVER_VERSION = 2; ///< The newest

/// doc/radios.rst defines the format, and says where each figure comes from.
constexpr std::pair<const char*, const char*> TRANSCEIVERS[] = {
    {"cc2420", R"({
  "format": "vdb-transceiver", "version": 2, "name": "cc2420",
  "supply_v": 3, "least_supply_v": 2.1, "regulator": "linear",
  "tx_a": [[0, 17.4e-3], [-1, 16.5e-3], [-3, 15.2e-3], [-5, 13.9e-3], [-7, 12.5e-3],
           [-10, 11.2e-3], [-15, 9.9e-3], [-25, 8.5e-3]],
  "rx_a": 18.8e-3, "sleep_a": 0.02e-6, "startup": [[1.6e-3, 426e-6], [194e-6, 18.8e-3]],
  "sensitivity_dbm": -95
})"},
    {"nrf52840", R"({
  "format": "vdb-transceiver", "version": 2, "name": "nrf52840",
  "supply_v": 3, "least_supply_v": 1.7, "regulator": "switching",
  "tx_a": [[8, 16.4e-3], [4, 11.2e-3], [0, 6.4e-3], [-4, 4.7e-3], [-20, 4.3e-3], [-40, 3.83e-3]],
  "rx_a": 6.53e-3, "sleep_a": 3.16e-6, "startup": [[400e-6, 1.6e-3], [40e-6, 6.53e-3]],
  "sensitivity_dbm": -100
})"},
};

VdbTransceiver
DecodeTransceiver(const std::string& text)
{
    constexpr size_t MOST_VALUES = 1000;
    const Json json = ParseJson(text, "a transceiver", MOST_VALUES);
    RequireUniqueKeys(text);
    const JsonField file{json, ""};
    const bool hasRegulator =
        file.GetVersion("vdb-transceiver", "a transceiver", TRANSCEIVER_VERSION) >= 2;
    file.ExpectKeysAmong(Split(
        Concat("format version name comment supply_v tx_a rx_a sleep_a startup sensitivity_dbm",
               hasRegulator ? " least_supply_v regulator" : ""),
        ' '));
    VdbTransceiver part;
    if (hasRegulator)
    {
        part.leastSupplyV = file["least_supply_v"].GetNumber();
        part.isLinear = file["regulator"].json == "linear";
        file["regulator"].Expect(part.isLinear || file["regulator"].json == "switching",
                                 "linear or switching");
    }
    part.name = file["name"].GetText();
    const auto isPrintable = [](unsigned char c) { return std::isprint(c) != 0; };
    file["name"].Expect(!part.name.empty() && part.name.size() <= 40 &&
                            std::all_of(part.name.begin(), part.name.end(), isPrintable),
                        "1 to 40 printable characters");
    part.supplyV = file["supply_v"].GetNumber();
    for (size_t i = 0; i < file["tx_a"].GetSize(); ++i)
    {
        const auto [power, current] = file["tx_a"].At(i).GetPair();
        power.Expect(part.txA.emplace(power.GetNumber(), current.GetNumber()).second,
                     "a power that is not yet listed");
    }
    part.rxA = file["rx_a"].GetNumber();
    part.sleepA = file["sleep_a"].GetNumber();
    double chargeC = 0;
    for (size_t i = 0; i < file["startup"].GetSize(); ++i)
    {
        const auto [time, current] = file["startup"].At(i).GetPair();
        RequireWithin(time.name, time.GetNumber(), 0, 1);
        RequireWithin(current.name, current.GetNumber(), 0, 1);
        part.startupS += time.GetNumber();
        chargeC += time.GetNumber() * current.GetNumber();
    }
    part.startupA = part.startupS > 0 ? chargeC / part.startupS : 0;
    part.sensitivityDbm = file["sensitivity_dbm"].GetNumber();
    part.Validate();
    return part;
}

} // namespace

VdbTransceiver
VdbTransceiver::Load(const std::string& nameOrPath)
{
    std::vector<std::string> names;
    for (const auto& [name, text] : TRANSCEIVERS)
    {
        if (boost::iequals(nameOrPath, name))
        {
            return DecodeTransceiver(text);
        }
        names.emplace_back(name);
    }
    if (std::error_code ignored; !std::filesystem::exists(nameOrPath, ignored))
    {
        Fail("the radio ", Quote(nameOrPath), " is no file, and is none of ", Join(names, ", "));
    }
    const std::string text = ReadTextFile(nameOrPath, size_t{1} << 16);
    return NamingPlace(nameOrPath, [&] { return DecodeTransceiver(text); });
}

double
VdbTransceiver::GetTxA(double powerDbm) const
{
    std::vector<std::string> powers;
    for (const auto& [dbm, currentA] : txA)
    {
        if (dbm == powerDbm)
        {
            return currentA;
        }
        powers.push_back(FormatExact(dbm));
    }
    Fail(name, " cannot send at ", powerDbm, " dBm; it has ", Join(powers, ", "));
}

double
VdbTransceiver::GetDefaultPowerDbm() const
{
    Validate();
    const auto isNearer = [](const auto& a, const auto& b) {
        return std::abs(a.first) < std::abs(b.first);
    };
    return std::min_element(txA.begin(), txA.end(), isNearer)->first;
}

void
VdbTransceiver::Validate() const
{
    // No such part draws an ampere, so this also catches a figure in mA.
    constexpr double MOST_A = 1;
    constexpr double LEAST_A = 1e-6;
    RequireWithin("supply_v", supplyV, 0.1, 100);
    RequireWithin("least_supply_v", leastSupplyV, 0, supplyV);
    if (txA.empty())
    {
        Fail("tx_a needs a power and its current");
    }
    for (const auto& [dbm, currentA] : txA)
    {
        RequireWithin("a power in tx_a, in dBm,", dbm, -100, 40);
        RequireWithin("a current in tx_a, in amperes,", currentA, LEAST_A, MOST_A);
    }
    RequireWithin("rx_a, in amperes,", rxA, LEAST_A, MOST_A);
    RequireWithin("sleep_a, in amperes,", sleepA, 0, rxA);
    RequireWithin("the time of startup, in seconds,", startupS, 0, 1);
    RequireWithin("the current of startup, in amperes,", startupA, 0, MOST_A);
    // From thermal noise alone to the least that the standard allows.
    RequireWithin("sensitivity_dbm", sensitivityDbm, -106.58, -85);
}

} // namespace ns3
