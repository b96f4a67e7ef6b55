"""Records digests of the words of Sionna's 5G encoder. Run it where Sionna is installed.

The sizes cover every lifting size that each base graph can get, and both sides of each rule of selection.
"""

import hashlib
import math
from pathlib import Path

import numpy as np

RECORD = Path(__file__).with_suffix(".txt")
LIFTINGS = sorted(least << doublings for least in (2, 3, 5, 7, 9, 11, 13, 15) for doublings in range(8))


def block(k, n):
    stream = hashlib.shake_128(f"{k}/{n}".encode()).digest(k)
    return np.frombuffer(stream, np.uint8) & 1


def digest(word):
    return hashlib.sha256(np.asarray(word, np.uint8).tobytes()).hexdigest()[:16]


def sizes():
    for lifting in (size for size in LIFTINGS if size <= 384):
        if lifting >= 14:
            yield 22 * lifting, math.ceil(22 * lifting / (1 / 3 if lifting > 173 else 0.68))
            yield 22 * lifting - 3, math.ceil(22 * lifting / 0.92)
        k = next(
            (
                columns * lifting
                for columns, most in ((6, 192), (8, 560), (9, 640))
                if columns * lifting <= most
            ),
            10 * lifting,
        )
        yield k, 5 * k
        yield max(k - 1, 12), 2 * k + 1
    for k in (192, 193, 292, 293, 560, 561, 640, 641, 3824, 3825):
        yield from ((k, math.ceil(k / rate)) for rate in (0.5, 0.8))
    yield from (
        (670, 999),
        (670, 1000),
        (3830, 15320),
        (500, 1000),
        (4000, 6000),
        (8000, 16000),
        (8448, 8893),
    )


def main():
    import sionna
    import torch
    from sionna.phy.fec.ldpc import LDPC5GEncoder

    lines = [
        f"# From Sionna {sionna.__version__}: K, N, base graph, lifting size, and the digest of one word."
    ]
    for k, n in sorted(set(sizes())):
        encoder = LDPC5GEncoder(k, n)
        word = encoder(torch.tensor(block(k, n)[None], dtype=torch.float32))[0].numpy()
        lines.append(f"{k} {n} {encoder._bg} {encoder.z} {digest(word)}")
    RECORD.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
