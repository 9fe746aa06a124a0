"""Which phenotypes a cell can end in, and the cell types of a model."""
