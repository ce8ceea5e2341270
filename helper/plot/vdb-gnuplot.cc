// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-gnuplot.h"

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-output-place.h"
#include "../../model/base/vdb-process.h"
#include "../../model/base/vdb-text.h"

#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <filesystem>

namespace ns3::vdb
{

namespace
{

/// gnuplot ends with status 0 even if it could not write all of an image.
bool
IsWholeImage(std::string_view image, ImageFormat format)
{
    const std::string_view ending =
        std::array{"</svg>", "IEND\xae\x42\x60\x82", "%%EOF"}[static_cast<size_t>(format)];
    image = Trim(image);
    return image.size() > ending.size() && image.substr(image.size() - ending.size()) == ending;
}

} // namespace

std::string
ToPrintable(std::string_view text)
{
    std::u32string codes = boost::locale::conv::utf_to_utf<char32_t>(std::string(text));
    const auto isUnfit = [](char32_t code) {
        return code < ' ' || code == 0x7f || (code | 1) == 0xffff;
    };
    std::replace_if(codes.begin(), codes.end(), isUnfit, U' ');
    // gnuplot would pass a character reference into an SVG file as markup.
    return boost::replace_all_copy(boost::locale::conv::utf_to_utf<char>(codes), "&#x", "& #x");
}

std::vector<std::string>
Wrap(std::string_view text, size_t width)
{
    const std::string printable = ToPrintable(text);
    std::vector<std::string> lines;
    for (std::string_view rest = Trim(printable); !rest.empty();)
    {
        size_t end = rest.size() <= width ? rest.size() : rest.rfind(' ', width);
        if (end == std::string_view::npos)
        {
            for (end = width; boost::locale::utf::utf_traits<char>::is_trail(rest[end]);)
            {
                --end;
            }
        }
        lines.emplace_back(rest.substr(0, end));
        rest = Trim(rest.substr(end));
    }
    return lines;
}

std::string
ToGnuplotString(std::string_view text)
{
    // Escapes are decoded after commands and macros are substituted, so whatever is not known to
    // be inert is written as one.
    constexpr std::string_view INERT = " ()+,-./:=_";
    std::string quoted = "\"";
    bool isEscaped = false;
    for (const char c : text)
    {
        const bool isLetter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
        const bool isDigit = c >= '0' && c <= '9';
        // A digit would be read as part of an escape before it.
        isEscaped = isDigit ? isEscaped : !isLetter && INERT.find(c) == std::string_view::npos;
        const auto byte = static_cast<unsigned char>(c);
        quoted += isEscaped ? Concat('\\', byte >> 6, byte >> 3 & 7, byte & 7) : std::string(1, c);
    }
    return quoted + '"';
}

ImageFormat
GetImageFormat(const std::string& path)
{
    const std::string ending =
        boost::to_lower_copy(path.substr(path.size() - std::min<size_t>(path.size(), 4)));
    if (ending == ".png" || ending == ".pdf")
    {
        return ending == ".png" ? ImageFormat::PNG : ImageFormat::PDF;
    }
    if (ending != ".svg" && !LocateOutput(path).isStream)
    {
        Fail("cannot draw ", Quote(path), ": the name of a figure must end in .pdf, .svg or .png");
    }
    return ImageFormat::SVG;
}

void
CheckFigurePath(const std::string& path)
{
    GetImageFormat(path);
    if (OutputFile(path).IsStream() && !IsInstalled("gnuplot"))
    {
        Fail("cannot draw into the stream ", Quote(path), ": gnuplot is not installed");
    }
}

bool
RunGnuplot(const std::string& script, const std::string& path)
{
    CheckFigurePath(path);
    if (!IsInstalled("gnuplot"))
    {
        // After "./", a name that opens with '|' is no pipe.
        const std::string name = "./" + std::filesystem::path(path).filename().string();
        WriteFile(path + ".gp", Concat("set output ", ToGnuplotString(name), '\n', script));
        return false;
    }
    const ProcessResult result = RunProcess({"gnuplot", "--default-settings"}, script);
    if (result.status != 0 || result.out.empty())
    {
        // It echoes the command before its complaint, and goes on after the first.
        const std::vector<std::string> lines = Split(Trim(result.err), '\n');
        const auto reason = std::find_if(lines.begin(), lines.end() - 1, [](const auto& line) {
            return line.rfind("line ", 0) == 0;
        });
        Fail("gnuplot could not draw ", Quote(path), ": ", ToPrintable(*reason));
    }
    if (!IsWholeImage(result.out, GetImageFormat(path)))
    {
        Fail("gnuplot could not draw ", Quote(path), ": its image is cut short");
    }
    WriteFile(path, result.out);
    return true;
}

} // namespace ns3::vdb
