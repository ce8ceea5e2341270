// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "vdb-problem-options.h"

#include <nlohmann/json.hpp>

#include <charconv>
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

/// A stream would take longer to format the words than the file took to read.
void
PrintValues(const std::vector<int64_t>& values)
{
    constexpr std::ptrdiff_t MOST_LINE_BYTES = 24;
    std::vector<char> block(65536);
    char* end = block.data();
    for (const int64_t& value : values)
    {
        end = std::to_chars(end, end + MOST_LINE_BYTES - 1, value).ptr;
        *end++ = '\n';
        if (block.data() + block.size() - end < MOST_LINE_BYTES || &value == &values.back())
        {
            std::cout.write(block.data(), end - block.data());
            end = block.data();
        }
    }
}

int
RunWords(const Arguments& arguments)
{
    if (!arguments.Has("bytes"))
    {
        arguments.Refuse({"byte-order", "shift"}, "changes no word without --bytes");
    }
    const VdbWordFormat format = ReadFormat(arguments);
    arguments.Require("source", "name the file to read");
    const auto source = ReadSource(arguments, format);
    const VdbTrace trace = source->trace ? *source->trace : ListAllValues(format);
    if (arguments.Has("json"))
    {
        const auto rateHz = source->traces.size() == 1 ? trace.GetRateHz() : std::nullopt;
        const nlohmann::ordered_json result = {
            {"source", trace.GetDescription()},
            {"columns", trace.GetColumnNames()},
            {"rate_hz", rateHz ? nlohmann::ordered_json(*rateHz) : nullptr},
            {"samples", trace.GetSamples()},
            {"words_per_sample", trace.GetWordsPerSample()},
            {"words", trace.GetValues()}};
        std::cout << result.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << '\n';
        return EXIT_DONE;
    }
    PrintValues(trace.GetValues());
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
