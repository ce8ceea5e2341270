// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BOUND_FORM_H
#define VDB_BOUND_FORM_H

#include "../base/vdb-interval.h"

#include "ns3/vdb-bound.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace ns3::vdb
{

struct Fraction;

/// One kind of bound F, as proofs need it. A new kind derives from this and joins ParseBoundForm().
class BoundForm
{
  public:
    /// The form of a bound, which is 1 everywhere if none is set.
    static const BoundForm& Of(const VdbBound& bound);

    virtual ~BoundForm() = default;

    /// Encloses F(distance) within 0 to 1. A value such as 0, 1 or 1/4 is enclosed exactly.
    virtual Interval Enclose(uint64_t distance) const = 0;

    /// Encloses the natural logarithm of F(distance), even where F is too small for a double.
    /// A form that lacks exact values must override this.
    virtual Interval EncloseLogarithm(uint64_t distance) const;

    /// F(distance), if it is a rational of a workable size.
    virtual std::optional<Fraction> GetExact(uint64_t distance) const = 0;

    /// F(distance), to a double's precision.
    virtual double Approximate(uint64_t distance) const;

    /// Whether F is known to lie on or under each of its chords.
    virtual bool IsConvex() const
    {
        return false;
    }

    /// Throws if F is seen to rise on words of this width. Parsed forms never do.
    virtual void Validate(uint32_t bits) const;

    /// As VdbBound::GetSpec().
    virtual std::string GetSpec(uint32_t bits) const = 0;
};

/// The form that a spec names, or throws.
std::shared_ptr<const BoundForm> ParseBoundForm(const std::string& spec);

/// The form that is the same at all distances. It has no spec.
std::shared_ptr<const BoundForm> MakeConstantForm(const Fraction& value);

/// The form for the text after `steps:`, or throws.
std::shared_ptr<const BoundForm> ParseStepsForm(const std::string& text);

/// The form for a file of steps, or throws naming the line.
std::shared_ptr<const BoundForm> ReadStepsForm(const std::string& path);

/// The form that takes a callable's results as exact.
std::shared_ptr<const BoundForm> MakeFunctionForm(std::function<double(uint64_t)> tail);

/// From a file's units to counts, where `scale` is counts a unit, such as "16384/9.81". All is
/// text, so that decimals multiply exactly; what must be rounded goes towards the stricter bound.
std::string ScaleDistance(const std::string& distance, const std::string& scale);

/// The same for a spec, which then holds at every real distance: Pr(M > m) <= F((m + 1) / scale).
std::string ScaleBound(const std::string& spec, const std::string& scale);

/// A valid spec without its white space, so that it is one word on one line.
std::string Squeeze(std::string spec);

/// Refuses a bound that is higher at the `later` distance. `place` opens the message.
[[noreturn]] void FailRising(const std::string& place, uint64_t earlier, uint64_t later);

} // namespace ns3::vdb

#endif // VDB_BOUND_FORM_H
