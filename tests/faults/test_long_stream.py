"""Path metrics must not grow until the branch metrics drown in their rounding."""

import numpy as np
import pytest

import pskh

STRETCH = 100_000
STRETCHES_IN_A_TENTH = 100


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["ddfse", "list"])
def test_the_last_tenth_of_1e8_symbols_has_the_errors_of_the_first(kind):
    modulator = pskh.Modulator.si(pskh.Constellation.papsk(1, 4))
    channel = pskh.Channel.awgn(1)
    channel.set_n0(0.15)
    symbols = np.random.default_rng(1).integers(4, size=STRETCH)
    # The stream repeats one noisy stretch, so that chance plays no part.
    observations = channel.process(pskh.SymbolModel(modulator).observe(symbols))
    detector = getattr(pskh.Detector, kind)(modulator)
    detector.set_channel(channel.matrix)

    sent = np.resize(symbols, len(observations))
    errors, decided_so_far = np.zeros(10), 0
    for stretch in range(10 * STRETCHES_IN_A_TENTH):
        decided = detector.process(observations)
        expected = np.resize(np.roll(sent, -decided_so_far), len(decided))
        errors[stretch // STRETCHES_IN_A_TENTH] += np.count_nonzero(decided != expected)
        decided_so_far += len(decided)
    assert 1e-3 < errors[0] / (STRETCH * STRETCHES_IN_A_TENTH) < 0.1
    assert errors[-1] == pytest.approx(errors[0], rel=1e-3)
