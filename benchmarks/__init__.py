"""bddfta beside SCRAM. Run `python -m benchmarks --help` from the checkout."""
