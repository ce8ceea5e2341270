// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_FORMAT_FUZZ_SUPPORT_H
#define VDB_FORMAT_FUZZ_SUPPORT_H

#include "vdb-fuzz-support.h"

#include "ns3/vdb-trace.h"

#include <initializer_list>
#include <iterator>

namespace ns3::vdb
{

/// What a fuzz target returns to keep an input of another format out of its corpus.
constexpr int OTHER_FORMAT = -1;

/// Reads a file in the format that it states and in a narrow one, with each choice of columns.
inline void
ReadInSeveralWays(std::string_view bytes, std::initializer_list<const char*> choices)
{
    const std::string path = ToFile(bytes);
    const auto stated = TryToRead([&] { return VdbTrace::FindFormat(path); });
    const VdbWordFormat format = stated.value_or(std::nullopt).value_or(VdbWordFormat::Signed(32));
    for (const char* columns : choices)
    {
        VdbTraceOptions options{columns};
        const auto strict = TryToRead([&] { return VdbTrace::Read(path, format, options); });
        options.clip = options.skipBadRows = true;
        const auto lenient = TryToRead([&] { return VdbTrace::Read(path, format, options); });
        Expect(!strict || (lenient && lenient->GetValues() == strict->GetValues()),
               "clipping and skipping change no word of a good file");
    }
    VdbTraceOptions timed{*choices.begin()};
    timed.timeColumn = *std::rbegin(choices);
    TryToRead([&] { return VdbTrace::Read(path, VdbWordFormat::Unsigned(4), timed); });
}

} // namespace ns3::vdb

#endif // VDB_FORMAT_FUZZ_SUPPORT_H
