// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

TEST(Options, NoValueReplacesAnotherInSilence)
{
    for (const auto& [words, cause] : std::vector<std::pair<std::string, std::string>>{
             {"--bound exp:2 --bound exp:9", "give a second bound with --safety"},
             {"--bound exp:2 --bits 5", "--bits is given twice, as '4' and '5'"},
             {"--field a --max-rmse 1 --max-rmse 2", "--max-rmse is given twice"},
             {"--max-rmse 1 --field a --max-rmse 2 --field b --max-rmse 3", "each has its own"},
             {"one.json --table other.json", "--table is given twice"},
             {"--bound exp:2 --signed=perhaps", "--signed takes no value"}})
    {
        const ProcessResult result = RunVdb("check --bits 4 " + words);
        EXPECT_EQ(result.status, 2) << words;
        EXPECT_THAT(result.err, HasSubstr(cause));
    }
    EXPECT_EQ(RunVdb("solve --bits 4 --bound exp:2 --bits 4").status, 0);
}

} // namespace

} // namespace ns3::vdb
