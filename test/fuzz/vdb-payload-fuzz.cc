// SPDX-License-Identifier: GPL-2.0-only

#include "model/packet/vdb-packed-payload.h"
#include "vdb-fuzz-support.h"

#include <boost/crc.hpp>

using namespace ns3;
using namespace ns3::vdb;

namespace
{

/// A code that may cut any number of bits, all of them too, with or without an exact field.
std::shared_ptr<const PayloadCode>
MakeCode(const VdbWordFormat& format, bool hasExactField)
{
    VdbProblem problem;
    problem.format = format;
    problem.draws = VdbDraws::NESTED;
    std::vector<double> p;
    while (p.size() < format.GetBits())
    {
        p.push_back(1 - (p.size() + 1.0) / (format.GetBits() + 2));
    }
    std::vector<VdbField> fields = {VdbField::Words("cut", format, 2)};
    if (hasExactField)
    {
        fields.push_back(VdbField::Words("exact", VdbWordFormat::Unsigned(5)));
    }
    return std::make_shared<const PayloadCode>(VdbSampleLayout(fields),
                                               VdbFieldTables{{"cut", {problem, p}}});
}

} // namespace

/// The input is a payload. It is tried as it is, and with the check that each code would give it.
extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const std::vector codes = {MakeCode(VdbWordFormat::Signed(32), false),
                                      MakeCode(VdbWordFormat::Signed(13), true),
                                      MakeCode(VdbWordFormat::Unsigned(1), false)};
    Unpacker unpacker;
    for (const auto& code : codes)
    {
        unpacker.AddCode(code);
    }
    unpacker.Unpack(data, size);

    while (size > 0 && data[size - 1] == 0)
    {
        --size;
    }
    std::vector<uint8_t> bytes(data, data + size);
    for (size_t i = 0; size > 2 && i < codes.size(); ++i)
    {
        boost::crc_ccitt_type crc;
        crc.process_bytes(&bytes[2], size - 2);
        bytes[0] = (crc.checksum() ^ codes[i]->GetMark()) >> 8;
        bytes[1] = (crc.checksum() ^ codes[i]->GetMark()) & UINT8_MAX;
        const auto samples = unpacker.Unpack(bytes.data(), size);
        if (!samples)
        {
            continue;
        }
        Expect(samples->code == codes[i], "the check names the code");
        Packer packer(samples->code, samples->firstNumber);
        for (size_t at = 0; at < samples->values.size(); at += codes[i]->GetWords())
        {
            packer.Add(&samples->values[at]);
        }
        const std::vector<uint8_t> again = packer.Finish();
        const auto same = unpacker.Unpack(again.data(), again.size());
        Expect(again.size() == size && same && same->values == samples->values,
               "restored words lose nothing when they are packed again");
    }
    return 0;
}
