"""Health checks, backup and restore."""
