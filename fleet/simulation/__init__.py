"""A simulated force, as records or as files."""
