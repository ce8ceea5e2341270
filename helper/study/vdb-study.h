// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_STUDY_H
#define VDB_STUDY_H

#include "ns3/net-device-container.h"
#include "ns3/vdb-link.h"
#include "ns3/vdb-sensor.h"
#include "ns3/vdb-solver.h"
#include "ns3/vdb-statistics.h"
#include "ns3/vdb-trace.h"

#include <cstdint>
#include <functional>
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
 * A controller that reads one sensor at a fixed rate: all that decides a run, except its table.
 */
struct VdbScenario
{
    std::vector<VdbTrace> traces; ///< Sent in turn; they share a word format and a sample's size
    double rateHz{100};           ///< Samples a second
    VdbLink link{};               ///< The bus
    uint64_t samples{0};          ///< How many, going round the traces; 0 sends each trace once
    std::optional<uint64_t> rngRun{};      ///< If set, ns-3's RngRun for the study's runs
    std::optional<VdbPolarity> polarity{}; ///< If set, it stands in for the termination's errors
    /// If set, the part that is read, a word for each column. If not, words lie in plain registers.
    std::optional<VdbSensor> sensor{};
    uint32_t burst{1}; ///< Samples a poll; above 1, they come from the sensor's FIFO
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
    };

    /// What one part of the bus drew.
    struct EnergyPart
    {
        std::string name; ///< Its key in the JSON of `vdb simulate`, such as "sda"
        double energyJ;   ///< Over the run
    };

    /**
     * Words arrived, and allowing for sampling error they keep the problem's bound, safety bound
     * and RMSE: in each column of each trace, and in each part that the problem has sources for.
     * A problem with one pooled source is judged on all words together, so a column may then have
     * a violation although this is true.
     */
    bool holds{false};
    std::string violation;       ///< Unless `holds`: what is broken and where, in a phrase
    VdbStatistics deviations;    ///< Of all words
    std::vector<Column> columns; ///< Trace after trace

    double energyJ{0};                   ///< Drawn from the supply in all
    std::vector<EnergyPart> energyParts; ///< Their sum is energyJ
    double standingJ{0}; ///< The part of energyJ that the termination draws whatever the traffic
    double saving{0};    ///< 1 - energyJ / that of the study's plain run; negative for a loss
    /// The rate above which the run would save energy; empty if it saves none at any rate
    std::optional<double> breakEvenRateHz;

    double durationS{0};     ///< Simulated time
    uint64_t lateEdges{0};   ///< Edges that would look like a STOP on a real I2C bus
    uint64_t crcFailures{0}; ///< Samples whose CRC does not match; their words are still counted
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
    /// Called before the run with the controller's device and the sensor's, to connect to traces.
    std::function<void(const NetDeviceContainer& devices)> onStart{};
};

/**
 * @ingroup vdb
 * Compares ways to send the same traces over a bus, as `vdb simulate` does.
 *
 * Each run is a whole simulation that ends with Simulator::Destroy(), so a study is refused while
 * the script has nodes of its own. Its functions throw VdbError for bad input.
 */
class VdbStudy
{
  public:
    /// Finds the table for a problem.
    using Solver = std::function<VdbTable(const VdbProblem&)>;

    /// Checks the scenario, and makes the plain run: with no table, and no hardware for one.
    explicit VdbStudy(VdbScenario scenario);

    /// @return the scenario, with its number of samples filled in
    const VdbScenario& GetScenario() const;
    /// @return the scenario's traces, one after another
    const VdbTrace& GetTrace() const;
    /// @return the run that savings are measured against
    const VdbResult& GetPlainResult() const;

    /// Sets how tables are found. Until then VdbSolve() finds them, in a `repeatable` search.
    void SetSolver(Solver solver);
    /// Has VdbSolve() find tables with these options.
    void SetSolverOptions(const VdbSolverOptions& options);

    /**
     * Solves a problem for the traces' words and the link's errors. If it has no source, each
     * column of each trace is one. Warns where the table promises less than it may seem to.
     *
     * @return a proved table
     */
    VdbTable Solve(VdbProblem problem) const;

    /**
     * Sends the traces under a table, and judges what arrives by the table's problem. Warns if the
     * link makes other errors than those that the table was proved for.
     *
     * @return what was measured
     */
    VdbResult Run(const VdbTable& table, const VdbObserver& observer = {}) const;

    /// @return the energy that a table is expected to save over a run, after the standing draw
    double PredictSavingJ(const VdbTable& table) const;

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

    /// @return what the samples travel over; for the module's own use
    const vdb::StudyLink& GetLink() const;

  private:
    /// @return the problem for a field's words, on this link, and with its traces as the sources
    VdbProblem Fit(VdbProblem problem, size_t field) const;
    /// @return what `send` gives, judged by a problem for each field and compared
    VdbResult Measure(const std::function<VdbResult(const VdbObserver&)>& send,
                      const std::vector<VdbProblem>& problems,
                      const VdbObserver& observer = {}) const;
    /// @return a run with a table for each field, and no warnings
    VdbResult Measure(const std::vector<VdbTable>& tables, const VdbObserver& observer = {}) const;

    std::shared_ptr<const vdb::StudyLink> m_link; ///< Never null
    VdbResult m_plain;                            ///< With no table
    Solver m_solver;                              ///< Never empty
};

} // namespace ns3

#endif // VDB_STUDY_H
