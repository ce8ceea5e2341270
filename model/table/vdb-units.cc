// SPDX-License-Identifier: GPL-2.0-only

#include "../base/vdb-fraction.h"
#include "../base/vdb-text.h"
#include "../columns/vdb-number-pairs.h"
#include "vdb-bound-form.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

Fraction
ToCounts(const std::string& distance, std::string scale)
{
    for (const size_t at : {scale.find('/') + 1, size_t{0}}) // A sign changes no distance.
    {
        scale.erase(at, scale.compare(at, 1, "-") == 0 ? 1 : 0);
    }
    const Fraction units = Fraction::Parse(distance, "a distance");
    const Fraction factor = Fraction::Parse(scale, "the scale");
    return {units.numerator * factor.numerator, units.denominator * factor.denominator};
}

/// A deviation in whole counts is above a distance just when it is above that distance's floor.
std::string
ScaleSteps(const std::vector<std::vector<std::string>>& steps, const std::string& scale)
{
    std::vector<std::string> scaled;
    Fraction lastCounts;
    Fraction lastShare{1, 1};
    for (const std::vector<std::string>& step : steps)
    {
        if (step.size() != 2)
        {
            Fail("a step is ", Quote(Join(step, "=")), ", but must be DISTANCE=PROBABILITY");
        }
        const Fraction counts = ToCounts(step[0], scale);
        const Fraction share = Fraction::Parse(step[1], "a probability");
        if ((!scaled.empty() && counts <= lastCounts) || !(share <= lastShare))
        {
            Fail("at ", Quote(step[0]), ": distances must increase, and probabilities fall from 1");
        }
        const BigInt floor = counts.numerator / counts.denominator;
        if (!scaled.empty() && floor == lastCounts.numerator / lastCounts.denominator)
        {
            scaled.pop_back();
        }
        scaled.push_back(Concat(floor, '=', step[1]));
        lastCounts = counts;
        lastShare = share;
    }
    return "steps:" + Join(scaled, ",");
}

} // namespace

std::string
ScaleDistance(const std::string& distance, const std::string& scale)
{
    constexpr int DIGITS = 12;
    const Fraction exact = ToCounts(distance, scale);
    const double counts = exact.Enclose().lo;
    const std::string nearest = FormatRounded(counts, DIGITS);
    return Fraction::Parse(nearest, "a distance") <= exact
               ? nearest
               : FormatRounded(counts * (1 - 1e-11), DIGITS);
}

std::string
ScaleBound(const std::string& spec, const std::string& scale)
{
    std::string text(Trim(spec) == "reciprocal" ? "power:1,1" : Trim(spec));
    const std::string kind = text.substr(0, text.find(':') + 1);
    const std::string rest = text.substr(kind.size());
    if (kind == "power:" || kind == "exp:")
    {
        const size_t end = std::min(rest.find(','), rest.size());
        return "next:" + kind + ScaleDistance(rest.substr(0, end), scale) + rest.substr(end);
    }
    if (kind == "next:")
    {
        Fail("next: is for counts, and what is given in units gets it anyway");
    }
    std::vector<std::vector<std::string>> steps;
    if (kind == "steps:")
    {
        for (const std::string& step : Split(rest, ','))
        {
            steps.push_back(Split(step, '='));
        }
    }
    else if (kind == "file:")
    {
        for (const NumberPair& row : ReadNumberPairs(rest))
        {
            steps.push_back({row.text[0], row.text[1]});
        }
    }
    return steps.empty() ? text : ScaleSteps(steps, scale); // What is no bound is refused later.
}

} // namespace ns3::vdb
