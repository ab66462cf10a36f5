"""Backup and restore of simulated records, at two sizes.

python -m benchmarks.backup [--records N] [--postgres URL]

Each step is a `fleetlife` process of its own. The PostgreSQL database, if given, must be empty.
"""

import argparse
import os
import random
import secrets
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import psutil

from fleet.cli.project import open_project

PARTS = 500


def add_records(count: int) -> None:
    from django.db import transaction

    from fleet.accounts.models import Squadron, Wing
    from fleet.records.bulk import insert_rows
    from fleet.records.models import AircraftType, Origin, Part, Record

    wing = Wing.objects.get_or_create(name="Simulated wing")[0]
    squadron = Squadron.objects.get_or_create(name="Simulated squadron", wing=wing)[0]
    aircraft_type = AircraftType.objects.get_or_create(name="Simulated type")[0]
    parts = Part.objects.bulk_create(Part(name="Simulated", origin=Origin.SIMULATED) for _ in range(PARTS))
    model = Record(squadron=squadron, aircraft_type=aircraft_type, failed=True, note="Simulated")
    varied = ["part", "age", "serial", "removed_on", "fingerprint"]
    others = [field for field in Record._meta.concrete_fields if field.name not in ("id", *varied)]
    same = [getattr(model, field.attname) for field in others]
    chance = random.Random(count)
    rows = (
        [
            parts[index * PARTS // count].pk,
            chance.weibullvariate(2000, 1.2),
            f"S{index:07}",
            date(2015, 1, 1) + timedelta(days=chance.randrange(3650)),
            chance.randbytes(16).hex(),
            *same,
        ]
        for index in range(count)
    )
    with transaction.atomic():
        insert_rows(Record, varied + [field.name for field in others], rows)


def measure(step: str, settings: dict[str, str], *words: str) -> None:
    started, cpu, memory = time.monotonic(), 0.0, 0
    command = [sys.executable, "-m", "fleet", *words]
    process = psutil.Popen(command, env=os.environ | settings, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            cpu, memory = sum(process.cpu_times()[:2]), max(memory, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"{step} failed")
    print(f"| {step} | {cpu:.0f} | {time.monotonic() - started:.0f} | {memory / 2**20:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--postgres", metavar="URL")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(FLEETLIFE_DATA_DIR=f"{scratch}/source", FLEETLIFE_DATABASE_URL="")
        open_project()
        print("| Step | CPU (s) | Elapsed (s) | Memory (MB) |\n|---|--:|--:|--:|")
        stored = 0
        for size in (arguments.records // 10, arguments.records):
            add_records(size - stored)
            stored, file = size, f"{scratch}/{size}.zip"
            measure(f"Back up {size:,} from SQLite", {}, "backup", file)
            measure(
                f"Restore {size:,} to SQLite", {"FLEETLIFE_DATA_DIR": f"{scratch}/{size}"}, "restore", file
            )
        if arguments.postgres:
            server = {
                "FLEETLIFE_DATABASE_URL": arguments.postgres,
                "FLEETLIFE_SECRET_KEY": secrets.token_hex(32),
            }
            measure(f"Restore {size:,} to PostgreSQL", server, "restore", file)
            measure(f"Back up {size:,} from PostgreSQL", server, "backup", f"{scratch}/back.zip")
        print(f"\nThe backup of {size:,} records is {Path(file).stat().st_size / 2**20:.0f} MB.")


if __name__ == "__main__":
    main()
