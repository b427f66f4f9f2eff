"""A station's workload and each objective, in plain NumPy and as kernels."""
