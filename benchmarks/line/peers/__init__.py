"""What a competent user would write without metaseq.

Each module has `run(line, trace, seed)`. They use the package only to read a line.
"""
