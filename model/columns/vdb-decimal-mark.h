// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DECIMAL_MARK_H
#define VDB_DECIMAL_MARK_H

#include "vdb-cells.h"

#include <cstdint>

namespace ns3::vdb
{

/// Finds the decimal mark of a file, and reads its numbers by it.
class DecimalMark
{
  public:
    /// `given` is the mark, if the user knows it. A file that is no trace has no options, and may
    /// have fractions.
    DecimalMark(std::string name, std::optional<char> given, bool isTrace);

    /// Notes a number in the first lines; `isRead` says that it is in a column that is read.
    void Observe(std::string_view text, bool isRead);
    /// Decides after the last Observe(). The columns that are read count; others if all agree.
    void Decide(char separator);

    /// The number, if the text is one. Throws for one such as 1,234 that reads in two ways.
    std::optional<Numeral> Read(std::string_view text, uint64_t line);
    /// Why Read() found no number, to follow the text in a message.
    std::string Explain(std::string_view text) const;

    /// The mark, or nothing while no number has shown it.
    std::optional<char> Get() const
    {
        return m_mark;
    }

  private:
    struct Evidence
    {
        size_t points{0}; ///< Cells that are numbers only with a decimal point
        size_t commas{0}; ///< Only with a decimal comma
    };

    std::string m_name;
    std::optional<char> m_mark;
    bool m_allowsFractions;
    Evidence m_read;
    Evidence m_all;
    bool m_hasHundreds{false};   ///< A bare 987 is read, beside which 1.011 looks like a thousand
    bool m_pointMayGroup{false}; ///< There is reason to think that 1.234 could be 1234
};

} // namespace ns3::vdb

#endif // VDB_DECIMAL_MARK_H
