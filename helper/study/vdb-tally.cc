// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-tally.h"

#include "../../model/base/vdb-text.h"
#include "../../model/table/vdb-description.h"

#include "ns3/vdb-check.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// Whether a problem is about all words together, and not about each column.
bool
IsPooled(const VdbProblem& problem)
{
    return problem.guarantee == VdbGuarantee::SOURCE && HasPooledSource(problem);
}

/// The part, from 0, that a row lies in. Part j of n rows begins at row floor(j n / parts).
uint64_t
GetPart(uint64_t row, uint64_t rows, uint64_t parts)
{
    return ((row + 1) * parts - 1) / rows;
}

bool
Keep(std::vector<uint64_t> deviations, const VdbProblem& problem)
{
    std::sort(deviations.rbegin(), deviations.rend());
    const double words = deviations.size();
    double squares = 0;
    for (size_t i = 0; i < deviations.size() && deviations[i] > 0; ++i)
    {
        squares += 1.0 * deviations[i] * deviations[i];
        if (i + 1 > problem.bound(deviations[i] - 1) * words)
        {
            return false;
        }
    }
    return squares == 0 || std::sqrt(squares / words) <= problem.maxRmse.value_or(HUGE_VAL);
}

bool
HasAnyBound(const VdbProblem& problem)
{
    return problem.IsConstrained() || problem.safety.IsSet();
}

std::string
FindExcess(const VdbStatistics& words, const VdbBound& bound, const char* name, double alarmRate)
{
    const auto distance = words.FindViolation(bound, alarmRate);
    return distance ? Concat(name, " is VIOLATED, most clearly at m = ", *distance) : "";
}

/// The squared distances from their mean of the words of one column, summed. Its rows are sent in
/// turn, and `words` of them in all.
double
SumSquares(const VdbTrace& trace, uint32_t column, uint64_t words)
{
    const int64_t* values = &trace.GetValues()[column];
    const uint64_t rows = trace.GetSamples();
    const uint32_t stride = trace.GetWordsPerSample();
    const uint64_t rounds = words / rows;
    const uint64_t rest = words % rows;
    double sum = 0;
    double squares = 0;
    for (uint64_t row = 0; row < rows; ++row)
    {
        const double offset = values[row * stride] - values[0]; // So that little cancels below
        const double weighted = offset * (rounds + (row < rest ? 1 : 0));
        sum += weighted;
        squares += weighted * offset;
    }
    return std::max(0.0, squares - sum * sum / words);
}

/// Sets `prd` and `snrDb` of a column, a field or a run, from such a sum.
template <typename Words>
void
SetFidelity(Words& words, double squares)
{
    const double share =
        words.deviations.GetRmse() / std::sqrt(squares / words.deviations.GetWords());
    words.prd = 100 * share;
    words.snrDb = -20 * std::log10(share);
}

/// Folds in the verdict on one problem. `name` is what its bound is called.
void
AddCheck(const VdbProblem& problem,
         const VdbTable& applied,
         const char* name,
         VdbExactVerdict& exact)
{
    if (!problem.IsConstrained())
    {
        return;
    }
    const VdbVerdict verdict = VdbCheck(applied.WithProblem(problem));
    exact.holds = exact.holds && verdict.holds;
    // Where errors depend on the bits before, the law is only an upper limit.
    exact.isRefuted = exact.isRefuted || (verdict.isRefuted && !problem.unsignedLoss);
    if (verdict.worstRatio >= exact.worstRatio.value_or(0))
    {
        exact.worstRatio = verdict.worstRatio;
        exact.detail = verdict.isRmseWorst ? "the largest RMSE"
                                           : Concat(name, " at m = ", verdict.worstDistance);
        if (problem.guarantee == VdbGuarantee::SOURCE)
        {
            exact.detail += " (" + problem.GetSources().at(verdict.worstSource).GetLabel() + ')';
        }
    }
}

} // namespace

std::string
FindViolation(const VdbStatistics& words, const VdbProblem& problem, double alarmRate)
{
    if (!HasAnyBound(problem))
    {
        return words.GetMaxDeviation() > 0 ? "words changed, and no bound allows that" : "";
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

bool
KeepsExactly(const SampleField& field, const VdbProblem& problem, const Estimate& estimate)
{
    const uint32_t parts = CountParts(problem);
    const bool isPooled = IsPooled(problem);
    std::vector<uint64_t> deviations;
    for (const VdbTrace& trace : field.traces)
    {
        const uint64_t rows = trace.GetSamples();
        const uint32_t words = trace.GetWordsPerSample();
        for (uint32_t column = 0; column < words; ++column)
        {
            for (uint64_t row = 0; row < rows; ++row)
            {
                deviations.push_back(std::abs(estimate(trace, row, column) -
                                              trace.GetValues()[row * words + column]));
                const bool isEnd = GetPart(row, rows, parts) != GetPart(row + 1, rows, parts);
                if (isEnd && !isPooled && !Keep(std::exchange(deviations, {}), problem))
                {
                    return false;
                }
            }
        }
    }
    return Keep(deviations, problem);
}

void
SetRowsSent(VdbProblem& problem,
            const SampleField& field,
            uint64_t samples,
            const VdbSourceSplit& split)
{
    uint64_t rest = samples % field.joined.GetSamples();
    const uint64_t rounds = rest == 0 ? 1 : samples / field.joined.GetSamples();
    problem.source.reset();
    problem.sources.clear();
    for (const VdbTrace& trace : field.traces)
    {
        const uint64_t rows = trace.GetSamples();
        const uint32_t words = trace.GetWordsPerSample();
        for (uint32_t column = 0; column < words; ++column)
        {
            for (uint64_t row = 0; row < rows; ++row)
            {
                const uint32_t part = split.parts > 1 ? GetPart(row, rows, split.parts) + 1 : 0;
                if (row == 0 || part != problem.sources.back().part)
                {
                    problem.sources.push_back(
                        {{}, trace.GetName(), trace.GetColumnNames()[column], part});
                }
                problem.sources.back().histogram.Add(trace.GetValues()[row * words + column],
                                                     rounds + (row < rest ? 1 : 0));
            }
        }
        rest -= std::min(rest, rows);
    }
    if (split.pool)
    {
        problem.source = problem.GetPooledSource();
        problem.sources.clear();
    }
}

VdbExactVerdict
CheckRowsSent(const StudyLink& link, const SampleField& field, const VdbTable& table)
{
    const VdbProblem& asked = table.GetProblem();
    if (!HasAnyBound(asked))
    {
        return {VdbLargestError(table) == 0, false, {}, "no bound was given"};
    }
    const bool isProved = table.GetProof() && link.GetRoute().FindDoubt(table).empty();
    if (isProved &&
        (asked.guarantee == VdbGuarantee::WORST_CASE || asked.guarantee == VdbGuarantee::ANY_DATA))
    {
        return {true};
    }
    const VdbTable applied = link.GetAppliedTable(table);
    VdbProblem problem = applied.GetProblem();
    if (problem.draws != VdbDraws::DITHERED) // Whose law is the same for any rows
    {
        SetRowsSent(problem,
                    field,
                    link.GetScenario().samples,
                    {CountParts(asked), IsPooled(asked)});
        problem.guarantee = VdbGuarantee::SOURCE;
    }
    const std::vector<VdbSource> own = asked.GetSources();
    const std::vector<VdbSource> sent = problem.GetSources();
    const auto isSame = [](const auto& one, const auto& other) {
        return one.histogram == other.histogram;
    };
    if (isProved && asked.guarantee == VdbGuarantee::SOURCE &&
        std::equal(sent.begin(), sent.end(), own.begin(), own.end(), isSame))
    {
        return {true};
    }
    try
    {
        VdbExactVerdict exact{true};
        problem.safety = {};
        AddCheck(problem, applied, "the bound", exact);
        if (const std::optional<VdbTable> stretched = link.GetRoute().FindStretchBreach(table))
        {
            AddCheck(problem, *stretched, "the bound after a clock stretch", exact);
        }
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
      m_cells(field.traces.size() * m_parts * m_columns),
      m_rows(field.traces.front().GetSamples())
{
}

void
Tally::Add(const std::vector<int64_t>& sent, const std::vector<int64_t>& received)
{
    const size_t first = (m_trace * m_parts + GetPart(m_row, m_rows, m_parts)) * m_columns;
    for (uint32_t column = 0, word = m_field.firstWord; column < m_columns; ++column, ++word)
    {
        m_cells[first + column].Add(sent[word], received[word]);
    }
    if (++m_row == m_rows)
    {
        m_row = 0;
        m_trace = (m_trace + 1) % m_field.traces.size();
        m_rows = m_field.traces[m_trace].GetSamples();
    }
}

void
Tally::Judge(const std::vector<Tally>& fields,
             const std::vector<VdbExactVerdict>& exact,
             VdbResult& result)
{
    double squares = 0;
    for (size_t i = 0; i < fields.size(); ++i)
    {
        squares += fields[i].AddField(result, fields.size());
        VdbResult::Field& field = result.fields.back();
        field.exact = exact.empty() ? VdbExactVerdict() : exact[i];
        if (!field.exact.isRefuted && result.radio && result.radio->lostSamples > 0)
        {
            field.exact = {false, false, {}, "no proof covers the samples that were lost"};
        }
        if (field.violation.empty() && field.exact.isRefuted)
        {
            field.violation = field.exact.detail +
                              " is VIOLATED by the exact law, though this run did not show it";
        }
        if (result.violation.empty() && !field.violation.empty())
        {
            result.violation =
                (field.name.empty() ? "" : "in " + field.name + ", ") + field.violation;
        }
        result.deviations.Merge(field.deviations);
    }
    SetFidelity(result, squares);
    result.holds = result.violation.empty();
}

double
Tally::AddField(VdbResult& result, size_t fields) const
{
    // All the tests of a run share one rate of false alarms.
    const size_t columns = m_field.traces.size() * m_columns;
    const size_t groups = (columns > 1 ? 1 : 0) + columns + (m_parts > 1 ? m_cells.size() : 0);
    const int kinds = (m_problem.bound.IsSet() ? 1 : 0) + (m_problem.safety.IsSet() ? 1 : 0) +
                      (m_problem.maxRmse ? 1 : 0);
    const double alarmRate = VdbStatistics::FALSE_ALARM_RATE / fields / groups / std::max(kinds, 1);

    VdbResult::Field field{m_field.name, {}, {}};
    double squares = 0;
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
                const VdbStatistics& cell = m_cells[(trace * m_parts + part) * m_columns + index];
                column.deviations.Merge(cell);
                if (m_parts > 1 && inPart.empty() && cell.GetWords() > 0)
                {
                    inPart = FindViolation(cell, m_problem, alarmRate);
                    inPart += inPart.empty() ? "" : Concat(", in part ", part + 1);
                }
            }
            column.violation = FindViolation(column.deviations, m_problem, alarmRate);
            column.violation = column.violation.empty() ? inPart : column.violation;
            // Of a pooled problem, only the safety bound is a promise about each column.
            const std::string broken =
                IsPooled(m_problem)
                    ? FindExcess(column.deviations, m_problem.safety, "the safety bound", alarmRate)
                    : column.violation;
            if (field.violation.empty() && !broken.empty())
            {
                const std::string label = VdbSource{{}, column.file, column.name}.GetLabel();
                field.violation = columns > 1 ? Concat(broken, " (", label, ')') : broken;
            }
            const double own =
                SumSquares(m_field.traces[trace], index, column.deviations.GetWords());
            SetFidelity(column, own);
            squares += own;
            field.deviations.Merge(column.deviations);
            result.columns.push_back(std::move(column));
        }
    }
    if (field.violation.empty())
    {
        field.violation = FindViolation(field.deviations, m_problem, alarmRate);
    }
    SetFidelity(field, squares);
    result.fields.push_back(std::move(field));
    return squares;
}

} // namespace ns3::vdb
