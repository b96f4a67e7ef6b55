"""Gaussian noise from NumPy's default generator, in single precision and into an existing buffer."""

import numpy as np
from peer import OPTIONS, time_rounds

generator = np.random.default_rng(1)
values = np.empty(int(OPTIONS["length"]), np.float32)
time_rounds(lambda: generator.standard_normal(dtype=np.float32, out=values), len(values))
print("version", np.__version__)
