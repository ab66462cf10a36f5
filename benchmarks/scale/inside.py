"""What the benchmark does inside a site's database, each in a process of its own. Prints JSON."""

# ruff: noqa: E402 - most imports need Django set up first
import json
import sys
import time
from typing import Any

from fleet.cli.project import connect

connect()

import numpy as np
from django.conf import settings
from django.db import connection
from django.db.models import Count
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.scale.site import wait_for
from fleet.accounts.models import Role, Squadron, User
from fleet.accounts.tokens import issue_token
from fleet.jobs.models import Job
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.evidence import load_evidence
from fleet.ranking.models import PartFit
from fleet.ranking.selection import Selection
from fleet.records.ledger import batches, changing_records
from fleet.records.models import Part, Record


def add_unfitted_part() -> None:
    """A fleet has some, and the ranking then lists them with one more query; 50 simulated parts may not."""
    with changing_records(None) as entry:
        record = Record.objects.filter(failed=True).earliest("pk")
        record.part = Part.objects.create(name="Simulated rarity", unit="hours", origin=record.part.origin)
        record.pk = None
        record.save()
        entry.touch([record.part.pk])
    run_waiting_jobs()


def sign_in() -> dict[str, dict[str, str]]:
    squadron = Squadron.objects.earliest("pk")
    people = {}
    for role in (Role.ADMINISTRATOR, Role.HEADQUARTERS, Role.VIEWER):
        user = User.objects.create(username=role.value, role=role, wing=squadron.wing)
        cookie = _client(user).cookies[settings.SESSION_COOKIE_NAME]
        token = issue_token(user, "benchmark", days=1, read_only=False)[1]
        people[role.value] = {"cookie": f"{cookie.key}={cookie.value}", "token": token}
    return people


def settle() -> dict[str, Any]:
    """Gather statistics, as PostgreSQL itself soon would. Names a typical part, and the squadrons."""
    if not settings.EMBEDDED:
        connection.cursor().execute("VACUUM ANALYZE")
    parts = Part.objects.filter(pk__lte=50).annotate(size=Count("records")).values_list("pk", "size")
    part, size = min(parts, key=lambda each: abs(each[1] - 200))
    return {"part": part, "records": size, "squadrons": list(Squadron.objects.values_list("pk", flat=True))}


def count_queries(paths: list[str]) -> list[int]:
    client, counts = _client(User.objects.get(username=Role.HEADQUARTERS)), []
    for path in paths:
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        counts.append(len(queries))
    return counts


def wait_for_workers(count: int) -> None:
    from fleet.jobs.broker import celery_app

    wait_for(lambda: len(celery_app().control.ping(timeout=1)) == count, "the workers")


def refit_everything() -> float:
    """Seconds from changing every part until the last fit is stored."""
    settle()  # or the database's own clean-up after the last run would take a core
    started = time.perf_counter()
    with changing_records(None) as entry:
        entry.touch(Part.objects.values_list("pk", flat=True))
    wait_for(lambda: not Job.objects.unfinished().exists(), "the refit")
    seconds = time.perf_counter() - started
    if PartFit.objects.filter(fit_set__standing=True, revision__lt=entry.revision).exists():
        sys.exit("The refit left a fit behind.")
    return seconds


def time_surpyval() -> dict[str, float]:
    """Only its fitting is timed, once for each part: no loading, storing, wings, bounds or verdict."""
    import surpyval

    seconds, parts = 0.0, 0
    for part_ids in batches(Part.objects.values_list("pk", flat=True)):
        units = load_evidence(Selection(), part_ids).units
        for part_id in part_ids:
            own = units.take(np.flatnonzero((units.part == part_id) & (units.age > 0)))
            if own.failed.sum() >= 3:
                started = time.perf_counter()
                surpyval.Weibull.fit(own.age, (~own.failed).astype(int), own.count.astype(int))
                seconds, parts = seconds + time.perf_counter() - started, parts + 1
    return {"seconds": seconds, "parts": parts}


def parts_refitted_last() -> list[int]:
    job = Job.objects.filter(kind="refit").latest("created_at")
    newest = PartFit.objects.filter(revision=PartFit.objects.latest("revision").revision)
    return sorted({*job.arguments["part_ids"], *newest.values_list("part", flat=True)})


def _client(user: User) -> Client:
    client = Client(headers={"Host": "127.0.0.1"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
