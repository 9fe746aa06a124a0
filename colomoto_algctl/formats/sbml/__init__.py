"""SBML-qual."""
