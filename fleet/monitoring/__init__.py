"""Rates, alerts, rogue serials and the monthly report."""
