"""The exact LLRs of Sionna's ML detector on stored frames of QPSK, on the CPU and without compiling."""

import numpy as np
import sionna.phy
import torch
from peer import OPTIONS, read_channels, time_rounds
from sionna.phy.mimo import MaximumLikelihoodDetector

ANTENNAS, SYMBOLS_PER_BATCH = int(OPTIONS["antennas"]), 2000

torch.set_num_threads(1)
torch.set_grad_enabled(False)
sionna.phy.config.device = "cpu"
detector = MaximumLikelihoodDetector("bit", "app", ANTENNAS, "qam", 2)
covariance = float(OPTIONS["n0"]) * torch.eye(ANTENNAS, dtype=torch.complex64)
matrices, received = map(torch.from_numpy, read_channels())
frames_per_batch = max(1, SYMBOLS_PER_BATCH // received.shape[1])
# Sionna sends unit energy on each antenna.
batches = list(
    zip(
        received.split(frames_per_batch),
        (matrices[:, None] / ANTENNAS**0.5).split(frames_per_batch),
        strict=True,
    )
)


def demap() -> list[torch.Tensor]:
    return [detector(y, h, covariance) for y, h in batches]


(-torch.cat(demap())).numpy().astype(np.float32).tofile("theirs")  # its LLR has the opposite sign
time_rounds(demap, received.shape[0] * received.shape[1])
print("version", sionna.__version__)
