// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ANALOGUE_TERMINATIONS_H
#define VDB_ANALOGUE_TERMINATIONS_H

#include "vdb-termination.h"

/// @file
/// The terminations that set a quantity in steps, and leave the errors to noise.

namespace ns3::vdb
{

/// A pull-up for each slot of SDA.
std::unique_ptr<Termination> MakePotentiometer(const VdbLink& link);
/// A low phase of SCL for each slot.
std::unique_ptr<Termination> MakeRate(const VdbLink& link);
/// A level for each slot of MISO.
std::unique_ptr<Termination> MakeSwing(const VdbLink& link);

} // namespace ns3::vdb

#endif // VDB_ANALOGUE_TERMINATIONS_H
