// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-payload.h"

#include "../base/vdb-text.h"
#include "../proof/vdb-unproved.h"
#include "../word/vdb-field-start.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace ns3::vdb
{

namespace codec
{
using vdb_value = int64_t;
using vdb_wide = int64_t;
#include "vdb-codec.h"
} // namespace codec

namespace
{

uint8_t
CountBinaryDigits(uint64_t value)
{
    return 64 - __builtin_clzll(value | 1);
}

std::vector<codec::vdb_step>
ListCodecSteps(const VdbWordFormat& format, const VdbTable* table)
{
    const bool hasDither = table && table->GetProblem().draws == VdbDraws::DITHERED;
    std::vector<codec::vdb_step> steps;
    uint32_t end = 0;
    const auto add = [&](int64_t size, uint32_t newEnd) {
        const int64_t highest = format.GetMax() - format.GetMin() + (hasDither ? size - 1 : 0);
        if (newEnd > end)
        {
            end = newEnd;
            const uint8_t sizeBits = CountBinaryDigits(size) - 1;
            const uint8_t ditherShift = hasDither ? 1 - size % 2 : 24;
            steps.push_back({size, end, sizeBits, CountBinaryDigits(highest / size), ditherShift});
        }
    };
    const auto countNumbers = [](double share) {
        return static_cast<uint32_t>(std::floor(share * SAMPLE_NUMBERS));
    };
    if (hasDither)
    {
        for (const auto& [step, share] : table->GetSteps())
        {
            add(step, end + countNumbers(share));
        }
        return steps;
    }
    const uint32_t cutBits = table ? format.GetBits() : 0;
    for (uint32_t bit = 0; bit < cutBits; ++bit)
    {
        add(int64_t{1} << bit, SAMPLE_NUMBERS - countNumbers(table->GetProbabilities()[bit]));
    }
    add(int64_t{1} << cutBits, SAMPLE_NUMBERS);
    return steps;
}

std::vector<uint8_t>
MakeStepGuide(const std::vector<codec::vdb_step>& steps)
{
    std::vector<uint8_t> guide;
    uint8_t passed = 0;
    for (uint32_t number = 0; number < SAMPLE_NUMBERS; number += 1 << 18)
    {
        while (passed < UINT8_MAX && steps[passed].end <= number)
        {
            ++passed;
        }
        guide.push_back(passed);
    }
    return guide;
}

} // namespace

struct PayloadCode::Tables
{
    std::vector<std::vector<codec::vdb_step>> steps; ///< By field
    std::vector<std::vector<uint8_t>> guides;        ///< Likewise
    std::vector<codec::vdb_word> words;
    std::vector<uint8_t> description{VDB_FORMAT_VERSION};
    size_t leastPlainBits{0}; ///< Of a sample
    size_t mostPlainBits{0};
    codec::vdb_code code{};

    void AddField(const VdbField& field, const VdbTable* table)
    {
        const VdbWordFormat& format = field.format;
        const auto& list = steps.emplace_back(ListCodecSteps(format, table));
        const auto& guide = guides.emplace_back(MakeStepGuide(list));
        const uint8_t bits = format.GetBits();
        const bool hasDither = table && table->GetProblem().draws == VdbDraws::DITHERED;
        for (uint32_t i = 0; i < field.count; ++i)
        {
            words.push_back({list.data(),
                             guide.data(),
                             format.GetMin(),
                             format.GetMax() - format.GetMin(),
                             bits});
            description.insert(description.end(), {bits, format.IsSigned(), hasDither});
            for (const codec::vdb_step& step : list)
            {
                const uint64_t both = static_cast<uint64_t>(step.size - 1) << 32 | step.end;
                for (int shift = 56; shift >= 0; shift -= 8)
                {
                    description.push_back(both >> shift);
                }
            }
            leastPlainBits += list.back().plain_bits;
            mostPlainBits += list.front().plain_bits;
        }
    }
};

PayloadCode::PayloadCode(const VdbSampleLayout& layout, const VdbFieldTables& tables)
{
    for (const auto& [name, table] : tables)
    {
        const VdbWordFormat& format = layout.GetField(name).format;
        if (table.GetFormat().GetBits() != format.GetBits() ||
            table.GetFormat().IsSigned() != format.IsSigned())
        {
            Fail("the field ",
                 Quote(name),
                 " has ",
                 format.ToString(),
                 " words, but its table is for ",
                 table.GetFormat().ToString());
        }
        RequireFitForPayloads(table);
    }
    auto made = std::make_shared<Tables>();
    for (const VdbField& field : ListWordFields(layout))
    {
        made->AddField(field, VdbFindTable(tables, field.name));
    }
    const uint16_t mark =
        codec::vdb_crc(0xFFFF, made->description.data(), made->description.size());
    made->code = {made->words.data(), made->words.size(), mark, made->leastPlainBits < 8};
    m_tables = made;
}

uint32_t
PayloadCode::GetWords() const
{
    return m_tables->words.size();
}

size_t
PayloadCode::GetLeastBytes() const
{
    return VDB_HEADER_BYTES + (m_tables->mostPlainBits + m_tables->code.has_stop_bit + 7) / 8;
}

uint64_t
PayloadCode::GetStep(uint32_t number, uint32_t word) const
{
    uint32_t key = codec::vdb_make_key(number);
    for (uint32_t before = 0; before < word; ++before)
    {
        key = codec::vdb_mix(key);
    }
    return vdb_next_draw(&m_tables->words[word], &key).step->size;
}

uint32_t
PayloadCode::GetCut(uint32_t number, uint32_t word) const
{
    return CountBinaryDigits(GetStep(number, word)) - 1;
}

void
PayloadCode::RequireFit(const int64_t* values) const
{
    for (const codec::vdb_word& word : m_tables->words)
    {
        const int64_t value = *values++;
        if (value < word.least || value > word.least + word.span)
        {
            Fail(value, " does not fit a word from ", word.least, " to ", word.least + word.span);
        }
    }
}

void
PayloadCode::Deliver(uint32_t number, const int64_t* sent, int64_t* received) const
{
    RequireFit(sent);
    uint32_t key = codec::vdb_make_key(number);
    for (size_t i = 0; i < m_tables->words.size(); ++i)
    {
        const codec::vdb_word* word = &m_tables->words[i];
        const codec::vdb_draw draw = vdb_next_draw(word, &key);
        received[i] = vdb_deliver(word, &draw, vdb_find_cell(&draw, sent[i] - word->least));
    }
}

std::optional<PayloadCode::Decoded>
PayloadCode::Decode(const uint8_t* bytes, size_t size) const
{
    const size_t words = GetWords();
    std::vector<codec::vdb_column> columns(words);
    std::vector<int64_t> values;
    int samples = size > MAX_BYTES ? -1 : -2;
    // There is room for two bits a word at first. Only a very quiet signal needs more.
    for (size_t room = 4 * size / words + 1; samples == -2; room *= 8)
    {
        values.resize(room * words);
        samples =
            vdb_read_payload(&m_tables->code, columns.data(), bytes, size, values.data(), room);
    }
    if (samples < 0)
    {
        return std::nullopt;
    }
    values.resize(samples * words);
    return Decoded{codec::vdb_get_number(bytes), std::move(values)};
}

std::optional<uint32_t>
PayloadCode::PeekNumber(const uint8_t* bytes, size_t size)
{
    return size > VDB_HEADER_BYTES ? std::optional(codec::vdb_get_number(bytes)) : std::nullopt;
}

std::string
PayloadCode::ToC() const
{
    std::string text;
    std::string words;
    for (size_t field = 0; field < m_tables->steps.size(); ++field)
    {
        const std::string steps = Concat("vdb_steps_", field + 1);
        text += "static const vdb_step " + steps + "[] = {\n";
        for (const auto& [size, end, sizeBits, plainBits, shift] : m_tables->steps[field])
        {
            text += Concat("    {", size, ", ", end, ", ", +sizeBits, ", ", +plainBits, ", ") +
                    Concat(+shift, "},\n");
        }
        text += "};\n";
        const std::string guide = Concat("vdb_guide_", field + 1);
        text += "static const uint8_t " + guide + "[] = {";
        for (size_t i = 0; i < m_tables->guides[field].size(); ++i)
        {
            text += Concat(i % 16 == 0 ? "\n    " : " ", +m_tables->guides[field][i], ',');
        }
        text += "\n};\n";
        for (const codec::vdb_word& word : m_tables->words)
        {
            if (word.steps == m_tables->steps[field].data())
            {
                words += Concat("    {", steps, ", ", guide, ", ", word.least, ", ", word.span) +
                         Concat(", ", +word.bits, "},\n");
            }
        }
    }
    const codec::vdb_code& code = m_tables->code;
    return text + "static const vdb_word vdb_words[] = {\n" + words + "};\n" +
           Concat("static const vdb_code vdb_table = {vdb_words, ", code.count, ", ", code.mark) +
           Concat("u, ", +code.has_stop_bit, "};\n");
}

bool
PayloadCode::operator==(const PayloadCode& other) const
{
    return m_tables->description == other.m_tables->description;
}

struct Encoder::State
{
    std::shared_ptr<const PayloadCode> code;
    std::vector<codec::vdb_column> columns;
    std::vector<uint8_t> bytes;
    codec::vdb_writer writer;
};

Encoder::Encoder(std::shared_ptr<const PayloadCode> code, uint32_t firstNumber)
    : m_state(std::make_unique<State>())
{
    m_state->columns.resize(code->GetWords());
    m_state->code = std::move(code);
    vdb_writer_init(&m_state->writer, firstNumber);
}

Encoder::Encoder(Encoder&& other) noexcept = default;
Encoder& Encoder::operator=(Encoder&& other) noexcept = default;
Encoder::~Encoder() = default;

void
Encoder::Start(size_t capacityBytes)
{
    m_state->bytes.resize(std::min(capacityBytes, PayloadCode::MAX_BYTES));
    vdb_writer_start(&m_state->writer, m_state->bytes.data(), m_state->bytes.size());
}

bool
Encoder::Add(const int64_t* values)
{
    auto& [code, columns, bytes, writer] = *m_state;
    code->RequireFit(values);
    return vdb_writer_add(&code->m_tables->code, &writer, columns.data(), values) != 0;
}

std::vector<uint8_t>
Encoder::Finish()
{
    auto& [code, columns, bytes, writer] = *m_state;
    return {bytes.data(), bytes.data() + vdb_writer_finish(&code->m_tables->code, &writer)};
}

uint32_t
Encoder::GetNumber() const
{
    return m_state->writer.number % SAMPLE_NUMBERS;
}

size_t
Encoder::GetFreeBytes() const
{
    return m_state->writer.capacity - m_state->writer.size;
}

} // namespace ns3::vdb
