"""MaBoSS's files: .bnd and .cfg."""
