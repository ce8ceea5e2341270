// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"
#include "vdb-console.h"
#include "vdb-payload-options.h"
#include "vdb-problem-options.h"

#include <boost/algorithm/hex.hpp>
#include <boost/algorithm/string.hpp>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <boost/container_hash/hash.hpp>
#include <boost/icl/interval_set.hpp>
#include <nlohmann/json.hpp>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <iostream>
#include <queue>
#include <regex>
#include <set>
#include <unistd.h>
#include <utility>

namespace ns3::vdb
{

namespace
{

using Bytes = std::vector<uint8_t>;

/// Hexadecimal as consoles print it, such as "0A1b", "a 1B" or "0x0a, 0x1b"; empty if it is none.
Bytes
FromHex(std::string_view text)
{
    std::vector<std::string> groups;
    boost::split(groups, text, boost::is_any_of(" \t,;:-\xC2\xA0"));
    Bytes bytes;
    for (std::string& group : groups)
    {
        group.erase(0, boost::istarts_with(group, "0x") ? 2 : 0);
        group.insert(0, group.size() == 1 ? "0" : "");
        if (group.size() % 2 != 0 || !boost::all(group, boost::is_xdigit()))
        {
            return {};
        }
        boost::algorithm::unhex(group, std::back_inserter(bytes));
    }
    return bytes;
}

/// With or without its padding; empty if it is not base64.
Bytes
FromBase64(std::string text)
{
    namespace archive = boost::archive::iterators;
    using Reader = archive::transform_width<archive::binary_from_base64<const char*>, 8, 6>;
    boost::trim_right_if(text, boost::is_any_of("="));
    const size_t size = text.size() * 3 / 4;
    text += "AA"; // The reader may look past the last whole byte.
    Bytes bytes;
    if (boost::all(text, boost::is_alnum() || boost::is_any_of("+/")))
    {
        std::copy_n(Reader(text.c_str()), size, std::back_inserter(bytes));
    }
    return bytes;
}

/// The one reading of a line that passes its check. Many lines are hexadecimal and base64 alike.
std::optional<PayloadCode::Decoded>
DecodeLine(const PayloadCode& code, const std::string& line)
{
    const auto decode = [&code](const Bytes& bytes) {
        return code.Decode(bytes.data(), bytes.size());
    };
    const auto hex = decode(FromHex(line));
    const auto base64 = decode(FromBase64(line));
    return hex && base64 ? std::nullopt : (hex ? hex : base64);
}

/// Which samples have come. Their numbers are counted on past a wrap.
struct Arrivals
{
    /// The number of a payload's first sample; nothing if the same samples came before.
    std::optional<int64_t> Add(const PayloadCode::Decoded& payload, int64_t count)
    {
        constexpr size_t MOST_REMEMBERED = 16384;
        constexpr int64_t HALF = SAMPLE_NUMBERS / 2;
        const int64_t ahead = ((payload.firstNumber - last + HALF) & (SAMPLE_NUMBERS - 1)) - HALF;
        last = numbers.empty() ? payload.firstNumber : last + ahead;
        // A node that starts again may use a number again, so only equal words make a duplicate.
        const auto [entry, isNew] = recent.emplace(last, boost::hash_value(payload.values));
        if (!isNew)
        {
            ++duplicates;
            return std::nullopt;
        }
        order.push(entry);
        if (order.size() > MOST_REMEMBERED)
        {
            recent.erase(order.front());
            order.pop();
        }
        numbers += boost::icl::interval<int64_t>::right_open(last, last + count);
        ++payloads;
        samples += count;
        return last;
    }

    boost::icl::interval_set<int64_t> numbers;
    std::set<std::pair<int64_t, size_t>> recent;  ///< First numbers, with hashes of their words
    std::queue<decltype(recent)::iterator> order; ///< As they came; a restart may lower the numbers
    int64_t last{0};
    uint64_t payloads{0};
    uint64_t samples{0};
    uint64_t duplicates{0};
};

/// Visits each line as it arrives, which the reader of traces would not. Payloads are ASCII, so
/// all that an encoding adds is zeros and a byte-order mark.
void
ForEachLine(const std::string& path, const std::function<void(const std::string&, uint64_t)>& visit)
{
    std::ifstream file(path == "-" ? "" : path);
    std::istream& input = path == "-" ? std::cin : file;
    std::string line;
    for (uint64_t number = 1; input;)
    {
        if (const int c = input.get(); c == '\n' || c == '\r' || input.eof())
        {
            static const std::regex colour("\x1B\\[[0-9;]{0,20}m");
            line = line.find('\x1B') == line.npos ? line : std::regex_replace(line, colour, "");
            boost::trim_if(line, boost::is_any_of(" \t\"',;[]{}\xEF\xBB\xBF\xFE\xFF"));
            visit(std::exchange(line, ""), number);
            number += c == '\n' ? 1 : 0;
        }
        else if (c != 0 && line.size() < 8 * PayloadCode::MAX_BYTES)
        {
            line += static_cast<char>(c);
        }
    }
    if (!input.eof())
    {
        Fail("cannot read ", path, ": ", std::strerror(errno));
    }
}

/// Makes the first Ctrl-C end standard input, so that what a live pipe brought is kept.
void
EndInputAtInterrupt(const std::string& path)
{
    struct sigaction action = {};
    action.sa_handler = [](int) { dup2(open("/dev/null", O_RDONLY), STDIN_FILENO); };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    if (path == "-" && lseek(STDIN_FILENO, 0, SEEK_CUR) < 0 &&
        std::signal(SIGINT, SIG_IGN) != SIG_IGN)
    {
        sigaction(SIGINT, &action, nullptr);
    }
}

int
RunUnpack(const Arguments& given)
{
    Arguments arguments = given;
    if (given.Has("payloads") && !given.HasAnywhere("table") && !given.HasAnywhere("bits") &&
        !given.Has("sensor"))
    {
        // Nothing else gives the words, so a lone operand is the table.
        arguments.values["table"] = given.GetAll("payloads");
        arguments.values.erase("payloads");
    }
    if (given.HasAnywhere("scale") && !given.HasAnywhere("in-units"))
    {
        Fail("--scale needs --in-units here, since words are written as counts");
    }
    const std::vector<CodedField> fields = ReadCodedFields(arguments);
    const PayloadCode code = MakeCode(fields);
    const std::string path = arguments.GetText("payloads").value_or("-");
    const std::string name = path == "-" ? "standard input" : path;
    EndInputAtInterrupt(path);
    OutputFile file(arguments.GetText("output").value_or("-"));
    std::ostream& csv = file.GetStream() << "sample";
    for (const CodedField& field : fields)
    {
        for (uint32_t i = 1; i <= field.words; ++i)
        {
            csv << ',' << ToCsvCell(Concat(field.name.empty() ? "word" : field.name, '_', i));
        }
    }
    csv << '\n';

    Arrivals arrivals;
    uint64_t failed = 0;
    const size_t words = code.GetWords();
    ForEachLine(path, [&](const std::string& line, uint64_t lineNumber) {
        const auto payload = DecodeLine(code, line);
        if (!payload && !line.empty() && line[0] != '#' && ++failed <= 10)
        {
            Note(Concat(name, ", line ", lineNumber, " fails its check: ", Quote(line)));
        }
        auto number =
            payload ? arrivals.Add(*payload, payload->values.size() / words) : std::nullopt;
        for (size_t i = 0; number && i < payload->values.size(); ++i)
        {
            csv << (i % words == 0 ? std::to_string((*number)++) : "") << ',' << payload->values[i];
            csv << (i % words == words - 1 ? "\n" : "");
        }
        csv.flush();
        file.RequireWritten();
    });
    if (arrivals.payloads == 0)
    {
        Fail(name, " has no payload, in hexadecimal or base64, of this table and these words");
    }
    file.Commit();

    const uint64_t distinct = boost::icl::length(arrivals.numbers);
    // A node that starts again jumps to a random number, and has lost no samples by that.
    constexpr int64_t LONGEST_GAP = 65536;
    uint64_t missing = 0;
    uint64_t jumps = 0;
    for (const auto& gap : decltype(arrivals.numbers)(hull(arrivals.numbers)) - arrivals.numbers)
    {
        length(gap) > LONGEST_GAP ? ++jumps : missing += length(gap);
    }
    const nlohmann::ordered_json counts = {{"payloads", arrivals.payloads},
                                           {"samples", arrivals.samples},
                                           {"gaps", arrivals.numbers.iterative_size() - 1},
                                           {"missing_samples", missing},
                                           {"restarts_or_outages", jumps},
                                           {"duplicates", arrivals.duplicates},
                                           {"reused_numbers", arrivals.samples - distinct},
                                           {"failed_checks", failed}};
    std::vector<std::string> parts;
    for (const auto& count : counts.items())
    {
        parts.push_back(Concat(boost::replace_all_copy(count.key(), "_", " "), ' ', count.value()));
    }
    (arguments.Has("output") ? std::cout : std::cerr)
        << (arguments.Has("json") ? counts.dump(2) : "Unpacked: " + Join(parts, ", ")) << '\n';
    return failed == 0 && arrivals.samples == distinct ? EXIT_DONE : EXIT_VIOLATED;
}

} // namespace

Command
MakeUnpackCommand()
{
    const std::vector<OptionGroup> format = {GetFormatOptions()};
    return {
        "unpack",
        "Turn payloads into a CSV file of samples, and report gaps",
        "echo 20a1000000800180027ffd | vdb unpack --bits 16 --signed --words 3",
        {GetCodeOptions(),
         {"Word format",
          {*FindOption(format, "bits"),
           *FindOption(format, "signed"),
           *FindOption(format, "sensor"),
           {"in-units", "", "The bound is in units, as it was for pack"},
           {"scale", "S", "Counts in such a unit"}}},
         {"Payloads",
          {AsInput({"payloads", "FILE", "One a line, in hexadecimal or base64 (standard input)"}),
           Repeatable({"field", "NAME", "Word format, words and table after it are this field's"}),
           {"words", "N", "In a sample, or in the --field before it (the sensor's)"},
           AsOutput({"output", "CSV", "Each sample's number and words (standard output)"}),
           GetJsonOption()}}},
        RunUnpack,
        {"table", "payloads"}};
}

} // namespace ns3::vdb
