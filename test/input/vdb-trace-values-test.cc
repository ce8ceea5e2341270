// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

namespace ns3::vdb
{

namespace
{

using testing::HasSubstr;

TEST(Range, LosslessAdviceComesFirst)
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
    ExpectAdvice("40000\n41000\n",
                 "--bits 16 --signed",
                 "line 1",
                 {"--wrap: -25536 -24536", "--bits 17: 40000 41000", "--scale 0.79: 31600 32390"});
    EXPECT_EQ(GetWords("4294967260\n65500\n4060\n7\n", "--bits 12 --signed --wrap"),
              "-36 -36 -36 7");
    EXPECT_THAT(GetRefusal("1\n", "--bits 8 --wrap"), HasSubstr("needs --signed"));
}

TEST(Range, AdviceKeepsASensorsFormat)
{
    const std::string command = "words --sensor mpu6050 --source - ";
    const auto advice = ListAdvice(RunVdb(command, {}, "1\n-80000\n-90000\n").err);
    ASSERT_THAT(advice, testing::ElementsAre("--scale 0.36"));
    EXPECT_EQ(RunVdb(command + advice[0], {}, "1\n-80000\n-90000\n").out, "0\n-28800\n-32400\n");
}

TEST(Range, AStartTimeThatFitsIsPointedOut)
{
    ExpectWarning("1700000000\n64\n-90\n80\n3\n10\n",
                  "--bits 32 --signed",
                  "the first row is far",
                  {"--first-row 3: -90 80 3 10"});
}

TEST(Scale, IsSuggestedWhenRoundingHasLostTheSignal)
{
    ExpectWarning("0.1\n1.02\n1.6\n0.7\n",
                  "--bits 16 --signed",
                  "rounding has lost",
                  {"--scale 20000: 2000 20400 32000 14000"});
    ExpectWarning("1001.2\n1001.4\n1001.7\n",
                  "--bits 10",
                  "rounding has lost",
                  {"--scale 2000 --offset -2002389: 11 411 1011"});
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
    ExpectAdvice("1A4\n1A9\n190\n", "", "line 1", {"--hex: 420 425 400"});
    ExpectAdvice("2E1\n210\n",
                 "",
                 "may be hexadecimal",
                 {"--hex: 737 528", "--decimal point: 20 210"});
    ExpectAdvice("10\n1A\n11\n1B\n",
                 "--skip-bad-rows",
                 "seems to be hexadecimal",
                 {"--hex: 16 26 17 27"});
    ExpectAdvice("x=10 y=2\nx=1A4 y=3\nx=FF y=4\n", "--column x", "line 2", {"--hex: 16 420 255"});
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
    ExpectWarning("BE EF 92 BE EE 92\n",
                  "--sensor sht31 --bytes --hex --column 1-6",
                  "CRC is wrong in 1",
                  {});
    EXPECT_EQ(GetQuietWords("0 1 0 2 255 253\n", "--sensor mpu6050 --bytes --column 1-6"),
              "1 2 -3");
    EXPECT_THAT(
        ReadWords("t,b\n0,1\n0.001,2\n0.5,3\n0.501,4\n", "--bits 16 --bytes --time-column t").err,
        HasSubstr("2 samples a second"));
}

TEST(Bytes, AreNeverPairedWrongly)
{
    EXPECT_THAT(GetRefusal("1\n2\n3\n", "--bits 16 --bytes"),
                HasSubstr("3 bytes do not make whole"));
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
    ASSERT_EQ(RunVdb("simulate --sensor lis3dh --source - --column 1-3 --bound steps:0=0 --vcd",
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

TEST(Rate, ComesFromTheMedianStep)
{
    EXPECT_EQ(GetRate("t,x\n0,1\n0.08,2\n0.16,3\n60,4\n60.08,5\n", "--time-column t"), "12.5");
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

TEST(Rate, IsDoubtedOrRefused)
{
    EXPECT_THAT(GetRate("t,x\n0,1\n80,2\n", "--time-column t"), HasSubstr("taken for seconds"));
    EXPECT_THAT(GetRate("t_ms,x\n0,1\n2,2\n5,3\n7,4\n", "--time-column 1"),
                HasSubstr("median gives 500 samples a second, but their mean 428.6"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n0,2\n0,3\n1,4\n", "--time-column t"),
                HasSubstr("does not rise in most rows"));
    EXPECT_THAT(GetRefusal("t,x\n0,1\n", "--time-column t"), HasSubstr("two rows"));
    EXPECT_THAT(GetRefusal("1\n", "--time-unit ms"), HasSubstr("needs --time-column"));
}

TEST(Range, ClippingIsCounted)
{
    const auto result = RunVdb("words --source - --bits 8 --clip", {}, "-1\n255.4\n1e300\n");
    EXPECT_EQ(result.out, "0\n255\n255\n");
    EXPECT_THAT(result.err, HasSubstr("2 clipped"));
}

} // namespace

} // namespace ns3::vdb
