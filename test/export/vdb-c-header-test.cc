// SPDX-License-Identifier: GPL-2.0-only

#include "../solver/vdb-test-problems.h"
#include "model/base/vdb-text.h"
#include "model/export/vdb-export.h"
#include "vdb-c-compiler.h"

#include <regex>
#include <sstream>

namespace ns3::vdb
{

namespace
{

using testing::ElementsAre;
using testing::HasSubstr;

constexpr VdbGuarantee WORST_CASE = VdbGuarantee::WORST_CASE;

std::string
ToCHeader(const VdbTable& table,
          const std::optional<VdbLink>& link = {},
          const std::string& prefix = "vdb")
{
    std::ostringstream out;
    WriteCHeader(table, out, link, prefix);
    return out.str();
}

/// Compiles the header as C. Returns the values of three macros, and then those of an array.
std::vector<uint64_t>
CompileHeader(const std::string& header,
              const std::string& macros = "VDB_IS_PROVED, VDB_RANDOM_BITS, VDB_MAX_FLIPS",
              const std::string& array = "VDB_THRESHOLDS")
{
    const ScratchFolder folder;
    folder.Write("table.h", header);
    const std::string source = R"(
        #include "table.h"
        #include "table.h"
        #include <inttypes.h>
        #include <stdio.h>
        int main(void)
        {
            printf("%d %d %d", MACROS);
            for (int i = 0; i < VDB_BITS; ++i) printf(" %" PRIu64, (uint64_t)ARRAY[i]);
            return 0;
        })";
    const ProcessResult built =
        CompileC(folder, source, {"-DMACROS=" + macros, "-DARRAY=" + array});
    EXPECT_EQ(built.status, 0) << built.err;
    std::vector<uint64_t> numbers;
    for (const std::string& word : Split(RunProcess({folder.GetPath("out")}).out, ' '))
    {
        numbers.push_back(std::stoull(word));
    }
    return numbers;
}

TEST(CExport, RoundsDownAndKeepsCertaintyAndNamesWhatVanishes)
{
    const VdbTable table(MakeProblem(WORST_CASE, 4, "steps:3=0.11"), {1, 0.25, 0.1, 1e-12});
    EXPECT_THAT(CompileHeader(ToCHeader(table)),
                ElementsAre(1, 32, 4, 4294967296, 1073741824, 429496729, 0));
    EXPECT_THAT(ToCHeader(table), HasSubstr("p = 1e-12: rounds to never"));
}

TEST(CExport, WidensThresholdsWhereLowerOnesWouldBreakTheBound)
{
    // With one flip allowed, Pr(M > 1) = (1 - p0) p1 rises as p0 falls. The double 0.9 is above
    // 0.9.
    const VdbTable table(MakeProblem(WORST_CASE, 2, "steps:1=0.05", 1), {0.9, 0.5});
    EXPECT_THAT(CompileHeader(ToCHeader(table)),
                ElementsAre(1, 63, 1, static_cast<uint64_t>(0.9 * 0x1p63), uint64_t{1} << 62));
    const VdbTable lost(MakeProblem(WORST_CASE, 2, "steps:1=0.49999999999999999999999999999", 1),
                        {1e-25, 0.5});
    EXPECT_THAT([&] { ToCHeader(lost); }, FailsWith("not once rounded down"));
}

TEST(CExport, GivesTheLayoutAndTheErrorsOnWhichItsProofRests)
{
    VdbProblem problem;
    problem.format = VdbWordFormat(10, true, VdbWordFormat::ByteOrder::LITTLE, 6);
    problem.guarantee = VdbGuarantee::ANY_DATA;
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.maxRmse = 100;
    const std::string header = ToCHeader({problem, std::vector(10, 0.01)});
    EXPECT_THAT(CompileHeader(header, "VDB_SHIFT, VDB_IS_BIG_ENDIAN, VDB_BYTES", "VDB_SLOTS"),
                ElementsAre(6, 0, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8));
    EXPECT_THAT(header, HasSubstr("RMSE at most 100 (any-data, open-drain)"));
    EXPECT_THAT(header, HasSubstr("VDB_IS_PROVED 1\n#define VDB_IS_SIGNED 1"));
}

TEST(CExport, GivesSettingsWithAllThatTheyRestOn)
{
    VdbLink link;
    link.termination = VdbTermination::POTENTIOMETER;
    link.dataValidS = 600e-9;
    link.tolerance = 0.1;
    const VdbTable table = VdbSolve(link.Fit(MakeProblem(WORST_CASE, 2, "steps:0=0.25")));
    const std::string header = ToCHeader(table, link);
    const std::vector<double> ohms = link.GetSettings(table);
    EXPECT_THAT(CompileHeader(header,
                              "VDB_IS_PROVED, VDB_TOLERANCE >= 0.099, VDB_LARGEST_THRESHOLD > 0.7",
                              "VDB_PULLUPS_OHM"),
                ElementsAre(1, 1, 1, uint64_t(ohms[0]), uint64_t(ohms[1])));
    const std::string prose = std::regex_replace(header, std::regex("\n \\* "), " ");
    for (const char* assumption : {"supply of 1.8 V",
                                   "lines of 100 pF",
                                   "pull-up of 3.541 kohm",
                                   "data-valid time of 600 ns",
                                   "threshold of 0.7 of"})
    {
        EXPECT_THAT(prose, HasSubstr(assumption));
    }
    const VdbTable broken(table.GetProblem(), {0.5, 0.5});
    EXPECT_THAT([&] { ToCHeader(broken, link); }, FailsWith("not proved"));
}

TEST(CExport, TwoTablesCompileOnlyUnderTwoPrefixes)
{
    const VdbTable proved(MakeProblem(WORST_CASE, 1, "steps:0=0.5"), {0.25});
    const VdbTable bare(proved.GetFormat(), {0.75});
    const ScratchFolder folder;
    EXPECT_THAT(CompileC(folder, ToCHeader(proved) + ToCHeader(bare), {"-c"}).err,
                HasSubstr("--prefix"));
    EXPECT_THAT(CompileHeader(ToCHeader(proved) + ToCHeader(bare, {}, "Gyro"),
                              "VDB_IS_PROVED, GYRO_IS_PROVED, GYRO_SLOTS[0]",
                              "GYRO_THRESHOLDS"),
                ElementsAre(1, 0, 7, 3221225472));
    for (const char* prefix : {"", "2nd", "a-b"})
    {
        EXPECT_THAT([&] { ToCHeader(proved, {}, prefix); }, FailsWith("must start with a letter"));
    }
}

TEST(CExport, ProvesANestedTable)
{
    VdbProblem problem = MakeProblem(WORST_CASE, 2, "steps:0=0.5,1=0.25");
    problem.draws = VdbDraws::NESTED;
    const char* const macros = "VDB_IS_PROVED, VDB_IS_NESTED, VDB_RANDOM_BITS";
    EXPECT_THAT(CompileHeader(ToCHeader({problem, {0.5, 0.25}}), macros),
                ElementsAre(1, 1, 32, 2147483648, 1073741824));
    EXPECT_THAT([&] { ToCHeader({problem, {0.5, 0.3}}); }, FailsWith("not proved"));
}

TEST(CExport, ClaimsNoProofThatItLacks)
{
    const VdbTable broken(MakeProblem(WORST_CASE, 1, "steps:0=0.1"), {0.5});
    const VdbTable bare(VdbWordFormat::Unsigned(1), {0.5});
    const VdbTable weak(MakeProblem(VdbGuarantee::PER_DISTANCE, 1, "steps:0=0.5"), {0.5});
    VdbProblem tight = MakeProblem(WORST_CASE, 1, "steps:0=0.5");
    tight.maxRmse = 0.7;
    for (const VdbTable& table : {broken, VdbTable(tight, {0.5})})
    {
        EXPECT_THAT([&] { ToCHeader(table); }, FailsWith("so it is not exported"));
    }
    for (const VdbTable& table : {bare, weak})
    {
        EXPECT_THAT(CompileHeader(ToCHeader(table)), ElementsAre(0, 32, 1, 2147483648));
        EXPECT_THAT(ToCHeader(table), HasSubstr("NOT PROVED"));
    }
}

TEST(CExport, RefusesFieldsWhoseNamesAreAlikeInC)
{
    const auto run = [](const char* first, const char* second) {
        return RunVdb(Concat("export --format c --bits 4 --bound steps:1=0 --field ",
                             first,
                             " --field ",
                             second));
    };
    for (const auto& [first, second] :
         {std::pair("a-b", "a_b"), {"α", "β"}, {"x", "X"}, {"x_random", "x"}})
    {
        const ProcessResult result = run(first, second);
        EXPECT_EQ(result.status, 2) << first;
        EXPECT_THAT(result.err, HasSubstr("would both define"));
    }
    const ScratchFolder folder;
    const ProcessResult distinct = run("a-b", "α");
    ASSERT_EQ(distinct.status, 0) << distinct.err;
    const std::string use = "int main(void) { return VDB_A_B_BITS - VDB____BITS; }\n";
    EXPECT_EQ(CompileC(folder, distinct.out + use, {"-Wno-unused"}).status, 0);
}

TEST(CExport, RefusesATableThatAStretchWouldBreak)
{
    // With every bit cut, -8 becomes 0. After a stretch its second byte stays high, and it is 248.
    VdbProblem problem = MakeProblem(VdbGuarantee::SOURCE, 16, "steps:8=0");
    problem.format = VdbWordFormat::Signed(16);
    problem.polarity = VdbPolarity::OPEN_DRAIN;
    problem.source.emplace().Add(-8);
    const ScratchFolder folder;
    const std::string table =
        folder.Write("table.json", VdbTable(problem, std::vector(16, 1.0)).ToJson());
    for (const char* format : {"c", "c --termination switch", "c-driver --sensor tmp117"})
    {
        const ProcessResult refused = RunVdb(Concat("export --format ", format), {table});
        EXPECT_EQ(refused.status, 2) << format;
        EXPECT_THAT(refused.err, HasSubstr("stretch"));
        const ProcessResult result =
            RunVdb(Concat("export --no-stretch --format ", format), {table});
        EXPECT_THAT(result.out, HasSubstr("VDB_IS_PROVED 1")) << result.err;
    }
    // The command's own table for such values allows for a stretch.
    const ProcessResult solved =
        RunVdb("export --format c-driver --sensor tmp117 --bound power:64,2 --guarantee source "
               "--trim 0 --time-limit 0.5 --source",
               {folder.Write("values.txt", "-8\n-7\n-6\n-5\n-4\n-3\n-2\n-1\n")});
    EXPECT_THAT(solved.out, HasSubstr("VDB_IS_PROVED 1")) << solved.err;
}

} // namespace

} // namespace ns3::vdb
