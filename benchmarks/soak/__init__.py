"""Many clients, good and bad, against one server: `python -m benchmarks.soak`."""
