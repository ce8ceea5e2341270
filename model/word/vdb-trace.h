// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TRACE_H
#define VDB_TRACE_H

#include "ns3/vdb-histogram.h"
#include "ns3/vdb-sample-layout.h"
#include "ns3/vdb-word-format.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup vdb
 * How the numbers in a file become values: round(number * scale + offset), halves away from zero.
 * The members from `separator` to `wrap` are needed only for a file that is ambiguous or damaged.
 */
struct VdbTraceOptions
{
    std::string columns; ///< Such as "x,y,z" or "4-6", from 1; empty if there is one
    double scale{1};     ///< Multiplies each number
    double offset{0};    ///< Is added after that
    bool clip{false};    ///< A value that does not fit becomes the nearest that does

    std::string separator{}; ///< comma, semicolon, tab, space, bar or none; empty to detect it
    std::string decimal{};   ///< The decimal mark, point or comma; empty to detect it
    uint64_t firstRow{0};    ///< The line, from 1, on which the data begins; 0 to detect it
    bool ragged{false};      ///< Rows may differ in their number of cells
    bool skipBadRows{false}; ///< Rows that cannot be read are counted and left out

    std::string where{};      ///< Only lines that contain this text are read
    bool hex{false};          ///< Numbers without 0x are hexadecimal too
    bool wrap{false};         ///< Values from 2^(L-1) to 2^L - 1 are two's complement
    std::string timeColumn{}; ///< A name or a number; its median step gives the rate
    std::string timeUnit{};   ///< Of that column: s, ms, us or ns; empty if the file says it

    bool bytes{false}; ///< The numbers are a bus's bytes, which are joined into words
    std::optional<VdbSampleLayout> layout{}; ///< Of those bytes; without it, the format joins them

    std::vector<double> missing{}; ///< Marks for no value. Rows with one are counted and left out.
    bool isScaleMeant{
        false}; ///< A scale of 1 is meant, even if the numbers do not look like counts
};

/**
 * @ingroup vdb
 * What is known of a trace besides its values.
 */
struct VdbTraceOrigin
{
    std::string name{};                 ///< The file, as messages call it; may be empty
    std::vector<std::string> columns{}; ///< A name for each word of a sample; empty to number them
    std::optional<double> rateHz{};     ///< Samples a second, if known
};

/**
 * @ingroup vdb
 * The samples that a sensor sends, each of one or more words. Copies share their values.
 */
class VdbTrace
{
  public:
    /**
     * @param format the words
     * @param values sample after sample
     * @param wordsPerSample how many values make a sample
     * @param description where the values come from, in one line
     * @param origin their file, the names of their columns, and their rate
     * @throws VdbError if there is no sample, one is incomplete, or a value does not fit
     */
    VdbTrace(const VdbWordFormat& format,
             std::vector<int64_t> values,
             uint32_t wordsPerSample = 1,
             std::string description = "values in memory",
             VdbTraceOrigin origin = {});

    /**
     * Reads text, JSON, JSON Lines, NumPy's .npy, WAV or EDF, also from gzip.
     *
     * @return the trace in a file; the path "-" is standard input
     * @throws VdbError if it cannot be read without guessing. The message names the cause, the line
     * and the option that decides.
     */
    static VdbTrace Read(const std::string& path,
                         const VdbWordFormat& format,
                         const VdbTraceOptions& options = {});

    /**
     * @return the words that a WAV or EDF file stores, or nothing for any other file and for a pipe
     * @throws VdbError if such a file is damaged
     */
    static std::optional<VdbWordFormat> FindFormat(const std::string& path);

    /**
     * A synthetic three-axis accelerometer on a person who takes 2 steps a second, sampled at
     * 20 Hz. One g is a quarter of the word's range. The values are the same on every call.
     *
     * @return that many samples
     */
    static VdbTrace Synthetic(const VdbWordFormat& format, uint32_t samples = 20000);

    /// @return the words
    const VdbWordFormat& GetFormat() const;
    /// @return the values, sample after sample
    const std::vector<int64_t>& GetValues() const;
    /// @return how many values make a sample
    uint32_t GetWordsPerSample() const;
    /// @return the number of samples
    uint64_t GetSamples() const;
    /// @return the distribution of the values, all columns together
    VdbHistogram GetHistogram() const;
    /// @return one line on what was read: rows, columns, range and rows skipped
    const std::string& GetDescription() const;
    /// @return the file that was read, as messages call it; empty for values in memory
    const std::string& GetName() const;
    /// @return for each word of a sample, the name of its column, or else that column's number
    const std::vector<std::string>& GetColumnNames() const;
    /// @return the samples a second, if a time column or a WAV or EDF file gave them
    std::optional<double> GetRateHz() const;

  private:
    VdbWordFormat m_format;                               ///< The words
    std::shared_ptr<const std::vector<int64_t>> m_values; ///< Sample after sample
    uint32_t m_wordsPerSample;                            ///< Columns
    std::string m_description;                            ///< One line
    VdbTraceOrigin m_origin;                              ///< File, names and rate
};

} // namespace ns3

#endif // VDB_TRACE_H
