// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-plot-option.h"

#include "../../model/base/vdb-text.h"
#include "../plot/vdb-gnuplot.h"
#include "vdb-console.h"

namespace ns3::vdb
{

bool
WantsPlot(const Arguments& arguments)
{
    const auto path = arguments.GetText("plot");
    if (path)
    {
        CheckFigurePath(*path);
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

} // namespace ns3::vdb
