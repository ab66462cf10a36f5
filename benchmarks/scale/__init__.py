"""A whole air force on PostgreSQL, Redis and Celery, or on the embedded set-up. See `__main__.py`."""
