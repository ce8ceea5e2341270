// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "../../model/solver/vdb-dithered-solver.h"
#include "../study/vdb-tally.h"
#include "vdb-console.h"
#include "vdb-field-options.h"
#include "vdb-payload-options.h"
#include "vdb-problem-options.h"

#include <boost/algorithm/hex.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iostream>
#include <random>

namespace ns3::vdb
{

namespace
{

using PackJson = nlohmann::ordered_json;

/// Packs samples with one code, and judges what its payloads decode to.
struct Packer
{
    /// Adds a sample of the file with that place.
    void Add(const std::vector<int64_t>& sample, size_t file)
    {
        while (!encoder.Add(sample.data()))
        {
            Send();
        }
        columns.resize((file + 1) * sample.size());
        for (size_t i = 0; i < sample.size(); ++i)
        {
            waiting.emplace_back(file * sample.size() + i, sample[i]);
        }
    }

    void Send()
    {
        const std::vector<uint8_t> payload = encoder.Finish();
        const auto received = code->Decode(payload.data(), payload.size()).value().values;
        for (size_t i = 0; i < waiting.size(); ++i)
        {
            columns[waiting[i].first].Add(waiting[i].second, received.at(i));
        }
        if (out != nullptr)
        {
            boost::algorithm::hex_lower(payload, std::ostream_iterator<char>(*out));
            *out << '\n';
        }
        ++payloads;
        bytes += payload.size();
        waiting.clear();
        encoder.Start(capacityBytes);
    }

    /// Sends the last payload, and returns the counts and the verdict.
    PackJson Finish(const std::vector<CodedField>& fields)
    {
        Send();
        VdbStatistics all;
        PackJson violation;
        const double alarmRate = VdbStatistics::FALSE_ALARM_RATE / 3 / columns.size();
        for (size_t i = 0, column = 0; column < columns.size(); i = (i + 1) % fields.size())
        {
            for (const size_t end = column + fields[i].words; column < end; ++column)
            {
                all.Merge(columns[column]);
                const auto found = FindViolation(columns[column], fields[i].problem, alarmRate);
                violation = found.empty() ? violation
                                          : PackJson(Concat("in column ", column + 1, ' ', found));
            }
        }
        return {{"id", id},
                {"payloads", payloads},
                {"samples", all.GetWords() / code->GetWords()},
                {"bits_per_word", 8.0 * bytes / all.GetWords()},
                {"holds", violation.is_null()},
                {"violation", violation},
                {"rmse", all.GetRmse()},
                {"mean_error", all.GetMeanError()},
                {"max_deviation", all.GetMaxDeviation()}};
    }

    std::string id;
    std::shared_ptr<const PayloadCode> code;
    Encoder encoder;
    size_t capacityBytes;
    std::ostream* out;                                 ///< May be null
    std::vector<std::pair<size_t, int64_t>> waiting{}; ///< The payload's words, with their columns
    std::vector<VdbStatistics> columns{};              ///< Of one file after another
    uint64_t payloads{0};
    uint64_t bytes{0};
};

/// One for the run, which writes to `out`, and one for each rival whose samples fit.
std::vector<Packer>
MakePackers(const std::vector<CodedField>& fields, uint32_t first, size_t bytes, std::ostream& out)
{
    std::vector<Packer> packers;
    for (const std::string id : {"table", "lossless", "quantiser"})
    {
        std::vector<CodedField> own = fields;
        for (CodedField& field : own)
        {
            field.table = id == "lossless" ? std::nullopt
                          : id == "quantiser" && field.problem.IsConstrained()
                              ? SolveSingleStep(field.problem)
                              : field.table;
        }
        const auto code = std::make_shared<const PayloadCode>(MakeCode(own));
        if (bytes >= code->GetLeastBytes())
        {
            packers.push_back({id, code, {code, first}, bytes, packers.empty() ? &out : nullptr});
            packers.back().encoder.Start(bytes);
        }
        if (packers.empty())
        {
            Fail("--payload-bytes: a header and one sample can take ", code->GetLeastBytes());
        }
        if (std::none_of(fields.begin(), fields.end(), [](auto& one) { return one.table; }))
        {
            packers[0].id = "lossless";
            break;
        }
    }
    return packers;
}

/// Visits each sample of a file, once the fields' numbers of words are set. The last field is
/// streamed. Any others have columns of their own, which are read whole. Returns the file's rate.
std::optional<double>
ForEachSample(const std::string& path,
              std::vector<CodedField>& fields,
              const std::function<void(const std::vector<int64_t>&)>& visit)
{
    std::optional<double> rateHz;
    std::vector<std::deque<int64_t>> held(fields.size());
    const auto isEmpty = [](const std::deque<int64_t>& words) { return words.empty(); };
    for (size_t i = 0; i < fields.size(); ++i)
    {
        const auto take = [&](const std::vector<int64_t>& words) {
            uint32_t& count = fields[i].words;
            count = count > 0 ? count : words.size();
            if (words.size() != count)
            {
                Fail(path, " gives ", words.size(), " columns for ", count, " words; see --column");
            }
            held[i].insert(held[i].end(), words.begin(), words.end());
            if (std::none_of(held.begin(), held.end(), isEmpty))
            {
                std::vector<int64_t> sample;
                for (size_t j = 0; j < fields.size(); ++j)
                {
                    sample.insert(sample.end(), held[j].begin(), held[j].begin() + fields[j].words);
                    held[j].erase(held[j].begin(), held[j].begin() + fields[j].words);
                }
                visit(sample);
            }
        };
        rateHz = StreamSource(fields[i].arguments, path, fields[i].problem.format, take);
    }
    if (!std::all_of(held.begin(), held.end(), isEmpty))
    {
        Fail(path, " gives its fields different numbers of samples");
    }
    return rateHz;
}

void
PrintPackText(const PackJson& run, const std::optional<double>& rateHz)
{
    Rows rows = {
        {"", "payloads", "samples each", "bits a word", "RMSE", rateHz ? "one every" : ""}};
    PackJson all = run["baselines"];
    all.push_back(run);
    for (const PackJson& one : all)
    {
        const double samples = run["samples"].get<double>() / one["payloads"].get<double>();
        const auto name = one["id"] == "bare-words" ? "bare words" : one["id"];
        rows.push_back({name == "quantiser" ? "one step" : name,
                        one["payloads"].dump(),
                        FormatRounded(samples),
                        FormatRounded(one["bits_per_word"]),
                        FormatRounded(one["rmse"]),
                        rateHz ? FormatSi(samples / *rateHz, "s") : "",
                        one["holds"] == true ? "" : "VIOLATED"});
    }
    std::cout << "Packed " << run["samples"] << " samples from number " << run["first_number"]
              << '\n';
    PrintColumns(rows);
    std::cout << (run["holds"] == false       ? "  It does not hold: " + run.value("violation", "")
                  : run["max_deviation"] == 0 ? "  Every word arrives exact, if no payload is lost"
                                              : "  The bound holds, if no payload is lost")
              << ". Bare words have no header.\n";
}

int
RunPack(const Arguments& arguments)
{
    arguments.Require("source", "name the trace to pack");
    arguments.Require("payload-bytes", "say how many bytes a payload may have, such as 51");
    const auto bytes = arguments.GetCount("payload-bytes", 1, PayloadCode::MAX_BYTES).value_or(0);
    auto rateHz = arguments.GetPositive("rate");
    std::mt19937_64 random(arguments.GetCount("seed", 0, UINT64_MAX).value_or(1));
    const uint32_t first = arguments.GetCount("first-number", 0, SAMPLE_NUMBERS - 1)
                               .value_or(random() % SAMPLE_NUMBERS);
    if (arguments.Has("first-number"))
    {
        arguments.Refuse({"seed"}, "only chooses the first number, which --first-number gives");
    }
    std::vector<CodedField> fields = ReadCodedFields(arguments);
    for (const CodedField& field : fields)
    {
        if (field.problem.guarantee == VdbGuarantee::SOURCE)
        {
            Fail("a source table holds only for its own traces; try it with simulate --radio");
        }
    }
    OutputFile out(arguments.GetText("output").value_or("/dev/null"));
    std::vector<Packer> packers;
    const std::vector<std::string> paths = arguments.GetAll("source");
    for (size_t file = 0; file < paths.size(); ++file)
    {
        const auto fileHz =
            ForEachSample(paths[file], fields, [&](const std::vector<int64_t>& sample) {
                if (packers.empty())
                {
                    packers = MakePackers(fields, first, bytes, out.GetStream());
                }
                for (Packer& packer : packers)
                {
                    packer.Add(sample, file);
                }
                out.RequireWritten();
            });
        rateHz = rateHz || paths.size() > 1 ? rateHz : fileHz;
    }
    PackJson run = packers.at(0).Finish(fields);
    out.Commit();

    double bits = 0;
    for (const CodedField& field : fields)
    {
        bits += field.words * field.problem.format.GetBits();
    }
    const double samples = run["samples"];
    // A bare sample that is too long for one payload takes several.
    const double fit =
        8 * bytes >= bits ? std::floor(8 * bytes / bits) : 1 / std::ceil(bits / 8 / bytes);
    run["first_number"] = first;
    run["payloads_per_s"] = rateHz.value_or(NAN) * run["payloads"].get<double>() / samples;
    run["baselines"].push_back({{"id", "bare-words"},
                                {"payloads", std::llround(std::ceil(samples / fit))},
                                {"bits_per_word", bits / packers[0].code->GetWords()},
                                {"holds", true},
                                {"rmse", 0}});
    for (size_t i = 1; i < packers.size(); ++i)
    {
        run["baselines"].push_back(packers[i].Finish(fields));
    }
    arguments.Has("json") ? void(std::cout << run.dump(2) << '\n') : PrintPackText(run, rateHz);
    return run["holds"] == true ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakePackCommand()
{
    return {"pack",
            "Pack a trace into payloads for any radio, and report what that saves",
            "vdb pack --source walk.csv --column x,y,z --bits 16 --signed --scale 1600 --bound "
            "power:64,2 "
            "--payload-bytes 51 -o payloads.hex",
            {GetCodeOptions(),
             GetSourceOptions(),
             GetFormatOptions(),
             GetFieldOptions(),
             {"Payloads",
              {{"payload-bytes", "N", "The most that a payload may have, its header included"},
               {"words", "N", "In a sample or a field (the sensor's, or else the columns)"},
               {"rate", "HZ", "Samples a second; gives how often a payload goes (the file's)"},
               {"seed", "N", "Chooses the first sample's number, and so the dither (1)"},
               {"first-number", "N", "Gives that number, from 0 to 2^24 - 1"},
               AsOutput({"output", "FILE", "Write a payload a line, in hexadecimal"}),
               GetJsonOption()}}},
            RunPack};
}

} // namespace ns3::vdb
