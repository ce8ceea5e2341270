// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-text.h"
#include "../circuit/vdb-termination.h"
#include "../table/vdb-description.h"
#include "vdb-c-text.h"
#include "vdb-export.h"

#include "ns3/vdb-check.h"

#include <boost/algorithm/string/case_conv.hpp>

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

/// The fewest random bits with which the rounded table is proved. With a cap on flips, or a
/// guarantee other than the worst case, a lower p can break a constraint.
int
ChooseRandomBits(const VdbTable& table)
{
    if (!table.GetProblem().IsConstrained() || HoldsRounded(table, NARROW_BITS))
    {
        return NARROW_BITS;
    }
    if (!VdbCheck(table).holds)
    {
        Fail("the table is not proved to keep its bound, so it is not exported; vdb check says "
             "where it fails");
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
DescribeProof(const VdbProblem& problem)
{
    if (!problem.IsConstrained())
    {
        return "NOT PROVED: the table has no bound.";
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
               "arrived in the same byte. A line that floats must hold its level for a byte.";
    }
    if (polarity == VdbPolarity::SYMMETRIC)
    {
        return "A drawn bit flips.";
    }
    return polarity == VdbPolarity::ONE_TO_ZERO ? "A drawn bit becomes 0."
                                                : "A drawn bit becomes 1.";
}

std::string
DescribeDraws(const VdbProblem& problem)
{
    if (problem.draws == VdbDraws::NESTED)
    {
        return std::string(
                   "For each word, take one new uniform number of VDB_RANDOM_BITS bits, and cut "
                   "each bit i for which it is less than VDB_THRESHOLDS[i]. Bit 0 is the least "
                   "significant. ") +
               (problem.polarity == VdbPolarity::OPEN_DRAIN
                    ? "A cut bit is sent with the pull-up off. It is known if the bit before it, "
                      "in the same word and byte, is known to be 1: a line that floats must hold "
                      "its level for a byte. "
                    : "No cut bit is known. ") +
               "The proof is for the restored word: the middle, rounded down, of the words that "
               "differ from the one that arrived only in bits that are not known.";
    }
    const bool isForAnyWire =
        problem.IsConstrained() && problem.guarantee == VdbGuarantee::WORST_CASE;
    return "For each bit i of each word, take a new uniform number of VDB_RANDOM_BITS bits, and "
           "draw the bit if that is less than VDB_THRESHOLDS[i]. Bit 0 is the least significant. "
           "If more than VDB_MAX_FLIPS bits are drawn, send the word clean. " +
           (isForAnyWire ? "The proof covers any kind of error in a drawn bit."
                         : DescribeError(problem.polarity));
}

std::string
WriteComment(const VdbProblem& problem)
{
    return WriteCComment(
        {"Error probabilities for " + problem.format.ToString() +
             " words, rounded down. Written by vdb. " + DescribeProof(problem),
         DescribeDraws(problem),
         "A word lies in VDB_BYTES bytes, above VDB_SHIFT bits of padding, which must be free of "
         "errors. Its most significant byte is first if VDB_IS_BIG_ENDIAN. Each byte is sent from "
         "its top bit down, so bit i is in slot VDB_SLOTS[i], from 0. The clock of an ACK is no "
         "slot."});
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

/// All of a link that its settings rest on.
std::string
DescribeAssumptions(const VdbLink& link)
{
    std::string text = Concat("They rest on a supply of ",
                              FormatSi(link.vddV, "V"),
                              ", lines of ",
                              FormatSi(link.capacitanceF, "F"),
                              ", a clock of ",
                              FormatSi(link.clockHz, "Hz"),
                              ", Gaussian noise of ",
                              FormatSi(link.noiseV, "V"));
    if (link.bus == VdbBusType::SPI)
    {
        return Concat(text,
                      ", a level of ",
                      FormatSi(link.GetSwingV(), "V"),
                      " for every other 1, and a receiver that switches at half of each level.");
    }
    return Concat(text,
                  ", a pull-up of ",
                  FormatSi(link.GetPullupOhm(), "ohm"),
                  " and a low phase of ",
                  FormatSi(1e-9 * I2cTiming(link).GetLowNs(), "s"),
                  " in every other slot, a data-valid time of ",
                  FormatSi(Circuit(link).GetDataValidS(), "s"),
                  ", a leakage of ",
                  FormatSi(link.leakageA, "A"),
                  ", and a threshold of ",
                  link.threshold,
                  " of the supply.");
}

std::string
WriteSettings(const VdbTable& table, const VdbLink& link, const SettingName& name)
{
    std::vector<std::string> paragraphs{
        Concat("This hardware draws no random numbers: in place of the thresholds, give each bit "
               "this ",
               name.noun,
               ", in ",
               name.unit,
               ". ",
               DescribeAssumptions(link))};
    std::string macros;
    if (const auto tolerance = link.FindTolerance(table))
    {
        paragraphs.emplace_back("The proof covers an RC, or on SPI a noise, that is larger by a "
                                "share of up to VDB_TOLERANCE.");
        macros += Concat("#define VDB_TOLERANCE ", FormatExact(*tolerance), '\n');
    }
    if (const auto threshold = link.FindLargestThreshold(table))
    {
        paragraphs.emplace_back("With RC as above, it covers a receiver whose threshold is up to "
                                "VDB_LARGEST_THRESHOLD of the supply. Just past that, errors can "
                                "be thousands of times as frequent.");
        macros += Concat("#define VDB_LARGEST_THRESHOLD ", FormatExact(*threshold), '\n');
    }
    std::string text = '\n' + WriteCComment(paragraphs) + "static const double VDB_" +
                       boost::to_upper_copy(std::string(name.key)) + "[VDB_BITS] = {\n";
    const std::vector<double> values = link.GetSettings(table);
    const std::vector<double> p = link.GetAppliedTable(table).GetProbabilities();
    for (size_t bit = 0; bit < values.size(); ++bit)
    {
        text += Concat("    ",
                       FormatExact(values[bit]),
                       ", /* p = ",
                       FormatRounded(p[bit], 6),
                       " */\n");
    }
    return text + "};\n" + macros;
}

} // namespace

void
WriteCHeader(const VdbTable& table,
             std::ostream& out,
             const std::optional<VdbLink>& link,
             const std::string& prefix)
{
    const VdbProblem& problem = table.GetProblem();
    const auto setting = link ? GetSettingName(link->termination) : std::nullopt;
    if (problem.draws == VdbDraws::DITHERED)
    {
        Fail("a dithered table has no thresholds for a bus; export it with the codec");
    }
    const int randomBits = ChooseRandomBits(table);
    if (setting && problem.IsConstrained() && !VdbCheck(link->GetAppliedTable(table)).holds)
    {
        Fail("with the link's settings the table is not proved to keep its bound; solve it for "
             "this link");
    }
    const bool isProved =
        problem.IsConstrained() && problem.guarantee != VdbGuarantee::PER_DISTANCE;
    std::string text = Concat("\n#define VDB_BITS ", problem.format.GetBits());
    text += Concat("\n#define VDB_IS_NESTED ", problem.draws == VdbDraws::NESTED ? 1 : 0);
    text += Concat("\n#define VDB_MAX_FLIPS ", problem.GetMaxFlips());
    text += Concat("\n#define VDB_RANDOM_BITS ", randomBits);
    text += Concat("\n#define VDB_IS_PROVED ", isProved ? 1 : 0);
    text += WriteLayout(problem.format);
    text += WriteThresholds(table, randomBits);
    text += setting ? WriteSettings(table, *link, *setting) : "";
    out << WithPrefix(WithGuard(WriteComment(problem), text, "VDB_BITS"), prefix);
}

} // namespace ns3::vdb
