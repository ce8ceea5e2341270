// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_HELPER_H
#define VDB_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-link.h"
#include "ns3/vdb-net-device.h"
#include "ns3/vdb-sample-layout.h"
#include "ns3/vdb-solver.h"
#include "ns3/vdb-sources.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3
{

class VdbBusDevice;

namespace vdb
{
struct Route;
}

/**
 * @ingroup vdb
 * Solves for a table and installs it on devices. A problem is solved once in a process, however
 * many helpers and devices ask. Its functions throw VdbError for bad input.
 */
class VdbHelper
{
  public:
    VdbHelper();

    /// Sets the words. Without them, only SetSources(), a described sensor or a field can tell.
    void SetWordFormat(const VdbWordFormat& format);
    /// Sets the bound from text that VdbBound::Parse() reads.
    void SetBound(const std::string& spec);
    /// Sets the bound.
    void SetBound(const VdbBound& bound);
    /// Sets in what sense the bound is kept.
    void SetGuarantee(VdbGuarantee guarantee);
    /**
     * Sets the values that will be sent, for the source guarantee and the energy objective. The
     * bound then holds for each column of each trace, or as `split` says.
     */
    void SetSources(const std::vector<VdbTrace>& traces, const VdbSourceSplit& split = {});
    /// As SetSources(), but for all values pooled; one column alone may then exceed the bound.
    void SetSource(const VdbHistogram& source);
    /// Sets how the bits of a word are drawn.
    void SetDraws(VdbDraws draws);
    /// Sets what the solver maximises.
    void SetObjective(VdbObjective objective);
    /// Sets the whole problem, in place of all the above. On a bus, the link sets its polarity.
    void SetProblem(const VdbProblem& problem);

    /// Sets how the solver searches. Until then the search is `repeatable`, as simulations must be.
    void SetSolverOptions(const VdbSolverOptions& options);
    /// Keeps solved tables in a folder, which runs in parallel may share. Empty means none.
    void SetCacheFolder(const std::string& folder);
    /// Installs this table instead of solving, until the problem is next changed. A source or
    /// any-data table is refused where errors have another polarity than it was proved for.
    void SetTable(const VdbTable& table);

    /// Limits errors on a bus's targets to a block of registers. By default they touch every read.
    void SetRegisters(uint8_t firstRegister, uint32_t size);
    /// Limits errors to one field of a sample: of a described sensor, in place of registers, or on
    /// a network, of SetLayout(). Install each field's table in turn.
    void SetField(const std::string& field);
    /// Sets the samples that a network's payloads hold, for SetField().
    void SetLayout(const VdbSampleLayout& layout);
    /// Limits errors on a network to the payload of UDP and TCP traffic to this port.
    void SetPort(uint16_t port);
    /**
     * Makes the bound hold after up to so many links, from 1 to 255, that have the same table. The
     * problem, or a table from SetTable(), is then that of the whole path, and must be worst-case.
     */
    void SetHops(uint32_t hops);
    /// Sets what bits cost on the devices of Wrap(), and so their energy objective.
    void SetRadio(const VdbRadio& radio);
    /// Sets an attribute of each VdbErrorModel that Install() and Wrap() make.
    void SetErrorModelAttribute(const std::string& name, const AttributeValue& value);

    /// @return the table that Install() puts on a device that is on no sensor bus
    VdbTable GetTable() const;
    /// @return the table that Install() puts on a sensor bus with this link, unless the target
    ///         stretches the clock
    VdbTable GetTable(const VdbLink& link) const;
    /// @return the table that Wrap() applies with this radio
    VdbTable GetTable(const VdbRadio& radio) const;

    /**
     * Gives each device an error model. On I2C and SPI it changes what targets send, and
     * controllers get none. On point-to-point and CSMA it changes what the device receives, after
     * the link's own header; an error model that the device has, or gets before the run, acts
     * first. An earlier table gives way, and hands on its trace sinks, unless it is for another
     * port or field. A device from Wrap() takes one likewise.
     */
    void Install(const NetDeviceContainer& devices) const;

    /**
     * Puts a VdbNetDevice with the table over each device, which may be of any kind.
     * @return the new devices; assign addresses to these
     */
    NetDeviceContainer Wrap(const NetDeviceContainer& devices) const;

    /// Makes a device from Wrap() drain an energy source. @return the model that does so
    static Ptr<VdbEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                                  Ptr<vdb::anyenergy::EnergySource> source);

    /**
     * Fixes the random streams of the error models on some devices.
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /// @return the problem, for changing; a table from SetTable() is forgotten
    VdbProblem& EditProblem();
    /// @return the table for a route's link, a radio or, with neither, a plain device. The layout,
    /// if any, gives the words where nothing else does.
    VdbTable FindTable(vdb::Route route,
                       const VdbRadio* radio,
                       const VdbSampleLayout* layout) const;
    /// Warns of what a table does not promise.
    void Warn(const VdbTable& table, const vdb::Route& route) const;
    /// @return a new error model with the table
    Ptr<VdbErrorModel> MakeModel(const VdbTable& table) const;
    /// Install(), for a device on a sensor bus.
    void InstallOnBus(Ptr<VdbBusDevice> device) const;
    /// Install(), for any other device.
    void InstallOnWire(Ptr<NetDevice> device) const;

    VdbProblem m_problem;                        ///< Before it is fitted to a link
    bool m_hasFormat{false};                     ///< The user gave one
    std::optional<VdbWordFormat> m_sourceFormat; ///< Of the traces from SetSources()
    VdbSolverOptions m_options;                  ///< For the solver
    std::string m_cacheFolder;                   ///< May be empty
    std::optional<VdbTable> m_table;             ///< From SetTable()
    ObjectFactory m_factory;                     ///< Makes error models
    /// First register and size, from SetRegisters()
    std::optional<std::pair<uint8_t, uint32_t>> m_registers;
    std::optional<VdbSampleLayout> m_layout; ///< From SetLayout()
    std::string m_field;                     ///< From SetField(); may be empty
    uint32_t m_hops{1};                      ///< From SetHops()
    VdbRadio m_radio;                        ///< From SetRadio()

    /// What Warn() last looked into
    mutable std::optional<std::pair<VdbTable, std::optional<VdbLink>>> m_warned;
    mutable std::vector<double> m_installed; ///< The last probabilities installed for the problem
};

} // namespace ns3

#endif // VDB_HELPER_H
