"""In how many members of an ensemble a control works."""
