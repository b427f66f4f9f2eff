"""The line benchmark: metaseq beside its peers. Run `python -m benchmarks.line --help`."""
