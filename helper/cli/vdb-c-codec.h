// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_C_CODEC_H
#define VDB_C_CODEC_H

#include "vdb-payload-options.h"

namespace ns3::vdb
{

/// One C99 file with the fields' tables, the codec's own source, and the calls that a node makes.
std::string WriteCCodec(const std::vector<CodedField>& fields, const std::string& prefix);

} // namespace ns3::vdb

#endif // VDB_C_CODEC_H
