// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CONSOLE_H
#define VDB_CONSOLE_H

#include "vdb-command.h"

#include "ns3/vdb-plot.h"

#include <string>
#include <vector>

/// @file
/// Output for a person.

namespace ns3::vdb
{

/// Writes a line on standard error.
void Note(const std::string& message);

/// Writes a warning on standard error.
void Warn(const std::string& message);

/// Replaces the progress line, if standard error is a terminal. Empty text clears it.
void ShowProgress(const std::string& text);

using Rows = std::vector<std::vector<std::string>>;

/// Prints rows in aligned columns on standard output.
void PrintColumns(const Rows& rows);

/// The text as a cell that a reader of CSV gives back whole, and a spreadsheet leaves as it is.
std::string ToCsvCell(const std::string& text);

/// Whether a plot is asked for. Throws if it could not be written, so call it before a long run.
bool WantsPlot(const Arguments& arguments);

/// Draws the figure that --plot names. Without gnuplot, it says where the script is.
void WritePlot(const Arguments& arguments,
               const std::vector<VdbPlot>& panels,
               const std::string& caption);

} // namespace ns3::vdb

#endif // VDB_CONSOLE_H
