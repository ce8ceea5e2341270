// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/columns/vdb-cells.h"
#include "../vdb-formats.h"

#include <cmath>
#include <cstring>
#include <map>

namespace ns3::vdb
{

namespace
{

constexpr std::string_view MAGIC = "\x93NUMPY";
constexpr size_t MOST_HEADER_BYTES = 65535;
constexpr uint64_t MOST_COLUMNS = 1 << 20;

/// The bytes of a file, a few at a time.
class ByteReader
{
  public:
    explicit ByteReader(InputFile& file)
        : m_name(file.GetName()),
          m_source(file.Open())
    {
    }

    /// The next bytes, which last until the next call. Throws at the end of the file.
    std::string_view Take(size_t size)
    {
        if (!Has(size))
        {
            Fail(m_name, " is a NumPy file that was cut short");
        }
        m_position += size;
        return std::string_view(m_block).substr(m_position - size, size);
    }

    uint64_t TakeInteger(size_t size, bool isBigEndian)
    {
        const std::string_view bytes = Take(size);
        uint64_t value = 0;
        for (size_t i = 0; i < size; ++i)
        {
            value = value << 8 | static_cast<unsigned char>(bytes[isBigEndian ? i : size - 1 - i]);
        }
        return value;
    }

    bool Has(size_t size)
    {
        if (m_block.size() - m_position < size)
        {
            const size_t kept = m_block.erase(0, m_position).size();
            m_position = 0;
            m_block.resize(kept + MOST_HEADER_BYTES);
            m_block.resize(kept + m_source(&m_block[kept], MOST_HEADER_BYTES));
        }
        return m_block.size() - m_position >= size;
    }

  private:
    std::string m_name;
    ByteSource m_source;
    std::string m_block;
    size_t m_position{0};
};

/// What the header says of the array.
struct Array
{
    char kind; ///< 'i', 'u' or 'f'
    size_t itemBytes;
    bool isBigEndian;
    bool isByColumn;
    uint64_t rows;
    uint64_t columns;
};

/// The text after a key of the header, which is a Python dictionary.
std::string_view
FindValue(const std::string& name, std::string_view header, const std::string& key)
{
    const size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos)
    {
        Fail(name, " is a damaged NumPy file: its header lacks ", Quote(key));
    }
    return Trim(header.substr(colon + 1));
}

Array
ReadHeader(const std::string& name, ByteReader& bytes)
{
    const int version = static_cast<unsigned char>(bytes.Take(MAGIC.size() + 2)[MAGIC.size()]);
    const uint64_t size = bytes.TakeInteger(version == 1 ? 2 : 4, false);
    if (version < 1 || version > 3 || size > MOST_HEADER_BYTES)
    {
        Fail(name,
             " is a NumPy file of version ",
             version,
             " with a header of ",
             size,
             " bytes; versions 1 to 3 are read, with up to ",
             MOST_HEADER_BYTES);
    }
    const std::string header(bytes.Take(size));

    const std::string_view type = FindValue(name, header, "descr");
    const std::string_view code = type.size() > 4 && type[4] == type[0] ? type.substr(2, 2) : "  ";
    if (std::string_view(",i1,i2,i4,i8,u1,u2,u4,u8,f4,f8").find(Concat(',', code)) ==
        std::string_view::npos)
    {
        Fail(name,
             " is a NumPy array of the type ",
             Quote(type.substr(0, type.find(", 'fortran"))),
             "; save integers, float32 or float64, without field names");
    }

    const std::string_view tuple = FindValue(name, header, "shape");
    const std::string_view shape = tuple.substr(0, tuple.find(')'));
    std::vector<uint64_t> sizes;
    for (const std::string& text : Split(shape.substr(shape.empty() ? 0 : 1), ','))
    {
        if (!text.empty())
        {
            sizes.push_back(
                ParseCount(text.substr(0, text.find('L')), name + ": the shape", 0, UINT64_MAX));
        }
    }
    if (sizes.empty() || sizes.size() > 2 ||
        (sizes.size() == 2 && (sizes[1] == 0 || sizes[1] > MOST_COLUMNS)))
    {
        Fail(name,
             " is a NumPy array of the shape ",
             Quote(Concat(shape, ')')),
             "; reshape it to a row for each sample, with 1 to ",
             MOST_COLUMNS,
             " columns");
    }
    return {code[0],
            static_cast<size_t>(code[1] - '0'),
            type[1] == '>',
            FindValue(name, header, "fortran_order").substr(0, 4) == "True",
            sizes[0],
            sizes.size() == 2 ? sizes[1] : 1};
}

double
TakeItem(const Array& array, ByteReader& bytes)
{
    const uint64_t bits = bytes.TakeInteger(array.itemBytes, array.isBigEndian);
    if (array.kind != 'f')
    {
        const uint64_t sign = array.kind == 'i' ? uint64_t{1} << (8 * array.itemBytes - 1) : 0;
        return (bits & sign) != 0 ? -static_cast<double>(2 * sign - bits)
                                  : static_cast<double>(bits);
    }
    double wide = 0;
    float narrow = 0;
    const auto narrowBits = static_cast<uint32_t>(bits);
    std::memcpy(&wide, &bits, sizeof(wide));
    std::memcpy(&narrow, &narrowBits, sizeof(narrow));
    return array.itemBytes == sizeof(wide) ? wide : narrow;
}

} // namespace

bool
IsNpy(std::string_view start)
{
    return start.substr(0, MAGIC.size()) == MAGIC;
}

void
ReadNpyRows(InputFile& file, RowSink& sink)
{
    const std::string& name = file.GetName();
    ByteReader bytes(file);
    const Array array = ReadHeader(name, bytes);
    const auto places = BeginBinaryRows(std::vector<std::string>(array.columns), false, sink);

    // A file in Fortran's order has each column whole before the next.
    std::map<size_t, std::vector<double>> kept;
    for (size_t i = 0; i < places.size() && array.isByColumn; ++i)
    {
        kept[places[i]];
    }
    for (uint64_t column = 0; column < array.columns && array.isByColumn; ++column)
    {
        const auto values = kept.find(column);
        for (uint64_t row = 0; row < array.rows; ++row)
        {
            const double value = TakeItem(array, bytes);
            if (values != kept.end())
            {
                values->second.push_back(value);
            }
        }
    }
    std::vector<double> items(array.isByColumn ? 0 : array.columns);
    std::vector<Number> numbers(places.size());
    for (uint64_t row = 0; row < array.rows; ++row)
    {
        for (double& item : items)
        {
            item = TakeItem(array, bytes);
        }
        std::optional<size_t> bad;
        for (size_t i = 0; i < places.size(); ++i)
        {
            numbers[i].value = array.isByColumn ? kept[places[i]][row] : items[places[i]];
            bad = bad || std::isfinite(numbers[i].value) ? bad : i;
        }
        if (bad)
        {
            sink.Reject({Concat("column ", places[*bad] + 1, " has ", numbers[*bad].value)},
                        row + 1);
        }
        else
        {
            sink.Add(numbers, row + 1);
        }
    }
    if (bytes.Has(1))
    {
        sink.Doubt(name + " goes on after its first array, which alone is read");
    }
    if (array.columns > 10 * array.rows)
    {
        sink.Doubt(Concat(name,
                          " has ",
                          CountOf(array.rows, "row"),
                          " of ",
                          array.columns,
                          " columns; a sample must be a row, so it may need transposing"));
    }
}

} // namespace ns3::vdb
