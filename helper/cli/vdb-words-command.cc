// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "vdb-problem-options.h"

#include <nlohmann/json.hpp>

#include <iostream>
#include <numeric>

namespace ns3::vdb
{

namespace
{

/// The uniform source as a trace: each value of the format once.
VdbTrace
ListAllValues(const VdbWordFormat& format)
{
    constexpr uint32_t MOST_BITS = 20;
    if (format.GetBits() > MOST_BITS)
    {
        Fail("--source uniform lists every word, which is offered up to ", MOST_BITS, " bits");
    }
    std::vector<int64_t> values(size_t{1} << format.GetBits());
    std::iota(values.begin(), values.end(), format.GetMin());
    return {format, std::move(values), 1, "uniform: every word once"};
}

int
RunWords(const Arguments& arguments)
{
    const VdbWordFormat format = ReadFormat(arguments);
    arguments.Require("source", "name the file to read");
    const auto read = ReadSource(arguments, format)->trace;
    const VdbTrace trace = read ? *read : ListAllValues(format);
    if (arguments.Has("json"))
    {
        const nlohmann::ordered_json result = {{"source", trace.GetDescription()},
                                               {"samples", trace.GetSamples()},
                                               {"words_per_sample", trace.GetWordsPerSample()},
                                               {"words", trace.GetValues()}};
        std::cout << result.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
        return EXIT_DONE;
    }
    for (const int64_t value : trace.GetValues())
    {
        std::cout << value << '\n';
    }
    return EXIT_DONE;
}

} // namespace

Command
MakeWordsCommand()
{
    return {"words",
            "Print the words read from a trace, one a line, row by row",
            "vdb words --source walk.csv --column x,y,z --bits 16 --signed --scale 1600",
            {GetFormatOptions(), GetSourceOptions(), {"Output", {GetJsonOption()}}},
            RunWords};
}

} // namespace ns3::vdb
