// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-text.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/crc.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iomanip>

namespace ns3::vdb
{

namespace
{

std::function<std::optional<std::string>(const Member&)>&
GetSpelling()
{
    static std::function<std::optional<std::string>(const Member&)> spell;
    return spell;
}

} // namespace

std::ostream&
operator<<(std::ostream& out, const Member& member)
{
    const auto spelled = GetSpelling() ? GetSpelling()(member) : std::nullopt;
    return out << spelled.value_or(member.value.empty() ? member.name
                                                        : member.name + " = " + member.value);
}

void
SetSpelling(std::function<std::optional<std::string>(const Member&)> spell)
{
    GetSpelling() = std::move(spell);
}

std::string_view
Trim(std::string_view text)
{
    constexpr std::string_view SPACE = " \t\r\n";
    const size_t first = text.find_first_not_of(SPACE);
    if (first == std::string_view::npos)
    {
        return {};
    }
    return text.substr(first, text.find_last_not_of(SPACE) - first + 1);
}

std::vector<std::string>
Split(std::string_view text, char separator)
{
    std::vector<std::string> pieces;
    for (size_t start = 0; start <= text.size();)
    {
        const size_t end = std::min(text.find(separator, start), text.size());
        pieces.emplace_back(Trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return pieces;
}

std::string
Join(const std::vector<std::string>& pieces, std::string_view separator)
{
    return boost::join(pieces, separator);
}

std::string
Quote(std::string_view text)
{
    constexpr size_t MOST_BYTES = 60;
    size_t size = std::min(text.size(), MOST_BYTES);
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80)
    {
        --size; // Do not cut a UTF-8 character in two.
    }
    std::string shown;
    for (const unsigned char c : text.substr(0, size))
    {
        shown +=
            c == '\t' ? "\\t" : std::string(1, c < 0x20 || c == 0x7F ? '?' : static_cast<char>(c));
    }
    return "'" + shown + (size < text.size() ? "...'" : "'");
}

std::optional<double>
ToNumber(std::string_view text)
{
    text = Trim(text);
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* begin = text.data();
    const char* end = begin + text.size();
    const auto result = std::from_chars(begin, end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
    {
        return std::nullopt;
    }
    return value;
}

double
ParseNumber(std::string_view text, std::string_view what)
{
    const auto value = ToNumber(text);
    if (!value)
    {
        Fail(what, ": ", Quote(text), " is not a number");
    }
    return *value;
}

uint64_t
ParseCount(std::string_view text, std::string_view what, uint64_t least, uint64_t most)
{
    most = std::min(most, uint64_t{1} << 53); // Past this a double skips whole numbers.
    const auto value = ToNumber(text);
    if (!value || *value != std::floor(*value) || *value < static_cast<double>(least) ||
        *value > static_cast<double>(most))
    {
        Fail(what, ": ", Quote(text), " is not a whole number from ", least, " to ", most);
    }
    return static_cast<uint64_t>(*value);
}

std::string
FormatExact(double value)
{
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string
FormatRounded(double value, int digits)
{
    return Concat(std::setprecision(digits), value);
}

std::string
FormatSi(double value, std::string_view unit)
{
    constexpr std::array<const char*, 9> PREFIXES = {"f", "p", "n", "u", "m", "", "k", "M", "G"};
    constexpr int NO_PREFIX = 5;
    int step = 0;
    if (value != 0 && std::isfinite(value))
    {
        // The factor moves a value that would print as 1000 up to the next prefix.
        const double thousands = std::floor(std::log10(std::abs(value) * 1.00005) / 3);
        step = std::clamp(static_cast<int>(thousands), -NO_PREFIX, 3);
    }
    const double scaled = value / std::pow(1000.0, step);
    return Concat(FormatRounded(scaled), ' ', PREFIXES[step + NO_PREFIX], unit);
}

std::string
Digest(std::string_view text)
{
    // CRC-64/XZ. Saved tables hold this digest, so it can never change.
    boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~uint64_t{0}, ~uint64_t{0}, true, true> crc;
    crc.process_bytes(text.data(), text.size());
    return Concat(std::hex, std::setw(16), std::setfill('0'), crc.checksum());
}

} // namespace ns3::vdb
