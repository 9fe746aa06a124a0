"""Errors, deadlines, progress, workers and safe markup. Nothing here knows a model."""
