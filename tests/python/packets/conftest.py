import numpy as np
import pytest

import pskh


@pytest.fixture(scope="session")
def message():
    return np.random.default_rng(1).bytes(450)


@pytest.fixture(scope="session")
def bursts(message):
    """Five packets for the link of `letters.LINK`, of which the first four are equally long."""
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=4)
    samples = pskh.Sender(modulator, packet_size=100).send(message, 5)
    samples.flags.writeable = False
    return samples
