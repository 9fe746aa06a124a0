"""Ensembles: the other models that a cell may be. Knows no goal."""
