// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_Z3_H
#define VDB_Z3_H

#include "model/base/vdb-process.h"
#include "model/base/vdb-text.h"
#include "model/export/vdb-export.h"

#include <cmath>

namespace ns3::vdb
{

/// A double from 2^-900 up, or zero, as an exact SMT-LIB term.
inline std::string
ToSmtNumber(double value)
{
    int exponent = 0;
    const double mantissa = std::ldexp(std::frexp(value, &exponent), 53);
    const std::string denominator = std::to_string(std::ldexp(1.0, 53 - exponent));
    return Concat("(/ ", std::to_string(mantissa), " ", denominator, ")");
}

/// The probabilities of a table joined by "+" or "*".
inline std::string
JoinVariables(const VdbTable& table, const std::string& operation)
{
    std::string term = "(" + operation;
    for (uint32_t bit = 0; bit < table.GetFormat().GetBits(); ++bit)
    {
        term += Concat(" p", bit);
    }
    return term + ")";
}

/// What z3 says of the table's problem with one more assertion: "sat", "unsat" or "timeout".
inline std::string
AskZ3(const VdbTable& table, const std::string& assertion, int timeLimitS)
{
    std::ostringstream out;
    WriteSmt2(table, out);
    std::string script = out.str();
    script.insert(script.rfind("(check-sat)"), "(assert " + assertion + ")\n");
    return std::string(Trim(RunProcess({"z3", "-in", Concat("-T:", timeLimitS)}, script).out));
}

} // namespace ns3::vdb

#endif // VDB_Z3_H
