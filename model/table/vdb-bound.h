// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOUND_H
#define VDB_BOUND_H

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace ns3
{

namespace vdb
{
class BoundForm;
}

/**
 * @ingroup vdb
 * How far received values may stray: Pr(|received - sent| > m) <= F(m), where F never rises.
 */
class VdbBound
{
  public:
    /// No bound: F is 1 everywhere.
    VdbBound();

    /**
     * @param spec `reciprocal`, `power:S,A`, `exp:S`, `steps:M=V,...` or `file:PATH`
     * @return the bound
     * @throws VdbError if the text is malformed, or F rises or leaves the range 0 to 1
     */
    static VdbBound Parse(const std::string& spec);

    /**
     * @param tail F, whose results are taken as exact. It must never rise, and must be safe to
     *        call from several threads.
     * @return the bound
     */
    static VdbBound FromFunction(std::function<double(uint64_t)> tail);

    /// @return false if default-constructed
    bool IsSet() const;

    /// @return F(distance), to the nearest double or next to it
    double operator()(uint64_t distance) const;

    /**
     * @param bits the width of the words that the bound is for
     * @return text that Parse() reads as the same bound on such words, and that needs no file;
     *         empty if there is no bound, or for a function on more than 16 bits
     */
    std::string GetSpec(uint32_t bits) const;

  private:
    friend class vdb::BoundForm;

    std::shared_ptr<const vdb::BoundForm> m_form; ///< Shared between copies
};

} // namespace ns3

#endif // VDB_BOUND_H
