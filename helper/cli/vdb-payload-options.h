// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_PAYLOAD_OPTIONS_H
#define VDB_PAYLOAD_OPTIONS_H

#include "../../model/codec/vdb-payload.h"
#include "vdb-command.h"

/// @file
/// The options that give both ends of a link the same code.

namespace ns3::vdb
{

/// A field of a payload's sample, or a sample that is not divided.
struct CodedField
{
    std::string name;
    Arguments arguments;
    VdbProblem problem;
    std::optional<VdbTable> table; ///< None for lossless coding
    uint32_t words;                ///< From --words or the sensor; 0 if neither tells
};

/// A table, or the problem to solve for one.
OptionGroup GetCodeOptions();

/// The fields, in the order given. One with a bound and no table is solved for, dithered by
/// default.
std::vector<CodedField> ReadCodedFields(const Arguments& arguments);

/// Throws if a field's number of words is not known.
PayloadCode MakeCode(const std::vector<CodedField>& fields);

/// One C99 file with the fields' tables, the codec's own source, and the calls that a node makes.
std::string WriteCCodec(const std::vector<CodedField>& fields, const std::string& prefix);

} // namespace ns3::vdb

#endif // VDB_PAYLOAD_OPTIONS_H
