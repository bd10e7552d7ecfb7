"""Numbers and sets from diagrams, as results that never change."""
