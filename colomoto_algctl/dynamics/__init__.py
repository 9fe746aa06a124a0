"""What one model does: steady states, trap spaces, attractors and basins. Knows no goal."""
