"""3×3 QPSK over Rayleigh fading with Sionna on the CPU, in batches and without compiling."""

import numpy as np
import sionna.phy
import torch
from peer import OPTIONS, read_frames, time_rounds, write_decisions
from sionna.phy.channel import ApplyFlatFadingChannel, GenerateFlatFadingChannel
from sionna.phy.mapping import BinarySource, Mapper
from sionna.phy.mimo import MaximumLikelihoodDetector

ANTENNAS, BITS, FRAMES_PER_BATCH = 3, 6, 20
LENGTH = int(OPTIONS["length"])
N0 = ANTENNAS**2 / BITS / 10 ** (float(OPTIONS["ebn0"]) / 10)  # each antenna sends unit energy

torch.set_num_threads(1)
torch.set_grad_enabled(False)
sionna.phy.config.device = "cpu"
source, mapper = BinarySource(), Mapper("qam", 2)
fading, channel = GenerateFlatFadingChannel(ANTENNAS, ANTENNAS), ApplyFlatFadingChannel()
detector = MaximumLikelihoodDetector("bit", "maxlog", ANTENNAS, "qam", 2, hard_out=True)
covariance = N0 * torch.eye(ANTENNAS, dtype=torch.complex64)


def decide(received: torch.Tensor, matrices: torch.Tensor) -> torch.Tensor:
    """Takes [frame][symbol][rx] and [frame][1][rx][tx], and gives [frame][symbol][bit]."""
    return detector(received, matrices, covariance).flatten(-2)


def count_errors() -> int:
    bits = source([FRAMES_PER_BATCH, LENGTH, BITS])
    matrices = fading(FRAMES_PER_BATCH)[:, None]
    return int((decide(channel(mapper(bits), matrices, N0), matrices) != bits).any(-1).sum())


_, stored_matrices, stored = read_frames()
decided = decide(torch.from_numpy(stored) * ANTENNAS**0.5, torch.from_numpy(stored_matrices)[:, None])
write_decisions(decided.numpy() @ 2 ** np.arange(BITS)[::-1])
time_rounds(count_errors, FRAMES_PER_BATCH * LENGTH)
print("version", sionna.__version__)
