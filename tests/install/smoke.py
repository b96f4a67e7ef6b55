"""A short trial of an installed package, without pytest: the wide reference link, LAPACK and the command."""

import platform
import tempfile
from pathlib import Path

import numpy as np

import pskh
import pskh.command

modulator = pskh.Modulator.rrc(pskh.Constellation.qam(1, 64).layered(8))
simulation = pskh.Simulation(
    modulator,
    pskh.Channel.rayleigh(8, hold=10),
    peak_reducer=pskh.PeakReducer(modulator),
    code=pskh.Code.nr_ldpc(8000, 12000, iterations=12),
    interleaver="ranked",
    demap_iterations=6,
    frames=10,
)
heard = []
weak, strong = (simulation.run(ebn0_db=level, progress=heard.append).bler for level in (12, 16))
assert (weak, strong) == (1, 0), "its threshold is near 14 dB"
assert heard

H = np.random.default_rng(1).normal(size=(40, 40, 2)) @ [1, 1j]
assert np.allclose(pskh.singular_values(H), np.linalg.svd(H)[1], atol=1e-4)

with tempfile.TemporaryDirectory() as folder:
    sent, recording, received = (Path(folder, name) for name in ("größe.txt", "信号.wav", "received.txt"))
    sent.write_bytes(bytes(range(256)))
    rates = ["--sample-rate", "48000", "--symbol-rate", "12000"]
    assert pskh.command.main(["send", "catalog:2x16", str(sent), "-o", str(recording), *rates]) == 0
    assert pskh.command.main(["receive", "catalog:2x16", str(recording), "-o", str(received), *rates]) == 0
    assert received.read_bytes() == sent.read_bytes()

print(f"pskh {pskh.__version__} works on {platform.system()} {platform.machine()}, with {pskh.kernels()}.")
