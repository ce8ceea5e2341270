// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_JSON_EVENTS_H
#define VDB_JSON_EVENTS_H

#include <nlohmann/json.hpp>

#include <optional>
#include <string_view>

namespace ns3::vdb
{

/// Reduces the parser's events for values to three. Each returns false to end the parse.
class JsonEvents : public nlohmann::json_sax<nlohmann::json>
{
  public:
    bool null() override
    {
        return Take(std::nullopt, "null");
    }

    bool boolean(bool value) override
    {
        return Take(std::nullopt, value ? "true" : "false");
    }

    bool number_integer(number_integer_t value) override
    {
        return Take(static_cast<double>(value), {});
    }

    bool number_unsigned(number_unsigned_t value) override
    {
        return Take(static_cast<double>(value), {});
    }

    bool number_float(number_float_t value, const string_t&) override
    {
        return Take(value, {});
    }

    bool string(string_t& text) override
    {
        return Take(std::nullopt, text);
    }

    bool binary(binary_t&) override
    {
        return false;
    }

    bool start_object(size_t) override
    {
        return Open(false);
    }

    bool start_array(size_t) override
    {
        return Open(true);
    }

    bool end_object() override
    {
        return Close();
    }

    bool end_array() override
    {
        return Close();
    }

  private:
    /// An object or a list begins.
    virtual bool Open(bool isList) = 0;
    /// The innermost one ends.
    virtual bool Close() = 0;
    /// A number, or else the text of another value.
    virtual bool Take(std::optional<double> value, std::string_view text) = 0;
};

} // namespace ns3::vdb

#endif // VDB_JSON_EVENTS_H
