"""Where the log goes: a rotating file on a laptop, standard error on a server."""

import logging
from pathlib import Path
from typing import Any


def without_needless_traceback(record: logging.LogRecord) -> bool:
    """A refused request is the sender's fault, and its one line says all there is to say."""
    if getattr(record, "status_code", 500) < 500:
        record.exc_info = record.exc_text = None
    return True


def logging_settings(level: int, file: Path | None) -> dict[str, Any]:
    shared = {"formatter": "line", "filters": [without_needless_traceback]}
    handlers: dict[str, dict[str, Any]] = {"console": shared | {"class": "logging.StreamHandler"}}
    if file:
        # The window keeps showing the address and the password, unless something breaks.
        handlers["console"]["level"] = "ERROR"
        handlers["file"] = shared | {
            "class": "logging.handlers.RotatingFileHandler",
            "filename": file,
            "maxBytes": 5_000_000,
            "backupCount": 4,
            "encoding": "utf-8",
            "delay": True,
        }
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"format": "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s"}},
        "handlers": handlers,
        "root": {"handlers": list(handlers), "level": level},
        "loggers": {
            "django": {"handlers": [], "level": max(level, logging.INFO)},
            "axes": {"level": "WARNING"},
            # It warns whenever a request waits its turn, which in a full room is normal.
            "waitress.queue": {"level": "ERROR"},
        },
    }
