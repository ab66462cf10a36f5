"""Queries and CPU time of the record's pages, on 10,000 and on 1,000,000 simulated records.

python -m benchmarks.record_lists

It uses a scratch SQLite database.
"""

import os
import random
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import django

SIZES = (10_000, 1_000_000)
RECORDS_A_PART = 200
WINGS = 12


def grow_to(size: int) -> None:
    from django.db import transaction

    from fleet.accounts.models import Squadron
    from fleet.records.bulk import insert_rows
    from fleet.records.models import AircraftType, Part, Record

    draw = random.Random(size)
    fleets = list(zip(Squadron.objects.all(), AircraftType.objects.all(), strict=True))
    wanted = range(Part.objects.count(), size // RECORDS_A_PART)
    parts = Part.objects.bulk_create(Part(name=f"PART {n}", unit="hours", origin="simulated") for n in wanted)
    blank = ["part_number", "position", "failure_mode", "note", "exclusion", "sheet", "fingerprint"]
    fixed = dict.fromkeys(blank, "") | {"count": 1, "revision": 0, "superseded": False}
    varied = ["part", "squadron", "aircraft_type", "serial", "age", "kind", "failed"]
    states = [("removal", True), ("installed", False)]

    def row(part: Part) -> tuple[Any, ...]:
        squadron, aircraft_type = draw.choice(fleets)
        unit = (f"S{draw.randrange(500_000)}", draw.uniform(1, 1000), *draw.choice(states))
        return (part.pk, squadron.pk, aircraft_type.pk, *unit, *fixed.values())

    with transaction.atomic():
        insert_rows(Record, [*varied, *fixed], (row(part) for part in parts for _ in range(RECORDS_A_PART)))


def measure(work: Callable[[], Any]) -> str:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    seconds = []
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            start = time.process_time()
            work()
            seconds.append(time.process_time() - start)
    return f"{len(queries):3} queries {min(seconds):6.2f} s"


def run() -> None:
    from django.core.management import call_command
    from django.test import Client

    from fleet.accounts.models import Role, Squadron, User, Wing
    from fleet.records.installed import settle_installed
    from fleet.records.models import AircraftType, Part

    call_command("migrate", verbosity=0)
    for number in range(WINGS):
        squadron = Squadron.objects.create(name=str(number), wing=Wing.objects.create(name=str(number)))
        AircraftType.objects.create(name=str(number))
    clients = {role: Client(headers={"host": "localhost"}) for role in (Role.HEADQUARTERS, Role.ENGINEER)}
    for role, client in clients.items():
        user = User.objects.create(username=role, role=role, squadron=squadron, wing=squadron.wing)
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def fetch(client: Client, address: str) -> None:
        response = client.get(address)
        if response.status_code != 200 or not response.getvalue():
            raise SystemExit(f"{address} answered {response.status_code}")

    addresses = ["/records/", "/records/?part=1", "/records/?records-sort=age", "/records/?search=S1234"]
    addresses += ["/records/serial/?serial=S1234", "/parts/1/upkeep/", "/api/v1/records/"]
    for size in SIZES:
        grow_to(size)
        print(f"{size:,} records")
        for address in addresses:
            cells = (f"{role} {measure(partial(fetch, client, address))}" for role, client in clients.items())
            print(f"  {address:32}", "   ".join(cells))
        download = partial(fetch, clients[Role.ENGINEER], "/records/?download=records.csv")
        print(f"  {'one wing as CSV':32}", measure(download))
        settle = partial(settle_installed, squadron.pk, list(Part.objects.values_list("pk", flat=True)))
        print(f"  {'settling one squadron':32}", measure(settle))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(FLEETLIFE_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="fleet.config.settings")
        os.environ.pop("FLEETLIFE_DATABASE_URL", None)
        django.setup()
        run()
