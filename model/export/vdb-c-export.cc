// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../table/vdb-description.h"
#include "vdb-export.h"

#include "ns3/vdb-solver.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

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
    if (!table.GetProblem().IsConstrained())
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

/// A paragraph of a C comment.
std::string
Wrap(const std::string& paragraph)
{
    constexpr size_t MOST_COLUMNS = 96;
    std::string text;
    std::string line = " *";
    for (const std::string& word : Split(paragraph, ' '))
    {
        if (line.size() + word.size() >= MOST_COLUMNS)
        {
            text += std::exchange(line, " *") + '\n';
        }
        line += ' ' + word;
    }
    return text + line + '\n';
}

std::string
DescribeProof(const VdbProblem& problem, bool holds)
{
    if (!problem.IsConstrained())
    {
        return "NOT PROVED: the table has no bound.";
    }
    if (!holds)
    {
        return "NOT PROVED for " + Describe(problem) + ".";
    }
    if (problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        return Concat("NOT PROVED to keep the bound: ",
                      PER_DISTANCE_CAVEAT,
                      ". The table keeps that weaker inequality for ",
                      Describe(problem),
                      ".");
    }
    const std::string sources = DescribeSources(problem);
    return "Proved for " + Describe(problem) + ". It holds " +
           (sources.empty() ? "for any data." : "for " + sources + ", and may not for other data.");
}

std::string
DescribeError(VdbPolarity polarity)
{
    if (polarity == VdbPolarity::OPEN_DRAIN)
    {
        return "A drawn bit is sent with the pull-up off, so a 1 arrives only after a 1 that "
               "arrived in the same byte.";
    }
    if (polarity == VdbPolarity::SYMMETRIC)
    {
        return "A drawn bit flips.";
    }
    return polarity == VdbPolarity::ONE_TO_ZERO ? "A drawn bit becomes 0."
                                                : "A drawn bit becomes 1.";
}

std::string
WriteComment(const VdbProblem& problem, bool holds)
{
    const bool isForAnyWire = holds && problem.guarantee == VdbGuarantee::WORST_CASE;
    const char* const between = " *\n";
    return "/*\n" +
           Wrap("Error probabilities for " + problem.format.ToString() +
                " words, rounded down. Written by vdb.") +
           Wrap(DescribeProof(problem, holds)) + between +
           Wrap("For each bit i of each word, take a new uniform number of VDB_RANDOM_BITS bits, "
                "and "
                "draw the bit if that is less than VDB_THRESHOLDS[i]. Bit 0 is the least "
                "significant. If more than VDB_MAX_FLIPS bits are drawn, send the word clean. " +
                DescribeError(problem.polarity) +
                (isForAnyWire ? " The proof covers the other kinds of error too." : "")) +
           between +
           Wrap(
               "A word lies in VDB_BYTES bytes, above VDB_SHIFT bits of padding, which must be "
               "free of errors. Its most significant byte is first if VDB_IS_BIG_ENDIAN. Each byte "
               "is sent from its top bit down, so bit i is in slot VDB_SLOTS[i], from 0.") +
           " */\n";
}

std::string
WriteLayout(const VdbWordFormat& format)
{
    std::vector<std::string> slots;
    slots.reserve(format.GetBits());
    for (uint32_t bit = 0; bit < format.GetBits(); ++bit)
    {
        slots.push_back(std::to_string(format.GetSlot(bit)));
    }
    const bool isBig = format.GetByteOrder() == VdbWordFormat::ByteOrder::BIG;
    std::string text = Concat("\n#define VDB_IS_SIGNED ", format.IsSigned() ? 1 : 0);
    text += Concat("\n#define VDB_BYTES ", format.GetBytes());
    text += Concat("\n#define VDB_SHIFT ", format.GetShift());
    text += Concat("\n#define VDB_IS_BIG_ENDIAN ", isBig ? 1 : 0);
    return text + "\n\nstatic const uint8_t VDB_SLOTS[VDB_BITS] = {" + Join(slots, ", ") + "};\n";
}

std::string
WriteThresholds(const VdbTable& table, int randomBits)
{
    std::string text = "\nstatic const uint64_t VDB_THRESHOLDS[VDB_BITS] = {\n";
    for (const double p : table.GetProbabilities())
    {
        const uint64_t threshold = ToThreshold(p, randomBits);
        const char* note =
            p == 1 ? ": always" : (p > 0 && threshold == 0 ? ": rounds to never" : "");
        text += Concat("    UINT64_C(", threshold, "), /* p = ", FormatExact(p), note, " */\n");
    }
    return text + "};\n";
}

std::string
WriteSettings(const BitSettings& settings)
{
    std::string name = "VDB_" + settings.key;
    std::transform(name.begin(), name.end(), name.begin(), [](unsigned char c) {
        return std::toupper(c);
    });
    std::string text =
        "\n/*\n" + Wrap("This hardware draws no random numbers: in place of the thresholds, "
                        "give each bit this " +
                        settings.meaning + ".");
    if (settings.tolerance)
    {
        text +=
            Wrap("The proof covers an RC, or on SPI a noise, that is larger by a share of up to "
                 "VDB_TOLERANCE.");
    }
    text += " */\nstatic const double " + name + "[VDB_BITS] = {\n";
    for (size_t bit = 0; bit < settings.values.size(); ++bit)
    {
        text += Concat("    ",
                       FormatExact(settings.values[bit]),
                       ", /* p = ",
                       FormatRounded(settings.p[bit], 6),
                       " */\n");
    }
    text += "};\n";
    return settings.tolerance
               ? Concat(text, "#define VDB_TOLERANCE ", FormatExact(*settings.tolerance), '\n')
               : text;
}

} // namespace

void
WriteCHeader(const VdbTable& table, std::ostream& out, const std::optional<BitSettings>& settings)
{
    const VdbProblem& problem = table.GetProblem();
    const std::optional<int> provedBits = FindProvedBits(table);
    const int randomBits = provedBits.value_or(NARROW_BITS);
    const bool holds = provedBits && (!settings || VdbCheck({problem, settings->p}).holds);
    const bool isProved = holds && problem.guarantee != VdbGuarantee::PER_DISTANCE;
    std::string text = WriteComment(problem, holds);
    text += "#ifndef VDB_THRESHOLDS_H\n#define VDB_THRESHOLDS_H\n\n#include <stdint.h>\n";
    text += Concat("\n#define VDB_BITS ", problem.format.GetBits());
    text += Concat("\n#define VDB_MAX_FLIPS ", problem.GetMaxFlips());
    text += Concat("\n#define VDB_RANDOM_BITS ", randomBits);
    text += Concat("\n#define VDB_IS_PROVED ", isProved ? 1 : 0);
    text += WriteLayout(problem.format);
    text += WriteThresholds(table, randomBits);
    out << text << (settings ? WriteSettings(*settings) : "")
        << "\n#endif /* VDB_THRESHOLDS_H */\n";
}

} // namespace ns3::vdb
