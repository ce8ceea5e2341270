// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../table/vdb-names.h"
#include "vdb-export.h"
#include "vdb-solver.h"

#include <cmath>

namespace ns3::vdb
{

namespace
{

/// The widths of the firmware's random numbers. Both leave room for a threshold that means
/// "always".
constexpr int NARROW_BITS = 32;
constexpr int WIDE_BITS = 63;

uint64_t
ToThreshold(double p, int randomBits)
{
    return static_cast<uint64_t>(std::ldexp(p, randomBits));
}

bool
HoldsRounded(const VdbTable& table, int randomBits)
{
    std::vector<double> rounded;
    for (const double p : table.GetProbabilities())
    {
        rounded.push_back(std::ldexp(static_cast<double>(ToThreshold(p, randomBits)), -randomBits));
    }
    return VdbCheck({table.GetProblem(), rounded}).holds;
}

/// The fewest random bits with which the rounded table is proved, if the table can be. With a cap
/// on flips, or a guarantee other than the worst case, a lower p can break a constraint.
std::optional<int>
FindProvedBits(const VdbTable& table)
{
    if (!table.GetProblem().bound.IsSet())
    {
        return std::nullopt;
    }
    if (HoldsRounded(table, NARROW_BITS))
    {
        return NARROW_BITS;
    }
    if (!VdbCheck(table).holds)
    {
        return std::nullopt;
    }
    if (!HoldsRounded(table, WIDE_BITS))
    {
        Fail("the table keeps its bound, but not once rounded down to ",
             WIDE_BITS,
             "-bit thresholds; solve it with a slightly tighter bound");
    }
    return WIDE_BITS;
}

std::string
DescribeProof(const VdbProblem& problem, bool isProved)
{
    if (!problem.bound.IsSet())
    {
        return "NOT PROVED: the table has no bound.";
    }
    const std::string spec = problem.bound.GetSpec(problem.format.GetBits());
    return Concat(isProved ? "These thresholds are proved" : "NOT PROVED",
                  " to keep the bound",
                  spec.empty() ? "" : " " + Quote(spec),
                  "\n * under the ",
                  GetName(problem.guarantee),
                  " guarantee, with polarity ",
                  GetName(problem.polarity),
                  problem.safety.IsSet() ? ", and the safety bound." : ".");
}

} // namespace

void
WriteCHeader(const VdbTable& table, std::ostream& out)
{
    const VdbProblem& problem = table.GetProblem();
    const std::optional<int> provedBits = FindProvedBits(table);
    const int randomBits = provedBits.value_or(NARROW_BITS);
    std::string text = Concat(
        "/*\n * Error probabilities for ",
        problem.format.ToString(),
        " words, rounded down. Written by vdb.\n * ",
        DescribeProof(problem, provedBits.has_value()),
        "\n *\n"
        " * For each bit i of each word, take a new uniform number of VDB_RANDOM_BITS bits,\n"
        " * and draw the bit if that is less than VDB_THRESHOLDS[i]. Bit 0 is the least\n"
        " * significant. If more than VDB_MAX_FLIPS bits are drawn, send the word clean.\n"
        " */\n#ifndef VDB_THRESHOLDS_H\n#define VDB_THRESHOLDS_H\n\n#include <stdint.h>\n");
    text += Concat("\n#define VDB_BITS ", problem.format.GetBits());
    text += Concat("\n#define VDB_MAX_FLIPS ", problem.GetMaxFlips());
    text += Concat("\n#define VDB_RANDOM_BITS ", randomBits);
    text += Concat("\n#define VDB_IS_PROVED ", provedBits ? 1 : 0);
    text += "\n\nstatic const uint64_t VDB_THRESHOLDS[VDB_BITS] = {\n";
    for (const double p : table.GetProbabilities())
    {
        const uint64_t threshold = ToThreshold(p, randomBits);
        const char* note =
            p == 1 ? ": always" : (p > 0 && threshold == 0 ? ": rounds to never" : "");
        text += Concat("    UINT64_C(", threshold, "), /* p = ", FormatExact(p), note, " */\n");
    }
    out << text << "};\n\n#endif /* VDB_THRESHOLDS_H */\n";
}

} // namespace ns3::vdb
