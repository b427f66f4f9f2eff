"""Measurements of speed, quality and memory. Run one as `python -m benchmarks.NAME --help`."""
