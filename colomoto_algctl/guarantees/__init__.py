"""Decides whether a control meets its goal over attractors, starts and durations."""
