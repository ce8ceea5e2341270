// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-problem.h"

#include "../base/vdb-text.h"

#include <cmath>

namespace ns3
{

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
           (!unsignedLoss || polarity == VdbPolarity::SYMMETRIC || draws == VdbDraws::NESTED);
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
    if (source || sources.empty())
    {
        return source;
    }
    VdbHistogram pooled;
    for (const VdbSource& each : sources)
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
    if (draws == VdbDraws::NESTED && GetMaxFlips() < bits)
    {
        vdb::Fail(vdb::Member{"VdbProblem::maxFlips"},
                  " needs independent draws; nested ones cut at most K bits "
                  "if the bound is 0 from a distance of 2^(K-1)");
    }
    if (draws == VdbDraws::NESTED && iid)
    {
        vdb::Fail(vdb::Member{"VdbProblem::iid"},
                  " needs independent draws; nested ones would cut whole words");
    }
    if (draws == VdbDraws::NESTED && guarantee == VdbGuarantee::PER_DISTANCE)
    {
        vdb::Fail("the per-distance guarantee needs independent draws; nested ones take "
                  "worst-case, any-data or source");
    }
    if (source)
    {
        source->Validate(format);
    }
    for (const VdbSource& each : sources)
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
    if (guarantee == VdbGuarantee::SOURCE && !source && sources.empty())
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
