"""Recordings of samples, as SigMF or as raw files. They are read and written a block at a time."""
