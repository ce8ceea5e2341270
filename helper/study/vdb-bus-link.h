// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_LINK_H
#define VDB_BUS_LINK_H

#include "vdb-study-link.h"

namespace ns3::vdb
{

/// What one read of a sensor covers.
struct BusRead
{
    VdbSensor sensor; ///< With those fields alone; made up, if the scenario has no sensor
    VdbTrace trace;   ///< Their words, in the order sent
    std::vector<uint32_t> places; ///< Where each word that an observer sees lies among those
};

/// A controller that reads one sensor over I2C or SPI.
class BusLink : public StudyLink
{
  public:
    explicit BusLink(const VdbScenario& scenario);

    VdbResult Send(const std::vector<VdbTable>& tables, const VdbObserver& observer) const override;
    VdbResult SendErrorFree(const VdbResult& plain) const override;
    VdbResult SendWithoutLowBits(const std::vector<uint32_t>& bits,
                                 bool isPacked,
                                 const VdbObserver& observer) const override;
    /// What tables are expected to save against the plain run.
    double PredictSavingJ(const std::vector<VdbTable>& tables, const VdbResult& plain) const;
    std::vector<Rival> GetRivals(const std::vector<VdbProblem>& problems) const override;

    const BusRead& GetRead() const
    {
        return m_read;
    }

  private:
    /// Whether each sample has a read of its own, which the host can shorten or leave out.
    bool IsReadSingly() const;
    /// Adds the rivals that do without the low bits of words.
    void AddLowBitRivals(const std::vector<VdbProblem>& problems, std::vector<Rival>& rivals) const;

    BusRead m_read;
};

/// The sensor as it is read from the first of some fields to the last. A part that cannot start a
/// read at that field is read from its start.
VdbSensor CoverFields(const VdbSensor& sensor, const std::vector<std::string>& names);

} // namespace ns3::vdb

#endif // VDB_BUS_LINK_H
