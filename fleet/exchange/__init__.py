"""Parcels between installations that share no network."""
