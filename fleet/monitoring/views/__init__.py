"""Headquarters' pages of the monthly round."""
