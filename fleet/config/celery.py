"""The worker process: `celery -A fleet.config.celery worker`."""

import os

import django
from celery.signals import worker_ready

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fleet.config.settings")
django.setup()

from fleet.jobs.broker import TASK_NAME, celery_app  # noqa: E402 - these need Django set up
from fleet.jobs.running import run_job  # noqa: E402
from fleet.jobs.threads import start_threads  # noqa: E402

app = celery_app()
app.task(name=TASK_NAME)(run_job)


@worker_ready.connect
def sweep_while_the_web_is_down(**_: object) -> None:
    start_threads()
