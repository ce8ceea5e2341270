// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LABELS_H
#define VDB_LABELS_H

#include "../../../model/columns/vdb-line-reader.h"
#include "../vdb-column-requests.h"
#include "../vdb-text-fields.h"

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

    /// The best match with the label or one of its ends, and whether that is the whole label.
    std::pair<NameMatch, bool> Compare(std::string_view label) const;
    bool Accepts(const TextField& field) const;
};

/// Settles how a name matches, and adds the lines in which it does to `found`.
Matcher MakeMatcher(const std::vector<TextLine>& head,
                    const std::string& name,
                    const FieldRules& rules,
                    std::vector<size_t>& found);

/// Whether the name labels a word such as "1A4" or "FF", which is no number with a unit.
bool LabelsHex(const Matcher& matcher, std::string_view line);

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
