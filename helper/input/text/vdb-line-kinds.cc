// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-line-kinds.h"

#include <algorithm>
#include <set>
#include <utility>

namespace ns3::vdb
{

LineKind*
LineKinds::Find(const std::string& words)
{
    constexpr size_t MOST_KINDS = 64;
    return m_kinds.size() < MOST_KINDS || m_kinds.count(words) != 0 ? &m_kinds[words] : nullptr;
}

void
LineKinds::Count(LineKind& kind, std::string_view line, uint64_t number)
{
    constexpr size_t MOST_EXAMPLES = 20;
    constexpr size_t MOST_EXAMPLE_BYTES = 1000;
    kind.firstLine = kind.lines++ == 0 ? number : kind.firstLine;
    kind.runs += std::exchange(m_last, &kind) != &kind;
    if (kind.examples.size() < MOST_EXAMPLES)
    {
        kind.examples.emplace_back(line.substr(0, MOST_EXAMPLE_BYTES));
    }
}

void
LineKinds::MarkStrays()
{
    uint64_t most = 0;
    for (const auto& [words, kind] : m_kinds)
    {
        most = std::max(most, kind.lines);
    }
    for (auto& [words, kind] : m_kinds)
    {
        kind.isStray =
            most > 2 && (kind.lines == 1 || (kind.lines == kind.runs && 100 * kind.lines < most));
    }
}

bool
LineKinds::Judge(const Matcher& matcher, bool isFinal, RowSink& sink) const
{
    const VdbTraceOptions& options = sink.GetOptions();
    std::vector<const LineKind*> kinds;
    for (const auto& [words, kind] : m_kinds)
    {
        if (!kind.isStray && kind.lines > 0)
        {
            kinds.push_back(&kind);
        }
    }
    if (kinds.size() < 2)
    {
        return false;
    }
    std::sort(kinds.begin(), kinds.end(), [](auto a, auto b) {
        return a->firstLine < b->firstLine;
    });
    std::vector<std::vector<std::string>> examples;
    bool takeTurns = false;
    for (const LineKind* kind : kinds)
    {
        examples.push_back(kind->examples);
        takeTurns =
            takeTurns || (2 * kind->lines <= 3 * kind->runs && (kind->runs > 1 || !isFinal));
    }
    const std::string cause =
        Concat(sink.GetName(), ": lines of different kinds have ", Quote(matcher.name)) +
        Concat(", such as ", Quote(examples[0][0]), " (line ", kinds[0]->firstLine, ") and ") +
        Concat(Quote(examples[1][0]), " (line ", kinds[1]->firstLine, ')');
    auto remedies = ListFilters(examples);
    std::set<std::string> hexLetters;
    for (const auto& lines : examples)
    {
        hexLetters.insert(GetHexLetters(matcher, lines[0]));
        const std::string_view label = SplitLabel(Trim(lines[0])).label;
        const size_t size = label.size() - std::min(label.size(), matcher.name.size());
        if (size > 1 && label[size - 1] == '.' &&
            FoldCase(label.substr(size)) == FoldCase(matcher.name))
        {
            const std::string heading(label.substr(0, size));
            const std::string rest = Join(Split(options.columns, ','), ',' + heading);
            remedies.push_back({{{"columns", heading + rest}}, "", Remedy::Tier::CERTAIN});
        }
    }
    if (!options.hex && hexLetters.size() > 1)
    {
        remedies = {{{{"hex", "true"}}, "if the numbers are hexadecimal"}};
    }
    if (takeTurns && options.where.empty() && !options.ragged)
    {
        remedies.push_back(
            {{{"ragged", "true"}}, "if they are all one signal", Remedy::Tier::LAST_RESORT});
        throw Refusal(cause, remedies);
    }
    if (isFinal)
    {
        sink.Doubt(cause + ", and all are read", remedies);
    }
    return isFinal;
}

} // namespace ns3::vdb
