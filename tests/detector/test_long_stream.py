"""One unbroken stream of 1e8 symbols, which is too long for a program that runs on every kernel set."""

import numpy as np
import pytest

import pskh

CHUNK, CHUNKS = 100_000, 1000


@pytest.mark.slow
def test_the_last_tenth_of_a_long_stream_has_the_errors_of_the_first():
    modulator = pskh.Modulator.t2(pskh.Constellation.papsk(antennas=1, points=4))
    detector = pskh.Detector.va(modulator, memory=1)
    detector.set_channel(np.eye(1))
    # The chunk ends with the guard symbol, so it can follow itself.
    symbols = np.random.default_rng(1).integers(4, size=CHUNK)
    symbols[-1] = 0
    channel = pskh.Channel.awgn(antennas=1)
    channel.set_n0(0.15)
    clean = pskh.SymbolModel(modulator).observe(symbols)[:CHUNK]
    observations = channel.process(clean.reshape(-1, 1)).reshape(clean.shape)

    expected, decided, errors = np.tile(symbols, 3), 0, []
    for _ in range(CHUNKS):
        decisions = detector.process(observations)
        errors.append(np.count_nonzero(decisions != expected[decided % CHUNK :][: len(decisions)]))
        decided += len(decisions)

    # The noise repeats too, so only the ends of a tenth can differ.
    first, last = sum(errors[: CHUNKS // 10]), sum(errors[-CHUNKS // 10 :])
    assert first > 10_000
    assert abs(last - first) <= 10
