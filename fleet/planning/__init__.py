"""Forecasts and interval reviews."""
