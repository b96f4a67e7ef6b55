"""Sionna's 5G decoder at its defaults on stored blocks, on the CPU and without compiling."""

import numpy as np
import sionna.phy
import torch
from peer import OPTIONS, time_rounds
from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder

K, N, BLOCKS_PER_BATCH = int(OPTIONS["k"]), int(OPTIONS["n"]), int(OPTIONS["batch"])

torch.set_num_threads(1)
torch.set_grad_enabled(False)
sionna.phy.config.device = "cpu"
decoder = LDPC5GDecoder(LDPC5GEncoder(K, N), num_iter=int(OPTIONS["iterations"]))
llrs = -np.fromfile("llrs", np.float32).reshape(-1, N)[
    : int(OPTIONS["blocks"])
]  # its LLR has the opposite sign
batches = torch.from_numpy(llrs).split(BLOCKS_PER_BATCH)

torch.cat([decoder(batch) for batch in batches]).numpy().astype(np.uint8).tofile("theirs")
time_rounds(lambda: decoder(batches[0]), BLOCKS_PER_BATCH * K)
print("version", sionna.__version__)
