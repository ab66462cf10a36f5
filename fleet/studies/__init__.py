"""Data sheets outside the logs, comparisons and warranty prediction."""
