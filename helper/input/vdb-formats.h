// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FORMATS_H
#define VDB_FORMATS_H

#include "../../model/columns/vdb-text-input.h"
#include "vdb-row-sink.h"

/// @file
/// A reader for each format. `Is...` judges by the first bytes; `Read...Rows` fills the sink.

namespace ns3::vdb
{

/// Reads a file of any format to its end. With `take`, it passes each sample on and keeps none;
/// it may then throw after the last, since some faults show only in the whole.
RowSink ReadRows(const std::string& path,
                 const VdbWordFormat& format,
                 const VdbTraceOptions& options,
                 SampleCallback take = {});

/// Columns, or a log with labels.
void ReadTextRows(TextInput input, RowSink& sink);

/// JSON or JSON Lines, unless the options ask for it to be read as text.
bool IsJson(std::string_view start, const VdbTraceOptions& options);
void ReadJsonRows(TextInput input, RowSink& sink);

bool IsNpy(std::string_view start);
void ReadNpyRows(InputFile& file, RowSink& sink);

bool IsWav(std::string_view start);
/// Nothing if the samples are not integers.
std::optional<VdbWordFormat> FindWavFormat(InputFile& file);
void ReadWavRows(InputFile& file, RowSink& sink);

/// EDF, EDF+, BDF or BDF+.
bool IsEdf(std::string_view start);
VdbWordFormat GetEdfFormat(std::string_view start);
void ReadEdfRows(InputFile& file, RowSink& sink);

} // namespace ns3::vdb

#endif // VDB_FORMATS_H
