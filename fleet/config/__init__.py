"""Settings, URLs, the Celery app and start-up checks."""
