"""Each aircraft's installed units, and what falls due."""
