// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_MISMATCH_H
#define VDB_MISMATCH_H

#include "ns3/vdb-link.h"

namespace ns3::vdb
{

/// The problem with the errors that a table meets on a link, or under `polarity` if that is given.
/// Throws if the link cannot apply such a table.
VdbProblem WithErrorsOf(const VdbLink& link,
                        std::optional<VdbPolarity> polarity,
                        VdbProblem problem);

/// Why a table that was proved for one problem is not proved for the errors of another; else empty.
std::string FindMismatch(const VdbProblem& madeFor, const VdbProblem& actual);

/// Why a table's proof does not cover the probabilities that a link's steps give it; else empty.
std::string FindMismatch(const VdbLink& link, const VdbTable& table);

} // namespace ns3::vdb

#endif // VDB_MISMATCH_H
