// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-tally.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"

#include <algorithm>
#include <cmath>

namespace ns3::vdb
{

namespace
{

std::string
FindExcess(const VdbStatistics& words, const VdbBound& bound, const char* name, double alarmRate)
{
    const auto distance = words.FindViolation(bound, alarmRate);
    return distance ? Concat(name, " is VIOLATED, most clearly at m = ", *distance) : "";
}

/// What some words break, in a phrase; empty if nothing. Each of its tests has that alarm rate.
std::string
FindViolation(const VdbStatistics& words, const VdbProblem& problem, double alarmRate)
{
    if (words.GetWords() == 0)
    {
        return "nothing is known, since no words arrived";
    }
    std::string violation = FindExcess(words, problem.bound, "the bound", alarmRate);
    if (violation.empty())
    {
        violation = FindExcess(words, problem.safety, "the safety bound", alarmRate);
    }
    if (violation.empty() && problem.maxRmse && !words.HoldsRmse(*problem.maxRmse, alarmRate))
    {
        violation = Concat("the largest RMSE of ",
                           *problem.maxRmse,
                           " is VIOLATED, with ",
                           FormatRounded(words.GetRmse(), 5));
    }
    return violation;
}

/// The words in so many samples, going round the traces, as the problem would have them split.
VdbProblem
WithRowsSent(VdbProblem problem, const SampleField& field, uint64_t samples)
{
    const uint32_t parts = CountParts(problem);
    const uint64_t rounds = samples / field.joined.GetSamples();
    uint64_t rest = samples % field.joined.GetSamples();
    std::vector<VdbSource> sources;
    for (const VdbTrace& trace : field.traces)
    {
        const uint64_t rows = trace.GetSamples();
        const uint32_t words = trace.GetWordsPerSample();
        for (uint32_t column = 0; column < words; ++column)
        {
            for (uint64_t row = 0; row < rows && (rounds > 0 || row < rest); ++row)
            {
                const uint32_t part = parts > 1 ? GetPart(row, rows, parts) + 1 : 0;
                if (row == 0 || part != sources.back().part)
                {
                    sources.push_back({{}, trace.GetName(), trace.GetColumnNames()[column], part});
                }
                sources.back().histogram.Add(trace.GetValues()[row * words + column],
                                             rounds + (row < rest ? 1 : 0));
            }
        }
        rest -= std::min(rest, rows);
    }
    const bool isPooled = IsPooled(problem);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.source.reset();
    problem.sources = std::move(sources);
    if (isPooled)
    {
        problem.source = problem.GetPooledSource();
        problem.sources.clear();
    }
    return problem;
}

/// Folds in the verdict on one problem. `name` is what its bound is called.
void
AddCheck(const VdbProblem& problem,
         const VdbTable& applied,
         const char* name,
         VdbExactVerdict& exact)
{
    constexpr double TIME_LIMIT_S = 1;
    if (!problem.IsConstrained())
    {
        return;
    }
    const VdbVerdict verdict = VdbCheck({problem, applied.GetProbabilities()}, TIME_LIMIT_S);
    exact.holds = exact.holds && verdict.holds;
    // Where errors depend on the bits before, the law is only an upper limit.
    exact.isRefuted = exact.isRefuted || (verdict.isRefuted && !problem.unsignedLoss);
    if (verdict.worstRatio >= exact.worstRatio.value_or(0))
    {
        exact.worstRatio = verdict.worstRatio;
        exact.detail = Concat(verdict.isRmseWorst ? "the largest RMSE"
                                                  : Concat(name, " at m = ", verdict.worstDistance),
                              " (",
                              problem.GetSources().at(verdict.worstSource).GetLabel(),
                              ')');
    }
}

} // namespace

bool
IsPooled(const VdbProblem& problem)
{
    return problem.guarantee == VdbGuarantee::SOURCE && problem.source && problem.sources.empty();
}

void
FixedDeviations::Add(int64_t sent, int64_t received, uint64_t count)
{
    m_words += count;
    if (const uint64_t deviation = std::abs(received - sent); deviation > 0)
    {
        m_counts.emplace_back(deviation, count);
        m_squares += 1.0 * deviation * deviation * count;
    }
}

bool
FixedDeviations::Keep(const VdbProblem& problem)
{
    if (problem.maxRmse && std::sqrt(m_squares / m_words) > *problem.maxRmse)
    {
        return false;
    }
    // Most failures show in the few largest, so a heap spares the sorting.
    std::make_heap(m_counts.begin(), m_counts.end());
    for (uint64_t atLeast = 0; problem.bound.IsSet() && !m_counts.empty();)
    {
        std::pop_heap(m_counts.begin(), m_counts.end());
        const auto [deviation, count] = m_counts.back();
        m_counts.pop_back();
        atLeast += count;
        const bool isLast = m_counts.empty() || m_counts.front().first < deviation;
        if (isLast && atLeast > problem.bound(deviation - 1) * m_words)
        {
            return false;
        }
    }
    return true;
}

VdbExactVerdict
CheckRowsSent(const StudyLink& link, const SampleField& field, const VdbTable& table)
{
    const VdbProblem& asked = table.GetProblem();
    const bool isProved = table.GetProof() && link.GetRoute().FindDoubt(table).empty();
    if ((!asked.IsConstrained() && !asked.safety.IsSet()) ||
        (isProved && (asked.guarantee == VdbGuarantee::WORST_CASE ||
                      asked.guarantee == VdbGuarantee::ANY_DATA)))
    {
        return {true};
    }
    const VdbTable applied = link.GetAppliedTable(table);
    VdbProblem problem = WithRowsSent(applied.GetProblem(), field, link.GetScenario().samples);
    const std::vector<VdbSource> own = asked.GetSources();
    const auto isOwn = [&own](const VdbSource& sent) {
        return std::any_of(own.begin(), own.end(), [&sent](const VdbSource& source) {
            return source.histogram == sent.histogram;
        });
    };
    if (const std::vector<VdbSource> sent = problem.GetSources();
        isProved && asked.guarantee == VdbGuarantee::SOURCE &&
        std::all_of(sent.begin(), sent.end(), isOwn))
    {
        return {true};
    }
    try
    {
        VdbExactVerdict exact{true};
        problem.safety = {};
        AddCheck(problem, applied, "the bound", exact);
        problem.bound = asked.safety;
        problem.maxRmse.reset();
        AddCheck(problem, applied, "the safety bound", exact);
        return exact;
    }
    catch (const VdbError& error)
    {
        return {false, false, {}, error.what()};
    }
}

Tally::Tally(const SampleField& field, VdbProblem problem)
    : m_field(field),
      m_problem(std::move(problem)),
      m_parts(CountParts(m_problem)),
      m_columns(field.joined.GetWordsPerSample()),
      m_cells(GetFirstCell(field.traces.size(), 0))
{
}

size_t
Tally::GetFirstCell(size_t trace, uint64_t part) const
{
    return (trace * m_parts + part) * m_columns;
}

void
Tally::Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& received)
{
    const uint64_t rows = m_field.traces[m_trace].GetSamples();
    const size_t first = GetFirstCell(m_trace, GetPart(m_row, rows, m_parts));
    for (uint32_t column = 0; column < m_columns; ++column)
    {
        m_cells[first + column].Add(sent[m_field.firstWord + column],
                                    received[m_field.firstWord + column]);
    }
    if (++m_row == rows)
    {
        m_row = 0;
        m_trace = (m_trace + 1) % m_field.traces.size();
    }
}

void
Tally::Judge(VdbResult& result, size_t fields) const
{
    // All the tests of a run share one rate of false alarms.
    const size_t columns = m_field.traces.size() * m_columns;
    const size_t groups = (columns > 1 ? 1 : 0) + columns + (m_parts > 1 ? m_cells.size() : 0);
    const int kinds = (m_problem.bound.IsSet() ? 1 : 0) + (m_problem.safety.IsSet() ? 1 : 0) +
                      (m_problem.maxRmse ? 1 : 0);
    const double alarmRate = VdbStatistics::FALSE_ALARM_RATE / fields / groups / std::max(kinds, 1);

    VdbResult::Field field{m_field.name, {}, {}};
    VdbProblem ofColumns = m_problem;
    if (IsPooled(m_problem)) // Only its safety bound is a promise about each column.
    {
        ofColumns.bound = {};
        ofColumns.maxRmse.reset();
    }
    for (size_t trace = 0; trace < m_field.traces.size(); ++trace)
    {
        for (uint32_t index = 0; index < m_columns; ++index)
        {
            VdbResult::Column column{m_field.traces[trace].GetName(),
                                     m_field.traces[trace].GetColumnNames()[index],
                                     {},
                                     {},
                                     m_field.destinations[index]};
            std::string inPart;
            for (uint32_t part = 0; part < m_parts; ++part)
            {
                const VdbStatistics& cell = m_cells[GetFirstCell(trace, part) + index];
                column.deviations.Merge(cell);
                if (m_parts > 1 && inPart.empty() && cell.GetWords() > 0)
                {
                    inPart = FindViolation(cell, m_problem, alarmRate);
                    inPart += inPart.empty() ? "" : Concat(", in part ", part + 1);
                }
            }
            column.violation = FindViolation(column.deviations, m_problem, alarmRate);
            column.violation = column.violation.empty() ? inPart : column.violation;
            const std::string broken = IsPooled(m_problem)
                                           ? FindViolation(column.deviations, ofColumns, alarmRate)
                                           : column.violation;
            if (field.violation.empty() && !broken.empty())
            {
                const std::string label = VdbSource{{}, column.file, column.name}.GetLabel();
                field.violation = columns > 1 ? Concat(broken, " (", label, ')') : broken;
            }
            field.deviations.Merge(column.deviations);
            result.columns.push_back(std::move(column));
        }
    }
    if (field.violation.empty())
    {
        field.violation = FindViolation(field.deviations, m_problem, alarmRate);
    }
    if (result.violation.empty() && !field.violation.empty())
    {
        result.violation = (field.name.empty() ? "" : "in " + field.name + ", ") + field.violation;
    }
    result.deviations.Merge(field.deviations);
    result.fields.push_back(std::move(field));
    result.holds = result.violation.empty();
}

} // namespace ns3::vdb
