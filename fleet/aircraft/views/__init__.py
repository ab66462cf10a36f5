"""The squadron's pages of the monthly round."""
