"""The squadron's monthly round: its aircraft, their hours, what falls due, replacements and stock."""
