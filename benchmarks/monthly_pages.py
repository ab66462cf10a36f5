"""Queries and time of the monthly round's pages, on 10,000 simulated records and on many more.

    python -m benchmarks.monthly_pages [--records 1000000] [--postgres postgres://USER@127.0.0.1/EMPTY]

The PostgreSQL database, if given, must be empty and on this machine; otherwise it uses a scratch SQLite one.
Times are of the processor, the database's included. A page's is the mean of five requests, after a first.
Exits with 1 if a page makes more queries on the large force, or takes over twice as long.
"""

import argparse
import os
import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date

import django
import psutil

WINGS, RECORDS_A_PART, SMALL, REQUESTS = 12, 200, 10_000, 5
MOST_TIMES = 2
FIRST_STOCK = "Stock, at the day's first visit"


_SERVER_SECONDS: dict[int, float] = {}


def clock() -> float:
    """Of this process, and of each of the database's that has served it."""
    from django.db import connection

    if connection.vendor == "postgresql":
        connection.ensure_connection()
        pid = connection.connection.info.backend_pid
        _SERVER_SECONDS[pid] = sum(psutil.Process(pid).cpu_times()[:2])
    return time.process_time() + sum(_SERVER_SECONDS.values())


def vacuum() -> None:
    from django.db import connection

    connection.cursor().execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")


def build(records: int) -> None:
    from fleet.accounts.models import Squadron
    from fleet.aircraft.status import statuses_of
    from fleet.jobs.running import run_waiting_jobs
    from fleet.monitoring.storing import refresh
    from fleet.monitoring.subject import Subject
    from fleet.ranking.selection import Selection
    from fleet.simulation.sizing import Wishes, sized_force
    from fleet.simulation.storing import store_force

    wishes = Wishes(WINGS, records // RECORDS_A_PART, records, worsening_part=1, rogue_part=2)
    steps: dict[str, Callable[[], object]] = {
        "simulating": lambda: store_force(sized_force(wishes, date.today()), replace=True),
        "vacuuming": vacuum,
        "fitting": run_waiting_jobs,
        "the survey": lambda: refresh(Subject.of(Selection())),
        "one squadron's statuses": lambda: statuses_of(Squadron.objects.earliest("name")),
        "vacuuming again": vacuum,
    }
    for name, step in steps.items():
        start = clock()
        step()
        print(f"{records:,} records: {name} took {clock() - start:.1f} s", file=sys.stderr, flush=True)


def measure_pages() -> dict[str, tuple[int, float]]:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from fleet.accounts.models import Role, User
    from fleet.aircraft.models import Stock, UnitStatus

    unit = UnitStatus.objects.earliest("pk")
    browser = Client(headers={"host": "localhost"})
    user, _ = User.objects.get_or_create(username="benchmark", role=Role.ADMINISTRATOR)
    browser.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    pages = {
        "Alerts": "/monitoring/",
        "Rates": "/monitoring/rates/",
        "A part's trend": f"/monitoring/rates/trend/?key={unit.part_id}",
        "Rogues": "/monitoring/rogues/",
        "Actions": "/monitoring/actions/",
        "Monthly report": "/monitoring/report/",
        "A squadron's aircraft": "/aircraft/",
        "An aircraft": f"/aircraft/{unit.aircraft_id}/",
        "Its removals": f"/aircraft/{unit.aircraft_id}/?tab=removals",
        "Due list": "/aircraft/due/?within=fiscal_year",
        "Month's hours": "/aircraft/hours/",
        "Remove and replace": f"/aircraft/installed/{unit.pk}/replace/",
        "Installed units": "/aircraft/installed/",
        "Stock": "/aircraft/stock/",
        FIRST_STOCK: "/aircraft/stock/",
    }
    found = {}
    for name, address in pages.items():
        if (status := browser.get(address).status_code) != 200:
            raise SystemExit(f"{address} answered {status}")
        start = clock()
        for _ in range(REQUESTS):
            if name == FIRST_STOCK:
                Stock.objects.exclude(stored_demands=None).update(stored_demands=None)
            with CaptureQueriesContext(connection) as queries:
                browser.get(address)
        found[name] = len(queries), (clock() - start) / REQUESTS
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--postgres", metavar="URL", default="")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(
            PGOPTIONS="-c max_parallel_workers_per_gather=0",
            FLEETLIFE_DATA_DIR=scratch,
            FLEETLIFE_SECRET_KEY=secrets.token_hex(32),
            FLEETLIFE_DATABASE_URL=arguments.postgres,
            DJANGO_SETTINGS_MODULE="fleet.config.settings",
        )
        django.setup()
        from django.core.management import call_command

        from fleet.operations.tables import holds_data

        if holds_data():
            raise SystemExit("That database holds data. Give an empty one.")
        call_command("migrate", verbosity=0)
        build(SMALL)
        small = measure_pages()
        build(arguments.records)
        large = measure_pages()
    print(f"| Page | Queries, {SMALL:,} | {arguments.records:,} | Seconds, {SMALL:,} | Times as long |")
    print("|---|---|---|---|---|")
    missed = False
    for name, (queries, seconds) in small.items():
        ratio = large[name][1] / seconds
        print(f"| {name} | {queries} | {large[name][0]} | {seconds:.3f} | {ratio:.1f} |")
        missed |= large[name][0] > queries or ratio > MOST_TIMES
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
