"""Models to files. What a format cannot hold is an error, or a warning that names it."""
