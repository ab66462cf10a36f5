"""Rates, alerts, rogues, actions and the monthly report. `survey.py` and what it imports need no Django."""
