"""How good the plans are. `python -m benchmarks.plans --help` lists the parts."""
