// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_STUDY_LINK_H
#define VDB_STUDY_LINK_H

#include "../tables/vdb-route.h"

#include "ns3/vdb-study.h"

namespace ns3::vdb
{

/// Words of a sample that share a format and a table.
struct SampleField
{
    std::string name;             ///< Empty for a sample that is not divided
    std::vector<VdbTrace> traces; ///< Without the rows that a short run never reaches
    VdbTrace joined;              ///< The traces, one after another
    uint32_t firstWord;           ///< Its place in the samples that an observer sees
    std::vector<std::string>
        destinations; ///< For each column, the scenario's or the sensor's field
};

/// A baseline that has not run yet. The study fills in its result from what `send` gives.
/// Of several in a row with one id, it keeps the best.
struct Rival
{
    VdbBaseline baseline;
    std::function<VdbResult(const VdbObserver&)> send;
};

/**
 * What a study's samples travel over. Each run shows its observer every sample once and in order,
 * and returns the time, the energy and the counts. Judging and comparing are the study's, but a
 * link that failed gives a `violation`, and one that did not do the whole job a `saving` of NaN.
 * Tables, problems and numbers of bits come one for each of GetFields().
 */
class StudyLink
{
  public:
    /// The link that a scenario names. Throws if its traces do not make samples.
    static std::shared_ptr<const StudyLink> Create(const VdbScenario& scenario);
    static const StudyLink& Of(const VdbStudy& study);
    virtual ~StudyLink() = default;

    /// With its rate and its number of samples filled in.
    const VdbScenario& GetScenario() const;
    const std::vector<SampleField>& GetFields() const;
    /// Gives the words of each field in turn. The index goes round the traces.
    void GetSample(uint64_t index, std::vector<int64_t>& words) const;
    /// Tables that allow no errors.
    std::vector<VdbTable> MakeZeroTables() const;
    /// The scenario with another trace for each field, and the same number of samples.
    VdbScenario WithTraces(const std::vector<VdbTrace>& traces) const;
    /// The table with the errors and the probabilities that it gets here, and no proof.
    VdbTable GetAppliedTable(const VdbTable& table) const;

    /// How often the host has work: once for each read of a bus, or for each sample of a radio.
    uint64_t CountReads() const;
    /// Where tables act.
    Route GetRoute() const;
    /// Whether a sensor on sale lacks the means to apply a table.
    bool NeedsSensorChange() const;

    /// The table for a fitted problem; by default the route's.
    virtual VdbTable Solve(VdbProblem fitted, const Route::Solver& solver) const;
    /// Without tables this is the plain run, which has no hardware for them either.
    virtual VdbResult Send(const std::vector<VdbTable>& tables,
                           const VdbObserver& observer) const = 0;
    /// The energy of a run with tables that allow no errors.
    virtual VdbResult SendErrorFree(const VdbResult& plain) const;
    /// See VdbStudy::RunWithoutLowBits().
    virtual VdbResult SendWithoutLowBits(const std::vector<uint32_t>& bits,
                                         bool isPacked,
                                         const VdbObserver& observer) const = 0;
    /// The other ways to save energy, but for other tables. They must not outlive the link.
    virtual std::vector<Rival> GetRivals(const std::vector<VdbProblem>& problems) const = 0;

  protected:
    explicit StudyLink(VdbScenario scenario);

  private:
    VdbScenario m_scenario;
    std::vector<SampleField> m_fields;
};

/// With fewer, a run's part-filled last frame weighs on its energy.
constexpr uint64_t FEW_FRAMES = 16;

/// The link of a scenario that has a radio. It is not built where ns-3 lacks lr-wpan.
std::shared_ptr<const StudyLink> MakeRadioLink(VdbScenario scenario);

/// Leaves out as many samples as every field's problem allows, and fills them in by straight lines.
/// The wait for the next sample shortens frames under a limit on delay, so then it tries each wait.
void AddSkippingRivals(const StudyLink& link,
                       const std::vector<VdbProblem>& problems,
                       std::vector<Rival>& rivals);

/// One run's hold on ns-3, which it leaves as it was found, even after bad input.
class SimulatorScope
{
  public:
    explicit SimulatorScope(std::optional<uint64_t> rngRun);
    ~SimulatorScope();
    SimulatorScope(const SimulatorScope&) = delete;
    SimulatorScope& operator=(const SimulatorScope&) = delete;

  private:
    uint64_t m_rngRunBefore;
};

/// The fields one after another, with nothing between them.
VdbSampleLayout MakeLayout(const std::vector<SampleField>& fields);

/// The traces one after another. Throws unless they have the same words and number of columns.
VdbTrace JoinTraces(const std::vector<VdbTrace>& traces);

} // namespace ns3::vdb

#endif // VDB_STUDY_LINK_H
