"""File formats, a folder for each family. `registry` tells which one a file is in."""
