"""The asynchronous process in continuous time, simulated on lanes."""
