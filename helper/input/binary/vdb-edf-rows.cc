// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/columns/vdb-cells.h"
#include "../vdb-formats.h"

#ifdef VDB_HAS_EDFLIB
#include <edflib.h>
#endif

#include <mutex>

namespace ns3::vdb
{

bool
IsEdf(std::string_view start)
{
    // Text may start with "0" and blanks too, but not with a date where the header has it.
    constexpr size_t DATE = 168;
    return start.substr(0, 8) == "\xFF"
                                 "BIOSEMI" ||
           (start.substr(0, 8) == "0       " && start.size() > DATE + 8 &&
            start.find_first_of("\r\n") > DATE && !IsDigit(start[DATE + 2]) &&
            IsDigits(start.substr(DATE + 3, 2)) && start[DATE + 5] == start[DATE + 2] &&
            start[DATE + 2] != ' ');
}

VdbWordFormat
GetEdfFormat(std::string_view start)
{
    return VdbWordFormat::Signed(start[0] == '0' ? 16 : 24);
}

#ifdef VDB_HAS_EDFLIB

namespace
{

/// EDFlib keeps its open files in a table that it does not guard.
std::mutex g_edfMutex;

class EdfFile
{
  public:
    explicit EdfFile(InputFile& file)
    {
        if (edfopen_file_readonly(file.GetPlainPath().c_str(),
                                  m_header.get(),
                                  EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0)
        {
            Fail(file.GetName(),
                 m_header->filetype == EDFLIB_FILE_IS_DISCONTINUOUS
                     ? " is an EDF+ file with gaps; EDFbrowser splits it into continuous files"
                     : " is an EDF file that is cut short or breaks the format; EDFbrowser can "
                       "repair its header");
        }
    }

    ~EdfFile()
    {
        edfclose_file(m_header->handle);
    }

    EdfFile(const EdfFile&) = delete;
    EdfFile& operator=(const EdfFile&) = delete;

    void ReadRows(RowSink& sink) const
    {
        constexpr int BLOCK_ROWS = 4096;
        const std::vector<size_t> places = Begin(sink);
        const long long rows = m_header->signalparam[places[0]].smp_in_file;
        std::vector<std::vector<int>> blocks(m_header->edfsignals);
        std::vector<Number> row(places.size());
        for (long long first = 0; first < rows; first += BLOCK_ROWS)
        {
            const int count = static_cast<int>(std::min<long long>(rows - first, BLOCK_ROWS));
            for (const size_t place : places)
            {
                const auto signal = static_cast<int>(place);
                blocks[place].resize(count);
                edfseek(m_header->handle, signal, first, EDFSEEK_SET);
                if (edfread_digital_samples(m_header->handle,
                                            signal,
                                            count,
                                            blocks[place].data()) != count)
                {
                    Fail("cannot read signal ", place + 1, " of ", sink.GetName());
                }
            }
            for (int i = 0; i < count; ++i)
            {
                for (size_t column = 0; column < places.size(); ++column)
                {
                    row[column].value = blocks[places[column]][i];
                }
                sink.Add(row, first + i + 1);
            }
        }
    }

  private:
    double GetRateHz(size_t signal) const
    {
        return static_cast<double>(m_header->signalparam[signal].smp_in_datarecord) *
               EDFLIB_TIME_DIMENSION / static_cast<double>(m_header->datarecord_duration);
    }

    std::vector<size_t> Begin(RowSink& sink) const
    {
        if (m_header->edfsignals <= 0 || m_header->datarecord_duration <= 0)
        {
            Fail(sink.GetName(), " is an EDF file without samples");
        }
        std::vector<std::string> names;
        names.reserve(m_header->edfsignals);
        for (int i = 0; i < m_header->edfsignals; ++i)
        {
            names.emplace_back(Trim(m_header->signalparam[i].label));
        }
        auto places = BeginBinaryRows(names, true, sink);
        const auto describe = [&](size_t i) {
            return Concat(i + 1, ": ", Quote(names[i]), " has ", FormatRounded(GetRateHz(i), 6));
        };
        std::vector<std::string> alike;
        std::optional<size_t> other;
        for (const size_t place : places)
        {
            if (GetRateHz(place) == GetRateHz(places[0]))
            {
                alike.push_back(std::to_string(place + 1));
            }
            else if (!other)
            {
                other = place;
            }
        }
        if (other)
        {
            throw Refusal(Concat(sink.GetName(),
                                 ": signal ",
                                 describe(places[0]),
                                 " samples a second, but signal ",
                                 describe(*other)),
                          {{{{"columns", Join(alike, ",")}}, "for those with the first rate"},
                           {{{"columns", std::to_string(*other + 1)}}}});
        }
        sink.SetRateHz(GetRateHz(places[0]));
        return places;
    }

    std::lock_guard<std::mutex> m_lock{g_edfMutex};
    std::unique_ptr<edf_hdr_struct> m_header{std::make_unique<edf_hdr_struct>()};
};

} // namespace

void
ReadEdfRows(InputFile& file, RowSink& sink)
{
    EdfFile(file).ReadRows(sink);
}

#else

void
ReadEdfRows(InputFile& file, RowSink&)
{
    Fail(file.GetName(),
         " is an EDF file, but vdb was built without EDFlib; export it as text with EDFbrowser");
}

#endif

} // namespace ns3::vdb
