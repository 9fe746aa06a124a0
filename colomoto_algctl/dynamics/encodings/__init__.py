"""A model's update as a circuit, as equations, on lanes, or as a symbolic graph."""
