"""Reads and writes the files that C does not: arrays, labels and CSV."""
