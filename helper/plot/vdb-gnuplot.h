// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GNUPLOT_H
#define VDB_GNUPLOT_H

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

/// @file
/// What passes between us and gnuplot.

namespace ns3::vdb
{

/// The text as valid UTF-8 on one line: bad bytes go, and control characters become spaces.
std::string ToPrintable(std::string_view text);

/// The printable text, broken at spaces where it can be, in lines of at most `width` bytes.
std::vector<std::string> Wrap(std::string_view text, size_t width);

/// A gnuplot string that stands for exactly these bytes, and in which nothing is substituted.
std::string ToGnuplotString(std::string_view text);

enum class ImageFormat
{
    SVG,
    PNG,
    PDF
};

/// What the path's ending names. A stream with none of the three gets SVG; for any other such path,
/// this throws.
ImageFormat GetImageFormat(const std::string& path);

/// Throws unless a figure can be written there. Call it before a long run.
void CheckFigurePath(const std::string& path);

/// Draws the script's image into `path`. Without gnuplot, writes `path`.gp and returns false.
bool RunGnuplot(const std::string& script, const std::string& path);

} // namespace ns3::vdb

#endif // VDB_GNUPLOT_H
