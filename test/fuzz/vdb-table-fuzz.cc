// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-fuzz-support.h"

#include "ns3/vdb-table.h"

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
    Expect(table->GetProbabilities().size() == table->GetFormat().GetBits(), "one p for each bit");
    for (const double p : table->GetProbabilities())
    {
        Expect(p >= 0 && p <= 1, "each p is a probability");
    }
    const std::string json = table->ToJson();
    Expect(VdbTable::FromJson(json).ToJson() == json, "a saved table reads back the same");
    return 0;
}
