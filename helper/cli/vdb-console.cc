// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-console.h"

#include "../../model/base/vdb-text.h"
#include "../plot/vdb-gnuplot.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <regex>
#include <unistd.h>

namespace ns3::vdb
{

namespace
{

std::atomic<bool> g_isInterrupted{false};
bool g_isSweepRun = false;

} // namespace

void
Note(const std::string& message)
{
    ShowProgress("");
    std::cerr << message << '\n';
}

void
Warn(const std::string& message)
{
    Note("vdb: warning: " + message);
}

void
ShowProgress(const std::string& text)
{
    static bool isShown = false;
    if ((isShown || !text.empty()) && isatty(STDERR_FILENO) != 0)
    {
        std::cerr << "\r\033[K" << text << std::flush;
        isShown = !text.empty();
    }
}

void
PrintColumns(const Rows& rows)
{
    std::vector<size_t> widths;
    for (const auto& row : rows)
    {
        widths.resize(std::max(widths.size(), row.size()));
        for (size_t i = 0; i < row.size(); ++i)
        {
            widths[i] = std::max(widths[i], row[i].size());
        }
    }
    for (const auto& row : rows)
    {
        std::string line;
        for (size_t i = 0; i < row.size(); ++i)
        {
            line.append("  ").append(row[i]).append(widths[i] - row[i].size(), ' ');
        }
        std::cout << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
    }
}

std::string
ToCsvCell(const std::string& text)
{
    // What a spreadsheet takes for a formula, an amount, a time or a date, such as "sept-2".
    static const std::regex converted(R"(^([-=+@'($#\s]|\.?\d|)"
                                      R"((jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))"
                                      R"((r?uary|ch|il|[eyt]|ust|t?ember|ober)?[-\d ,./]+$))",
                                      std::regex::icase);
    const std::string start = text.substr(0, 64);
    const bool needsMark = !ToNumber(text) && std::regex_search(start, converted);
    const std::string cell = needsMark ? "'" + text : text;
    return cell.find_first_of(",;\"\t\r\n") == std::string::npos
               ? cell
               : '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
}

bool
WantsPlot(const Arguments& arguments)
{
    const auto path = arguments.GetText("plot");
    if (path)
    {
        CheckFigurePath(*path);
    }
    else
    {
        arguments.Refuse({"credit"}, "is a figure's caption, and needs --plot");
    }
    return path.has_value();
}

void
WritePlot(const Arguments& arguments,
          const std::vector<VdbPlot>& panels,
          const std::string& caption)
{
    const std::string path = *arguments.GetText("plot");
    if (!VdbWriteFigure(path, panels, caption))
    {
        Warn(Concat("gnuplot is not installed, so there is no image; ",
                    path,
                    ".gp holds the data and the script that draws it"));
    }
}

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
