"""Readouts estimated by simulation, and synergies among them."""
