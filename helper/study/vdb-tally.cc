// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-tally.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"

#include <algorithm>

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

} // namespace

bool
IsPooled(const VdbProblem& problem)
{
    return problem.guarantee == VdbGuarantee::SOURCE && problem.source && problem.sources.empty();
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
    // Part j of n rows begins at row floor(j n / parts).
    const uint64_t rows = m_field.traces[m_trace].GetSamples();
    const size_t first = GetFirstCell(m_trace, ((m_row + 1) * m_parts - 1) / rows);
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
Tally::Judge(VdbResult& result) const
{
    // All the tests of a run share one rate of false alarms.
    const size_t columns = m_field.traces.size() * m_columns;
    const size_t groups = (columns > 1 ? 1 : 0) + columns + (m_parts > 1 ? m_cells.size() : 0);
    const int kinds = (m_problem.bound.IsSet() ? 1 : 0) + (m_problem.safety.IsSet() ? 1 : 0) +
                      (m_problem.maxRmse ? 1 : 0);
    const double alarmRate = VdbStatistics::FALSE_ALARM_RATE / groups / std::max(kinds, 1);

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
                                     {}};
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
            if (result.violation.empty() && !broken.empty())
            {
                const std::string label = VdbSource{{}, column.file, column.name}.GetLabel();
                result.violation = columns > 1 ? Concat(broken, " (", label, ')') : broken;
            }
            result.deviations.Merge(column.deviations);
            result.columns.push_back(std::move(column));
        }
    }
    if (result.violation.empty())
    {
        result.violation = FindViolation(result.deviations, m_problem, alarmRate);
    }
    result.holds = result.violation.empty();
}

} // namespace ns3::vdb
