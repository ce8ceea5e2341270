// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_H
#define VDB_ERROR_H

#include <functional>
#include <memory>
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

    /// @param message the cause and the place
    /// @param setting see GetSetting()
    VdbError(const std::string& message, const std::string& setting)
        : std::runtime_error(message),
          m_setting(std::make_shared<const std::string>(setting))
    {
    }

    /// @return the member whose value is refused, such as "VdbProblem::maxP"; empty if none is
    /// named
    std::string GetSetting() const
    {
        return m_setting ? *m_setting : "";
    }

  private:
    std::shared_ptr<const std::string> m_setting; ///< Shared, so that a copy cannot throw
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
