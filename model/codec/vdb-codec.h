/* SPDX-License-Identifier: GPL-2.0-only */

/*
 * The payload format, version 1. Division rounds down, but trunc() towards zero. A payload that
 * breaks any rule here is refused whole.
 *
 * TABLES. Samples are numbered in turn, modulo 2^24. Each word of a sample has a width `bits`, and
 * rising steps D that share 2^24 numbers: each has those from the previous step's `end`, or 0, to
 * below its own. A dithered table's step has share * 2^24 of them. A nested table has the steps 1,
 * 2, 4 ... 2^bits, and those above 2^i have floor(p[i] * 2^24) together. With no table, a step of 1
 * has all. A step with none is not listed. Below, x is a word less its least value, and `span` is
 * 2^bits - 1.
 *
 * CELLS. Modulo 2^24, let mix(u) = m XOR m / 2^12, where m = (u + 0x9D009D) * 0x9E3779. The first
 * word of sample n has the number u = mix(mix(mix(n))), and each other has mix(u) of the one
 * before. Its step is the one that has its number. Under a dithered table, v = u and h = 0 for an
 * odd D, and v = u / 2 and h = u % 2 for an even one. Otherwise v = h = 0. The word's cell is q =
 * (x + v) / D, which starts at low = q * D - v, and must have an x from 0 to span. The receiver
 * takes for x low + (D - 1 + h) / 2, clamped from 0 to span. A plain word is q - v / D, in as many
 * bits as (span + D - 1) / D needs with dither, or span / D without, and at least 1.
 *
 * PAYLOAD. Two bytes of check, three of the first sample's number, both high byte first, and a body
 * of 1 to 32767 samples. Take the CRC-16 (0x1021, from 0xFFFF, high bit first) of a description and
 * all bytes after the check. A fixed body's check is that, and a coded body's its complement. The
 * description is the version in a byte, and for each word a byte each for its bits, whether it is
 * signed and whether it has dither, and then for each step four bytes of D - 1 and four of `end`,
 * high byte first.
 *
 * A fixed body is plain words, high bit first, and under 8 zeros up to a whole byte. If a sample's
 * plain words, each at its largest step, have under 8 bits together, a 1 comes before those zeros.
 *
 * A coded body is a range code, which zeros follow for ever. Start with range = 2^31, and code =
 * its first 31 bits. To take `count` parts from `start` out of 2^b, where r = range / 2^b and
 * start <= code / r < start + count: code -= r * start and range = r * count; then while range <=
 * 2^23, shift both left by 8, and the next 8 bits into code. A field of b <= 16 bits is one part of
 * 2^b; a longer one comes in pieces of 16, high first, and then the rest. A plain word is a field.
 * The body has a sample of plain words; for each word a field of 5 bits, e0 <= bits + 3; and one or
 * more coded samples. After each coded sample, take parts with r = 1: the last (range + 255) / 256
 * together end the body, and all others together go on. After the end is taken, code < 2^23, and
 * the body has one byte more than there were shifts.
 *
 * CODED WORDS. Each word of a sample has a state: `last` = 16 * low + 8 * D of its plain word,
 * trend = 0, weight = 32, and level = 256 * e0 + 128. For each coded word, with e = level / 256,
 * cells form groups of 2^k, and p predicts in sixteenths of a count:
 *     p = last + trend * weight / 256 + 16 * v;
 *     k = max(0, e - 6 - floor(log2 D));  W = D * 2^k;  first = trunc((p / 16) / W) - 32;
 *     z(g) = 16 * (16 * (first + g) * W - p) / 2^e + 64, clamped from 0 to 127;
 *     s(g) = vdb_shares[z(g)].
 * The word is in group g = q / 2^k - first. Of 2^15 parts, a group from 0 to 63 has those from
 * s(g) + g to below s(g + 1) + g + 1, and a field with the low k bits of q follows. The parts from
 * 32720 say that a plain word follows. If e >= bits + 3, a plain word comes with no parts before.
 *
 * In all three cases, and for any g, with below = s(g) and above = 32656 - s(g + 1):
 *     miss = max(0, z(g) - 64, 63 - z(g + 1));
 *     level = max(0, level - 1 - min(below, above) / 128 + 8 * miss);
 *     weight += (trend < 0 ? above - below - 1 : below - above) / 1024, clamped from -256 to 255;
 *     with c = (16 * q + 8) * D and m = max(0, 8 * D - 2^e / 2),
 *         next = (p clamped from c - m to c + m) - 16 * v;
 *     trend = next - last, and last = next.
 */

/*
 * This is C99, with no heap and no floating point, and an int may have 16 bits. Before it come
 * <stddef.h>, <stdint.h> and two types: vdb_value holds a word, and vdb_wide is int64_t, or int32_t
 * if no word has over 16 bits.
 */

/* NOLINTBEGIN(readability-identifier-naming, modernize-*) */

#define VDB_FORMAT_VERSION 1
#define VDB_HEADER_BYTES 5u
#define VDB_MOST_SAMPLES 32767
#define VDB_LEAST_RANGE ((uint32_t)1 << 23)
#define VDB_FULL_RANGE ((uint32_t)1 << 31)
#define VDB_ALL_SHARES 32656
#define VDB_ESCAPE 32720u

/* Shifts of negative numbers must round down, as they do with every compiler in use. */
typedef char vdb_shift_rounds_down[-1 >> 1 == -1 ? 1 : -1];

typedef struct
{
    vdb_wide size;        /* Of a cell, in counts */
    uint32_t end;         /* The first number that is the next step's */
    uint8_t size_bits;    /* The floor of log2(size) */
    uint8_t plain_bits;   /* Of a plain word */
    uint8_t dither_shift; /* v is the number, shifted right by this */
} vdb_step;

typedef struct
{
    const vdb_step* steps;
    const uint8_t* guide; /* How many steps to pass over, by a number's high 6 bits */
    vdb_wide least;       /* Value */
    vdb_wide span;        /* From that to the greatest */
    uint8_t bits;
} vdb_word;

/* What both ends agree on beforehand. */
typedef struct
{
    const vdb_word* words; /* Of a sample */
    size_t count;
    uint16_t mark;        /* The CRC of the description */
    uint8_t has_stop_bit; /* In a fixed body */
} vdb_code;

/* What is known of one word of the samples. */
typedef struct
{
    vdb_wide last;  /* The estimate of the last value, in sixteenths of a count */
    vdb_wide trend; /* Its rise from the one before */
    int level;      /* How far predictions miss, in 256ths of an octave */
    int weight;     /* Of the trend, in 256ths */
    int plain_from; /* The encoder writes plain words from this e on */
} vdb_column;

typedef struct
{
    uint8_t* bytes;
    size_t capacity; /* In bytes */
    size_t size;     /* So far; bytes past the capacity are counted, but not stored */
    uint32_t low;    /* Of the range; its top bit is a carry into the bytes */
    uint32_t range;
    uint32_t number;   /* Of the next sample, in its low 24 bits */
    int room;          /* For so many more samples at most */
    uint8_t is_coded;  /* The body is not fixed */
    int8_t trust_bits; /* In prediction, from earlier payloads; below 0 if there were none */
} vdb_writer;

typedef struct
{
    const uint8_t* bytes;
    size_t size;
    size_t next;   /* The byte to read */
    uint32_t code; /* Doubled, with one bit that is read ahead */
    uint32_t range;
} vdb_reader;

/* The step and dither of one word. */
typedef struct
{
    const vdb_step* step;
    vdb_wide dither; /* v */
    int half;        /* h */
} vdb_draw;

/* Where a word is expected. */
typedef struct
{
    vdb_wide value; /* p, with the dither added */
    vdb_wide width; /* Of a group, in counts */
    vdb_wide first; /* Group */
    int octave;     /* e */
    int group_bits; /* k */
    int fall;       /* -1 if the trend is below 0, or else 0 */
} vdb_guess;

/* A group of cells, as the guess sees it. */
typedef struct
{
    int from; /* z(g) */
    int to;   /* z(g + 1) */
} vdb_group;

/* Student's t with five degrees of freedom: its distribution at every eighth. */
static const int16_t vdb_shares[128] = {
    0,     1,     1,     2,     3,     4,     5,     6,     7,     9,     10,    12,    14,
    16,    18,    20,    23,    26,    30,    34,    38,    43,    49,    55,    62,    71,
    80,    90,    102,   116,   132,   150,   171,   195,   223,   256,   294,   338,   389,
    449,   520,   603,   701,   817,   953,   1114,  1304,  1529,  1796,  2110,  2480,  2915,
    3424,  4016,  4702,  5491,  6388,  7399,  8525,  9762,  11100, 12526, 14019, 15553, 17103,
    18637, 20130, 21556, 22894, 24131, 25257, 26268, 27165, 27954, 28640, 29232, 29741, 30176,
    30546, 30860, 31127, 31352, 31542, 31703, 31839, 31955, 32053, 32136, 32207, 32267, 32318,
    32362, 32400, 32433, 32461, 32485, 32506, 32524, 32540, 32554, 32566, 32576, 32585, 32594,
    32601, 32607, 32613, 32618, 32622, 32626, 32630, 32633, 32636, 32638, 32640, 32642, 32644,
    32646, 32647, 32649, 32650, 32651, 32652, 32653, 32654, 32655, 32655, 32656};

static inline vdb_wide
vdb_clamp(vdb_wide value, vdb_wide least, vdb_wide most)
{
    return value < least ? least : value > most ? most : value;
}

static inline unsigned
vdb_crc(unsigned crc, const uint8_t* bytes, size_t size)
{
    for (size_t i = 0; i < size; ++i)
    {
        unsigned high = (crc >> 8 ^ bytes[i]) & 0xFFu;
        high ^= high >> 4;
        crc = crc << 8 ^ high << 12 ^ high << 5 ^ high;
    }
    return crc & 0xFFFFu;
}

/* This can be undone, so a cycle gives a word each number once. They lie in the high 24 bits. */
static inline uint32_t
vdb_mix(uint32_t key)
{
    key = (key + UINT32_C(0x9D009D00)) * UINT32_C(0x9E3779);
    return key ^ key >> 20 << 8;
}

static inline uint32_t
vdb_make_key(uint32_t sample_number)
{
    return vdb_mix(vdb_mix(sample_number << 8));
}

/* The draw for a sample's next word. */
static inline vdb_draw
vdb_next_draw(const vdb_word* word, uint32_t* key)
{
    *key = vdb_mix(*key);
    const uint32_t u = *key >> 8;
    const vdb_step* step = word->steps + word->guide[u >> 18];
    while (u >= step->end)
    {
        ++step;
    }
    const vdb_draw draw = {step,
                           (vdb_wide)(u >> step->dither_shift),
                           (int)(u & step->dither_shift & 1u)};
    return draw;
}

static inline vdb_wide
vdb_find_cell(const vdb_draw* draw, vdb_wide x)
{
    return (x + draw->dither) / draw->step->size;
}

static inline vdb_wide
vdb_find_low(const vdb_draw* draw, vdb_wide cell)
{
    return cell * draw->step->size - draw->dither;
}

static inline vdb_value
vdb_deliver(const vdb_word* word, const vdb_draw* draw, vdb_wide cell)
{
    const vdb_wide middle = vdb_find_low(draw, cell) + ((draw->step->size - 1 + draw->half) >> 1);
    return (vdb_value)(vdb_clamp(middle, 0, word->span) + word->least);
}

/* The model, which both ends run alike. */

static inline void
vdb_begin_column(vdb_column* column, const vdb_draw* draw, vdb_wide cell)
{
    column->last = 16 * vdb_find_low(draw, cell) + 8 * draw->step->size;
    column->trend = 0;
    column->weight = 32;
    column->plain_from = 0;
}

static inline vdb_guess
vdb_make_guess(const vdb_column* column, const vdb_draw* draw)
{
    vdb_guess guess;
    guess.value = column->last + (column->trend * column->weight >> 8) + 16 * draw->dither;
    guess.octave = column->level >> 8;
    guess.fall = column->trend < 0 ? -1 : 0;
    guess.group_bits = guess.octave - 6 - draw->step->size_bits;
    guess.group_bits = guess.group_bits < 0 ? 0 : guess.group_bits;
    guess.width = draw->step->size << guess.group_bits;
    guess.first = (guess.value >> 4) / guess.width - 32;
    return guess;
}

/* z, of an edge that is so far above the prediction. */
static inline int
vdb_measure(const vdb_guess* guess, vdb_wide edge)
{
    const vdb_wide z = (16 * edge >> guess->octave) + 64;
    return z < 0 ? 0 : z > 127 ? 127 : (int)z;
}

static inline vdb_group
vdb_find_group(const vdb_guess* guess, vdb_wide index)
{
    const vdb_wide edge = 16 * index * guess->width - guess->value;
    const vdb_group group = {vdb_measure(guess, edge),
                             vdb_measure(guess, edge + 16 * guess->width)};
    return group;
}

/* In a cell that is wider than predictions miss by, the prediction beats the middle. */
static inline void
vdb_follow(vdb_column* column, const vdb_draw* draw, const vdb_guess* guess, vdb_wide cell)
{
    const vdb_wide slack = 8 * draw->step->size - ((vdb_wide)1 << guess->octave >> 1);
    vdb_wide next = (16 * cell + 8) * draw->step->size;
    if (slack > 0)
    {
        next = vdb_clamp(guess->value, next - slack, next + slack);
    }
    next -= 16 * draw->dither;
    column->trend = next - column->last;
    column->last = next;
}

/* A wide cell round the prediction says little, so the level then hardly falls. */
static inline void
vdb_learn(vdb_column* column, const vdb_guess* guess, const vdb_group* group)
{
    const int below = vdb_shares[group->from];
    const int above = VDB_ALL_SHARES - vdb_shares[group->to];
    const int tail = below < above ? below : above;
    const int miss = group->from > 127 - group->to ? group->from - 64 : 63 - group->to;
    const int level = column->level - 1 - (tail >> 7) + 8 * (miss < 0 ? 0 : miss);
    column->level = level < 0 ? 0 : level;
    const int weight = column->weight + (((below - above) ^ guess->fall) >> 10);
    column->weight = (int)vdb_clamp(weight, -256, 255);
}

/* The parts of a range that say that another sample follows. */
static inline uint32_t
vdb_count_going_on(uint32_t range)
{
    return range - ((range + 255) >> 8);
}

/* The encoder. */

/* Adds 1 or -1 to the body so far. */
static inline void
vdb_carry(vdb_writer* writer, int carry)
{
    for (size_t i = writer->size; i-- > VDB_HEADER_BYTES;)
    {
        writer->bytes[i] = (uint8_t)(writer->bytes[i] + carry);
        if (writer->bytes[i] != (carry > 0 ? 0 : 0xFF))
        {
            break;
        }
    }
}

static void
vdb_put_bytes(vdb_writer* writer, uint32_t low, uint32_t range)
{
    do
    {
        const size_t size = writer->size;
        if (size < writer->capacity)
        {
            if (low >= VDB_FULL_RANGE)
            {
                vdb_carry(writer, 1);
            }
            writer->bytes[size] = (uint8_t)(low >> 23);
        }
        writer->size = size + 1;
        low = low << 9 >> 1;
        range <<= 8;
    } while (range <= VDB_LEAST_RANGE);
    writer->low = low;
    writer->range = range;
}

static inline void
vdb_put(vdb_writer* writer, uint32_t part, uint32_t start, uint32_t count)
{
    writer->low += part * start;
    writer->range = part * count;
    if (writer->range <= VDB_LEAST_RANGE)
    {
        vdb_put_bytes(writer, writer->low, writer->range);
    }
}

/* The low bits of a value. */
static inline void
vdb_put_field(vdb_writer* writer, vdb_wide value, int bits)
{
    for (; sizeof value > 4 && bits > 16; bits -= 16)
    {
        vdb_put(writer, writer->range >> 16, (uint32_t)(value >> (bits - 16)) & 0xFFFFu, 1);
    }
    vdb_put(writer, writer->range >> bits, (uint32_t)value & (((uint32_t)1 << bits) - 1), 1);
}

static void
vdb_put_plain(vdb_writer* writer, const vdb_step* step, vdb_wide dither, vdb_wide cell)
{
    vdb_put_field(writer, cell - dither / step->size, step->plain_bits);
}

static inline void
vdb_put_word(vdb_writer* writer, vdb_column* column, const vdb_draw* draw, vdb_wide cell)
{
    const vdb_guess guess = vdb_make_guess(column, draw);
    vdb_follow(column, draw, &guess, cell);
    const vdb_wide g = (cell >> guess.group_bits) - guess.first;
    const vdb_group group = vdb_find_group(&guess, cell >> guess.group_bits);
    vdb_learn(column, &guess, &group);
    if (guess.octave < column->plain_from)
    {
        if (g >= 0 && g < 64)
        {
            vdb_put(writer,
                    writer->range >> 15,
                    (unsigned)(vdb_shares[group.from] + (int)g),
                    (unsigned)(vdb_shares[group.to] - vdb_shares[group.from] + 1));
            if (guess.group_bits > 0)
            {
                vdb_put_field(writer, cell, guess.group_bits);
            }
            return;
        }
        vdb_put(writer, writer->range >> 15, VDB_ESCAPE, 32768u - VDB_ESCAPE);
    }
    vdb_put_plain(writer, draw->step, draw->dither, cell);
}

/* Before a payload's second sample, chooses its kind of body. The format leaves this free. */
static void
vdb_choose_body(const vdb_code* code,
                vdb_writer* writer,
                vdb_column* columns,
                const vdb_value* words)
{
    int32_t gain_bits = 0;
    for (size_t i = 0; i < code->count; ++i)
    {
        const vdb_word* word = &code->words[i];
        if (writer->trust_bits < 0)
        {
            const vdb_wide rise =
                16 * ((words[i] - word->least) & word->span) + 8 - columns[i].last;
            /* A rise within the first word's cell may be nothing but its rounding. */
            const int cell_bits = columns[i].level;
            columns[i].level = 4 * 256;
            for (vdb_wide left = (rise < 0 ? -rise : rise) >> 4; left > 0; left >>= 1)
            {
                columns[i].level += 256;
            }
            gain_bits += (columns[i].level >> 8) - 4 <= cell_bits ? cell_bits : 0;
        }
        gain_bits += word->bits + writer->trust_bits - (columns[i].level >> 8);
    }
    /* A coded body pays for its levels and its end. */
    const size_t samples = (writer->capacity - writer->size) / (writer->size - 4);
    writer->is_coded = gain_bits > 0 && (uint32_t)gain_bits > (5 * code->count + 8) / (samples + 1);
    writer->trust_bits = writer->is_coded ? 3 : 2;
    for (size_t i = 0; writer->is_coded && i < code->count; ++i)
    {
        const int plain_from = code->words[i].bits + 3;
        const int octave =
            (int)vdb_clamp(columns[i].level >> 8, 0, plain_from < 31 ? plain_from : 31);
        columns[i].level = 256 * octave + 128;
        columns[i].plain_from = plain_from;
        vdb_put_field(writer, octave, 5);
    }
}

static inline void
vdb_writer_start(vdb_writer* writer, uint8_t* payload, size_t capacity)
{
    writer->bytes = payload;
    writer->capacity = capacity;
    writer->size = VDB_HEADER_BYTES;
    writer->low = 0;
    writer->range = VDB_FULL_RANGE;
    writer->is_coded = 0;
    writer->room = capacity > VDB_HEADER_BYTES ? VDB_MOST_SAMPLES : 0;
    for (unsigned i = 2; i < VDB_HEADER_BYTES && writer->room > 0; ++i)
    {
        payload[i] = (uint8_t)(writer->number >> (32 - 8 * i));
    }
}

static inline void
vdb_writer_init(vdb_writer* writer, uint32_t first_number)
{
    writer->number = first_number;
    writer->trust_bits = -1;
    vdb_writer_start(writer, NULL, 0);
}

static void
vdb_put_first_sample(const vdb_code* code,
                     vdb_writer* writer,
                     vdb_column* column,
                     const vdb_value* words)
{
    uint32_t key = vdb_make_key(writer->number);
    for (const vdb_word* word = code->words; word != code->words + code->count; ++word)
    {
        const vdb_draw draw = vdb_next_draw(word, &key);
        const vdb_wide cell = vdb_find_cell(&draw, (*words++ - word->least) & word->span);
        column->level = writer->trust_bits < 0 ? draw.step->size_bits : column->level;
        vdb_begin_column(column++, &draw, cell);
        vdb_put_plain(writer, draw.step, draw.dither, cell);
    }
}

/* Whether the payload has room for the end of its body. */
static inline int
vdb_can_end(const vdb_code* code, const vdb_writer* writer)
{
    if (writer->size + 2 <= writer->capacity)
    {
        return 1;
    }
    const size_t last_bytes = code->has_stop_bit || writer->range < VDB_FULL_RANGE ? 1 : 0;
    return !writer->is_coded && writer->size + last_bytes <= writer->capacity;
}

static inline int
vdb_writer_add(const vdb_code* code, vdb_writer* writer, vdb_column* column, const vdb_value* words)
{
    if (writer->room == 0)
    {
        return 0;
    }
    const size_t size = writer->size;
    const uint32_t low = writer->low;
    const uint32_t range = writer->range;
    const uint8_t last_byte = writer->bytes[size - 1];
    if (writer->room == VDB_MOST_SAMPLES)
    {
        vdb_put_first_sample(code, writer, column, words);
    }
    else
    {
        if (writer->room == VDB_MOST_SAMPLES - 1)
        {
            vdb_choose_body(code, writer, column, words);
        }
        else if (writer->is_coded)
        {
            vdb_put(writer, 1, 0, vdb_count_going_on(range));
        }
        uint32_t key = vdb_make_key(writer->number);
        for (const vdb_word* word = code->words; word != code->words + code->count; ++word)
        {
            const vdb_draw draw = vdb_next_draw(word, &key);
            const vdb_wide cell = vdb_find_cell(&draw, (*words++ - word->least) & word->span);
            vdb_put_word(writer, column++, &draw, cell);
        }
    }
    if (!vdb_can_end(code, writer))
    {
        writer->size = size;
        writer->low = low;
        writer->range = range;
        if (writer->bytes[size - 1] != last_byte)
        {
            vdb_carry(writer, -1);
        }
        writer->is_coded = writer->is_coded && writer->room < VDB_MOST_SAMPLES - 1;
        writer->room = 0;
        return 0;
    }
    ++writer->number;
    --writer->room;
    return 1;
}

static inline size_t
vdb_writer_finish(const vdb_code* code, vdb_writer* writer)
{
    if (writer->size == VDB_HEADER_BYTES && writer->range == VDB_FULL_RANGE)
    {
        writer->room = 0;
        return 0;
    }
    if (writer->is_coded)
    {
        const uint32_t going_on = vdb_count_going_on(writer->range);
        vdb_put(writer, 1, going_on, writer->range - going_on);
    }
    else if (code->has_stop_bit)
    {
        vdb_put_field(writer, 1, 1);
    }
    if (writer->is_coded || writer->range < VDB_FULL_RANGE)
    {
        /* The least code in the range that needs just one more byte. */
        vdb_put(writer, 1, VDB_LEAST_RANGE - 1, VDB_LEAST_RANGE);
    }
    const unsigned crc = vdb_crc(code->mark, writer->bytes + 2, writer->size - 2);
    const unsigned check = writer->is_coded ? ~crc : crc;
    writer->bytes[0] = (uint8_t)(check >> 8);
    writer->bytes[1] = (uint8_t)check;
    const size_t size = writer->size;
    vdb_writer_start(writer, NULL, 0);
    return size;
}

/* The decoder. */

static inline void
vdb_get_byte(vdb_reader* reader)
{
    reader->code <<= 8;
    reader->code |= reader->next < reader->size ? reader->bytes[reader->next] : 0u;
    ++reader->next;
}

static inline void
vdb_take(vdb_reader* reader, uint32_t part, uint32_t start, uint32_t count)
{
    reader->code -= 2 * part * start;
    for (reader->range = part * count; reader->range <= VDB_LEAST_RANGE; reader->range <<= 8)
    {
        vdb_get_byte(reader);
    }
}

/* Below 0 if no encoder writes this. */
static inline vdb_wide
vdb_get_field(vdb_reader* reader, int bits)
{
    vdb_wide value = 0;
    for (; bits > 0; bits -= 16)
    {
        const int piece_bits = bits < 16 ? bits : 16;
        const uint32_t part = reader->range >> piece_bits;
        const uint32_t piece = (reader->code >> 1) / part;
        if (piece >> piece_bits != 0)
        {
            return -1;
        }
        vdb_take(reader, part, piece, 1);
        value = value << piece_bits | (vdb_wide)piece;
    }
    return value;
}

/* A cell; below 0 if it is bad. */
static inline vdb_wide
vdb_get_plain(vdb_reader* reader, const vdb_draw* draw)
{
    const vdb_wide field = vdb_get_field(reader, draw->step->plain_bits);
    return field < 0 ? field : field + vdb_find_cell(draw, 0);
}

/* Whether a cell has any of a word's values. */
static inline int
vdb_is_cell(const vdb_word* word, const vdb_draw* draw, vdb_wide cell)
{
    const vdb_wide low = vdb_find_low(draw, cell);
    return low > -draw->step->size && low <= word->span;
}

/* A cell; below 0 if it is bad. */
static inline vdb_wide
vdb_get_coded(vdb_reader* reader, vdb_column* column, const vdb_word* word, const vdb_draw* draw)
{
    const vdb_guess guess = vdb_make_guess(column, draw);
    const int has_parts = guess.octave < word->bits + 3;
    const uint32_t part = reader->range >> 15;
    const uint32_t found = has_parts ? (reader->code >> 1) / part : VDB_ESCAPE;
    vdb_group group;
    vdb_wide cell;
    if (found < VDB_ESCAPE)
    {
        /* Most words are near their prediction, so the search starts there. */
        int g = 32;
        for (;;)
        {
            group = vdb_find_group(&guess, guess.first + g);
            const int is_above = (int)found > vdb_shares[group.to] + g;
            if (!is_above && (int)found >= vdb_shares[group.from] + g)
            {
                break;
            }
            g += is_above ? 1 : -1;
            if (g < 0 || g > 63)
            {
                return -1;
            }
        }
        vdb_take(reader,
                 part,
                 (unsigned)(vdb_shares[group.from] + g),
                 (unsigned)(vdb_shares[group.to] - vdb_shares[group.from] + 1));
        const vdb_wide inner = vdb_get_field(reader, guess.group_bits);
        cell = inner < 0 ? inner : (guess.first + g) * ((vdb_wide)1 << guess.group_bits) + inner;
    }
    else
    {
        if (has_parts && found < 32768u)
        {
            vdb_take(reader, part, VDB_ESCAPE, 32768u - VDB_ESCAPE);
        }
        cell = found < 32768u ? vdb_get_plain(reader, draw) : -1;
        if (!vdb_is_cell(word, draw, cell))
        {
            return -1;
        }
        group = vdb_find_group(&guess, cell >> guess.group_bits);
    }
    vdb_follow(column, draw, &guess, cell);
    vdb_learn(column, &guess, &group);
    return cell;
}

/* Whether a fixed body has another sample after so many bits: 1, 0, or -1 if it ends badly. */
static inline int
vdb_has_more(const vdb_code* code, const vdb_reader* reader, uint32_t read_bits)
{
    const uint32_t body_bits = 8 * (uint32_t)(reader->size - VDB_HEADER_BYTES);
    if (read_bits > body_bits)
    {
        return -1;
    }
    const uint32_t left_bits = body_bits - read_bits;
    if (left_bits > 8)
    {
        return 1;
    }
    const unsigned left = reader->bytes[reader->size - 1] & ((1u << left_bits) - 1);
    if (code->has_stop_bit)
    {
        return left == 0 ? -1 : left != 1u << left_bits >> 1;
    }
    return left_bits == 8 ? 1 : left == 0 ? 0 : -1;
}

static inline uint32_t
vdb_get_number(const uint8_t* payload)
{
    return (uint32_t)payload[2] << 16 | (uint32_t)payload[3] << 8 | payload[4];
}

/* The samples; -1 if the payload is bad, or -2 if it has more than `most_samples`. */
static inline int
vdb_read_payload(const vdb_code* code,
                 vdb_column* columns,
                 const uint8_t* payload,
                 size_t size,
                 vdb_value* words,
                 size_t most_samples)
{
    if (size <= VDB_HEADER_BYTES)
    {
        return -1;
    }
    const unsigned check =
        vdb_crc(code->mark, payload + 2, size - 2) ^ ((unsigned)payload[0] << 8 | payload[1]);
    const int is_coded = check == 0xFFFFu;
    if (check != 0 && !is_coded)
    {
        return -1;
    }
    vdb_reader reader = {payload, size, VDB_HEADER_BYTES, 0, VDB_FULL_RANGE};
    for (int i = 0; i < 4; ++i)
    {
        vdb_get_byte(&reader);
    }
    uint32_t number = vdb_get_number(payload);
    uint32_t read_bits = 0;
    int samples = 0;
    int more = 1;
    for (; more > 0; ++samples, ++number)
    {
        if (samples == VDB_MOST_SAMPLES || (size_t)samples == most_samples)
        {
            return samples == VDB_MOST_SAMPLES ? -1 : -2;
        }
        uint32_t key = vdb_make_key(number);
        for (size_t i = 0; i < code->count; ++i)
        {
            const vdb_word* word = &code->words[i];
            const vdb_draw draw = vdb_next_draw(word, &key);
            const int is_plain = !is_coded || samples == 0;
            const vdb_wide cell = is_plain ? vdb_get_plain(&reader, &draw)
                                           : vdb_get_coded(&reader, &columns[i], word, &draw);
            if (!vdb_is_cell(word, &draw, cell))
            {
                return -1;
            }
            if (is_plain)
            {
                vdb_begin_column(&columns[i], &draw, cell);
                read_bits += draw.step->plain_bits;
            }
            *words++ = vdb_deliver(word, &draw, cell);
        }
        if (!is_coded)
        {
            more = vdb_has_more(code, &reader, read_bits);
        }
        else if (samples == 0)
        {
            for (size_t i = 0; i < code->count; ++i)
            {
                const int octave = (int)vdb_get_field(&reader, 5);
                more = octave < 0 || octave > code->words[i].bits + 3 ? -1 : more;
                columns[i].level = 256 * octave + 128;
            }
        }
        else
        {
            const uint32_t going_on = vdb_count_going_on(reader.range);
            more = reader.code >> 1 < going_on;
            vdb_take(&reader, 1, more ? 0 : going_on, more ? going_on : reader.range - going_on);
            /* The reader is three bytes ahead of the body's last. */
            const int is_end = reader.next == size + 3 && reader.code < 2 * VDB_LEAST_RANGE;
            more = (more ? reader.next < size + 3 : is_end) ? more : -1;
        }
    }
    return more < 0 ? -1 : samples;
}

/* NOLINTEND(readability-identifier-naming, modernize-*) */
