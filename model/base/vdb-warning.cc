// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-warning.h"

#include "ns3/vdb-error.h"

#include <iostream>
#include <mutex>
#include <set>

namespace ns3
{

namespace
{

struct Warnings
{
    std::recursive_mutex mutex;
    std::set<std::string> given;
    std::function<void(const std::string&)> handler{
        [](const std::string& message) { std::cerr << "vdb: warning: " << message << '\n'; }};
};

/// Never destroyed, since objects may warn as a program ends.
Warnings&
GetWarnings()
{
    static auto* warnings = new Warnings;
    return *warnings;
}

} // namespace

void
VdbSetWarningHandler(std::function<void(const std::string&)> handler)
{
    Warnings& warnings = GetWarnings();
    const std::lock_guard lock(warnings.mutex);
    warnings.handler = std::move(handler);
    warnings.given.clear();
}

void
vdb::WarnOnce(const std::string& message)
{
    Warnings& warnings = GetWarnings();
    const std::lock_guard lock(warnings.mutex);
    if (warnings.handler && warnings.given.insert(message).second)
    {
        warnings.handler(message);
    }
}

} // namespace ns3
