// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TABLE_H
#define VDB_TABLE_H

#include "ns3/vdb-problem.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * What the solver proved about a table, besides that it keeps its bound.
 */
struct VdbProof
{
    double value{0};       ///< The table's objective
    double limit{0};       ///< No table that keeps the bound has a larger objective
    double gap{0};         ///< (limit - value) / limit, or 0 if the limit is 0
    bool isOptimal{false}; ///< The gap asked for was reached; otherwise the search was cut short
};

/**
 * @ingroup vdb
 * One step of a dithered table.
 */
struct VdbStep
{
    uint32_t step; ///< A word's error is uniform on this many consecutive integers
    double share;  ///< How often a word gets this step

    /// @return whether both are the same
    bool operator==(const VdbStep& other) const;
};

/**
 * @ingroup vdb
 * An error probability for each bit of a word, or the steps of dithered draws, with the problem
 * that the table was made for. Copies share that problem, so they are cheap.
 */
class VdbTable
{
  public:
    /**
     * A table with no bound and no proof.
     * @param format the words
     * @param p a probability for each bit, least significant first
     * @throws VdbError if there is not one probability from 0 to 1 for each bit
     */
    VdbTable(const VdbWordFormat& format, std::vector<double> p);

    /**
     * @param problem what the table is for
     * @param p a probability for each bit, least significant first
     * @param proof what the solver proved, if it made the table
     * @throws VdbError as above, or if the problem is not valid
     */
    VdbTable(VdbProblem problem, std::vector<double> p, std::optional<VdbProof> proof = {});

    /**
     * A dithered table. The codec has 2^24 numbers, and gives each step a whole multiple of the
     * step (of twice the step, if it is even). So shares are rounded down, and a step of 1 takes
     * the rest.
     * @param problem what the table is for, with VdbDraws::DITHERED
     * @param steps rising, and under both 2^bits and 2^24, with shares that sum to at most 1
     * @param proof what the solver proved, if it made the table
     * @throws VdbError if the steps or the problem are not valid
     */
    template <typename = void> // So a list in braces that could be either is one of probabilities.
    VdbTable(VdbProblem problem, std::vector<VdbStep> steps, std::optional<VdbProof> proof = {});

    /// @return the same probabilities or steps for another problem; throws as the constructors do
    VdbTable WithProblem(VdbProblem problem, std::optional<VdbProof> proof = {}) const;

    /**
     * @return the table in a file, without its proof if the file was edited since Save()
     * @throws VdbError if the file is unreadable, malformed or from a newer version
     */
    static VdbTable Load(const std::string& path);
    /// As Load(), from the text of a file that messages call `origin`.
    static VdbTable FromJson(const std::string& text, const std::string& origin = "table");

    /// Writes the file whole, or throws VdbError and leaves the earlier one.
    void Save(const std::string& path) const;
    /// @return the text that Save() writes
    std::string ToJson() const;

    /// @return a probability for each bit, least significant first; throws VdbError if dithered
    const std::vector<double>& GetProbabilities() const;
    /// @return what is drawn, rising, with shares that sum to exactly 1; empty unless dithered
    const std::vector<VdbStep>& GetSteps() const;
    /// @return the words
    const VdbWordFormat& GetFormat() const;
    /// @return what the table is for
    const VdbProblem& GetProblem() const;
    /// @return what the solver proved; empty for a table that was given or edited by hand
    const std::optional<VdbProof>& GetProof() const;

  private:
    std::shared_ptr<const VdbProblem> m_problem; ///< What the table is for
    std::vector<double> m_p;                     ///< Least significant bit first
    std::vector<VdbStep> m_steps;                ///< In place of m_p, if dithered
    std::optional<VdbProof> m_proof;             ///< From the solver
};

} // namespace ns3

#endif // VDB_TABLE_H
