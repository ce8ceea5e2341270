// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/vdb-script.h"

#include "../../model/base/vdb-output-file.h"
#include "../../model/base/vdb-text.h"

#include <functional>

namespace ns3
{

using namespace vdb;

namespace
{

/// What CommandLine passes to a callback: a string in older versions of ns-3, a reference in newer.
template <typename Parser, typename = void>
struct OptionText
{
    using Type = const std::string&;
};

template <typename Parser>
struct OptionText<
    Parser,
    decltype(std::declval<Parser&>().AddValue("", "", Callback<bool, std::string>(), ""))>
{
    using Type = std::string;
};

/// Hands an option's whole text to a function. Before ns-3.37 a Callback cannot hold a lambda.
struct TextTaker : SimpleRefCount<TextTaker>
{
    bool Take(OptionText<CommandLine>::Type text)
    {
        store(text);
        return true;
    }

    std::function<void(const std::string&)> store;
};

auto
MakeTaker(std::function<void(const std::string&)> store)
{
    const auto taker = Create<TextTaker>();
    taker->store = std::move(store);
    return MakeCallback(&TextTaker::Take, taker);
}

} // namespace

void
VdbCommandLine::AddText(const std::string& name, const std::string& help, std::string& value)
{
    AddValue(name, help, MakeTaker([&value](const std::string& text) { value = text; }), value);
}

void
VdbCommandLine::AddNumber(const std::string& name,
                          const std::string& help,
                          double& value,
                          double least,
                          double most)
{
    const auto store = [name, &value, least, most](const std::string& text) {
        const auto number = ToNumber(text);
        if (!number || *number < least || *number > most)
        {
            Fail("--", name, ": ", Quote(text), " is not a number from ", least, " to ", most);
        }
        value = *number;
    };
    AddValue(name, help, MakeTaker(store), FormatExact(value));
}

void
VdbCommandLine::AddCount(const std::string& name,
                         const std::string& help,
                         uint64_t& value,
                         uint64_t least,
                         uint64_t most)
{
    const auto store = [name, &value, least, most](const std::string& text) {
        value = ParseCount(text, "--" + name, least, most);
    };
    AddValue(name, help, MakeTaker(store), std::to_string(value));
}

void
VdbWriteFile(const std::string& path, const std::string& bytes)
{
    WriteFile(path, bytes);
}

} // namespace ns3
