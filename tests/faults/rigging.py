"""What a test process has beyond the product: traps, and jobs that are no part of it.

`python -m tests.faults.rigging` is the `fleetlife` command, rigged.
"""

import os
import sys
import threading
from datetime import timedelta

import django
from celery.signals import before_task_publish
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.db.backends.signals import connection_created
from django.http import JsonResponse
from django.urls import path

from fleet.cli.main import main
from tests.faults.traps import spring, spring_traps

_kept = []


def rig():
    from fleet.jobs.kinds import job_kind

    connection_created.connect(_watch)
    before_task_publish.connect(lambda **_: spring("sending"), weak=False)
    job_kind("nothing", "Do nothing")(lambda progress: None)
    job_kind("hang", "Hang", timedelta(seconds=1))(_hang)
    job_kind("swell", "Swell")(_swell)


def _watch(connection, **_):
    if spring_traps not in connection.execute_wrappers:
        connection.execute_wrappers.append(spring_traps)


def _hang(progress):
    """Outside Python, where no exception reaches it."""
    threading.Event().wait()


def _swell(progress):
    from fleet.jobs.limits import WORKER_KILOBYTES

    _kept.append(b"x" * (WORKER_KILOBYTES * 1024))


@login_not_required
@transaction.atomic
def _queue_jobs(request, kind, count):
    from fleet.accounts.models import User
    from fleet.jobs.queue import enqueue

    owner = User.objects.get(username="engineer")
    return JsonResponse([enqueue(kind, owner=owner).pk for _ in range(count)], safe=False)


@login_not_required
def _add_engineer(request, name):
    from fleet.accounts.models import Role, Squadron, User, Wing
    from fleet.accounts.tokens import issue_token

    wing = Wing.objects.get_or_create(name="Wing 6")[0]
    squadron = Squadron.objects.get_or_create(name="601 Squadron", wing=wing)[0]
    user = User.objects.create(username=name, role=Role.ENGINEER, squadron=squadron, wing=wing)
    return JsonResponse({"token": issue_token(user, "test", days=1, read_only=False)[1]})


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "fleet.config.settings"
    django.setup()
    rig()
    from fleet.config.urls import urlpatterns
    from fleet.jobs import runners

    runners.RUNNER_MODULE = os.environ.get("RUNNER_MODULE", "tests.faults.rigged_runner")
    urlpatterns.append(path("trial/jobs/<kind>/<int:count>/", _queue_jobs))
    urlpatterns.append(path("trial/engineers/<name>/", _add_engineer))
    sys.exit(main(sys.argv[1:]))
