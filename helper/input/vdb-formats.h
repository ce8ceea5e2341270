// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FORMATS_H
#define VDB_FORMATS_H

#include "vdb-column-requests.h"
#include "vdb-input-file.h"
#include "vdb-row-sink.h"

/// @file
/// A reader for each format. `Is...` judges by the first bytes; `Read...Rows` fills the sink.

namespace ns3::vdb
{

/// Columns, or a log with labels.
void ReadTextRows(InputFile& file, RowSink& sink);

/// JSON or JSON Lines, unless the options ask for it to be read as text.
bool IsJson(const InputFile& file, const VdbTraceOptions& options);
void ReadJsonRows(InputFile& file, RowSink& sink);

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

/**
 * The cause of a refusal, and those of its remedies under which the whole file could be read.
 *
 * @param readRows reads the file from its start
 */
std::string Advise(const Refusal& refusal,
                   const VdbWordFormat& format,
                   const VdbTraceOptions& options,
                   const std::function<void(RowSink&)>& readRows);

} // namespace ns3::vdb

#endif // VDB_FORMATS_H
