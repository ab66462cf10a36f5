"""The worker process: `celery -A fleet.config.celery worker`."""

import os
import sys

import django
from celery.signals import setup_logging, worker_ready
from kombu.transport.virtual import QoS

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fleet.config.settings")
django.setup()

from fleet.jobs.broker import TASK_NAME, celery_app  # noqa: E402 - these need Django set up
from fleet.jobs.running import run_job  # noqa: E402
from fleet.jobs.threads import start_threads, sweep_under_way  # noqa: E402

app = celery_app()
app.task(name=TASK_NAME)(run_job)
# A worker that loses Redis would try to hand its messages back to it, and die of that. The sweep sends them.
QoS.restore_at_shutdown = False


@setup_logging.connect
def keep_the_log_as_django_set_it(**_: object) -> None:
    """Without a receiver, Celery sets a level of its own, and the log loses each job's start and end."""


@worker_ready.connect
def sweep_while_the_web_is_down(**_: object) -> None:
    if sys.platform != "win32":
        # A process forked during a sweep would inherit its locks, with no thread to release them.
        release = sweep_under_way.release
        os.register_at_fork(before=sweep_under_way.acquire, after_in_parent=release, after_in_child=release)
    start_threads()
