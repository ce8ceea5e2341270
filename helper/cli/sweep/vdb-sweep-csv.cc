// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/base/vdb-text.h"
#include "../../../model/columns/vdb-cells.h"
#include "vdb-sweep-results.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

using Row = SweepCells;

/// Such as "MAR1" and "sept-2".
bool
LooksLikeDate(const std::string& text)
{
    const std::string folded = FoldCase(text);
    const size_t letters = folded.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
    const std::string months = " january february march april may june july august september"
                               " october november december";
    return letters >= 3 && letters != std::string::npos &&
           months.find(' ' + folded.substr(0, letters)) != std::string::npos &&
           folded.find_first_not_of("0123456789 ,./-", letters) == std::string::npos;
}

/// Whether a spreadsheet would take the text for a formula, a date, a time or an amount.
bool
WouldBeConverted(const std::string& text)
{
    if (ToNumber(text))
    {
        return false;
    }
    const bool startsWithDigit = IsDigit(text[text[0] == '.' ? 1 : 0]);
    return startsWithDigit || text.find_first_of("=+-@'($# \t\r\n") == 0 || LooksLikeDate(text);
}

/// A cell that a reader of CSV gives back whole, and that a spreadsheet leaves as it is.
std::string
ToCell(const std::string& text)
{
    std::string cell = WouldBeConverted(text) ? "'" + text : text;
    if (cell.find_first_of(",;\"\t\r\n") == std::string::npos)
    {
        return cell;
    }
    std::string quoted = "\"";
    for (const char c : cell)
    {
        quoted.append(c == '"' ? 2 : 1, c);
    }
    return quoted + '"';
}

std::string
FormatFlag(bool flag)
{
    return flag ? "true" : "false";
}

Row
GetIntervals(const PointResults& runs)
{
    Row row;
    for (const auto& [name, figure] : ESTIMATED_FIGURES)
    {
        const Estimate estimate = EstimateMean(runs, figure);
        row.emplace_back(Concat(name, "_mean"), FormatExact(estimate.mean));
        row.emplace_back(Concat(name, "_ci95"), FormatExact(estimate.halfWidth));
    }
    return row;
}

Row
GetFigures(const RunResult& run)
{
    return {{"energy_j", FormatExact(run.outcome.energyJ)},
            {"baseline_j", FormatExact(run.baselineJ)},
            {"rmse", FormatExact(run.outcome.rmse)},
            {"holds", FormatFlag(run.outcome.holds)},
            {"saving", FormatExact(run.outcome.saving)},
            {"max_deviation", std::to_string(static_cast<uint64_t>(run.outcome.maxDeviation))},
            {"words", std::to_string(run.words)}};
}

Row
GetBaselines(const RunResult& run)
{
    Row row;
    for (const SweepOutcome& baseline : run.baselines)
    {
        std::string prefix = baseline.id;
        std::replace_if(
            prefix.begin(),
            prefix.end(),
            [](char c) { return c == '-' || c == '.'; },
            '_');
        row.emplace_back(prefix + "_energy_j", FormatExact(baseline.energyJ));
        row.emplace_back(prefix + "_rmse", FormatExact(baseline.rmse));
        row.emplace_back(prefix + "_holds", FormatFlag(baseline.holds));
    }
    return row;
}

Row
GetDetails(const RunResult& run)
{
    return run.details;
}

Row::const_iterator
FindCell(const Row& row, const std::string& name)
{
    return std::find_if(row.begin(), row.end(), [&name](auto& cell) { return cell.first == name; });
}

/// Columns that not every run has, as a line of one bus or a baseline of one termination.
class OptionalColumns
{
  public:
    OptionalColumns(const std::vector<PointResults>& results, Row (*getCells)(const RunResult&))
        : m_getCells(getCells)
    {
        for (const PointResults& runs : results)
        {
            for (const auto& cell : getCells(runs[0]))
            {
                if (std::count(m_names.begin(), m_names.end(), cell.first) == 0)
                {
                    m_names.push_back(cell.first);
                }
            }
        }
    }

    /// Adds each column that the row does not have yet, empty if the run has no such figure.
    void AddTo(Row& row, const RunResult& run) const
    {
        const Row cells = m_getCells(run);
        for (const std::string& name : m_names)
        {
            if (FindCell(row, name) == row.end())
            {
                const auto cell = FindCell(cells, name);
                row.emplace_back(name, cell == cells.end() ? "" : cell->second);
            }
        }
    }

  private:
    Row (*m_getCells)(const RunResult&);
    std::vector<std::string> m_names;
};

void
WriteLine(std::ostream& stream, const Row& row, bool isHeader)
{
    for (size_t i = 0; i < row.size(); ++i)
    {
        stream << (i == 0 ? "" : ",") << ToCell(isHeader ? row[i].first : row[i].second);
    }
    stream << '\n';
}

} // namespace

void
WriteSweepCsv(std::ostream& stream,
              const SweepGrid& grid,
              const std::vector<PointResults>& results,
              bool hasBaselines)
{
    const OptionalColumns baselines(results, GetBaselines);
    const OptionalColumns details(results, GetDetails);
    Row intervals;
    for (size_t run = 0; run < grid.CountRuns(); ++run)
    {
        const PointResults& runs = results[run / grid.replications];
        const RunResult& result = runs[run % grid.replications];
        if (grid.replications > 1 && run % grid.replications == 0)
        {
            intervals = GetIntervals(runs);
        }
        Row row;
        for (size_t i = 0; i < grid.axes.size(); ++i)
        {
            row.emplace_back(grid.axes[i].option, grid.GetPoint(run).values[i]);
        }
        const Row figures = GetFigures(result);
        row.insert(row.end(), figures.begin(), figures.end());
        if (FindCell(row, "seed") == row.end())
        {
            row.emplace_back("seed", std::to_string(grid.GetSeed(run)));
        }
        row.insert(row.end(), intervals.begin(), intervals.end());
        if (hasBaselines)
        {
            baselines.AddTo(row, result);
        }
        details.AddTo(row, result);
        if (run == 0)
        {
            WriteLine(stream, row, true);
        }
        WriteLine(stream, row, false);
    }
}

} // namespace ns3::vdb
