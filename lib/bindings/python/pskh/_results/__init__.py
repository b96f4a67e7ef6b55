"""Reads the saved results of simulations, and names their links."""
