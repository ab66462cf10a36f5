"""The web server of a server set-up: `gunicorn --config python:fleet.config.gunicorn fleet.config.wsgi`."""

from fleet.config.environment import parsed

bind = "0.0.0.0:8000"
workers = parsed("WEB_PROCESSES", "2", int, "2")
# Each thread keeps a connection to PostgreSQL, which allows 100 by default.
threads = 8
timeout = 120
accesslog = "-"
