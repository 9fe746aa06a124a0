"""Subspaces: percolation, trap spaces, and the walks and runs within them."""
