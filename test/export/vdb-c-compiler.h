// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_C_COMPILER_H
#define VDB_C_COMPILER_H

#include "vdb-test-support.h"

namespace ns3::vdb
{

/// Compiles strict C99 to the folder's file "out".
inline ProcessResult
CompileC(const ScratchFolder& folder, const std::string& source, std::vector<std::string> options)
{
    options.insert(options.begin(),
                   {"cc",
                    "-std=c99",
                    "-Wall",
                    "-Wextra",
                    "-Wconversion",
                    "-pedantic",
                    "-Werror",
                    folder.Write("main.c", source),
                    "-o",
                    folder.GetPath("out")});
    return RunProcess(options);
}

} // namespace ns3::vdb

#endif // VDB_C_COMPILER_H
