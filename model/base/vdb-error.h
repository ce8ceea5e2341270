// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_H
#define VDB_ERROR_H

#include <functional>
#include <stdexcept>
#include <string>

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

/**
 * @ingroup vdb
 * Redirects the warnings that a result is not what it seems. By default each goes to standard
 * error, once in a process.
 *
 * @param handler gets each warning once from now on; nullptr silences them
 */
void VdbSetWarningHandler(std::function<void(const std::string&)> handler);

} // namespace ns3

#endif // VDB_ERROR_H
