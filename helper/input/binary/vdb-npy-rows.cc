// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-binary-rows.h"

namespace ns3::vdb
{

namespace
{

constexpr std::string_view MAGIC = "\x93NUMPY";
constexpr size_t MOST_HEADER_BYTES = 65535;
constexpr uint64_t MOST_COLUMNS = 1 << 20;

/// What the header says of the array.
struct Array
{
    std::vector<std::string> names; ///< Of the columns; empty unless they are fields
    std::vector<NumberType> types;  ///< Of the columns
    bool isByColumn{false};
    uint64_t rows{0};
};

/// The text after a key of the header, which is a Python dictionary.
std::string_view
FindValue(const std::string& name, std::string_view header, const std::string& key)
{
    const size_t colon =
        header.find(':', std::min(header.find(key + "':"), header.find(key + "\":")));
    if (colon == std::string_view::npos)
    {
        Fail(name, " is a damaged NumPy file: its header lacks ", Quote(key));
    }
    return Trim(header.substr(colon + 1));
}

/// Reads one type, such as '<i2', or a list of fields, such as [('t', '<f8'), ('x', '<i2')].
Array
ParseTypes(const std::string& name, std::string_view text)
{
    const std::string_view whole = text.substr(0, text.rfind(',', text.rfind("fortran_order")));
    const bool hasFields = whole.substr(0, 1) == "[";
    const auto pieces = Split(whole, whole.substr(0, 1) == "\"" ? '"' : '\'');
    Array array;
    for (size_t i = hasFields ? 3 : 1; array.types.empty() || (hasFields && i < pieces.size());
         i += 4)
    {
        const std::string type = i + 1 < pieces.size() ? pieces[i] : "";
        if (type.size() != 3 ||
            std::string_view(",i1,i2,i4,i8,u1,u2,u4,u8,f4,f8").find(',' + type.substr(1)) ==
                text.npos ||
            (hasFields && (pieces[i - 1] != "," || pieces[i + 1][0] != ')')))
        {
            Fail(name,
                 " is a NumPy array of the type ",
                 Quote(whole),
                 "; save only integers, float32 or float64");
        }
        array.names.push_back(hasFields ? pieces[i - 2] : "");
        array.types.push_back({type[1], static_cast<size_t>(type[2] - '0'), type[0] == '>'});
    }
    return array;
}

Array
ReadHeader(InputFile& file)
{
    const std::string& name = file.name;
    const int version = static_cast<unsigned char>(file.Take(MAGIC.size() + 2)[MAGIC.size()]);
    const uint64_t size = TakeInteger(file, version == 1 ? 2 : 4, false);
    if (version < 1 || version > 3 || size > MOST_HEADER_BYTES)
    {
        Fail(Concat(name, " is a NumPy file of version ", version, " with a header of ", size),
             Concat(" bytes; versions 1 to 3 are read, with up to ", MOST_HEADER_BYTES));
    }
    const std::string header(file.Take(size));

    Array array = ParseTypes(name, FindValue(name, header, "descr"));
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
    if (sizes.empty() || sizes.size() > (array.names[0].empty() ? 2 : 1) ||
        (sizes.size() == 2 && (sizes[1] == 0 || sizes[1] > MOST_COLUMNS)))
    {
        Fail(name + " is a NumPy array of the shape " + Quote(Concat(shape, ')')),
             Concat("; reshape it to a row for each sample, with 1 to ", MOST_COLUMNS, " columns"));
    }
    array.rows = sizes[0];
    if (sizes.size() == 2)
    {
        array.names.resize(sizes[1]);
        array.types.resize(sizes[1], array.types[0]);
        array.isByColumn = FindValue(name, header, "fortran_order").substr(0, 4) == "True";
    }
    return array;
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
    const std::string& name = file.name;
    const Array array = ReadHeader(file);
    const size_t columns = array.types.size();
    BinaryRows rows(array.names, false, sink);
    sink.RequireRoom(array.rows);
    if (array.names[0].empty() && columns > 10 * array.rows && rows.places.size() < columns)
    {
        Fail(
            name + " has " + CountOf(array.rows, "row") + " of " + CountOf(columns, "column"),
            ", as if transposed; save it with a row for each sample, and only the columns to read");
    }

    // A file in Fortran's order has each column whole before the next.
    const uint64_t run = array.isByColumn ? array.rows : 1;
    for (uint64_t row = 0; row < array.rows; row += run)
    {
        for (size_t column = 0; column < columns; ++column)
        {
            rows.TakeRun(file, column, array.types[column], run);
        }
        rows.AddRuns();
    }
    if (!file.Peek(1).empty())
    {
        Fail(name, " goes on after its first array; save them as one, with numpy.concatenate");
    }
}

} // namespace ns3::vdb
