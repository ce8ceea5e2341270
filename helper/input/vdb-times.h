// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TIMES_H
#define VDB_TIMES_H

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

/// @file
/// A time column: its dates and times, and the rate that they give.

namespace ns3::vdb
{

/// A number from a file.
struct Number
{
    double value{0};
    bool isHex{false};   ///< It is a pattern of bits, which a signed word takes as two's complement
    bool isClock{false}; ///< It is the seconds since the start of `day`
    bool isDayUnclear{false}; ///< The date reads in several ways, as 04/10/2025 does
    int32_t day{0};           ///< Since 1970; 0 without a date
};

/// The date, the time of day, or both, that the text starts with: "[2026-01-31 10:00:01.5] ...".
std::optional<Number> ReadClock(std::string_view text);

/// The seconds in a unit of time, or throws.
double ParseTimeUnit(const std::string& unit);

/// The end of a message about times that give no rate, for Spell().
constexpr const char* OFFER_RATE = "; leave out {timeColumn}, and state the rate (--rate)";

/// The rate of a trace, from the mean step of its time column. Its memory is bounded.
class RateMeter
{
  public:
    void Add(const Number& time);

    /**
     * The samples a second. Throws unless the times show one rate.
     *
     * @param subject starts a message
     * @param label the column's name and unit, which may show the unit of time
     * @param givenUnit s, ms, us or ns; empty if the user gave none
     */
    double Measure(const std::string& subject,
                   const std::string& label,
                   const std::string& givenUnit) const;

  private:
    /// Steps that agree to four digits.
    struct Bin
    {
        uint64_t count{0};
        double sum{0};
    };

    std::optional<Number> m_last;
    std::map<double, Bin> m_bins;
    uint64_t m_steps{0};
    uint64_t m_unclearSteps{0}; ///< From one unclear day to another; they are in no bin
};

} // namespace ns3::vdb

#endif // VDB_TIMES_H
