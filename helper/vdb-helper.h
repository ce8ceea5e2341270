// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_HELPER_H
#define VDB_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"
#include "ns3/vdb-error-model.h"
#include "ns3/vdb-link.h"
#include "ns3/vdb-solver.h"

#include <optional>
#include <string>

namespace ns3
{

/**
 * @ingroup vdb
 * Solves for a table and installs it on devices. A problem is solved once in a process, however
 * many helpers and devices ask. Its functions throw VdbError for bad input.
 */
class VdbHelper
{
  public:
    VdbHelper();

    /// Sets the words. There is no default: a table for other words would break the bound.
    void SetWordFormat(const VdbWordFormat& format);
    /// Sets the bound from text that VdbBound::Parse() reads.
    void SetBound(const std::string& spec);
    /// Sets the bound.
    void SetBound(const VdbBound& bound);
    /// Sets in what sense the bound is kept.
    void SetGuarantee(VdbGuarantee guarantee);
    /// Sets the values that will be sent, for the source guarantee and the energy objective.
    void SetSource(const VdbHistogram& source);
    /// Sets what the solver maximises.
    void SetObjective(VdbObjective objective);
    /// Sets the whole problem, in place of all the above. On I2C, the link sets its polarity.
    void SetProblem(const VdbProblem& problem);

    /// Sets how the solver searches. Until then the search is `repeatable`, as simulations must be.
    void SetSolverOptions(const VdbSolverOptions& options);
    /// Keeps solved tables in a folder, which runs in parallel may share. Empty means none.
    void SetCacheFolder(const std::string& folder);
    /// Installs this table instead of solving, until the problem is next changed. A source table
    /// is refused where errors have another polarity than it was proved for.
    void SetTable(const VdbTable& table);

    /// Limits errors on I2C targets to a block of registers. By default they touch every read.
    void SetRegisters(uint8_t firstRegister, uint32_t size);
    /// Sets an attribute of each VdbErrorModel that Install() makes.
    void SetErrorModelAttribute(const std::string& name, const AttributeValue& value);

    /// @return the table that Install() puts on devices other than I2C
    VdbTable GetTable() const;
    /// @return the table that Install() puts on an I2C bus with this link
    VdbTable GetTable(const VdbLink& link) const;

    /**
     * Gives each device an error model. On I2C it changes what targets send, and controllers get
     * none. On point-to-point and CSMA it changes what the device receives, after the link's own
     * header; the attribute HeaderBytes then counts from there.
     */
    void Install(const NetDeviceContainer& devices) const;

    /**
     * Fixes the random streams of the error models on some devices.
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /// @return the problem, for changing; a table from SetTable() is forgotten
    VdbProblem& EditProblem();
    /// @return the problem; throws if it has no word format
    const VdbProblem& GetProblem() const;
    /// @return the error models' attribute Polarity, unless it is auto
    std::optional<VdbPolarity> GetPolarity() const;
    /// @return m_table; throws if it was proved for other errors than those of `actual`
    const VdbTable& GetGivenTable(const VdbProblem& actual) const;
    /// @return a new error model with the table
    Ptr<VdbErrorModel> MakeModel(const VdbTable& table) const;

    VdbProblem m_problem;            ///< Before it is fitted to a link
    bool m_hasFormat{false};         ///< The user gave one
    VdbSolverOptions m_options;      ///< For the solver
    std::string m_cacheFolder;       ///< May be empty
    std::optional<VdbTable> m_table; ///< From SetTable()
    ObjectFactory m_factory;         ///< Makes error models
    /// First register and size, from SetRegisters()
    std::optional<std::pair<uint8_t, uint32_t>> m_registers;
};

} // namespace ns3

#endif // VDB_HELPER_H
