"""The line benchmark: this checkout beside other solvers. Run `python -m benchmarks.line -h`."""
