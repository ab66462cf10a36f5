"""Stored fits, the ranking and the part page."""
