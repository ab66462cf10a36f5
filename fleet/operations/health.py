"""Whether the services answer and backups are made. Causes go to the log, never to the asker."""

import logging
import threading
from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone

from fleet.audit.backups import last_backup
from fleet.jobs.models import Job, JobState
from fleet.operations.schedule import is_overdue

OK, FAILING, UNUSED = "ok", "failing", "unused"
PING_SECONDS = 2

logger = logging.getLogger(__name__)


def database_health() -> str:
    return _outcome("database", _database_answers)


def every_check() -> dict[str, str]:
    checks = _services()
    if settings.BACKUP_AT:
        checks["backup"] = _outcome("scheduled backup", lambda: not is_overdue())
    return checks


def last_backup_seconds() -> int | None:
    try:
        last = last_backup()
    except DatabaseError:
        return None
    return round((timezone.now() - last.at).total_seconds()) if last else None


def _services() -> dict[str, str]:
    database = database_health()
    if settings.JOB_RUNNER != "celery":
        return {"database": database, "broker": UNUSED, "workers": _outcome("workers", _runner_lives)}
    broker = _outcome("broker", _broker_answers)
    workers = _outcome("workers", _worker_answers) if broker == OK else FAILING
    return {"database": database, "broker": broker, "workers": workers}


def _outcome(name: str, check: Callable[[], bool]) -> str:
    try:
        if check():
            return OK
        logger.warning("Health check: no answer from the %s", name)
    except Exception as error:
        logger.warning("Health check: no answer from the %s: %s", name, error)
    return FAILING


def _database_answers() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
        return cursor.fetchone() is not None


def _runner_lives() -> bool:
    return any(thread.name.startswith("job-runner") for thread in threading.enumerate())


def _broker_answers() -> bool:
    from fleet.jobs.broker import PUBLISHER_OPTIONS, celery_app  # a laptop never loads Celery

    with celery_app().connection_for_write(transport_options=PUBLISHER_OPTIONS) as broker:
        return bool(broker.default_channel.client.ping())


def _worker_answers() -> bool:
    from fleet.jobs.broker import PUBLISHER_OPTIONS, celery_app

    app = celery_app()
    with app.connection_for_write(transport_options=PUBLISHER_OPTIONS) as broker:
        # Celery's own ping would publish on a pooled connection, which has no timeout.
        mailbox = app.control.Mailbox(app.conf.control_exchange, type="fanout", accept=["json"])(broker)
        if mailbox.multi_call("ping", timeout=PING_SECONDS, limit=1):
            return True
    # A worker with one process cannot answer while it works, but its job's heartbeat shows that it lives.
    lately = timezone.now() - timedelta(seconds=5 * PING_SECONDS)
    return Job.objects.filter(state=JobState.RUNNING, touched_at__gt=lately).exists()
