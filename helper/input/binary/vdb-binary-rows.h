// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BINARY_ROWS_H
#define VDB_BINARY_ROWS_H

#include "../vdb-formats.h"

/// @file
/// What the readers of binary formats share.

namespace ns3::vdb
{

/// How a number is stored.
struct NumberType
{
    char kind; ///< 'i', 'u' or 'f'
    size_t bytes;
    bool isBigEndian{false};
};

/// The bytes of a file, a few at a time. To take more than there are is an error.
class ByteReader
{
  public:
    /// `what` names the format, as in "a WAV file".
    ByteReader(InputFile& file, const char* what);

    /// The next bytes, or as many as there are. They last until the next call.
    std::string_view Peek(size_t size);
    std::string_view Take(size_t size);
    uint64_t TakeInteger(size_t size, bool isBigEndian = false);
    double TakeNumber(const NumberType& type);
    void Skip(uint64_t size);

    /// How many bytes have been taken.
    uint64_t GetPosition() const;

  private:
    std::string m_subject;
    ByteSource m_source;
    std::string m_block;
    uint64_t m_blockStart{0};
    size_t m_next{0}; ///< In m_block
};

/// Passes on the columns that the options choose.
class BinaryRows
{
  public:
    /**
     * @param names one for each column of the file, empty where it has none
     * @param takesAll whether no choice of columns means all of them
     */
    BinaryRows(const std::vector<std::string>& names, bool takesAll, RowSink& sink);

    /// The places, from 0, of the chosen columns.
    const std::vector<size_t>& GetPlaces() const;

    /// Takes a number for each column of the file.
    void Add(const std::vector<double>& numbers);

  private:
    RowSink& m_sink;
    std::vector<size_t> m_places;
    std::vector<Number> m_row;
    uint64_t m_rows{0};
};

} // namespace ns3::vdb

#endif // VDB_BINARY_ROWS_H
