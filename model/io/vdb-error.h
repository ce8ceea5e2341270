// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_H
#define VDB_ERROR_H

#include <stdexcept>

/**
 * @defgroup vdb Value-deviation-bounded links
 *
 * Sensor links that trade bounded errors in their values for energy.
 */

namespace ns3
{

/**
 * @ingroup vdb
 * Thrown for bad input. The message names the cause and the place.
 */
class VdbError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

} // namespace ns3

#endif // VDB_ERROR_H
