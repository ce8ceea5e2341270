// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEST_PROBLEMS_H
#define VDB_TEST_PROBLEMS_H

#include "ns3/vdb-solver.h"

#include <string>

namespace ns3::vdb
{

inline const std::string PAPER_BOUND = "steps:1=22/30,2=14/30,3=6/30,4=4/30,5=2/30";

/// A problem on unsigned words; the source, where one is needed, is uniform.
inline VdbProblem
MakeProblem(VdbGuarantee guarantee,
            uint32_t bits,
            const std::string& bound,
            std::optional<uint32_t> maxFlips = {})
{
    VdbProblem problem;
    problem.format = VdbWordFormat::Unsigned(bits);
    problem.bound = VdbBound::Parse(bound);
    problem.guarantee = guarantee;
    problem.maxFlips = maxFlips;
    if (guarantee == VdbGuarantee::SOURCE)
    {
        problem.source = VdbHistogram::Uniform();
    }
    return problem;
}

/// Options for the best table, which does not depend on the machine or its load.
inline VdbSolverOptions
MakeOptions(double gap = 1e-4, double timeLimitS = 10)
{
    VdbSolverOptions options;
    options.gap = gap;
    options.timeLimitS = timeLimitS;
    options.repeatable = true;
    options.trim = 0;
    return options;
}

} // namespace ns3::vdb

#endif // VDB_TEST_PROBLEMS_H
