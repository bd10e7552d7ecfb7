"""Another tool's claims, held against the exact answer."""
