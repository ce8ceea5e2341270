// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_TEXT_FIELDS_H
#define VDB_TEXT_FIELDS_H

#include <optional>
#include <string_view>
#include <vector>

/// @file
/// Text as a program prints it: numbers with labels before them and units after them.

namespace ns3::vdb
{

/// Views into a line, such as "Temperature", "21.25" and "*C".
struct TextField
{
    std::string_view label;
    std::string_view number; ///< Not checked: also "nan" or "10:30:00". Empty in "x: ERR".
    std::string_view unit;
    bool isMarked; ///< A colon or an equals sign follows the label
};

/// What the text of a file does not show.
struct FieldRules
{
    bool commasSeparate{false}; ///< "1,5" is two numbers
    bool isHex{false};          ///< "1F" is a number
    bool splitsWords{false};    ///< "T21" is a label and a number, and not a name like "CO2"
};

/// Splits text into fields, after the time stamp that it may start with.
void SplitFields(std::string_view text, const FieldRules& rules, std::vector<TextField>& fields);

/// The one number in a cell such as "(12", "x: 12", "12 mV" or "10:00:01 -> 12"; not "Channel 1".
std::optional<TextField> FindOnlyField(std::string_view cell, const FieldRules& rules);

/// The text after a leading date or time, with its brackets and arrow.
std::string_view SkipStamp(std::string_view text);

/// The value of "0x1F" or "-0x1F"; with `allowsBare`, also of "1F".
std::optional<double> ReadHex(std::string_view text, bool allowsBare);

/// Whether the character can be part of a name.
bool IsInWord(char c);

} // namespace ns3::vdb

#endif // VDB_TEXT_FIELDS_H
