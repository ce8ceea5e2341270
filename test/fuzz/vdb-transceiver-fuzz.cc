// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-fuzz-support.h"

#include "ns3/vdb-transceiver.h"

#include <cmath>

using namespace ns3;
using namespace ns3::vdb;

/// The input is a transceiver's file.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string path = ToFile({reinterpret_cast<const char*>(data), size});
    if (const auto part = TryToRead([&] { return VdbTransceiver::Load(path); }))
    {
        const double frameJ = part->supplyV * (part->startupS * part->startupA + part->rxA +
                                               part->GetTxA(part->GetDefaultPowerDbm()));
        Expect(std::isfinite(frameJ) && frameJ > 0, "a frame costs a finite energy");
    }
    return 0;
}
