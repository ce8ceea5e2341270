// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem.h"

#include "../base/vdb-text.h"

#include <cmath>

namespace ns3
{

namespace
{

/// Throws if the problem asks for what its kind of draws cannot do.
void
ValidateDraws(const VdbProblem& problem)
{
    using vdb::Member;
    if (problem.draws == VdbDraws::INDEPENDENT)
    {
        return;
    }
    if (problem.GetMaxFlips() < problem.format.GetBits())
    {
        vdb::Fail(Member{"VdbProblem::maxFlips"},
                  " needs independent draws; to limit the error, give a bound that falls to 0");
    }
    if (problem.iid)
    {
        vdb::Fail(Member{"VdbProblem::iid"},
                  " needs independent draws; others act on the word as a whole");
    }
    if (problem.guarantee == VdbGuarantee::PER_DISTANCE)
    {
        vdb::Fail("the per-distance guarantee needs independent draws");
    }
    if (problem.draws == VdbDraws::NESTED)
    {
        return;
    }
    if (problem.guarantee == VdbGuarantee::SOURCE)
    {
        vdb::Fail("dithered draws make the same errors on any data, so the source guarantee needs ",
                  Member{"VdbProblem::draws", "nested"});
    }
    if (problem.GetMaxP() < 1)
    {
        vdb::Fail(Member{"VdbProblem::maxP"}, " caps each bit's p, but a dithered table has steps");
    }
    if (problem.objective != VdbObjective::SUM)
    {
        vdb::Fail("a dithered table has one objective, the mean of log2(step), which is the sum");
    }
}

} // namespace

std::string
VdbSource::GetLabel() const
{
    std::vector<std::string> labels;
    if (!file.empty())
    {
        labels.push_back(file);
    }
    if (!column.empty())
    {
        labels.push_back("column " + column);
    }
    if (part > 0)
    {
        labels.push_back(vdb::Concat("part ", part));
    }
    if (labels.empty())
    {
        return histogram.IsUniform() ? "uniform words" : "the source";
    }
    return vdb::Join(labels, ", ");
}

bool
VdbProblem::IsConstrained() const
{
    return bound.IsSet() || maxRmse.has_value();
}

bool
VdbProblem::IsDeviationSigned() const
{
    return format.IsSigned() &&
           (!unsignedLoss || polarity == VdbPolarity::SYMMETRIC || draws != VdbDraws::INDEPENDENT);
}

std::vector<VdbSource>
VdbProblem::GetSources() const
{
    std::vector<VdbSource> all;
    if (source)
    {
        all.push_back({*source});
    }
    all.insert(all.end(), sources.begin(), sources.end());
    return all;
}

std::optional<VdbHistogram>
VdbProblem::GetPooledSource() const
{
    const std::vector<VdbSource> all = GetSources();
    if (all.size() < 2)
    {
        return all.empty() ? std::nullopt : std::optional(all.front().histogram);
    }
    VdbHistogram pooled;
    for (const VdbSource& each : all)
    {
        if (each.histogram.IsUniform())
        {
            return each.histogram; // It has no counts by which to weigh it against others.
        }
        pooled.Add(each.histogram);
    }
    return pooled;
}

uint32_t
VdbProblem::GetMaxFlips() const
{
    return maxFlips.value_or(format.GetBits());
}

double
VdbProblem::GetMaxP() const
{
    const bool isNoise = polarity == VdbPolarity::SYMMETRIC && draws == VdbDraws::INDEPENDENT;
    return maxP.value_or(isNoise ? 0.5 : 1.0);
}

void
VdbProblem::Validate() const
{
    const uint32_t bits = format.GetBits();
    if (GetMaxFlips() < 1 || GetMaxFlips() > bits)
    {
        vdb::Fail(vdb::Member{"VdbProblem::maxFlips"},
                  " is ",
                  GetMaxFlips(),
                  ", but must be from 1 to the word's ",
                  bits,
                  " bits");
    }
    if (!(GetMaxP() >= 0 && GetMaxP() <= 1))
    {
        vdb::Fail(vdb::Member{"VdbProblem::maxP"},
                  " is ",
                  GetMaxP(),
                  ", but a probability is from 0 to 1");
    }
    if (maxRmse && !(*maxRmse >= 0 && std::isfinite(*maxRmse)))
    {
        vdb::Fail(vdb::Member{"VdbProblem::maxRmse"},
                  " is ",
                  *maxRmse,
                  ", but must be finite and not negative");
    }
    if (maxRmse && guarantee == VdbGuarantee::PER_DISTANCE)
    {
        vdb::Fail(vdb::Member{"VdbProblem::maxRmse"},
                  " needs a guarantee about the deviation, and per-distance is about each distance "
                  "alone");
    }
    ValidateDraws(*this);
    for (const VdbSource& each : GetSources())
    {
        try
        {
            each.histogram.Validate(format);
        }
        catch (const VdbError& error)
        {
            vdb::Fail(each.GetLabel(), ": ", error.what());
        }
    }
    if (guarantee == VdbGuarantee::SOURCE && GetSources().empty())
    {
        vdb::Fail("the source guarantee needs a source: a trace, or uniform");
    }
    const bool usesGains = objective == VdbObjective::GAINS || objective == VdbObjective::ENERGY;
    if (usesGains && gains.size() != bits)
    {
        vdb::Fail("the objective needs a gain for each of ", bits, " bits, but has ", gains.size());
    }
}

} // namespace ns3
