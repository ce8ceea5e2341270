// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/proof/vdb-nested-law.h"
#include "vdb-fuzz-support.h"

#include "ns3/vdb-table.h"

#include <numeric>

using namespace ns3;
using namespace ns3::vdb;

/// The input is a table file.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string path = ToFile({reinterpret_cast<const char*>(data), size});
    const auto table = TryToRead([&] { return VdbTable::Load(path); });
    if (!table)
    {
        return 0;
    }
    const std::vector<double> weights = GetWeights(*table);
    Expect(table->GetSteps().empty() ? weights.size() == table->GetFormat().GetBits()
                                     : std::accumulate(weights.begin(), weights.end(), 0.0) == 1,
           "one p for each bit, or shares that sum to 1");
    for (const double p : weights)
    {
        Expect(p >= 0 && p <= 1, "each weight is a probability");
    }
    const std::string json = table->ToJson();
    Expect(VdbTable::FromJson(json).ToJson() == json, "a saved table reads back the same");
    return 0;
}
