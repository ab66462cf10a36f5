"""The fleetlife command."""
