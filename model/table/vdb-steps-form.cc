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

constexpr size_t MAX_STEPS = 200000;

/// A value from each listed distance on, and 1 before the first.
class StepsForm : public BoundForm
{
  public:
    explicit StepsForm(const Fraction& first = {1, 1})
        : m_steps{{0, first, first.Enclose(), first.Enclose().lo}}
    {
    }

    /// Appends a step, or throws a message that opens with `place`.
    void Add(const std::string& place, const std::string& from, const std::string& value)
    {
        if (m_steps.size() > MAX_STEPS)
        {
            Fail(place, ": a bound has at most ", MAX_STEPS, " steps");
        }
        const uint64_t distance = ParseDistance(place, from);
        const Fraction exact = Fraction::Parse(value, place + ": the probability");
        const Step& last = m_steps.back();
        if (!(exact <= Fraction{1, 1}))
        {
            Fail(place, ": the probability is ", Quote(value), ", but must be from 0 to 1");
        }
        if (m_steps.size() > 1 && distance <= last.from)
        {
            Fail(place, ": distances must increase, but ", distance, " follows ", last.from);
        }
        if (!(exact <= last.exact))
        {
            FailRising(place, last.from, distance);
        }
        m_spec += Concat(m_steps.size() > 1 ? "," : "", distance, "=", Squeeze(value));
        const Interval range = exact.Enclose();
        m_steps.push_back({distance, exact, range, ToNumber(value).value_or(range.lo)});
    }

    Interval Enclose(uint64_t distance) const override
    {
        return Find(distance).range;
    }

    std::optional<Fraction> GetExact(uint64_t distance) const override
    {
        return Find(distance).exact;
    }

    double Approximate(uint64_t distance) const override
    {
        return Find(distance).nearest;
    }

    std::string GetSpec(uint32_t /* bits */) const override
    {
        return m_spec;
    }

  private:
    struct Step
    {
        uint64_t from;
        Fraction exact;
        Interval range;
        double nearest;
    };

    static uint64_t ParseDistance(const std::string& place, const std::string& text)
    {
        const Fraction distance = Fraction::Parse(text, place + ": the distance").Reduce();
        if (distance.denominator != 1 || distance.numerator > (uint64_t{1} << 53))
        {
            Fail(place, ": the distance is ", Quote(text), ", but must be a whole number to 2^53");
        }
        return distance.numerator.convert_to<uint64_t>();
    }

    const Step& Find(uint64_t distance) const
    {
        const auto isReached = [distance](const Step& step) { return step.from <= distance; };
        return *(std::partition_point(m_steps.begin(), m_steps.end(), isReached) - 1);
    }

    std::vector<Step> m_steps;
    std::string m_spec{"steps:"};
};

} // namespace

std::shared_ptr<const BoundForm>
MakeConstantForm(const Fraction& value)
{
    return std::make_shared<StepsForm>(value);
}

std::shared_ptr<const BoundForm>
ParseStepsForm(const std::string& text)
{
    auto form = std::make_shared<StepsForm>();
    if (static_cast<size_t>(std::count(text.begin(), text.end(), ',')) >= MAX_STEPS)
    {
        Fail("a bound has at most ", MAX_STEPS, " steps");
    }
    size_t number = 0;
    for (const std::string& step : Split(text, ','))
    {
        const std::string place = Concat("step ", ++number, " of the bound");
        const size_t mark = step.find('=');
        if (mark == std::string::npos)
        {
            Fail(place, " is ", Quote(step), ", but must be DISTANCE=PROBABILITY");
        }
        form->Add(place, step.substr(0, mark), std::string(Trim(step.substr(mark + 1))));
    }
    return form;
}

std::shared_ptr<const BoundForm>
ReadStepsForm(const std::string& path)
{
    auto form = std::make_shared<StepsForm>();
    for (const NumberPair& row : ReadNumberPairs(path))
    {
        form->Add(Concat(path, ", line ", row.line), row.text[0], row.text[1]);
    }
    return form;
}

} // namespace ns3::vdb
