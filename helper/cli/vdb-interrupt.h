// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_INTERRUPT_H
#define VDB_INTERRUPT_H

#include <atomic>

/// @file
/// What Ctrl-C does during a search.

namespace ns3::vdb
{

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

#endif // VDB_INTERRUPT_H
