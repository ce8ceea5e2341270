// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

TEST(Range, ARefusalNamesTheOptionsThatDecide)
{
    ExpectAdvice("1\n-3\n", "--bits 8", "line 2: -3 in column 1 does not fit", {"--signed: 1 -3"});
    ExpectAdvice("1\n300\n9000\n",
                 "--bits 8",
                 "from 1 to 9000",
                 {"--bits 14: 1 300 9000", "--scale 0.028: 0 8 252"});
    ExpectAdvice("1\n-300\n100\n",
                 "--bits 8",
                 "line 2",
                 {"--signed --bits 10: 1 -300 100",
                  "--scale 0.63 --offset 191: 192 2 254",
                  "--clip: 1 0 100"});
    ExpectAdvice("1\n1e7\n",
                 "--scale 2",
                 "line 2: 1e+07 in column 1 becomes 2e+07",
                 {"--bits 26: 2 20000000", "--scale 0.83: 1 8300000", "--clip: 2 8388607"});
    ExpectAdvice(
        "40000\n41000\n",
        "--bits 16 --signed",
        "line 1",
        {"--wrap: -25536 -24536", "--missing 40000 --wrap: -24536", "--scale 0.79: 31600 32390"});
    EXPECT_EQ(GetWords("4294967260\n65500\n4060\n7\n", "--bits 12 --signed --wrap"),
              "-36 -36 -36 7");
    EXPECT_THAT(GetRefusal("1\n", "--bits 8 --wrap"), HasSubstr("needs --signed"));
}

TEST(Missing, RowsWithAMarkAreLeftOutWhole)
{
    const std::string file = "t,x,y,z\n0,1,2,99\n1,-200.0,3,0\n2,4,99,0\n3,5,6,0\n";
    const std::string options = "--bits 8 --column x,y --missing -200 --missing 99";
    EXPECT_EQ(GetQuietWords(file, options), "1 2 5 6");
    EXPECT_THAT(ReadWords(file, options).err, HasSubstr("2 rows with a missing value"));
    EXPECT_EQ(GetQuietWords("0x0100\n0xFFFF\n", "--bits 16 --signed --missing 0xFFFF"), "256");
    EXPECT_EQ(GetQuietWords("1\n2\n128\n0\n", "--bits 16 --bytes --missing 32768"), "258");
    EXPECT_EQ(GetQuietWords("0x0100\n0xFFFF\n0xFFFFFFFF\n", "--bits 16 --signed --missing -1"),
              "256");
    EXPECT_EQ(GetQuietWords("0x000\n0x400\n0x3FF\n", "--bits 10 --missing 1024"), "0 1023");
    EXPECT_EQ(GetQuietWords("256\n65535\n", "--bits 16 --signed --wrap --missing -1"), "256");
    EXPECT_EQ(GetQuietWords("1\n2\n128\n0\n", "--bits 16 --signed --bytes --missing 0x8000"),
              "258");
    EXPECT_THAT(GetRefusal("9\n9\n", "--missing 9"), HasSubstr("no row that can be read"));
}

TEST(Missing, NeverShiftsOneFieldAgainstAnother)
{
    const ScratchFolder folder;
    const auto run = [&](const std::string& bytes) {
        return RunVdb("simulate --bits 8 --rate 10 --missing 99 --max-rmse 1 --field a --column a "
                      "--field b --column b --source",
                      {folder.Write("a.csv", bytes)});
    };
    EXPECT_THAT(run("a,b\n1,20\n99,21\n3,99\n4,23\n").err, HasSubstr("leave out different rows"));
    EXPECT_THAT(run("a,b\n1,20\n99,99\n4,23\n").out, HasSubstr("holds"));
}

TEST(Words, AreRoundedWithHalvesAwayFromZero)
{
    EXPECT_EQ(GetWords("0.5\n-0.5\n0.49999999999999994\n2.5\n-2147483647.5\n2147483647.4\n",
                       "--bits 32 --signed"),
              "1 -1 0 3 -2147483648 2147483647");
    EXPECT_THAT(GetRefusal("255.5\n", "--bits 8"), HasSubstr("becomes 256"));
    EXPECT_THAT(GetRefusal("-0.5\n", "--bits 8"), HasSubstr("becomes -1"));
}

TEST(Range, AStartTimeThatFitsIsRefused)
{
    ExpectAdvice("1700000000\n64\n-90\n80\n3\n10\n",
                 "--bits 32 --signed",
                 "as a header of numbers or a start time would be; give --first-row 3",
                 {"--first-row 3: -90 80 3 10"});
}

TEST(Scale, IsNeededWhereRoundingWouldLoseTheSignal)
{
    ExpectAdvice("0.1\n1.02\n1.6\n0.7\n",
                 "--bits 16 --signed",
                 "rounding loses",
                 {"--scale 20000: 2000 20400 32000 14000", "--scale 1: 0 1 2 1"});
    ExpectAdvice("1001.2\n1001.4\n1001.7\n",
                 "--bits 10",
                 "rounding loses",
                 {"--scale 2000 --offset -2002389: 11 411 1011"});
    EXPECT_THAT(GetRefusal(Repeat("0.001\n-0.002\n0.004\n", 50) + "0.9\n", "--bits 8 --signed"),
                HasSubstr("words from 0 to 1"));
    EXPECT_THAT(ReadWords("0.1\n1.02\n", "--scale 2").err,
                HasSubstr("warning: standard input: rounding"));
    EXPECT_EQ(GetQuietWords("0\n1\n2\n1\n", "--bits 16"), "0 1 2 1");
    EXPECT_EQ(GetQuietWords("749.2\n760.4\n1124\n", "--bits 12"), "749 760 1124");
    EXPECT_EQ(GetQuietWords("0.1\n1.02\n", "--scale 16384/1.0"), "1638 16712");
    EXPECT_THAT(GetRefusal("1\n", "--scale 1/0"), HasSubstr("--scale must not be 0"));
}

TEST(Hexadecimal, NeverPassesAsDecimal)
{
    EXPECT_EQ(GetWords("1\n0x1F\n-0X10\n"), "1 31 -16");
    EXPECT_EQ(GetWords("0xFF38\n", "--bits 16"), "65336");
    EXPECT_EQ(GetWords("0312,FFFFFE64\n02F6,FFFFFE62\n", "--bits 16 --signed --hex --column 1,2"),
              "786 -412 758 -414");
    ExpectAdvice("0x12\n0x34\n", "--bits 16", "is a byte", {"--bytes: 4660", "--scale 1: 18 52"});
    ExpectAdvice("1A4\n1A9\n190\n", "", "line 1", {"--hex: 420 425 400"});
    ExpectAdvice("2E1\n210\n",
                 "",
                 "may be hexadecimal",
                 {"--hex: 737 528", "--decimal point: 20 210"});
    ExpectAdvice("10\n1A\n11\n1B\n",
                 "--skip-bad-rows",
                 "seems to be hexadecimal",
                 {"--hex --bits 8: 16 26 17 27"});
    ExpectAdvice("x=10 y=2\nx=1A4 y=3\nx=FF y=4\n",
                 "--column x",
                 "'x=1A4 y=3'",
                 {"--hex: 16 420 255"});
}

TEST(Hexadecimal, LettersAreNoUnit)
{
    ExpectAdvice("x: 40\nx: 41\nx: 2C\nx: 42\n",
                 "--bits 8 --column x",
                 "line 3",
                 {"--hex: 64 65 44 66"});
    ExpectAdvice("x: 2C\nx: 3C\nx: 40\nx: 2C\n",
                 "--bits 8 --column x",
                 "line 3",
                 {"--hex: 44 60 64 44", "--skip-bad-rows: 2 3 2"});
    ExpectAdvice("A x=21C\nB x=30C\nA x=22C\nB x=31C\n",
                 "--column x",
                 "different kinds",
                 {"--where A: 21 22", "--where B: 30 31"});
}

TEST(Bytes, AreJoinedByTheFormatOrTheSensor)
{
    const std::string bytes = "0xF0\n0xFF\n0x20\n0x01\n0x00\n0x80\n";
    EXPECT_EQ(GetQuietWords(bytes, "--bits 24 --bytes"), "15793952 65664");
    EXPECT_EQ(GetQuietWords(bytes, "--bits 16 --byte-order little --bytes"), "65520 288 32768");
    EXPECT_EQ(GetQuietWords(bytes, "--sensor lis3dh --bytes"), "-1 18 -2048");
    // The data sheet's example of a CRC is 0xBEEF, 0x92.
    EXPECT_EQ(GetQuietWords("BE EF 92 BE EF 92\n", "--sensor sht31 --bytes --hex --column 1-6"),
              "48879 48879");
    ExpectAdvice("BE EF 92 BE EE 92\n",
                 "--sensor sht31 --bytes --hex --column 1-6",
                 "a CRC does not match",
                 {});
    EXPECT_EQ(GetQuietWords("0 1 0 2 255 253\n", "--sensor mpu6050 --bytes --column 1-6"),
              "1 2 -3");
    EXPECT_THAT(
        ReadWords("t,b\n0,1\n0.001,2\n0.5,3\n0.501,4\n", "--bits 16 --bytes --time-column t").err,
        HasSubstr("2 samples a second"));
}

TEST(Bytes, AreNeverPairedWrongly)
{
    EXPECT_THAT(GetRefusal("1\n2\n", "--bits 16 --byte-order little"), HasSubstr("--bytes"));
    EXPECT_THAT(GetRefusal("1\n2\n3\n", "--bits 16 --bytes"),
                HasSubstr("do not make whole samples of 2"));
    EXPECT_THAT(GetRefusal("1 2 3\n", "--bits 16 --bytes --column 1-3"),
                HasSubstr("3 bytes a row"));
    EXPECT_THAT(GetRefusal("1\n256\n", "--bits 16 --bytes"), HasSubstr("line 2: 256 is no byte"));
    EXPECT_THAT(GetRefusal("1\n?\n2\n3\n?\n4\n", "--bits 16 --bytes --skip-bad-rows"),
                HasSubstr("line 2"));
    ExpectAdvice(Repeat("Write,9\nRead,1\nRead,2\n", 2),
                 "--bits 16 --bytes",
                 "written",
                 {"--where Read: 258 258"});
}

TEST(Bytes, OfADecodedCaptureGiveTheSensorsWords)
{
    const ScratchFolder folder;
    const std::string vcd = folder.GetPath("a.vcd");
    const std::string sent = "-2048 1 2047 12 -13 14";
    ASSERT_EQ(
        RunVdb(
            "simulate --sensor lis3dh --source - --column 1-3 --rate 100 --bound steps:0=0 --vcd",
            {vcd},
            "-2048 1 2047\n12 -13 14\n")
            .status,
        0);
    const auto decoded = RunProcess({"sigrok-cli",
                                     "-I",
                                     "vcd:downsample=100:compress=100000",
                                     "-i",
                                     vcd,
                                     "-P",
                                     "i2c:scl=SCL:sda=SDA",
                                     "-A",
                                     "i2c=data-read"});
    EXPECT_EQ(GetQuietWords(decoded.out, "--sensor lis3dh --column 'Data read' --hex --bytes"),
              sent);
}

/// The rate that `vdb words --json` prints, then its warnings.
std::string
GetRate(const std::string& bytes, const std::string& options)
{
    const auto result = ReadWords(bytes, "--json " + options);
    const size_t start = result.out.find("\"rate_hz\":") + 10;
    const bool isQuiet = result.err.find("vdb: ") == std::string::npos;
    return (result.status == 0 ? result.out.substr(start, result.out.find(',', start) - start)
                               : "") +
           (isQuiet ? "" : " " + result.err);
}

TEST(Rate, ComesFromTheTimeColumn)
{
    EXPECT_EQ(GetRate("t,x\n0,1\n0.08,2\n0.16,3\n", "--time-column t"), "12.5");
    EXPECT_EQ(GetRate("t,x\n0,1\n80,2\n", "--time-column 1 --time-unit ms"), "12.5");
    EXPECT_EQ(GetRate("Time (us),x\n0,1\n2500,2\n", "--column x --time-column time"), "400.0");
    EXPECT_EQ(GetRate("millis=0 x=1\nmillis=20 x=2\n", "--column x --time-column millis"), "50.0");
    EXPECT_EQ(GetRate("2026-01-31 23:59:59.5,1\n2026-02-01 00:00:00,2\n", "--time-column 1"),
              "2.0");
    EXPECT_EQ(
        GetRate("10:00:00.100 -> 1,2,3\n10:00:00.200 -> 4,5,6\n", "--column 1-3 --time-column 1"),
        "10.0");
    EXPECT_EQ(
        GetRate("10:00:00.0 -> T: 1\n10:00:00.0 -> P: 2\n10:00:00.5 -> T: 3\n10:00:00.5 -> P: 4\n",
                "--column T,P --time-column 1"),
        "2.0");
    EXPECT_EQ(GetRate("{\"t_ms\":0,\"x\":1}\n{\"t_ms\":4,\"x\":2}\n", "--time-column t_ms"),
              "250.0");
    EXPECT_EQ(GetRate("9:59:59,1\n10:0:1,2\n10:0:3,3\n", "--time-column 1"), "0.5");
    EXPECT_EQ(GetRate("1\n2\n", ""), "null");
}

/// The rate that these stamps give.
std::string
GetRateOf(const std::vector<std::string>& stamps)
{
    return GetRate("t,x\n" + Join(stamps, ",7\n") + ",7\n", "--column x --time-column t");
}

TEST(Rate, CountsDatesAndZones)
{
    const std::string daily = "1.15741e-05";
    EXPECT_EQ(GetRateOf({"2024-02-28", "2024-02-29", "2024-03-01"}), daily);
    EXPECT_EQ(GetRateOf({"2025/12/31 06:00", "2026/01/01 06:00"}), daily);
    EXPECT_EQ(GetRateOf({"29.04.2025", "30.04.2025"}), daily);
    EXPECT_EQ(GetRateOf({"4/29/2025 1:00:00 PM", "4/30/2025 1:00:00 PM"}), daily);
    EXPECT_EQ(GetRateOf({"11:59:59 AM", "12:00:00 PM", "12:00:01 PM"}), "1.0");
    EXPECT_EQ(GetRateOf({"12:59:59 PM", "1:00:00 PM"}), "1.0");
    EXPECT_EQ(
        GetRateOf(
            {"2025-03-30T01:59:59+01:00", "2025-03-30T03:00:00+0200", "2025-03-30T01:00:01Z"}),
        "1.0");
    EXPECT_EQ(GetRateOf({"2026-01-31 10:00:00.001", "2026-01-31 10:00:00.002"}), "1000.0");
    EXPECT_EQ(GetRateOf({"10:00:00:100", "10:00:00:300"}), "5.0");
    EXPECT_EQ(GetRateOf({"23:59:59", "00:00:00"}), "1.0");
    EXPECT_EQ(GetRateOf({"99:59:59", "100:00:00"}), "1.0");
    // Within a day, the order of the day and the month does not matter.
    EXPECT_EQ(
        GetRateOf(
            {"01/02/26 23:59:58", "01/02/26 23:59:59", "02/02/26 00:00:00", "02/02/26 00:00:01"}),
        "1.0");
    EXPECT_THAT(GetRateOf({"01/02/2026", "01/03/2026", "01/04/2026"}),
                HasSubstr("the day may be the month"));
    EXPECT_EQ(
        GetRate("2025-03-04,07:00:00,1\n2025-03-05,13:00:00,2\n", "--column 3 --time-column 2"),
        "9.25926e-06");
    EXPECT_EQ(GetRate(R"([{"t":"2025-03-04","x":1},{"t":"2025-03-05","x":2}])",
                      "--column x --time-column t"),
              daily);
}

/// Times in seconds: bursts of rows a millisecond apart, which start every `periodS`.
std::string
MakeBursts(int bursts, int rows, double periodS)
{
    std::string file = "t,x\n";
    for (int i = 0; i < bursts * rows; ++i)
    {
        const int burst = i / rows;
        file += FormatExact(burst * periodS + i % rows / 1000.0) + ",7\n";
    }
    return file;
}

TEST(Rate, IgnoresRarePausesButRefusesBursts)
{
    EXPECT_EQ(GetRate(MakeBursts(3, 2000, 600), "--time-column t"), "1000.0");
    // 3,199 steps take 99 * 1.6 + 0.031 s.
    EXPECT_THAT(GetRefusal(MakeBursts(100, 32, 1.6), "--time-column t"),
                HasSubstr("median gives 1000 samples a second, but their mean 20.1918; leave out"));
}

TEST(Rate, IsNotBentByRoundedStampsOrByMissingValues)
{
    for (const int rateHz : {104, 480, 960, 1040})
    {
        std::string file = "t_ms,x\n";
        for (int i = 0; i <= rateHz; ++i)
        {
            file += Concat(i * 1000 / rateHz, i % 4 == 1 ? ",-99\n" : ",7\n");
        }
        EXPECT_EQ(GetRate(file + "-99,-99\n", "--time-column 1 --missing -99"),
                  Concat(rateHz, ".0"));
    }
}

TEST(Rate, IsRefusedUnlessTheTimesShowIt)
{
    EXPECT_THAT(GetRefusal("t,x\n46023,1\n46023.25,2\n", "--time-column t"),
                HasSubstr("may be a spreadsheet's days"));
    EXPECT_EQ(GetRate("days,x\n46023,1\n46023.25,2\n", "--time-column 1"), "4.62963e-05");
    EXPECT_THAT(GetRefusal("t,x\n0,1\n80,2\n", "--time-column t"),
                HasSubstr("no unit; give --time-unit"));
    EXPECT_THAT(GetRefusal("t_ms,x\n0,1\n2,2\n5,3\n7,4\n", "--time-column 1"),
                HasSubstr("median gives 500 samples a second, but their mean 428.571"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n0,2\n0,3\n1,4\n", "--time-column t"),
                HasSubstr("median gives no samples a second, but their mean 3"));
    EXPECT_THAT(GetRefusal("t,x\n1 Mar 2026 10:00:00,1\n", "--time-column t"),
                HasSubstr("nor a date or time as in 2026-01-31"));
    EXPECT_EQ(GetRate("Time (min),x\n0,1\n0.5,2\n", "--time-column 1"), "0.0333333");
    EXPECT_THAT(GetRefusal("t,x\n0,1\n", "--time-column t"), HasSubstr("two rows"));
    EXPECT_THAT(GetRefusal("1\n", "--time-unit ms"), HasSubstr("needs --time-column"));
    EXPECT_THAT(GetRefusal("10:00:00,1\n10:00:01,2\n", "--time-column 1 --time-unit ms"),
                HasSubstr("leave out --time-unit"));
}

TEST(Range, ClippingIsCounted)
{
    const auto result = RunVdb("words --source - --bits 8 --clip", {}, "-1\n255.4\n1e300\n");
    EXPECT_EQ(result.out, "0\n255\n255\n");
    EXPECT_THAT(result.err, HasSubstr("2 clipped"));
}

} // namespace

} // namespace ns3::vdb
