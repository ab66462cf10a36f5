"""Life-data statistics on NumPy and SciPy alone."""
