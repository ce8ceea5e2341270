// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-text.h"
#include "vdb-command.h"
#include "vdb-problem-options.h"

#include "ns3/vdb-counts.h"
#include "ns3/vdb-error-sets.h"

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace ns3::vdb
{

namespace
{

constexpr uint64_t MOST_ROWS = 1 << 20;
constexpr uint64_t MOST_PATTERNS = 100'000'000;
constexpr uint64_t MOST_PAIRS = uint64_t{1} << 32;

struct Request
{
    uint32_t bits;
    uint32_t flips;
    uint64_t first; ///< The first distance
    uint64_t rows;
    std::optional<VdbSetMethod> method; ///< Empty if no patterns are wanted
    std::optional<uint32_t> word;
};

Request
ReadRequest(const Arguments& arguments)
{
    arguments.Require("bits", "it gives the width of the words");
    Request request{};
    request.bits = *arguments.GetCount("bits", 1, VdbWordFormat::MAX_BITS);
    request.flips = arguments.GetCount("max-flips", 1, request.bits).value_or(request.bits);
    const uint64_t largest = VdbWordFormat::Unsigned(request.bits).GetMax();
    const auto distance = arguments.GetCount("distance", 1, largest);
    request.first = distance.value_or(1);
    request.rows = distance ? 1 : VdbGetDistanceRange(request.bits, request.flips).most;
    request.word = arguments.GetCount("word", 0, largest);
    if (arguments.Has("counts-only"))
    {
        arguments.Refuse({"method"}, "has no effect with --counts-only");
        return request;
    }
    const size_t method = ParseChoice(arguments.GetText("method").value_or("branching"),
                                      "--method",
                                      {"branching", "enumeration"});
    request.method = method == 0 ? VdbSetMethod::BRANCHING : VdbSetMethod::ENUMERATION;
    return request;
}

/// The counts of all rows, once it is clear that the request is small enough to answer.
std::vector<VdbCounts>
CountRows(const Request& request)
{
    const auto limit = [](uint64_t size, uint64_t most, const char* what, const char* advice) {
        if (size > most)
        {
            Fail("this would take ", size, ' ', what, ", and the limit is ", most, ": ", advice);
        }
    };
    limit(request.rows, MOST_ROWS, "rows", "ask for one with --distance");
    std::vector<VdbCounts> rows;
    uint64_t patterns = 0;
    uint64_t pairs = 0;
    for (uint64_t i = 0; i < request.rows; ++i)
    {
        rows.push_back(VdbCount(request.bits, request.flips, request.first + i));
        patterns += request.method ? rows.back().y : 0;
        pairs += request.method == VdbSetMethod::ENUMERATION ? rows.back().bound / 2 : 0;
    }
    limit(patterns, MOST_PATTERNS, "patterns", "use --counts-only or --distance");
    limit(pairs, MOST_PAIRS, "pairs of words", "use --method branching");
    return rows;
}

std::vector<uint64_t>
FindTightestBounds(const Request& request, const std::vector<VdbCounts>& rows)
{
    std::vector<uint64_t> bounds(rows.size());
    uint64_t most = VdbTightestBound(request.bits, request.flips, request.first + rows.size() - 1);
    for (size_t i = rows.size(); i-- > 0;)
    {
        bounds[i] = most = std::max(most, rows[i].z);
    }
    return bounds;
}

/// Prints S_m in rising order, so that both methods give the same text.
void
PrintPatterns(const Request& request, uint64_t distance, const char* quote, const char* separator)
{
    std::vector<uint32_t> patterns;
    const auto keep = [&patterns](uint32_t pattern) { patterns.push_back(pattern); };
    VdbForEachPattern(request.bits, request.flips, distance, keep, *request.method);
    std::sort(patterns.begin(), patterns.end());
    std::string text;
    for (size_t i = 0; i < patterns.size(); ++i)
    {
        text.assign(i == 0 ? "" : separator).append(quote);
        for (uint32_t bit = request.bits; bit-- > 0;)
        {
            text += (patterns[i] >> bit & 1) != 0 ? '1' : '0';
        }
        std::cout << text.append(quote);
    }
}

std::string
FormatValues(const Request& request, uint64_t distance)
{
    std::vector<std::string> values;
    for (uint32_t value : VdbValuesAtDistance(request.bits, request.flips, distance, *request.word))
    {
        values.push_back(std::to_string(value));
    }
    return Join(values, ",");
}

void
PrintJsonRow(const Request& request, uint64_t m, const VdbCounts& counts, uint64_t tightest)
{
    std::cout << (m == request.first ? "" : ",") << "\n  {\"m\": " << m << ", \"y\": " << counts.y
              << ", \"z\": " << counts.z << ", \"bound\": " << counts.bound
              << ", \"tighter_bound\": " << counts.tighterBound
              << ", \"tightest_bound\": " << tightest;
    if (request.word)
    {
        std::cout << ", \"values\": [" << FormatValues(request, m) << ']';
    }
    if (request.method)
    {
        std::cout << ", \"patterns\": [";
        PrintPatterns(request, m, "\"", ", ");
        std::cout << ']';
    }
    std::cout << '}';
}

/// Prints the cells of a row of text, or of its heading. Their width is known beforehand.
template <typename Cell>
void
PrintCells(const Request& request, std::initializer_list<Cell> cells, const std::string& values)
{
    const int width = std::max<int>(std::to_string(uint64_t{2} << request.bits).size(), 8) + 2;
    for (const Cell& cell : cells)
    {
        std::cout << std::setw(width) << cell;
    }
    if (request.word)
    {
        std::cout << std::setw(2 * width) << (values.empty() ? "-" : values);
    }
}

void
PrintTextRow(const Request& request, uint64_t m, const VdbCounts& counts, uint64_t tightest)
{
    PrintCells(request,
               {m, counts.y, counts.z, counts.bound, counts.tighterBound, tightest},
               request.word ? FormatValues(request, m) : "");
    if (request.method && counts.y != 0)
    {
        std::cout << "  ";
        PrintPatterns(request, m, "", " ");
    }
    std::cout << '\n';
}

void
PrintHeading(const Request& request, bool isJson)
{
    const auto [least, most] = VdbGetDistanceRange(request.bits, request.flips);
    const uint64_t oneWay = VdbGetDistanceRange(request.bits, request.flips, false).least;
    if (isJson)
    {
        std::cout << "{\"bits\": " << request.bits << ", \"max_flips\": " << request.flips
                  << ", \"min_m\": " << least << ", \"min_m_asymmetric\": " << oneWay
                  << ", \"max_m\": " << most << ", \"rows\": [";
        return;
    }
    std::cout << "L = " << request.bits << ", k = " << request.flips
              << ": exactly k errors move a word by " << least << " to " << most << " (from "
              << oneWay << " on an asymmetric channel).\n"
              << "y counts patterns of at most k errors, and z ordered pairs of words k bits apart."
              << "\nThe three bounds are on z.\n\n";
    PrintCells(request, {"m", "y", "z", "bound", "tighter", "tightest"}, "values");
    std::cout << (request.method ? "  patterns\n" : "\n");
}

int
RunCount(const Arguments& arguments)
{
    const Request request = ReadRequest(arguments);
    const std::vector<VdbCounts> rows = CountRows(request);
    const std::vector<uint64_t> tightest = FindTightestBounds(request, rows);
    const bool isJson = arguments.Has("json");
    PrintHeading(request, isJson);
    for (size_t i = 0; i < rows.size() && std::cout; ++i)
    {
        (isJson ? PrintJsonRow : PrintTextRow)(request, request.first + i, rows[i], tightest[i]);
    }
    std::cout << (isJson ? "\n]}\n" : "");
    return EXIT_DONE;
}

} // namespace

Command
MakeCountCommand()
{
    return {"count",
            "Count and list the error patterns that move a word by each distance",
            "vdb count --bits 3 --max-flips 2",
            {{"Counting",
              {{"bits", "L", "Width of a word, 1 to 32"},
               {"max-flips", "K", "Most errors in a word (default: L)"},
               {"distance", "M", "Only this distance (default: all that K errors reach)"},
               {"method", "NAME", "How to find the patterns: branching (default) or enumeration"},
               {"counts-only", "", "Leave the patterns out"},
               {"word", "VALUE", "Also list the values at each distance from this word"}}},
             {"Output", {GetJsonOption()}}},
            RunCount};
}

} // namespace ns3::vdb
