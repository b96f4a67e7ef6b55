"""The LLRs of Sionna's EP detector on stored frames of 64-QAM, on the CPU and without compiling."""

import numpy as np
import sionna.phy
import torch
from peer import OPTIONS, read_channels, time_rounds
from sionna.phy.mapping import Demapper
from sionna.phy.mimo import EPDetector

ANTENNAS, BITS = int(OPTIONS["antennas"]), 6
SYMBOLS_PER_BATCH = 512  # it is slower with fewer, and no faster with more

torch.set_num_threads(1)
torch.set_grad_enabled(False)
sionna.phy.config.device = "cpu"
detector = EPDetector("bit", BITS, l=int(OPTIONS["iterations"]))
covariance = float(OPTIONS["n0"]) * torch.eye(ANTENNAS, dtype=torch.complex64)
matrices, received = map(torch.from_numpy, read_channels())
# Sionna sends unit energy on each antenna.
matrices = matrices.repeat_interleave(received.shape[1], dim=0) / ANTENNAS**0.5
received = received.reshape(-1, ANTENNAS)
batches = list(zip(received.split(SYMBOLS_PER_BATCH), matrices.split(SYMBOLS_PER_BATCH), strict=True))


def demap() -> list[torch.Tensor]:
    return [detector(y, h, covariance) for y, h in batches]


# Its labels are its own, and its LLR has the opposite sign.
labels = Demapper("maxlog", "qam", BITS, hard_out=True)(torch.from_numpy(np.fromfile("vectors", "c8")), 1.0)
labels.numpy().astype(np.uint8).tofile("labels")
(-torch.cat(demap())).numpy().astype(np.float32).tofile("theirs")
time_rounds(demap, len(received))
print("version", sionna.__version__)
