// SPDX-License-Identifier: GPL-2.0-only

// A camera sends a grey image over I2C. A table and the plain alternative, dropping low bits, are
// held to the same bound on the same image, and read in bursts of the same number of pixels.

#include "vdb-example-support.h"

#include "ns3/core-module.h"
#include "ns3/vdb-module.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

#include <iomanip>
#include <memory>
#include <numeric>

using namespace ns3;
using namespace ns3::example;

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

/// What the controller ends up with, and what the bus drew for it.
struct Delivery
{
    Bytes bytes;
    double energyJ{0};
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
        throw VdbError(Text(path, " has more than ", MOST_PIXELS, " pixels"));
    }
    const std::unique_ptr<stbi_uc, void (*)(void*)> grey(
        stbi_load(path.c_str(), &image.width, &image.height, nullptr, 1),
        stbi_image_free);
    if (!grey)
    {
        const char* reason = stbi_failure_reason();
        throw VdbError(Text("cannot read ", path, " as PNG: ", reason ? reason : "it is damaged"));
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
    WriteWhole(path, png);
}

/// A helper for the table that saves most on this image.
VdbHelper
MakeHelper(const Image& image, const VdbBound& bound)
{
    VdbHistogram greys;
    for (int i = 0; i < image.width * image.height; ++i)
    {
        greys.Add(image.pixels[i]);
    }
    VdbSolverOptions options;
    options.gap = 1e-3;
    options.timeLimitS = 2;
    options.repeatable = true;
    VdbHelper vdb;
    vdb.SetWordFormat(VdbWordFormat::Unsigned(8));
    vdb.SetBound(bound);
    vdb.SetGuarantee(VdbGuarantee::SOURCE);
    vdb.SetSource(greys);
    vdb.SetObjective(VdbObjective::ENERGY);
    vdb.SetSolverOptions(options);
    return vdb;
}

/// Sends bytes over a bus; with a table and the switch if there is a helper.
Delivery
Send(const Bytes& bytes, uint32_t bytesPerRead, const std::optional<VdbHelper>& vdb = {})
{
    const VdbTrace trace(VdbWordFormat::Unsigned(8), bytes, bytesPerRead);
    const NodeContainer nodes(2);
    const NetDeviceContainer devices = I2cHelper().Install(nodes.Get(0), nodes.Get(1));
    if (vdb)
    {
        vdb->Install(devices);
        VdbHelper::AssignStreams(devices, 0);
    }
    Delivery delivery;
    const auto keep = +[](Bytes* kept, int64_t, int64_t received) { kept->push_back(received); };
    I2cHelper::InstallSensor(devices.Get(0), devices.Get(1), trace, READS_PER_S)
        ->TraceConnectWithoutContext("Word", MakeBoundCallback(keep, &delivery.bytes));

    Simulator::Run();
    delivery.energyJ = I2cHelper::GetChannel(devices.Get(0))->GetEnergy().GetTotalJ();
    Simulator::Destroy();
    return delivery;
}

/// The switch only darkens, by a mean that is known in advance. The receiver may add that back.
Delivery
AddMeanLoss(Delivery delivery, const Image& image)
{
    const double lost = std::accumulate(image.pixels.begin(), image.pixels.end(), 0.0) -
                        std::accumulate(delivery.bytes.begin(), delivery.bytes.end(), 0.0);
    for (int64_t& pixel : delivery.bytes)
    {
        pixel = std::min<int64_t>(pixel + std::lround(lost / image.width / image.height), 255);
    }
    return delivery;
}

/// Cuts a stream of numbers of `from` bits into numbers of `to` bits.
Bytes
Repack(const Bytes& numbers, uint32_t from, uint32_t to)
{
    Bytes repacked;
    int64_t held = 0;
    uint32_t heldBits = 0;
    for (const int64_t number : numbers)
    {
        held = held << from | number;
        for (heldBits += from; heldBits >= to; heldBits -= to)
        {
            repacked.push_back(held >> (heldBits - to));
            held %= 1 << (heldBits - to);
        }
    }
    return repacked;
}

/**
 * Sends pixels without their low bits: packed into fewer bytes, or else with ones in their place,
 * which cost least. The receiver takes the middle of what each pixel could have been.
 */
Delivery
SendDropping(Bytes pixels, uint32_t dropped, bool isPacked)
{
    const uint32_t sentBits = isPacked ? 8 - dropped : 8;
    const int64_t ones = (1 << dropped) - 1;
    for (int64_t& pixel : pixels)
    {
        pixel = (pixel | ones) >> (8 - sentBits);
    }
    Delivery delivery = Send(Repack(pixels, sentBits, 8), PIXELS_PER_READ * sentBits / 8);
    delivery.bytes = Repack(delivery.bytes, 8, sentBits);
    for (int64_t& pixel : delivery.bytes)
    {
        pixel = (pixel << (8 - sentBits) | ones) - ones / 2;
    }
    return delivery;
}

void
Run(int argc, char** argv)
{
    std::string path = NO_FILE;
    std::string output = "vdb-image.png";
    std::string spec = "exp:8";
    CommandLine cmd(__FILE__);
    AddText(cmd, "image", "A PNG file, read as 8-bit grey; none takes a synthetic image", path);
    AddText(cmd, "bound", "How far pixels may stray", spec);
    AddText(cmd, "output", "The PNG file to write", output);
    cmd.Parse(argc, argv);

    const VdbBound bound = VdbBound::Parse(spec);
    const Image image = path == NO_FILE ? MakeSyntheticImage() : ReadImage(path);
    const Delivery clean = Send(image.pixels, PIXELS_PER_READ);
    std::cout << (path == NO_FILE ? "Synthetic image" : path) << ", " << image.width << " x "
              << image.height << " pixels, bound " << spec << '\n'
              << "method           psnr_db   energy_uj     saved_%  bound\n";

    // Prints a row. Returns whether the bound holds, allowing for sampling error.
    const auto report = [&](const std::string& method, const Delivery& delivery) {
        VdbStatistics deviations;
        for (int i = 0; i < image.width * image.height; ++i)
        {
            deviations.Add(image.pixels[i], delivery.bytes.at(i));
        }
        const bool holds = !deviations.FindViolation(bound);
        std::cout << std::left << std::setw(12) << method << std::right << std::fixed
                  << std::setprecision(2) << std::setw(12)
                  << 20 * std::log10(255 / deviations.GetRmse()) << std::setw(12)
                  << 1e6 * delivery.energyJ << std::setw(12)
                  << 100 * (1 - delivery.energyJ / clean.energyJ)
                  << (holds ? "  holds\n" : "  violated\n");
        return holds;
    };
    report("clean", clean);
    const Delivery table = Send(image.pixels, PIXELS_PER_READ, MakeHelper(image, bound));
    report("table", table);
    report("table+mean", AddMeanLoss(table, image));

    // Up to the first number of bits that the bound does not allow.
    uint32_t allowed = 0;
    Bytes coarse = clean.bytes;
    while (allowed < 7 &&
           report(Text("ones-", allowed + 1), SendDropping(image.pixels, allowed + 1, false)))
    {
        const Delivery packed = SendDropping(image.pixels, ++allowed, true);
        report(Text("packed-", allowed), packed);
        coarse = packed.bytes;
    }
    WriteSideBySide(output, image, {clean.bytes, table.bytes, coarse});
    std::cerr << "Wrote " << output << ": from the left, clean, with the table, and with "
              << allowed << " bits dropped\n";
}

} // namespace

int
main(int argc, char** argv)
{
    return Main(Run, argc, argv);
}
