"""docs/burst-format.md once more, in plain Python. It takes only the LDPC code from the library."""

import itertools
import math
import struct
import zlib

import numpy as np

import pskh

WORD = 2**32


def philox(counter, key):
    (a, b, c, d), (k0, k1) = counter, key
    for _ in range(10):
        first, second = 0xD2511F53 * a, 0xCD9E8D57 * c
        a, b, c, d = second // WORD ^ b ^ k0, second % WORD, first // WORD ^ d ^ k1, first % WORD
        k0, k1 = (k0 + 0x9E3779B9) % WORD, (k1 + 0xBB67AE85) % WORD
    return a, b, c, d


def stream(purpose, index):
    key = philox((purpose, 0, 0, 0), (0, 0))[:2]
    for step in itertools.count():
        yield from philox((step, 0, index, 0), key)


def labels_of(constellation):
    return [int("".join(map(str, bits)), 2) for bits in constellation.labels]


def tables_of(constellation):
    if constellation.bits <= 16:
        return [constellation]
    return [constellation.layer(index) for index in range(constellation.layers)]


def constellation_tag(constellation):
    crc = 0
    for table in tables_of(constellation):
        for label, point in zip(labels_of(table), table.points, strict=True):
            steps = [int(math.copysign(abs(1024 * part) + 0.5, part)) for part in point.view(np.float64)]
            crc = zlib.crc32(struct.pack(f">I{len(steps)}i", label, *steps), crc)
    return crc % 2**16


def shuffled(bits):
    words = stream(10, len(bits))
    for i in range(1, len(bits)):
        j = next(word * (i + 1) // WORD for word in words if word * (i + 1) % WORD >= WORD % (i + 1))
        bits[i], bits[j] = bits[j], bits[i]
    return bits


def block_symbols(constellation, content, least_bits, least_symbols, index):
    width = constellation.bits
    count = max(-(-least_bits // width), least_symbols)
    mask = b"".join(word.to_bytes(4, "big") for word in itertools.islice(stream(14, index), len(content)))
    bits = np.unpackbits(np.array([byte ^ mask[i] for i, byte in enumerate(content)], np.uint8))
    k, n = len(bits), count * width
    graph = 2 if k <= 292 or (k <= 3824 and 100 * k <= 67 * n) or 4 * k <= n else 1
    word = iter(shuffled(pskh.Code.nr_ldpc(k, n, base_graph=graph).encode(bits).tolist()))
    indices = [
        {tuple(label): i for i, label in enumerate(table.labels)} for table in tables_of(constellation)
    ]
    widths = [table.bits for table in tables_of(constellation)]
    return [
        [index[tuple(itertools.islice(word, own))] for index, own in zip(indices, widths, strict=True)]
        for _ in range(count)
    ]


def known_point(points, words):
    candidates = [c * 40503 % len(points) for c in range(min(len(points), 1024))]
    vector = np.array([next(words) // 2**16 - 32767.5 for _ in range(points.shape[1])])
    distances = ((points - vector / np.linalg.norm(vector)) ** 2).sum(axis=1).tolist()
    best = candidates[0]
    for candidate in candidates:
        best = candidate if 1.00001 * distances[candidate] < distances[best] else best
    return best


def known_symbols(constellation):
    tables, words = tables_of(constellation), stream(13, 0)
    singles = [table.points.astype(np.complex64).view(np.float32).astype(np.float64) for table in tables]
    while True:
        yield [known_point(points, words) for points in singles]


def burst(constellation, modulator_text, rate, sequence, place, data):
    """`place` has the message, its total and its packet size."""
    tags = constellation_tag(constellation), zlib.crc32(modulator_text.encode()) % 2**16
    header = struct.pack(">BBHIHH", 1, rate, len(data), sequence, *tags)
    payload = struct.pack(">IIH", *place) + data
    payload += struct.pack(">I", zlib.crc32(header + payload))
    header += struct.pack(">I", zlib.crc32(header))
    k = 8 * len(payload)
    unknown = block_symbols(constellation, header, 640, 0, 0)
    unknown += block_symbols(constellation, payload, max(-(-240 * k // rate), k + 128), 32, sequence + 1)

    known = known_symbols(constellation)
    symbols = list(itertools.islice(known, max(96, 24 * constellation.antennas)))
    for count, symbol in enumerate(unknown, 1):
        symbols += [symbol, next(known)] if count % 31 == 0 else [symbol]
    return np.squeeze(symbols)
