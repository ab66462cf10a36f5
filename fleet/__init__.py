"""The FleetLife web application."""
