// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_CONSOLE_H
#define VDB_CONSOLE_H

#include "vdb-command.h"

#include "ns3/vdb-plot.h"

#include <atomic>
#include <string>
#include <vector>

/// @file
/// The person at the terminal: what they are shown, and what their Ctrl-C does.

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

/**
 * While one exists, Ctrl-C ends the search instead of the program, with a warning. A second one
 * ends both. A program that was started with SIGINT ignored goes on ignoring it.
 */
class InterruptGuard
{
  public:
    InterruptGuard();
    ~InterruptGuard();
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;

    /// For VdbSolverOptions::interrupt.
    static const std::atomic<bool>* GetFlag();

  private:
    bool m_isCatching{false};
};

/// With this before the command's name, a sweep starts its runs.
constexpr const char* SWEEP_RUN_FLAG = "--sweep-run";

void MarkSweepRun();

/// Whether this is one. Its searches then have one thread, are repeatable, and ignore every
/// InterruptGuard, so that no result comes from half a search.
bool IsSweepRun();

} // namespace ns3::vdb

#endif // VDB_CONSOLE_H
