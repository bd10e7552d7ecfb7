"""The steps of the textbook methods, put into words."""
