"""Judges of a control over attractors, starts and durations."""
