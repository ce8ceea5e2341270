// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-labels.h"

#include "../../../model/base/vdb-text.h"
#include "../../../model/columns/vdb-cells.h"

#include <algorithm>
#include <map>

namespace ns3::vdb
{

namespace
{

/// Whether the commas are those of "x: 1,5 y: -2", although they split the line into cells.
bool
HasDecimalCommas(const std::vector<TextLine>& head, const VdbTraceOptions& options)
{
    const auto requests = ParseColumnRequests(options.columns);
    const auto isByNumber = [](const ColumnRequest& request) { return request.name.empty(); };
    if (!options.separator.empty() || options.hex || options.decimal == "point" ||
        options.decimal == "." || std::any_of(requests.begin(), requests.end(), isByNumber))
    {
        return false;
    }
    bool hasComma = false;
    std::vector<TextField> fields;
    for (const TextLine& line : head)
    {
        SplitFields(line.isExcluded ? "" : std::string_view(line.text), {}, fields);
        for (const TextField& field : fields)
        {
            if (field.isMarked && field.number.find_first_of(",.") != std::string_view::npos)
            {
                if (!ReadNumeral(field.number, ',', false) ||
                    field.number.find('.') != std::string_view::npos)
                {
                    return false;
                }
                hasComma = true;
            }
        }
    }
    return hasComma;
}

} // namespace

std::pair<NameMatch, bool>
Matcher::Compare(std::string_view label) const
{
    constexpr size_t MOST_UNIT_BYTES = 32;
    std::pair best(MatchName(label, name), true);
    const size_t first = label.size() - std::min(label.size(), name.size() + MOST_UNIT_BYTES);
    for (size_t i = std::max<size_t>(first, 1); i + name.size() <= label.size(); ++i)
    {
        const NameMatch match =
            IsInWord(label[i - 1]) ? NameMatch::NONE : MatchName(label.substr(i), name);
        best = match < best.first ? std::pair(match, false) : best;
    }
    return best;
}

bool
Matcher::Accepts(const TextField& field) const
{
    const auto [match, isWhole] = Compare(field.label);
    return match != NameMatch::NONE && match == quality && (isWhole || !needsWholeLabel);
}

Matcher
MakeMatcher(const std::vector<TextLine>& head,
            const std::string& name,
            const FieldRules& rules,
            std::vector<size_t>& found)
{
    Matcher matcher{name};
    size_t all = 0;
    size_t whole = 0;
    std::vector<TextField> fields;
    for (size_t i = 0; i < head.size(); ++i)
    {
        SplitFields(head[i].isExcluded ? "" : std::string_view(head[i].text), rules, fields);
        for (const TextField& field : fields)
        {
            const auto [match, isWhole] = matcher.Compare(field.number.empty() ? "" : field.label);
            if (match < matcher.quality)
            {
                matcher.quality = match;
                all = whole = 0;
                found.clear();
            }
            if (match == matcher.quality && match != NameMatch::NONE)
            {
                ++all;
                whole += isWhole;
                found.push_back(i);
            }
        }
    }
    // A rare whole match is a line that has lost its start.
    matcher.needsWholeLabel = 4 * whole >= all || (whole > 1 && 20 * whole >= all);
    return matcher;
}

bool
LabelsHex(const Matcher& matcher, std::string_view line)
{
    std::vector<TextField> fields;
    SplitFields(line, {true, true, false}, fields);
    return std::any_of(fields.begin(), fields.end(), [&](const TextField& field) {
        const std::string_view text = field.number;
        return matcher.Accepts(field) && ReadHex(text, true) && !ReadHex(text, false) &&
               std::any_of(text.begin(), text.end() - 1, IsLetter);
    });
}

FieldRules
ChooseRules(const std::vector<TextLine>& head,
            const std::string& name,
            char separator,
            const VdbTraceOptions& options)
{
    FieldRules rules{separator == ',' && !HasDecimalCommas(head, options), options.hex, false};
    std::vector<size_t> found;
    MakeMatcher(head, name, rules, found);
    rules.splitsWords = found.empty();
    return rules;
}

std::vector<size_t>
FindLabelledLines(const std::vector<TextLine>& head,
                  const std::string& name,
                  char separator,
                  const VdbTraceOptions& options)
{
    std::vector<size_t> found;
    MakeMatcher(head, name, ChooseRules(head, name, separator, options), found);
    return found;
}

std::string
DescribeLabels(const std::vector<TextLine>& head, char separator)
{
    constexpr size_t MOST_SHOWN = 20;
    std::map<std::string_view, size_t> counts;
    std::vector<std::string> labels;
    std::vector<TextField> fields;
    for (const TextLine& line : head)
    {
        SplitFields(line.isExcluded ? "" : std::string_view(line.text), {separator == ','}, fields);
        for (const TextField& field : fields)
        {
            const bool isName = std::any_of(field.label.begin(), field.label.end(), IsLetter);
            if (isName && !field.number.empty() &&
                ++counts[field.label] == std::min<size_t>(head.size(), 2) &&
                labels.size() < MOST_SHOWN)
            {
                labels.push_back(Quote(field.label));
            }
        }
    }
    return labels.empty() ? "" : "; its labels are " + Join(labels, ", ");
}

} // namespace ns3::vdb
