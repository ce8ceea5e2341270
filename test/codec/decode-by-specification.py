#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Decodes payloads from the format's description in model/codec/vdb-codec.h alone."""
import binascii
import bisect
import itertools
import json
import struct
import sys

SHARES = [
    0, 1, 1, 2, 3, 4, 5, 6, 7, 9, 10, 12, 14, 16, 18, 20, 23, 26, 30, 34, 38, 43, 49, 55, 62, 71,
    80, 90, 102, 116, 132, 150, 171, 195, 223, 256, 294, 338, 389, 449, 520, 603, 701, 817, 953,
    1114, 1304, 1529, 1796, 2110, 2480, 2915, 3424, 4016, 4702, 5491, 6388, 7399, 8525, 9762,
    11100, 12526, 14019, 15553, 17103, 18637, 20130, 21556, 22894, 24131, 25257, 26268, 27165,
    27954, 28640, 29232, 29741, 30176, 30546, 30860, 31127, 31352, 31542, 31703, 31839, 31955,
    32053, 32136, 32207, 32267, 32318, 32362, 32400, 32433, 32461, 32485, 32506, 32524, 32540,
    32554, 32566, 32576, 32585, 32594, 32601, 32607, 32613, 32618, 32622, 32626, 32630, 32633,
    32636, 32638, 32640, 32642, 32644, 32646, 32647, 32649, 32650, 32651, 32652, 32653, 32654,
    32655, 32655, 32656]


def require(condition):
    if not condition:
        raise ValueError("bad payload")


def clamp(value, least, most):
    return max(least, min(value, most))


def mix(u):
    m = (u + 0x9D009D) * 0x9E3779 % 2**24
    return m ^ (m >> 12)


class Word:
    def __init__(self, field):
        self.bits, self.signed, self.dither = field["bits"], field["signed"], "steps" in field
        self.span, self.least = 2**self.bits - 1, -2**(self.bits - 1) if self.signed else 0
        if self.dither:
            shares = {d: int(share * 2**24) for d, share in field["steps"]}
        else:
            above = [int(p * 2**24) for p in [1, *field.get("p", []), 0]]
            shares = {2**i: above[i] - above[i + 1] for i in range(len(above) - 1)}
        ends = itertools.accumulate(shares.values())
        self.steps = [(d, end) for d, end in zip(shares, ends) if shares[d]]
        self.description = bytes([self.bits, self.signed, self.dither]) + b"".join(
            struct.pack(">II", d - 1, end) for d, end in self.steps)

    def width(self, d):
        return max(1, ((self.span + (d - 1 if self.dither else 0)) // d).bit_length())

    def value(self, u, read, body):
        self.d = next(d for d, end in self.steps if u < end)
        self.v, h = divmod(u, 1 if self.d % 2 else 2) if self.dither else (0, 0)
        self.low = read(self, body) * self.d - self.v
        require(-self.d < self.low <= self.span)
        return self.least + clamp(self.low + (self.d - 1 + h) // 2, 0, self.span)

    def plain(self, body):
        return body.field(self.width(self.d)) + self.v // self.d

    def coded(self, body):
        d, e = self.d, self.level // 256
        p = self.last + self.trend * self.weight // 256 + 16 * self.v
        k = max(0, e - 6 - (d.bit_length() - 1))
        first = abs(p // 16) // (d << k) * (-1 if p < 0 else 1) - 32

        def z(g):
            return clamp(16 * (16 * (first + g) * (d << k) - p) // 2**e + 64, 0, 127)

        g = body.group([SHARES[z(g)] + g for g in range(65)]) if e < self.bits + 3 else None
        q = self.plain(body) if g is None else ((first + g) << k) + body.field(k)
        g = (q >> k) - first
        below, above = SHARES[z(g)], 32656 - SHARES[z(g + 1)]
        side, miss = below - above, max(0, z(g) - 64, 63 - z(g + 1))
        self.level = max(0, self.level - 1 - min(below, above) // 128 + 8 * miss)
        self.weight = clamp(self.weight + (-1 - side if self.trend < 0 else side) // 1024,
                            -256, 255)
        c, m = (16 * q + 8) * d, max(0, 8 * d - 2**e // 2)
        following = clamp(p, c - m, c + m) - 16 * self.v
        self.trend, self.last = following - self.last, following
        return q


class Bits:
    def __init__(self, data):
        self.text, self.at = "".join(f"{byte:08b}" for byte in data), 0

    def field(self, bits):
        self.at += bits
        return int(self.text[self.at - bits:self.at].ljust(bits, "0"), 2)


class RangeCode:
    def __init__(self, data):
        self.source = Bits(data)
        self.range, self.code, self.shifts = 2**31, self.source.field(31), 0

    def take(self, edges, r):
        """Takes the parts of size r between the edges around code, and says which they were."""
        require(edges[0] <= self.code // r < edges[-1])
        i = bisect.bisect(edges, self.code // r) - 1
        self.code, self.range = self.code - r * edges[i], r * (edges[i + 1] - edges[i])
        while self.range <= 2**23:
            self.code, self.range = self.code << 8 | self.source.field(8), self.range << 8
            self.shifts += 1
        return i

    def field(self, bits):
        if bits > 16:
            return self.field(16) << (bits - 16) | self.field(bits - 16)
        return self.take(range(2**bits + 1), self.range >> bits)

    def group(self, edges):
        r = self.range >> 15
        if self.code // r < 32720:
            return self.take(edges, r)
        self.take([32720, 2**15], r)
        return None

    def ends(self):
        return self.take([0, self.range - (self.range + 255) // 256, self.range], 1) == 1


def sample(words, n, read, body):
    u, values = mix(mix(n)), []
    for word in words:
        u = mix(u)
        values.append(word.value(u, read, body))
    return values


def decode(words, payload):
    require(len(payload) > 5)
    check, n = divmod(int.from_bytes(payload[:5], "big"), 2**24)
    data, samples = payload[5:], []
    crc = binascii.crc_hqx(b"\1" + b"".join(w.description for w in words) + payload[2:], 0xFFFF)
    if check == crc:
        body, size = Bits(data), 8 * len(data)
        mark = "1" if sum(word.width(word.steps[-1][0]) for word in words) < 8 else ""
        while size - body.at > 7 + len(mark) or body.text[body.at:].rstrip("0") != mark:
            samples.append(sample(words, n + len(samples), Word.plain, body))
            require(body.at <= size)
    else:
        require(check == crc ^ 0xFFFF)
        body = RangeCode(data)
        samples.append(sample(words, n, Word.plain, body))
        for word in words:
            require((e := body.field(5)) <= word.bits + 3)
            word.last, word.level = 16 * word.low + 8 * word.d, 256 * e + 128
            word.trend, word.weight = 0, 32
        while len(samples) == 1 or not body.ends():
            samples.append(sample(words, n + len(samples), Word.coded, body))
            require(body.shifts < len(data))
        require(body.code < 2**23 and len(data) == body.shifts + 1)
    require(1 <= len(samples) <= 32767)
    return [n, *itertools.chain(*samples)]


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        layout = [Word(field) for field in json.load(file) for _ in range(field["words"])]
    for line in sys.stdin:
        try:
            print(*decode(layout, bytes.fromhex(line)))
        except ValueError:
            print("bad")
