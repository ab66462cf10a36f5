"""Aircraft, parts, intervals, removals and installed units."""
