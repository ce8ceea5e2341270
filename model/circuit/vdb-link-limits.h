// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LINK_LIMITS_H
#define VDB_LINK_LIMITS_H

#include "vdb-circuit.h"

/// @file
/// The limits of a bus with no table: ranges, its specification, and freedom from errors.

namespace ns3::vdb
{

/// A probability under this counts as error-free.
constexpr double ERROR_FREE = 1e-12;

/// Gaussian noise passes this many standard deviations just less often than ERROR_FREE.
constexpr double ERROR_FREE_SIGMAS = 7.0345;

/// How often noise overcomes a margin; exactly 0 where that is error-free.
double GetNoiseProbability(double marginV, double noiseV);

/// Throws, naming `what`, unless the value is from `least` to `most`.
void RequireRange(const char* what, double value, double least, double most, const char* unit);

/// Throws if a member of the link is out of range, or has no meaning on its bus.
void RequireInRange(const VdbLink& link);

/// Throws if the bus would misread bits that no table touches, within its tolerance.
void RequireErrorFree(const VdbLink& link);

/// The share by which RC, or on SPI the noise, may be larger before that happens; 100 at most.
double GetErrorFreeExcess(const VdbLink& link);

/// The least swing at which SPI is free of errors, within the link's tolerance.
double GetLeastErrorFreeSwingV(const VdbLink& link);

/// A sentence for each limit of its specification that an I2C bus breaks. `errorFree` is the slot
/// of a bit with no errors, if the termination makes SDA rise late.
std::vector<std::string> GetBusWarnings(const VdbLink& link,
                                        const std::optional<Slot>& errorFree = {});

/// A way to save energy with no table and no errors.
struct LinkBaseline
{
    std::string id;   ///< For JSON
    std::string name; ///< For people, with the value that was chosen
    VdbLink link;     ///< To be run with no table
};

/// The link with one quantity changed in every slot, and for I2C also the default SPI bus with the
/// same supply, noise and chips. Those that would not be free of errors are left out.
std::vector<LinkBaseline> GetErrorFreeLinks(const VdbLink& link);

} // namespace ns3::vdb

#endif // VDB_LINK_LIMITS_H
