// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// Which labels of a log a name stands for, as its first lines show.

#include "vdb-text-rows.h"

#include <algorithm>

namespace ns3::vdb
{

namespace
{

/// Whether the commas are those of "x: 1,5 y: -2", although they split the line into cells.
bool
HasDecimalCommas(const std::vector<TextLine>& head, const RowSink& sink)
{
    const VdbTraceOptions& options = sink.options;
    if (!options.separator.empty() || options.hex || options.decimal == "point" ||
        options.decimal == ".")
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
    label = index > 0 ? label.substr(0, label.find_last_not_of(" ({") + 1) : label;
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

LabelCounts
CountLabels(const std::vector<TextLine>& head, const FieldRules& rules)
{
    LabelCounts labels;
    std::vector<TextField> fields;
    for (const TextLine& line : head)
    {
        SplitFields(line.isExcluded ? "" : std::string_view(line.text), rules, fields);
        for (const TextField& field : fields)
        {
            ++labels[field.number.empty() ? "" : field.label];
        }
    }
    return labels;
}

Matcher
MakeMatcher(const LabelCounts& labels, const std::string& name)
{
    const auto settle = [&labels](Matcher matcher) {
        size_t all = 0;
        size_t whole = 0;
        for (const auto& [label, count] : labels)
        {
            const auto [match, isWhole] = matcher.Compare(label);
            if (match < matcher.quality)
            {
                matcher.quality = match;
                all = whole = 0;
            }
            all += match == matcher.quality ? count : 0;
            whole += match == matcher.quality && isWhole ? count : 0;
        }
        // A rare whole match is a line that has lost its start.
        matcher.needsWholeLabel = 4 * whole >= all || (whole > 1 && 20 * whole >= all);
        return matcher;
    };
    Matcher literal = settle({name});
    const size_t dot = name.rfind('.');
    const std::string digits = dot == 0 || dot == name.npos ? "" : name.substr(dot + 1);
    if (literal.quality != NameMatch::NONE || !IsDigits(digits) || digits[0] == '0' ||
        digits.size() > 6)
    {
        return literal;
    }
    return settle({name.substr(0, dot), NameMatch::NONE, false, std::stoul(digits)});
}

FieldRules
ChooseRules(const std::vector<TextLine>& head,
            const std::string& name,
            char separator,
            const RowSink& sink)
{
    FieldRules rules{separator == ',' && !HasDecimalCommas(head, sink), sink.options.hex, false};
    rules.splitsWords = MakeMatcher(CountLabels(head, rules), name).quality == NameMatch::NONE;
    return rules;
}

std::vector<size_t>
FindLabelledLines(const std::vector<TextLine>& head,
                  const std::string& name,
                  char separator,
                  const RowSink& sink)
{
    const FieldRules rules = ChooseRules(head, name, separator, sink);
    const Matcher matcher = MakeMatcher(CountLabels(head, rules), name);
    std::vector<size_t> found;
    std::vector<TextField> fields;
    for (size_t i = 0; i < head.size() && matcher.quality != NameMatch::NONE; ++i)
    {
        SplitFields(head[i].isExcluded ? "" : std::string_view(head[i].text), rules, fields);
        for (const TextField& field : fields)
        {
            // In a header, "x.1" is a name.
            if (!field.number.empty() &&
                (matcher.index == 0 || field.isMarked || field.number[0] != '.') &&
                matcher.Compare(field.label).first == matcher.quality)
            {
                found.push_back(i);
            }
        }
    }
    return found;
}

std::string
DescribeLabels(const std::vector<TextLine>& head, char separator)
{
    constexpr size_t MOST_SHOWN = 20;
    std::vector<std::string> labels;
    for (const auto& [label, count] : CountLabels(head, {separator == ','}))
    {
        if (std::any_of(label.begin(), label.end(), IsLetter) &&
            count >= std::min<size_t>(head.size(), 2) && labels.size() < MOST_SHOWN)
        {
            labels.push_back(Quote(label));
        }
    }
    return labels.empty() ? "" : "; its labels are " + Join(labels, ", ");
}

} // namespace ns3::vdb
