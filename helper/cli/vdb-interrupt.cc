// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-interrupt.h"

#include "vdb-console.h"

#include <csignal>

namespace ns3::vdb
{

namespace
{

std::atomic<bool> g_isInterrupted{false};
bool g_isSweepRun = false;

} // namespace

InterruptGuard::InterruptGuard()
{
    struct sigaction action = {};
    sigaction(SIGINT, nullptr, &action);
    m_isCatching = action.sa_handler == SIG_DFL && !g_isSweepRun;
    if (m_isCatching)
    {
        action.sa_handler = [](int) { g_isInterrupted = true; };
        action.sa_flags = SA_RESETHAND | SA_RESTART;
        sigaction(SIGINT, &action, nullptr);
    }
}

InterruptGuard::~InterruptGuard()
{
    if (m_isCatching)
    {
        std::signal(SIGINT, SIG_DFL);
        if (g_isInterrupted.exchange(false))
        {
            Warn("the search was interrupted: its table is proved, but a whole search may find "
                 "one that saves more");
        }
    }
}

const std::atomic<bool>*
InterruptGuard::GetFlag()
{
    return &g_isInterrupted;
}

void
MarkSweepRun()
{
    g_isSweepRun = true;
}

bool
IsSweepRun()
{
    return g_isSweepRun;
}

} // namespace ns3::vdb
