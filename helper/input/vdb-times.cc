// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-times.h"

#include "../../model/base/vdb-warning.h"
#include "../../model/columns/vdb-cells.h"
#include "../../model/columns/vdb-messages.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <ctime>
#include <utility>

namespace ns3::vdb
{

namespace
{

constexpr int DAY_S = 86400;

/// Moves past the text that a format of strptime() matches, if it does.
bool
TakeTime(const char*& text, const char* format, std::tm& fields)
{
    const char* end = strptime(text, format, &fields);
    text = end != nullptr ? end : text;
    return end != nullptr;
}

/// Sets the day, and returns the year, if the whole text is a date in any order.
std::optional<int>
ReadDate(std::string text, Number& time)
{
    std::replace_if(
        text.begin(),
        text.end(),
        [](char c) { return !IsDigit(c); },
        '-');
    std::optional<int> year;
    for (const char* order : {"%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y"})
    {
        std::tm fields{};
        if (const char* next = text.c_str(); TakeTime(next, order, fields) && *next == '\0')
        {
            const auto day = static_cast<int32_t>(timegm(&fields) / DAY_S);
            time.isDayUnclear = time.isDayUnclear || (year && day != time.day);
            time.day = year ? time.day : day;
            year = 1900 + fields.tm_year;
        }
    }
    return year;
}

/// The seconds in the last unit of a name such as "Time (ms)", "t_us", "timeMs" or "millis".
std::optional<double>
FindUnitS(std::string_view label)
{
    const std::map<double, std::string> wordsByUnitS = {
        {1e-9, " ns nanos nanoseconds "},
        {1e-6, " us \xC2\xB5s \xCE\xBCs usec micros microseconds "},
        {1e-3, " ms msec millis milliseconds "},
        {1, " s sec secs seconds "},
        {60, " min mins minutes "},
        {3600, " h hours "},
        {DAY_S, " days "}};
    std::string words;
    for (size_t i = 0; i < label.size(); ++i)
    {
        const bool opensWord = i > 1 && label[i] >= 'A' && label[i] <= 'Z' && label[i - 1] >= 'a' &&
                               IsLetter(label[i - 2]);
        words.append(opensWord ? " " : "").push_back(IsLetter(label[i]) ? label[i] : ' ');
    }
    std::optional<double> found;
    for (const std::string& word : Split(FoldCase(words), ' '))
    {
        for (const auto& [unitS, names] : wordsByUnitS)
        {
            found = names.find(' ' + word + ' ') != std::string::npos ? unitS : found;
        }
    }
    return found;
}

} // namespace

std::optional<Number>
ReadClock(std::string_view text)
{
    const std::string stamp(text.substr(std::min(text.find_first_not_of(" [\""), text.size()), 64));
    const size_t size = std::strspn(stamp.c_str(), "0123456789-/.");
    Number time{0, false, true};
    const auto year = size >= 6 ? ReadDate(stamp.substr(0, size), time) : std::nullopt;
    const char* next = stamp.c_str() + (year ? size + std::strspn(&stamp[size], " T") : 0);

    // The hours of a stopwatch pass 23, which %H refuses. Without a date, 06:00 may be minutes.
    const std::string_view digits(next, std::strspn(next, "0123456789"));
    double hours = ToNumber(digits).value_or(0);
    next += digits.size();
    std::tm fields{};
    if (digits.empty() ||
        !(TakeTime(next, ":%M:%S", fields) || (year && TakeTime(next, ":%M", fields))))
    {
        return year >= 1000 ? std::optional(time) : std::nullopt; // 08.10.05 may be a clock.
    }
    // Some terminals put a colon before the milliseconds.
    const std::string decimals(
        next,
        *next == '.' || *next == ':' ? 1 + std::strspn(next + 1, "0123456789") : 0);
    next += decimals.size();
    const double fraction = decimals.empty() ? 0 : ToNumber("0." + decimals.substr(1)).value_or(0);
    const std::string half = FoldCase(std::string_view(next).substr(*next == ' ' ? 1 : 0, 3));
    if (half.size() >= 2 && (half[0] == 'a' || half[0] == 'p') && half[1] == 'm' &&
        !IsLetter(half[2]))
    {
        hours = std::fmod(hours, 12) + (half[0] == 'p' ? 12 : 0);
    }
    // After a blank, -0100 may as well be the next cell.
    const bool hasZone = *next != ' ' && *next != '\t' && TakeTime(next, "%z", fields);
    time.value = 3600 * hours + 60 * fields.tm_min + fields.tm_sec + fraction -
                 (hasZone ? fields.tm_gmtoff : 0);
    return time;
}

double
ParseTimeUnit(const std::string& unit)
{
    return std::array{1.0,
                      1e-3,
                      1e-6,
                      1e-9}[ParseChoice(unit, TraceOption("timeUnit"), {"s", "ms", "us", "ns"})];
}

void
RateMeter::Add(const Number& time)
{
    const std::optional<Number> last = std::exchange(m_last, time);
    if (!last)
    {
        return;
    }
    if (time.day != last->day && (time.isDayUnclear || last->isDayUnclear))
    {
        ++m_unclearSteps;
        return;
    }
    double step =
        std::clamp(time.value - last->value, -1e30, 1e30) + 1.0 * DAY_S * (time.day - last->day);
    step += time.isClock && time.day == 0 && 2 * step < -DAY_S ? DAY_S : 0; // Past midnight
    int exponent = 0;
    const double digits = std::round(std::ldexp(std::frexp(step, &exponent), 14));
    Bin& bin = m_bins[std::ldexp(digits, exponent)];
    bin = {bin.count + 1, bin.sum + step};
    ++m_steps;
}

double
RateMeter::Measure(const std::string& subject,
                   const std::string& label,
                   const std::string& givenUnit) const
{
    if (m_steps <= m_unclearSteps)
    {
        Fail(subject,
             m_unclearSteps > 0 ? " has dates in which the day may be the month"
                                : " needs two rows to give a rate",
             Spell(OFFER_RATE));
    }
    auto middle = m_bins.begin();
    for (uint64_t below = middle->second.count; 2 * below < m_steps; below += middle->second.count)
    {
        ++middle;
    }
    const double median = middle->second.sum / static_cast<double>(middle->second.count);

    const auto shownS = m_last->isClock ? 1 : FindUnitS(label);
    const double unitS = givenUnit.empty() ? shownS.value_or(1) : ParseTimeUnit(givenUnit);
    if (givenUnit.empty() && !shownS && median >= 1)
    {
        Fail(subject, " has steps of ", median, Spell(" and no unit; give {timeUnit}"));
    }
    if (shownS && *shownS != unitS)
    {
        const std::string conflict = Concat(subject, " is not in ", givenUnit);
        m_last->isClock ? Fail(conflict, Spell(", so leave out {timeUnit}"))
                        : WarnOnce(conflict + " by its name, but is read so, as asked");
    }

    // A long gap or a step back is a pause between recordings if it is rare. Otherwise the rows
    // come in bursts, and the gaps count.
    constexpr double LEAST_PAUSE_STEPS = 100;
    constexpr uint64_t LEAST_STEPS_A_PAUSE = 1000;
    Bin all;
    Bin steady;
    for (const auto& [key, bin] : m_bins)
    {
        const bool isSteady = key >= 0 && bin.sum <= LEAST_PAUSE_STEPS * median * bin.count;
        all = {all.count + bin.count, all.sum + bin.sum};
        steady = isSteady ? Bin{steady.count + bin.count, steady.sum + bin.sum} : steady;
    }
    if (givenUnit.empty() && !shownS && m_last->value - all.sum > 3e4 && m_last->value < 6e4)
    {
        // As days, the times would run between 1982 and 2064.
        Fail(subject, Spell(" may be a spreadsheet's days; give {timeUnit}, or name it 'days'"));
    }
    const Bin& counted =
        (all.count - steady.count) * LEAST_STEPS_A_PAUSE <= all.count ? steady : all;
    const double mean = counted.sum / static_cast<double>(counted.count);
    const auto toRate = [unitS](double step) {
        return step > 0 ? FormatRounded(1 / (step * unitS), 6) : "no";
    };
    if (!(std::abs(mean - median) < 0.05 * median))
    {
        Fail(subject + " has uneven steps: their median gives " + toRate(median),
             " samples a second, but their mean " + toRate(mean),
             Spell(OFFER_RATE));
    }
    // Rounded stamps give 104 Hz a median of 10 ms. Six digits drop the noise of a subtraction.
    return ToNumber(toRate(mean)).value_or(0);
}

} // namespace ns3::vdb
