// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-test-support.h"

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::Gt;

/// The number after each `label` in the text.
std::vector<double>
FindNumbers(const std::string& text, const std::string& label)
{
    std::vector<double> numbers;
    for (size_t at = text.find(label); at != std::string::npos; at = text.find(label, at + 1))
    {
        numbers.push_back(std::stod(text.substr(at + label.size())));
    }
    return numbers;
}

void
ExpectLongerLifeWithinBounds(const std::vector<std::string>& options)
{
    std::vector<std::string> arguments = {GetBuildPath("examples/vdb-wearable")};
    arguments.insert(arguments.end(), options.begin(), options.end());
    const ProcessResult result = RunProcess(arguments);
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_THAT(result.out, testing::HasSubstr("18000 words at the sink"));
    EXPECT_THAT(result.out, testing::Not(testing::HasSubstr("VIOLATED")));
    EXPECT_THAT(FindNumbers(result.out, "RMSE"), ElementsAre(0, 0, 0, Gt(0), Gt(0), Gt(0)));
    const auto days = FindNumbers(result.out, "lasts");
    ASSERT_EQ(days.size(), 2U);
    EXPECT_GT(days[1], days[0]);
    // Each is printed to four digits.
    EXPECT_NEAR(days[0] * 86400 * FindNumbers(result.out, "draws")[0] * 1e-6, 430, 0.43);
}

} // namespace

TEST(WearableExample, LastsLongerWithTablesOnSyntheticSignals)
{
    ExpectLongerLifeWithinBounds({});
}

TEST(WearableExample, LastsLongerWithTablesOnARealTrace)
{
    SKIP_WITHOUT_DATA();
    ExpectLongerLifeWithinBounds(
        {"--source=" + GetDataPath("traces/data_1600_accel_phone.txt"), "--duration=60.0"});
}

TEST(SimpleExample, StraysFurtherAndSpendsLessUnderALooserBound)
{
    const std::string path = GetBuildPath("examples/vdb-simple");
    const std::string exact = RunProcess({path, "--bound=steps:0=0"}).out;
    const std::string loose = RunProcess({path}).out;
    EXPECT_THAT(FindNumbers(exact, "RMSE"), ElementsAre(0));
    EXPECT_THAT(FindNumbers(loose, "RMSE"), ElementsAre(Gt(0)));
    const auto energyJ = [](const std::string& out) {
        return std::stod(out.substr(out.rfind(',') + 1));
    };
    EXPECT_LT(energyJ(loose), energyJ(exact));
}

} // namespace ns3::vdb
