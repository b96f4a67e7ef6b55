"""Recordings of samples, as SigMF, WAV or raw files. They are read and written a block at a time."""
