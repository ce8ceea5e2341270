// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LABELS_H
#define VDB_LABELS_H

#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-column-requests.h"
#include "../vdb-text-fields.h"

#include <map>

/// @file
/// Which labels of a log a name stands for, as its first lines show.

namespace ns3::vdb
{

/// How a name finds its fields. It may be the end of a label: "X" in "Accel X", "H" in "21 C H".
struct Matcher
{
    std::string name;
    NameMatch quality{NameMatch::NONE};
    bool needsWholeLabel{false};
    size_t index{0}; ///< 2 for "spin.2", the second number after the label; then `name` is "spin"

    /// The best match with the label or one of its ends, and whether that is the whole label.
    std::pair<NameMatch, bool> Compare(std::string_view label) const;
    bool Accepts(const TextField& field) const;
};

/// How many numbers each label has.
using LabelCounts = std::map<std::string_view, size_t>;

LabelCounts CountLabels(const std::vector<TextLine>& head, const FieldRules& rules);

/// Settles how a name matches. Its quality is NONE if it does not.
Matcher MakeMatcher(const LabelCounts& labels, const std::string& name);

/// Digits are cut from the end of a word only if the name labels nothing otherwise.
FieldRules ChooseRules(const std::vector<TextLine>& head,
                       const std::string& name,
                       char separator,
                       const VdbTraceOptions& options);

/// The lines of the head in which the name labels a number.
std::vector<size_t> FindLabelledLines(const std::vector<TextLine>& head,
                                      const std::string& name,
                                      char separator,
                                      const VdbTraceOptions& options);

/// "; its labels are 'x', 'y'", or nothing if no label recurs.
std::string DescribeLabels(const std::vector<TextLine>& head, char separator);

} // namespace ns3::vdb

#endif // VDB_LABELS_H
