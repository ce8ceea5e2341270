// SPDX-License-Identifier: GPL-2.0-only

// A camera sends a grey image over I2C. A table and the plain alternative, dropping low bits, are
// held to the same bound on the same image, and read in bursts of the same number of pixels.

#include "ns3/vdb-module.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <memory>

using namespace ns3;

namespace
{

constexpr uint32_t PIXELS_PER_READ = 32;
constexpr double READS_PER_S = 1000;
constexpr int64_t MOST_PIXELS = 1 << 22;

using Bytes = std::vector<int64_t>;

struct Image
{
    int width;
    int height;
    Bytes pixels; ///< Row after row, then zeros to fill the last read
};

/// A lit ball over a smooth slope, where dropped bits show as bands.
Image
MakeSyntheticImage()
{
    Image image{256, 256, {}};
    for (int y = 0; y < image.height; ++y)
    {
        for (int x = 0; x < image.width; ++x)
        {
            const bool isBall = std::hypot(x - 128, y - 128) < 80;
            const double grey = isBall ? 250 - 1.8 * std::hypot(x - 100, y - 100) : 0.4 * (x + y);
            image.pixels.push_back(std::lround(grey));
        }
    }
    return image;
}

Image
ReadImage(const std::string& path)
{
    Image image{};
    if (stbi_info(path.c_str(), &image.width, &image.height, nullptr) != 0 &&
        int64_t{image.width} * image.height > MOST_PIXELS)
    {
        throw VdbError(path + " has more than " + std::to_string(MOST_PIXELS) + " pixels");
    }
    const std::unique_ptr<stbi_uc, void (*)(void*)> grey(
        stbi_load(path.c_str(), &image.width, &image.height, nullptr, 1),
        stbi_image_free);
    if (!grey)
    {
        const char* reason = stbi_failure_reason();
        throw VdbError("cannot read " + path + " as PNG: " + (reason ? reason : "it is damaged"));
    }
    image.pixels.assign(grey.get(), grey.get() + image.width * image.height);
    image.pixels.resize((image.pixels.size() + PIXELS_PER_READ - 1) / PIXELS_PER_READ *
                        PIXELS_PER_READ);
    return image;
}

void
WriteSideBySide(const std::string& path, const Image& image, const std::vector<Bytes>& versions)
{
    std::vector<uint8_t> sheet;
    for (int y = 0; y < image.height; ++y)
    {
        for (const Bytes& pixels : versions)
        {
            const auto row = pixels.begin() + y * image.width;
            sheet.insert(sheet.end(), row, row + image.width);
        }
    }
    std::string png;
    const auto append = [](void* target, void* data, int size) {
        static_cast<std::string*>(target)->append(static_cast<char*>(data), size);
    };
    const int width = sheet.size() / image.height;
    if (stbi_write_png_to_func(append, &png, width, image.height, 1, sheet.data(), 0) == 0)
    {
        throw VdbError("cannot encode " + path);
    }
    VdbWriteFile(path, png);
}

/// The problem of the table that saves most on this image.
VdbProblem
MakeProblem(const Image& image, const std::string& bound)
{
    VdbProblem problem;
    problem.bound = VdbBound::Parse(bound);
    problem.guarantee = VdbGuarantee::SOURCE;
    problem.objective = VdbObjective::ENERGY;
    VdbHistogram& greys = problem.source.emplace();
    for (int i = 0; i < image.width * image.height; ++i)
    {
        greys.Add(image.pixels[i]);
    }
    return problem;
}

/// Keeps the pixels that arrive in a run.
VdbObserver
KeepIn(Bytes& pixels)
{
    return {
        [&pixels](auto&, auto& read) { pixels.insert(pixels.end(), read.begin(), read.end()); }};
}

} // namespace

int
main(int argc, char* argv[])
try
{
    std::string path = "none";
    std::string output = "vdb-image.png";
    std::string spec = "exp:8";
    VdbCommandLine cmd(__FILE__);
    cmd.AddText("image", "A PNG file, read as 8-bit grey; none takes a synthetic image", path);
    cmd.AddText("bound", "How far pixels may stray", spec);
    cmd.AddText("output", "The PNG file to write", output);
    cmd.Parse(argc, argv);

    const Image image = path == "none" ? MakeSyntheticImage() : ReadImage(path);
    const VdbProblem problem = MakeProblem(image, spec);
    const VdbTrace trace(VdbWordFormat::Unsigned(8), image.pixels, PIXELS_PER_READ);
    VdbStudy study({{trace}, READS_PER_S});
    VdbSolverOptions options;
    options.gap = 1e-3;
    options.timeLimitS = 2;
    options.repeatable = true;
    study.SetSolverOptions(options);
    std::cout << (path == "none" ? "Synthetic image" : path) << ", " << image.width << " x "
              << image.height << " pixels, bound " << spec << '\n'
              << "method           psnr_db   energy_uj     saved_%  bound\n";

    // Prints a row. Returns whether the bound holds, allowing for sampling error.
    const auto report = [&](const std::string& method, const Bytes& pixels, const VdbResult& run) {
        VdbStatistics deviations;
        for (int i = 0; i < image.width * image.height; ++i)
        {
            deviations.Add(image.pixels[i], pixels.at(i));
        }
        const bool holds = deviations.Holds(problem.bound);
        std::cout << std::left << std::setw(12) << method << std::right << std::fixed
                  << std::setprecision(2) << std::setw(12)
                  << 20 * std::log10(255 / deviations.GetRmse()) << std::setw(12)
                  << 1e6 * run.energyJ << std::setw(12) << 100 * run.saving
                  << (holds ? "  holds\n" : "  violated\n");
        return holds;
    };
    report("clean", image.pixels, study.GetPlainResult());
    const VdbTable table = study.Solve(problem);
    Bytes noisy;
    const VdbResult tableRun = study.Run(table, KeepIn(noisy));
    report("table", noisy, tableRun);

    // The switch only darkens. A receiver that has the table knows the mean loss, and adds it back.
    const int64_t loss = std::lround(-VdbComputeDistortion(table, *problem.source).meanError);
    Bytes lightened = noisy;
    for (int64_t& pixel : lightened)
    {
        pixel = std::min<int64_t>(pixel + loss, 255);
    }
    report("table+mean", lightened, tableRun);

    // Up to the first number of bits that the bound does not allow.
    uint32_t allowed = 0;
    Bytes coarse = image.pixels;
    for (uint32_t bits = 1; bits < 8; ++bits)
    {
        Bytes pixels;
        const VdbResult ones = study.RunWithoutLowBits(bits, false, problem, KeepIn(pixels));
        if (!report("ones-" + std::to_string(bits), pixels, ones))
        {
            break;
        }
        coarse.clear();
        const VdbResult packed = study.RunWithoutLowBits(bits, true, problem, KeepIn(coarse));
        report("packed-" + std::to_string(bits), coarse, packed);
        allowed = bits;
    }
    WriteSideBySide(output, image, {image.pixels, noisy, coarse});
    std::cerr << "Wrote " << output << ": from the left, clean, with the table, and with "
              << allowed << " bits dropped\n";
    return 0;
}

catch (const VdbError& error)
{
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
