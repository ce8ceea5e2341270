// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINE_KINDS_H
#define VDB_LINE_KINDS_H

#include "../vdb-row-sink.h"
#include "vdb-labels.h"

#include <map>

namespace ns3::vdb
{

/// Lines that carry a name with the same words before it and the same unit after it.
struct LineKind
{
    std::vector<std::string> examples;
    uint64_t firstLine{0};
    uint64_t lines{0};
    uint64_t runs{0}; ///< Of such lines with no other kind between
    bool isStray{false};
};

/// The kinds of line that carry one name in a log. They show whether it is one signal's.
class LineKinds
{
  public:
    /// The kind of the lines with these words; null if there are too many kinds.
    LineKind* Find(const std::string& words);
    void Count(LineKind& kind, std::string_view line, uint64_t number);
    /// Marks the kinds that are rare so far, as a banner or a damaged line is.
    void MarkStrays();

    /// Throws if kinds take turns, as several sensors do. Kinds that follow each other may be
    /// states of one sensor: after the last line, that is a doubt, and true is returned.
    bool Judge(const Matcher& matcher, bool isFinal, RowSink& sink) const;

  private:
    std::map<std::string, LineKind> m_kinds;
    const LineKind* m_last{nullptr};
};

} // namespace ns3::vdb

#endif // VDB_LINE_KINDS_H
