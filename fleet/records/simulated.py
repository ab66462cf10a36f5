"""The word that begins the name of everything that a simulation adds. It needs no Django."""

SIMULATED = "Simulated"
