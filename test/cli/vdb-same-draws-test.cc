// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

namespace ns3::vdb
{
namespace
{

/// The manual promises this, so that a published run can be repeated.
TEST(Draws, AGivenTableAndSeedGiveTheSameWordsInEveryRelease)
{
    for (const auto& [table, digest] :
         {std::pair{"test/tables/draws-independent.json",
                    "e9bd7dc343ab3194f98efeba3ad9dbe4b1d5c7275b8881cc0ab3c449f244487e"},
          {"test/tables/draws-nested.json",
           "3bc6543fb5d32a648388be7e5e58df848bf50e6e0166b12b9b407ce2f6c5a623"}})
    {
        const ProcessResult run = RunVdb("simulate --seed 7 --received -", {GetSourcePath(table)});
        EXPECT_THAT(RunProcess({"sha256sum"}, run.out).out, testing::StartsWith(digest)) << run.err;
    }
}

} // namespace
} // namespace ns3::vdb
