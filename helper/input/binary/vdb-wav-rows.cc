// SPDX-License-Identifier: GPL-2.0-only

#include "../vdb-formats.h"

#ifdef VDB_HAS_SNDFILE
#include <sndfile.h>
#endif

#include <cmath>

namespace ns3::vdb
{

bool
IsWav(std::string_view start)
{
    const std::string_view mark = start.substr(0, 4);
    return (mark == "RIFF" || mark == "RIFX" || mark == "RF64") && start.size() >= 12 &&
           start.substr(8, 4) == "WAVE";
}

#ifdef VDB_HAS_SNDFILE

namespace
{

class WavFile
{
  public:
    explicit WavFile(InputFile& file)
        : m_sound(sf_open(file.GetPlainPath().c_str(), SFM_READ, &m_info), sf_close)
    {
        if (!m_sound)
        {
            Fail(file.GetName(), " is a damaged WAV file: ", sf_strerror(nullptr));
        }
        if (!GetFormat() && GetEncoding() != SF_FORMAT_FLOAT && GetEncoding() != SF_FORMAT_DOUBLE)
        {
            Fail(file.GetName(),
                 " is a compressed WAV file; convert it to PCM with sox FILE -e signed OUT.wav");
        }
        sf_command(m_sound.get(), SFC_SET_NORM_DOUBLE, nullptr, SF_FALSE);
    }

    std::optional<VdbWordFormat> GetFormat() const
    {
        switch (GetEncoding())
        {
        case SF_FORMAT_PCM_U8:
            return VdbWordFormat::Unsigned(8);
        case SF_FORMAT_PCM_16:
            return VdbWordFormat::Signed(16);
        case SF_FORMAT_PCM_24:
            return VdbWordFormat::Signed(24);
        case SF_FORMAT_PCM_32:
            return VdbWordFormat::Signed(32);
        default:
            return std::nullopt;
        }
    }

    void ReadRows(RowSink& sink)
    {
        constexpr sf_count_t BLOCK_ROWS = 1024;
        const auto channels = static_cast<size_t>(m_info.channels);
        const auto places = BeginBinaryRows(std::vector<std::string>(channels), true, sink);
        sink.SetRateHz(m_info.samplerate);
        // libsndfile centres unsigned bytes, and leaves 24 bits as they are stored.
        const double centre = GetEncoding() == SF_FORMAT_PCM_U8 ? 128 : 0;
        std::vector<double> block(BLOCK_ROWS * channels);
        std::vector<Number> row(places.size());
        uint64_t rows = 0;
        while (const sf_count_t count = sf_readf_double(m_sound.get(), block.data(), BLOCK_ROWS))
        {
            for (sf_count_t frame = 0; frame < count; ++frame)
            {
                bool isFinite = true;
                for (size_t i = 0; i < places.size(); ++i)
                {
                    row[i].value = block[frame * channels + places[i]] + centre;
                    isFinite = isFinite && std::isfinite(row[i].value);
                }
                ++rows;
                isFinite ? sink.Add(row, rows) : sink.Reject({"a sample is not a number"}, rows);
            }
        }
        if (IsCutShort())
        {
            sink.Doubt(sink.GetName() +
                       " has fewer samples than its header says, so it may have been cut short");
        }
    }

  private:
    int GetEncoding() const
    {
        return m_info.format & SF_FORMAT_SUBMASK;
    }

    /// libsndfile reads what there is, and says so only in its log.
    bool IsCutShort()
    {
        std::string log(4096, '\0');
        sf_command(m_sound.get(), SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()));
        const size_t line = log.find("\ndata : ");
        return line != std::string::npos && log.find("(should be", line) < log.find('\n', line + 1);
    }

    SF_INFO m_info{};
    std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> m_sound;
};

} // namespace

std::optional<VdbWordFormat>
FindWavFormat(InputFile& file)
{
    return WavFile(file).GetFormat();
}

void
ReadWavRows(InputFile& file, RowSink& sink)
{
    WavFile(file).ReadRows(sink);
}

#else

std::optional<VdbWordFormat>
FindWavFormat(InputFile& file)
{
    Fail(file.GetName(),
         " is a WAV file, but vdb was built without libsndfile; save its samples as text");
}

void
ReadWavRows(InputFile& file, RowSink&)
{
    FindWavFormat(file);
}

#endif

} // namespace ns3::vdb
