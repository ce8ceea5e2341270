// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-words-support.h"

#include "ns3/vdb-trace.h"

/// @file
/// Formats other than text. The files are put together here, from the formats' specifications.

namespace ns3::vdb
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

/// Little-endian integers of that many bytes each.
std::string
Pack(const std::vector<int64_t>& values, int size)
{
    std::string bytes;
    for (const int64_t value : values)
    {
        for (int i = 0; i < size; ++i)
        {
            bytes += static_cast<char>(static_cast<uint64_t>(value) >> (8 * i));
        }
    }
    return bytes;
}

TEST(Json, NamesAreKeysOrEndsOfPaths)
{
    const std::string line = R"({"acc":{"x":1},"gyro":{"x":2},"t":3})"
                             "\n";
    EXPECT_EQ(GetWords(line + line, "--column gyro.x,t"), "2 3 2 3");
    EXPECT_THAT(GetRefusal(line + line, "--column x"), HasSubstr("'acc.x' and 'gyro.x' both end"));
    EXPECT_THAT(GetRefusal(line + line, "--column y"), HasSubstr("under 'acc.x', 'gyro.x', 't'"));
    EXPECT_THAT(GetRefusal(line + line), HasSubstr("choose with --column"));
    EXPECT_EQ(GetWords(R"({"gyro":{"x":2},"x":1})", "--column x"), "1");
    EXPECT_EQ(GetWords("[1, 2, 3]"), "1 2 3");
    EXPECT_EQ(GetWords(R"([{"id":"a","v":1},{"id":"b","v":2}])"), "1 2");
    ExpectAdvice("{\"a\":[1,2]}\n{\"a\":[3,4]}\n",
                 "--column a",
                 "each of which is a column; choose them as a.1,a.2",
                 {});
    EXPECT_EQ(GetWords("{\"a\":[1,2]}\n{\"a\":[3,4]}\n", "--column a.1,a.2"), "1 2 3 4");
    const std::string batch = "{\"ecg\":[" + Repeat("7,", 19) + "7]}\n";
    EXPECT_EQ(GetWords(batch + batch, "--column ecg"), "7" + Repeat(" 7", 39));
}

TEST(Json, GapsNeverShiftAColumn)
{
    const std::string last = "{\"x\":5,\"y\":6}\n";
    for (const std::string bad :
         {R"({"x":3})", R"({"x":3,"y":null})", R"({"x":3,"y":NaN})", R"({"x":3,)"})
    {
        ExpectAdvice(Concat("{\"x\":1,\"y\":2}\n", bad, '\n', last),
                     "--column x,y",
                     "line 2",
                     {"--skip-bad-rows: 1 2 5 6"});
    }
    EXPECT_THAT(ReadWords("{\"boot\":1}\n" + last, "--column x").err,
                HasSubstr("1 record without"));
    EXPECT_THAT(GetRefusal(R"({"x":[1,2],"y":[3]})", "--column x,y"), HasSubstr("'y' has 1"));
    ExpectAdvice(R"({"x":[1,null,3],"y":[4,5,6]})",
                 "--column x,y",
                 "'null'",
                 {"--skip-bad-rows: 1 4 3 6"});
    EXPECT_THAT(GetRefusal("[\n{\"x\":1},\n{\"x\":", "--column x"),
                HasSubstr("line 3: this is not JSON"));
}

TEST(Json, RecordsOfSeveralSensors)
{
    std::string list;
    for (const int i : {1, 2, 3})
    {
        list += Concat(R"(,{"x":)", i, R"(,"id":"acc"},{"x":9)", i, R"(,"id":"gyr"})");
    }
    ExpectAdvice("{\"data\":[" + list.substr(1) + "]}",
                 "--column x",
                 "take turns",
                 {"--where acc: 1 2 3", "--where gyr: 91 92 93"});
}

TEST(Json, ARepeatedKeyAddsNoRow)
{
    for (const char* file :
         {R"([{"x":1,"y":2,"x":3}])", R"({"a":{"x":1},"a":{"x":2}})", R"({"x":[1,2],"x":[3]})"})
    {
        EXPECT_THAT(GetRefusal(file, "--column x"), HasSubstr("twice")) << file;
    }
    EXPECT_EQ(GetWords(R"([{"y":1,"y":2,"x":3},{"y":1,"x":4}])", "--column x"), "3 4");
}

TEST(Json, PythonsNanSpoilsOnlyItsOwnColumn)
{
    // One of these falls across each end of a block.
    const std::string record = R"({"t":-Infinity,"NaNs":1,"u":[NaN,Infinity]})";
    EXPECT_EQ(GetWords(Repeat(record + "\r\n", 30000), "--column NaNs"), "1" + Repeat(" 1", 29999));
    ExpectAdvice("[1, NaN, 3]", "", "not a number", {"--skip-bad-rows: 1 3"});
}

TEST(Json, HasLimits)
{
    EXPECT_THAT(GetRefusal(Repeat("{\"a\":", 100)), HasSubstr("deeper than the limit of 64"));
    const auto result = FeedVdbUnderMemoryCap(R"((printf '{"x":"'; tr '\0' 7 </dev/zero))",
                                              "words --bits 8 --source -");
    EXPECT_THAT(result.err, HasSubstr("within the limit of 16777216 bytes"));
}

std::string
MakeNpy(const std::string& type,
        const std::string& shape,
        const std::string& data,
        bool isFortran = false)
{
    const std::string header = Concat("{'descr': ",
                                      type,
                                      ", 'fortran_order': ",
                                      isFortran ? "True" : "False",
                                      ", 'shape': ",
                                      shape,
                                      ", }\n");
    return "\x93NUMPY\x01\x00"s + Pack({static_cast<int64_t>(header.size())}, 2) + header + data;
}

TEST(Npy, IsReadInEveryOrder)
{
    const std::string data = Pack({1, -2, 3, -4, 5, -6}, 2);
    EXPECT_EQ(GetWords(MakeNpy("'<i2'", "(6,)", data)), "1 -2 3 -4 5 -6");
    EXPECT_EQ(GetWords(MakeNpy("'<i2'", "(2, 3)", data), "--column 3,1"), "3 1 -6 -4");
    EXPECT_EQ(GetWords(MakeNpy("'<i2'", "(2, 3)", data, true), "--column 3,1"), "5 1 -6 -2");
    EXPECT_EQ(GetWords(MakeNpy("[('shape', '|i1'), ('y', '>u2')]", "(1,)", "\xFF\x01\x02"),
                       "--column y,shape"),
              "258 -1");
    EXPECT_EQ(GetWords(MakeNpy("'>u2'", "(1,)", "\xFF\x01")), "65281");
    EXPECT_EQ(GetWords(MakeNpy("'|i1'", "(1,)", "\x80")), "-128");
    EXPECT_EQ(GetWords(MakeNpy("'<i8'", "(1,)", Pack({-7}, 8))), "-7");
    EXPECT_EQ(GetWords(MakeNpy("'<f4'", "(1,)", Pack({0x3FC00000}, 4)), "--scale 2"), "3");
    ExpectAdvice(MakeNpy("'<f8'", "(2,)", Pack({0x7FF8LL << 48, 0x4008LL << 48}, 8)),
                 "",
                 "row 1",
                 {"--skip-bad-rows: 3"});
}

TEST(Npy, RefusesWhatIsNoTable)
{
    const std::string data = Pack({1, 2}, 2);
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(9007199254740992,)", data)), HasSubstr("limit of"));
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(3,)", data)), HasSubstr("cut short"));
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(1, 1, 2)", data)), HasSubstr("shape '(1, 1, 2)'"));
    EXPECT_THAT(GetRefusal(MakeNpy("'|O'", "(2,)", data)), HasSubstr("of the type"));
    EXPECT_THAT(GetRefusal(MakeNpy("[('x', '<i2', (2,))]", "(1,)", data)),
                HasSubstr("of the type"));
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(1, 2)", data)), HasSubstr("choose with --column"));
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(2,)", data), "--hex"), HasSubstr("applies to text"));
    EXPECT_THAT(GetRefusal(MakeNpy("'<i2'", "(1,)", data)), HasSubstr("first array"));
    const std::string wide = MakeNpy("'<i2'", "(2, 30)", Repeat(data, 30));
    EXPECT_THAT(GetRefusal(wide, "--column 1,2"), HasSubstr("as if transposed"));
    EXPECT_EQ(GetQuietWords(wide, "--column 1-30"), "1 2" + Repeat(" 1 2", 29));
}

TEST(Npy, AMarkForNoValueIsFoundAmongFloats)
{
    // -999.9 and 3, as float32
    EXPECT_EQ(GetQuietWords(MakeNpy("'<f4'", "(2,)", Pack({0xC479F99A, 0x40400000}, 4)),
                            "--missing -999.9"),
              "3");
    EXPECT_EQ(GetQuietWords(MakeNpy("'<i4'", "(2,)", Pack({INT32_MAX, INT32_MAX - 1}, 4)),
                            "--bits 32 --missing 2147483647"),
              "2147483646");
}

std::string
Gzip(const std::string& bytes)
{
    return RunProcess({"gzip"}, bytes).out;
}

TEST(Gzip, HoldsAnyFormatInSeveralMembers)
{
    EXPECT_EQ(GetWords(Gzip("x\n1\n") + Gzip("2\n") + "\0\0"s), "1 2");
    EXPECT_EQ(GetWords(Gzip("1\n") + "\r\n"), "1");
    EXPECT_EQ(GetWords(Gzip(MakeNpy("'|u1'", "(1,)", "\x07"))), "7");
    ExpectAdvice(Gzip("1\nNaN\n2\n"), "", "line 2", {"--skip-bad-rows: 1 2"});
}

TEST(Gzip, DamageIsRefused)
{
    std::string packed = Gzip("1\n2\n");
    EXPECT_THAT(GetRefusal(packed.substr(0, packed.size() - 4)),
                HasSubstr("gzip file: unexpected end"));
    EXPECT_THAT(GetRefusal(packed + "3\n4\n"), HasSubstr("gzip file: incorrect header check"));
    packed[packed.size() - 6] ^= 1;
    EXPECT_THAT(GetRefusal(packed), HasSubstr("damaged gzip file: incorrect data check"));
}

std::string
MakeWav(int encoding, int channels, int size, const std::vector<int64_t>& samples)
{
    const std::string data = Pack(samples, size);
    const auto bytes = static_cast<int64_t>(data.size());
    return "RIFF" + Pack({36 + bytes}, 4) + "WAVEfmt " + Pack({16}, 4) +
           Pack({encoding, channels}, 2) + Pack({400, 400 * channels * size}, 4) +
           Pack({channels * size, 8 * size}, 2) + "data" + Pack({bytes}, 4) + data;
}

TEST(Wav, GivesItsStoredIntegersWithTheirWidthAndRate)
{
    const ScratchFolder folder;
    for (const int size : {1, 2, 3, 4})
    {
        const VdbWordFormat format(8 * size, size > 1);
        const std::vector<int64_t> samples = {format.GetMin(), 1, 2, format.GetMax()};
        const std::string path = folder.Write("a.wav", MakeWav(1, 2, size, samples));
        EXPECT_EQ(VdbTrace::FindFormat(path), format);
        const VdbTrace trace = VdbTrace::Read(path, format);
        EXPECT_EQ(trace.GetValues(), samples);
        EXPECT_EQ(trace.GetWordsPerSample(), 2U);
        EXPECT_EQ(trace.GetRateHz(), 400);
    }
    const std::string path = folder.Write("a.wav", MakeWav(1, 2, 2, {1, -512, 3, 1024}));
    EXPECT_EQ(RunVdb("words --column 2 --source", {path}).out, "-512\n1024\n");
    EXPECT_EQ(RunVdb("words --column 2 --bits 8 --scale 1/256 --source", {path}).out, "-2\n4\n");
}

TEST(Wav, OtherKinds)
{
    EXPECT_EQ(GetQuietWords(MakeWav(3, 1, 4, {0x3F000000}), "--scale 100"), "50");
    EXPECT_THAT(GetRefusal(MakeWav(7, 1, 1, {1, 2})), HasSubstr("compressed WAV"));
    const std::string whole = MakeWav(1, 1, 2, {1, 2, 3});
    EXPECT_THAT(ReadWords(whole.substr(0, whole.size() - 2), "").err, HasSubstr("header says 3"));
    EXPECT_THAT(GetRefusal(whole.substr(0, 30)), HasSubstr("cut short"));
    EXPECT_THAT(GetRefusal(MakeWav(1, 0, 2, {1})), HasSubstr("damaged WAV"));
    EXPECT_EQ(GetWords(MakeWav(1, 2000, 1, std::vector<int64_t>(2000, 7)), "--column 2000"), "7");
}

/// Two channels in a RIFF, RIFX or RF64 file, with a chunk before them and one after.
std::string
MakeFullWav(const std::string& mark,
            bool isExtensible,
            int encoding,
            int size,
            const std::vector<int64_t>& samples)
{
    const auto pack = [&](int64_t value, int n) {
        const std::string bytes = Pack({value}, n);
        return mark == "RIFX" ? std::string(bytes.rbegin(), bytes.rend()) : bytes;
    };
    const auto chunk = [&](const std::string& id, const std::string& body) {
        const bool isLong = mark == "RF64" && (id == "data" || id == mark);
        return id + pack(isLong ? -1 : static_cast<int64_t>(body.size()), 4) + body +
               std::string(body.size() % 2, '\0');
    };
    std::string format = pack(isExtensible ? 0xFFFE : encoding, 2) + pack(2, 2) + pack(400, 4) +
                         pack(800 * size, 4) + pack(2 * size, 2) + pack(8 * size, 2);
    if (isExtensible)
    {
        format += pack(22, 2) + pack(8 * size, 2) + pack(3, 4) + pack(encoding, 4) + pack(0, 2) +
                  pack(16, 2) + "\x80\0\0\xAA\0\x38\x9B\x71"s;
    }
    std::string data;
    for (const int64_t sample : samples)
    {
        data += pack(sample, size);
    }
    const std::string rest = chunk("fmt ", format) + chunk("JUNK", "even") + chunk("data", data) +
                             chunk("note", "12345");
    const auto bytes = static_cast<int64_t>(data.size());
    const std::string sizes =
        Pack({40 + static_cast<int64_t>(rest.size()), bytes, bytes / size / 2}, 8) + Pack({0}, 4);
    return chunk(mark, "WAVE" + (mark == "RF64" ? chunk("ds64", sizes) : "") + rest);
}

TEST(Wav, IsReadInEveryContainerAndEncoding)
{
    for (const auto& [mark, isExtensible] : {std::pair("RIFF", false),
                                             {"RIFF", true},
                                             {"RIFX", false},
                                             {"RF64", false},
                                             {"RF64", true}})
    {
        SCOPED_TRACE(Concat(mark, isExtensible));
        const auto read = [mark = mark,
                           isExtensible = isExtensible](int encoding,
                                                        int size,
                                                        const std::vector<int64_t>& samples) {
            return GetQuietWords(MakeFullWav(mark, isExtensible, encoding, size, samples),
                                 "--bits 32 --signed");
        };
        EXPECT_EQ(read(1, 1, {0, 255}), "0 255");
        EXPECT_EQ(read(1, 2, {-32768, 258}), "-32768 258");
        EXPECT_EQ(read(1, 3, {-8388608, 66051}), "-8388608 66051");
        EXPECT_EQ(read(1, 4, {-2, 16909060}), "-2 16909060");
        EXPECT_EQ(read(3, 4, {0x40400000, 0xC0000000}), "3 -2");
        EXPECT_EQ(read(3, 8, {0x4008LL << 48, 0x4010LL << 48}), "3 4");
    }
}

TEST(Wav, IsNeverReadInPartWithoutAWord)
{
    const std::string whole = MakeFullWav("RF64", true, 1, 2, {1, 2, 3, 4});
    EXPECT_THAT(ReadWords(whole.substr(0, whole.find("note") - 4), "").err,
                HasSubstr("warning: standard input has 1 sample"));
    EXPECT_EQ(GetWords(MakeWav(1, 1, 2, {}) + Pack({0x4141, 0x4242, 3}, 2)), "16705 16962 3");
    EXPECT_EQ(GetQuietWords(MakeWav(1, 1, 1, {1, 2, 3}) + '\0'), "1 2 3");

    // The length of the data is stale, and that of the file is right.
    for (const int64_t later : {0, 0x4141, 7})
    {
        for (const int64_t stale : {0, 2, 3})
        {
            std::string file = MakeWav(1, 1, 2, std::vector<int64_t>(20, later));
            EXPECT_THAT(GetRefusal(file.replace(40, 4, Pack({stale}, 4))),
                        HasSubstr("may be stale"))
                << later << ' ' << stale;
        }
    }
}

TEST(Wav, TagsAreNoSamples)
{
    for (const std::string& tag :
         {"ID3\3\0\0\0\0\0\0"s, "TAG" + std::string(125, 'a'), "LIST\3\0\0\0abc\0id3 \1\0\0\0x"s})
    {
        EXPECT_EQ(GetQuietWords(MakeWav(1, 1, 2, {1, 2}) + tag), "1 2");
    }
}

/// Two records of half a second. The signals A and B have two samples in each, and Slow has one.
/// For a `kind` of EDF+, annotations stand in for Slow, and only the header is made.
std::string
MakeEdf(bool isBdf, const std::string& kind = "", const std::string& third = "Slow")
{
    std::string bytes;
    const auto add = [&bytes](size_t size, const std::vector<std::string>& texts) {
        for (const std::string& text : texts)
        {
            bytes += text + std::string(size - text.size(), ' ');
        }
    };
    add(8,
        {isBdf ? "\xFF"
                 "BIOSEMI"
               : "0"});
    add(80, {"", ""});
    add(8, {"31.01.26", "10.00.00", "1024"});
    add(44, {isBdf ? "24BIT" : kind});
    add(8, {"2", "0.5"});
    add(4, {"3"});
    add(16, {"A", "B", kind.empty() ? third : "EDF Annotations"});
    add(80, {"", "", ""});
    for (const char* text : {"mV", "-1", "1", "-32768", "32767"})
    {
        add(8, {text, text, text});
    }
    add(80, {"", "", ""});
    add(8, {"2", "2", kind.empty() ? "1" : "4"});
    add(32, {"", "", ""});
    return !kind.empty() ? bytes
                         : bytes + Pack({1, 2, -1, -2, 100, 3, 4, -3, -4, 200}, isBdf ? 3 : 2);
}

TEST(Edf, GivesItsStoredIntegersWithTheirWidthAndRate)
{
    const ScratchFolder folder;
    for (const bool isBdf : {false, true})
    {
        const std::string path = folder.Write("a.edf", MakeEdf(isBdf));
        const VdbWordFormat format = VdbWordFormat::Signed(isBdf ? 24 : 16);
        EXPECT_EQ(VdbTrace::FindFormat(path), format);
        const VdbTrace trace = VdbTrace::Read(path, format, {"b,1"});
        EXPECT_THAT(trace.GetValues(), testing::ElementsAre(-1, 1, -2, 2, -3, 3, -4, 4));
        EXPECT_THAT(trace.GetColumnNames(), testing::ElementsAre("B", "A"));
        EXPECT_EQ(trace.GetRateHz(), 4);
    }
}

TEST(Edf, RefusesMixedRatesAndDamage)
{
    const std::string file = MakeEdf(false);
    ExpectAdvice(file,
                 "",
                 "'Slow' has 2",
                 {"--column 1,2: 1 -1 2 -2 3 -3 4 -4", "--column 3: 100 200"});
    EXPECT_THAT(GetRefusal(file, "--column C"), HasSubstr("1: 'A', 2: 'B', 3: 'Slow'"));
    EXPECT_THAT(GetRefusal(file.substr(0, file.size() - 1), "--column A"), HasSubstr("cut short"));
    EXPECT_THAT(GetRefusal(file + "more", "--column A"), HasSubstr("goes on after"));
    EXPECT_THAT(GetRefusal(std::string(file).replace(184, 4, "1000"), "--column A"),
                HasSubstr("header's length"));
    EXPECT_EQ(GetWords(Repeat("0       2\n", 30), "--column 2"), "2" + Repeat(" 2", 29));
}

TEST(Edf, TheStatusOfBdfIsNoSignal)
{
    EXPECT_EQ(GetQuietWords(MakeEdf(true, "", "Status")), "1 -1 2 -2 3 -3 4 -4");
}

TEST(Edf, CountsAreNeverCalledUnits)
{
    const auto result =
        RunVdb("solve --source - --bits 16 --signed --column A --scale 1 --in-units --max-rmse 2",
               {},
               MakeEdf(false));
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr("'A' has 32767.5 for each 'mV'"));
}

TEST(Edf, MayBeMarkedAsHavingGapsIfItHasNone)
{
    const auto make = [](const std::string& secondStart) {
        return MakeEdf(false, "EDF+D") + Pack({1, 2, 3, 4}, 2) + "+1.0\x14\x14\0\0"s +
               Pack({5, 6, 7, 8}, 2) + secondStart + "\x14\x14\0\0"s;
    };
    EXPECT_EQ(GetQuietWords(make("+1.5")), "1 3 2 4 5 7 6 8");
    EXPECT_THAT(GetRefusal(make("+2.0")), HasSubstr("a gap before record 2"));
}

TEST(Edf, HasAsManySignalsAsItsHeaderCanCount)
{
    constexpr size_t SIGNALS = 9999;
    const std::string file = MakeEdf(false).substr(0, 236).replace(184, 7, "2560000") +
                             "1       1       9999" + std::string(216 * SIGNALS, ' ') +
                             Repeat("1       ", SIGNALS) + std::string(32 * SIGNALS, ' ') +
                             Repeat("\7\0"s, SIGNALS);
    EXPECT_EQ(GetQuietWords(file, "--column 9999"), "7");
}

} // namespace

} // namespace ns3::vdb
