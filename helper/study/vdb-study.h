// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_STUDY_H
#define VDB_STUDY_H

#include "ns3/net-device-container.h"
#include "ns3/vdb-field-tables.h"
#include "ns3/vdb-link.h"
#include "ns3/vdb-sensor.h"
#include "ns3/vdb-solver.h"
#include "ns3/vdb-statistics.h"
#include "ns3/vdb-trace.h"
#include "ns3/vdb-transceiver.h"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class StudyLink;
}

/**
 * @ingroup vdb
 * The words of one field of a study's samples.
 */
struct VdbFieldTraces
{
    std::string name;             ///< With a sensor, one of the names in its description
    std::vector<VdbTrace> traces; ///< Sent in turn; each has as many samples as in the other fields
};

/// @ingroup vdb
/// What each field must keep, by its name. One that is left out must arrive exact.
using VdbFieldProblems = std::map<std::string, VdbProblem>;

/**
 * @ingroup vdb
 * A node that codes its samples, sleeps between frames, and sends over IEEE 802.15.4 to a receiver
 * that stays on. Lost samples are filled in, and count as distortion.
 */
struct VdbRadioLink
{
    VdbTransceiver transceiver{};       ///< At both ends
    double distanceM{10};               ///< Between them, under LrWpanHelper's path loss
    std::optional<double> txPowerDbm{}; ///< At both ends; by default the part's nearest to 0
    uint32_t retries{3};                ///< Of a frame that is not acknowledged
    uint32_t frameSamples{0};           ///< The most in a frame; 0 means as many as fit
    /// If set, words are not coded, and VdbStudy::Solve() gives a table of zeros. Damaged frames
    /// are kept up to this chance of a wrong bit, with the unchecked bits that its problem allows.
    std::optional<double> keepDamagedP{};
    std::optional<double> batteryJ{};  ///< If set, all that the node can draw
    std::optional<double> maxDelayS{}; ///< If set, no sample waits longer for its frame
    double nodePowerW{0};              ///< The sensor's and the processor's; it drains the battery
    double hostEnergyJ{0};             ///< What it costs to code a sample
    std::optional<double> fadingM{};   ///< If set, each frame has Nakagami fading of this shape
};

/**
 * @ingroup vdb
 * What a run over a radio counted.
 */
struct VdbRadioResult
{
    uint64_t frames{0};        ///< That the node made
    uint64_t attempts{0};      ///< That it sent, with retries
    uint64_t sentBytes{0};     ///< In those, with the PHY's headers
    uint64_t damagedFrames{0}; ///< That the receiver kept
    uint64_t lostSamples{0};   ///< That never arrived, whether they were sent or not
    double meanDelayS{0};      ///< From when a sample was taken until it arrived; NaN if none did
    /// With a battery: when it was empty, or else when it would be at the run's mean power
    std::optional<double> lifetimeS{};
    bool isBatteryEmpty{false}; ///< It died during the run, which ended there
    double bitsPerWord{0};      ///< In the payloads that the node made, with their headers
    double txPowerDbm{0};       ///< At both ends
};

/**
 * @ingroup vdb
 * A controller that reads one sensor at a fixed rate: all that decides a run, except its table.
 */
struct VdbScenario
{
    std::vector<VdbTrace> traces; ///< Sent in turn; they share a word format and a sample's size
    double rateHz{0};             ///< Samples a second; 0 takes the rate of the traces
    VdbLink link{};               ///< The bus
    uint64_t samples{0};          ///< How many, going round the traces; 0 sends each trace once
    std::optional<uint64_t> rngRun{};      ///< If set, ns-3's RngRun for the study's runs
    std::optional<VdbPolarity> polarity{}; ///< If set, it stands in for the termination's errors
    /// If set, the part that is read, a word for each column. If not, words lie in plain registers.
    std::optional<VdbSensor> sensor{};
    uint32_t burst{1}; ///< Samples a poll; above 1, they come from the sensor's FIFO
    /// In place of `traces`, for a sample of several fields. A sensor is read from the first of
    /// them to the last, and any field between them is sent as zeros.
    std::vector<VdbFieldTraces> fields{};
    std::optional<VdbRadioLink> radio{}; ///< If set, it stands in for the bus
};

/**
 * @ingroup vdb
 * Whether the law of a table's errors, on the very rows that a study sends, keeps its problem. A
 * run cannot see errors that are rare enough, and this can.
 */
struct VdbExactVerdict
{
    bool holds{false};     ///< Proved to keep the bound, the safety bound and the RMSE
    bool isRefuted{false}; ///< Proved to break one
    /// The largest share of what is allowed; empty if the table's own proof covers the rows
    std::optional<double> worstRatio{};
    std::string detail{}; ///< Where that ratio lies, or why nothing is known
};

/**
 * @ingroup vdb
 * What one run of a VdbStudy measured.
 */
struct VdbResult
{
    /// The words of one column of one trace.
    struct Column
    {
        std::string file;         ///< The name of the trace; may be empty
        std::string name;         ///< The column's name or number
        VdbStatistics deviations; ///< Of its words
        std::string violation;    ///< What they break, in a phrase; empty if nothing
        std::string field{}; ///< Where in the scenario's or the sensor's sample it went, if named
        double prd{0};       ///< The RMSE over the standard deviation of what was sent, in percent
        double snrDb{0};     ///< -20 log10 of that share; not finite if either is 0
    };

    /// The words of one field.
    struct Field
    {
        std::string name;         ///< Empty for a sample that is not divided
        VdbStatistics deviations; ///< Of its words
        std::string violation;    ///< What they break and where, in a phrase; empty if nothing
        double prd{0};            ///< As a column's, with each column's own mean
        double snrDb{0};          ///< Likewise
        VdbExactVerdict exact{};  ///< Of its table, if the run had one
    };

    /// What one part of the bus or the radio drew.
    struct EnergyPart
    {
        std::string name; ///< Its key in the JSON of `vdb simulate`, such as "sda"
        double energyJ;   ///< Over the run
    };

    /**
     * The one verdict. Allowing for sampling error, all samples taken keep the problem's bound,
     * safety bound and RMSE, in each column of each trace and each part that it has sources for;
     * without any of these, they arrive exact. The exact law is not refuted, and the link worked:
     * samples arrived, the battery lasted, and no edge looked like a STOP. A problem with one
     * pooled source is judged on all words together, so a column may still have a violation.
     */
    bool holds{false};
    std::string violation;       ///< Unless `holds`: what is broken and where, in a phrase
    VdbStatistics deviations;    ///< Of all words
    std::vector<Column> columns; ///< Field after field, and in each trace after trace

    double energyJ{0};                   ///< Drawn from the supply in all
    std::vector<EnergyPart> energyParts; ///< Their sum is energyJ
    double standingJ{0}; ///< The part of energyJ that the termination draws whatever the traffic
    /// 1 - energyJ / that of the study's plain run; negative for a loss. It is NaN unless both did
    /// the whole job: samples arrived, the battery lasted, and the radio's queue had room.
    double saving{0};
    /// The rate above which the run would save energy; empty if it saves none at any rate
    std::optional<double> breakEvenRateHz;

    double durationS{0};     ///< Simulated time
    uint64_t lateEdges{0};   ///< Edges that would look like a STOP on a real I2C bus
    uint64_t crcFailures{0}; ///< Samples whose CRC does not match; their words are still counted

    std::vector<Field> fields{}; ///< In the scenario's order; `holds` covers them all
    /// With a table: what the same bus draws if it makes no errors, or the radio if it is lossless
    double errorFreeJ{0};
    double tableSaving{0}; ///< With a table: 1 - energyJ / errorFreeJ, or NaN as `saving` is
    std::optional<VdbRadioResult> radio{}; ///< If the scenario has a radio
    double prd{0};                         ///< As a column's, with each column's own mean
    double snrDb{0};                       ///< Likewise
    /// From VdbStudy::Run(): the most that the host may spend on a read, or on coding a sample,
    /// before the run saves nothing; empty if it saves nothing even with a host that is free
    std::optional<double> breakEvenHostJ{};
};

/**
 * @ingroup vdb
 * Another way to save energy on a study's traces, and how it did.
 */
struct VdbBaseline
{
    std::string id;         ///< Fixed, for programs, such as "drop-bits"
    std::string name;       ///< For people
    bool needsSensorChange; ///< The sensor must send other words, or have hardware that it may lack
    VdbResult result;       ///< Its saving is against the study's plain run
    bool breaksSpecification{false}; ///< Its bus has a timing or a current that is forbidden
};

/**
 * @ingroup vdb
 * Lets a script watch a run of a VdbStudy. Either member may be empty.
 */
struct VdbObserver
{
    /// Called for each sample that arrives, in order. If it throws, the run ends and throws that.
    std::function<void(const std::vector<int64_t>& sent, const std::vector<int64_t>& received)>
        onSample{};
    /// Called before the run with the controller's device and the sensor's, or the node's radio
    /// device and the receiver's, to connect to traces.
    std::function<void(const NetDeviceContainer& devices)> onStart{};
};

/**
 * @ingroup vdb
 * Compares ways to send the same traces over a bus or a radio, as `vdb simulate` does.
 *
 * Each run is a whole simulation that ends with Simulator::Destroy(), so a study is refused while
 * the script has nodes of its own. Its functions throw VdbError for bad input.
 */
class VdbStudy
{
  public:
    /// Finds the table for a problem.
    using Solver = std::function<VdbTable(const VdbProblem&)>;

    /// Checks the scenario, and makes the plain run: a bus with no table and no hardware for one,
    /// or a radio with bare words.
    explicit VdbStudy(const VdbScenario& scenario);

    /// @return the scenario, with its rate and its number of samples filled in
    const VdbScenario& GetScenario() const;
    /// @return the run that savings are measured against
    const VdbResult& GetPlainResult() const;

    /// Sets how tables are found. Until then VdbSolve() finds them, in a `repeatable` search.
    void SetSolver(Solver solver);
    /// Has VdbSolve() find tables with these options.
    void SetSolverOptions(const VdbSolverOptions& options);

    /**
     * Solves a problem for the traces' words and the link's errors. If it has no source, the
     * rows that are sent of each column of each trace are one. A radio cannot draw bits
     * independently, so it makes such a problem dithered. Warns where the table promises less than
     * it may seem to.
     *
     * @param problem the problem
     * @param field which words it is about, if the scenario has fields
     * @return a proved table
     */
    VdbTable Solve(VdbProblem problem, const std::string& field = "") const;

    /**
     * Sends the traces under a table, and judges what arrives by the table's problem. Warns if the
     * link makes other errors than those that the table was proved for.
     *
     * @return what was measured
     */
    VdbResult Run(const VdbTable& table, const VdbObserver& observer = {}) const;
    /// The same for fields. The observer sees their words in the scenario's order.
    VdbResult Run(const VdbFieldTables& tables, const VdbObserver& observer = {}) const;

    /// @return the exact verdict on a table for the samples that Run() sends, or for one field
    VdbExactVerdict Check(const VdbTable& table, const std::string& field = "") const;

    /// @return the energy that a table is expected to save over a run, after the standing draw;
    /// NaN on a radio
    double PredictSavingJ(const VdbTable& table) const;
    /// @return the same for fields
    double PredictSavingJ(const VdbFieldTables& tables) const;

    /**
     * Sends the traces with no table, and without the low bits of each word. The receiver takes
     * the middle of the values that a word could have had.
     *
     * @param bits how many bits to drop
     * @param isPacked whether the other bits of a sample are packed into the fewest bytes. If not,
     *        a word sheds whole bytes, and its other dropped bits are sent at the cheaper level.
     * @param problem what the run is judged by
     * @param observer it sees the whole values, and the restored ones
     * @return what was measured
     */
    VdbResult RunWithoutLowBits(uint32_t bits,
                                bool isPacked,
                                const VdbProblem& problem,
                                const VdbObserver& observer = {}) const;

    /// @return the ways to save energy within the problem's bounds that need no solver
    std::vector<VdbBaseline> RunReferenceBaselines(const VdbProblem& problem) const;
    /// @return runs with the problem's tables under other guarantees and objectives
    std::vector<VdbBaseline> RunTableBaselines(const VdbProblem& problem) const;
    /// @return for fields, the baselines that need no solver, and if asked also those that do
    std::vector<VdbBaseline> RunBaselines(const VdbFieldProblems& problems, bool withTables) const;

  private:
    friend class vdb::StudyLink;

    /// @return the place of a field among the link's; "" is the only one
    size_t FindField(const std::string& name) const;
    /// @return a table for each of the link's fields
    std::vector<VdbTable> Arrange(const VdbFieldTables& tables) const;
    /// @return the baselines with other tables, given a problem for each field
    std::vector<VdbBaseline> RunOtherTables(const std::vector<VdbProblem>& problems) const;
    /// @return the problem for a field's words, on this link, and with its traces as the sources
    VdbProblem Fit(VdbProblem problem, size_t field) const;
    /// @return what `send` gives, judged by a problem for each field, and by their exact verdicts
    /// if there are any, and compared with the plain run
    VdbResult Measure(const std::function<VdbResult(const VdbObserver&)>& send,
                      const std::vector<VdbProblem>& problems,
                      const VdbObserver& observer = {},
                      const std::vector<VdbExactVerdict>& exact = {}) const;
    /// @return a run with a table for each field, and no warnings
    VdbResult Measure(const std::vector<VdbTable>& tables, const VdbObserver& observer = {}) const;

    std::shared_ptr<const vdb::StudyLink> m_link; ///< Never null
    VdbResult m_plain;                            ///< With no table
    Solver m_solver;                              ///< Never empty
    mutable std::optional<VdbResult> m_errorFree; ///< Measured with the first table
};

} // namespace ns3

#endif // VDB_STUDY_H
