// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_RATE_METER_H
#define VDB_RATE_METER_H

#include "vdb-word-maker.h"

namespace ns3::vdb
{

/// The rate of a trace, from the median step of its time column.
class RateMeter
{
  public:
    struct Result
    {
        double rateHz;
        std::string note;                ///< How it was found
        std::vector<std::string> doubts; ///< Why it may be wrong
    };

    void Add(const Number& time);

    /**
     * Throws if the times give no rate.
     *
     * @param subject starts a message
     * @param label the column's name and unit, which may show the unit of time
     * @param givenUnit s, ms, us or ns; empty if the user gave none
     */
    Result Measure(const std::string& subject,
                   const std::string& label,
                   const std::string& givenUnit);

  private:
    std::optional<double> m_last;
    bool m_isClock{false};
    std::vector<float> m_steps;
};

/// The seconds in a unit of time, or throws.
double ParseTimeUnit(const std::string& unit);

} // namespace ns3::vdb

#endif // VDB_RATE_METER_H
