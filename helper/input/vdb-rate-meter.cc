// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-rate-meter.h"

#include "../../model/columns/vdb-cells.h"

#include <cmath>
#include <map>
#include <numeric>

namespace ns3::vdb
{

namespace
{

/// The unit that ends a name such as "Time (ms)", "t_us", "timeMs" or "millis".
std::optional<std::string>
FindUnit(std::string_view label)
{
    static const std::map<std::string, std::string> unitByWord = {{"s", "s"},
                                                                  {"sec", "s"},
                                                                  {"secs", "s"},
                                                                  {"seconds", "s"},
                                                                  {"ms", "ms"},
                                                                  {"msec", "ms"},
                                                                  {"millis", "ms"},
                                                                  {"milliseconds", "ms"},
                                                                  {"us", "us"},
                                                                  {"\xC2\xB5s", "us"},
                                                                  {"\xCE\xBCs", "us"},
                                                                  {"usec", "us"},
                                                                  {"micros", "us"},
                                                                  {"microseconds", "us"},
                                                                  {"ns", "ns"},
                                                                  {"nanos", "ns"},
                                                                  {"nanoseconds", "ns"}};
    std::optional<std::string> unit;
    for (size_t start = 0, end = 0; start < label.size(); start = std::max(end, start + 1))
    {
        const auto opensWord = [&](size_t i) {
            return i > start && label[i] >= 'A' && label[i] <= 'Z' && label[i - 1] >= 'a' &&
                   i > start + 1;
        };
        end = start;
        while (end < label.size() && IsLetter(label[end]) && !opensWord(end))
        {
            ++end;
        }
        const auto found = unitByWord.find(FoldCase(label.substr(start, end - start)));
        unit = found == unitByWord.end() ? unit : found->second;
    }
    return unit;
}

} // namespace

double
ParseTimeUnit(const std::string& unit)
{
    const size_t choice =
        ParseChoice(unit, Member{"VdbTraceOptions::timeUnit"}, {"s", "ms", "us", "ns"});
    return std::pow(1e-3, static_cast<double>(choice));
}

void
RateMeter::Add(const Number& time)
{
    constexpr double DAY_S = 86400;
    constexpr double MOST_STEP = std::numeric_limits<float>::max();
    m_isClock = time.isClock;
    if (m_last)
    {
        const double step = time.value - *m_last;
        const bool passesMidnight = m_isClock && step < -DAY_S / 2;
        m_steps.push_back(static_cast<float>(
            std::clamp(passesMidnight ? step + DAY_S : step, -MOST_STEP, MOST_STEP)));
    }
    m_last = time.value;
}

RateMeter::Result
RateMeter::Measure(const std::string& subject,
                   const std::string& label,
                   const std::string& givenUnit)
{
    if (m_steps.empty())
    {
        Fail(subject, " needs two rows to give a rate");
    }
    const auto shown = m_isClock ? "s" : FindUnit(label);
    const std::string unit = givenUnit.empty() || m_isClock ? shown.value_or("s") : givenUnit;
    const auto toRateHz = [unitS = ParseTimeUnit(unit)](double step) {
        return ToNumber(FormatRounded(1 / (step * unitS), 6)).value_or(0);
    };
    const auto count = static_cast<std::ptrdiff_t>(m_steps.size());
    const auto middle = m_steps.begin() + count / 2;
    std::nth_element(m_steps.begin(), middle, m_steps.end());
    const double below = count % 2 == 0 ? *std::max_element(m_steps.begin(), middle) : *middle;
    const double median = (below + *middle) / 2;
    const auto mean = [this](double most) {
        double sum = 0;
        double steps = 0;
        for (const double step : m_steps)
        {
            sum += step >= 0 && step <= most ? step : 0;
            steps += step >= 0 && step <= most ? 1 : 0;
        }
        return steps > 0 ? sum / steps : 0;
    };
    if (median <= 0)
    {
        const double step = mean(std::numeric_limits<double>::infinity());
        Fail(subject,
             " does not rise in most rows, so it gives no rate",
             median == 0 && step > 0 ? Concat("; pauses included, there are ",
                                              FormatRounded(toRateHz(step)),
                                              " rows a second")
                                     : "");
    }

    Result result{toRateHz(median), {}, {}};
    result.note = Concat(FormatRounded(result.rateHz, 6),
                         " samples a second, from a median step of ",
                         FormatRounded(median, 6),
                         ' ',
                         unit);
    if (givenUnit.empty() && !shown && median >= 1)
    {
        result.doubts.push_back(Concat(subject,
                                       " names no unit and is taken for seconds, which gives ",
                                       FormatRounded(result.rateHz),
                                       " samples a second; set ",
                                       Member{"VdbTraceOptions::timeUnit"}));
    }
    if (!givenUnit.empty() && shown && *shown != givenUnit)
    {
        result.doubts.push_back(Concat(subject,
                                       " seems to be in ",
                                       *shown,
                                       ", not ",
                                       givenUnit,
                                       "; it is read in ",
                                       unit));
    }
    // Coarse times, or rows that arrive in bursts, move the median. Long pauses move the mean.
    constexpr double LEAST_PAUSE_STEPS = 100;
    if (const double step = mean(LEAST_PAUSE_STEPS * median); std::abs(step / median - 1) > 0.05)
    {
        result.doubts.push_back(Concat(subject,
                                       " has uneven steps: their median gives ",
                                       FormatRounded(result.rateHz),
                                       " samples a second, but their mean ",
                                       FormatRounded(toRateHz(step))));
    }
    return result;
}

} // namespace ns3::vdb
