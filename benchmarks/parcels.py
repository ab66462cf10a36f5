"""CPU time of a squadron's parcel beside that of uploading the same rows, and of finding probable doubles.

python -m benchmarks.parcels

It uses a scratch SQLite database, and made-up rows.
"""

import os
import random
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

import django

RECORDS, PARTS, CATALOGUE = 20_000, 200, 5_000


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"{what:44} {time.process_time() - start:6.2f} s")


def made_up_log() -> bytes:
    draw = random.Random(1)
    rows = (
        f"{200_000 + 37 * (row % PARTS)}-1,PART {row % PARTS},S{row},1000 FH,{draw.uniform(1, 999):.1f}"
        for row in range(RECORDS)
    )
    return "\n".join(
        ["TCI C-130H 601SQDN", "Part_Number,Description,Serial_Number,Interval,TSO", *rows]
    ).encode()


def parcels() -> None:
    from django.core.files.base import ContentFile
    from django.core.management import call_command
    from django.db import transaction

    from fleet.accounts.models import Role, User
    from fleet.exchange import receiving, sending, sites
    from fleet.exchange.models import Site
    from fleet.imports import services
    from fleet.imports.accepting import store_upload
    from fleet.imports.previewing import read_upload

    call_command("migrate", verbosity=0)
    squadron = services.find_or_add_squadron("601 Squadron", "Wing 6")
    user = User.objects.create(username="admin", role=Role.ADMINISTRATOR)
    with transaction.atomic():
        key = sites.name_this_site(user, "laptop").key
        with timed(f"Preview and accept an upload of {RECORDS:,} rows"):
            upload = services.start(ContentFile(made_up_log(), "log.csv"), user)
            read_upload(upload.pk, 1, user, lambda fraction: None)
            services.accept(upload, user)
            store_upload(upload.pk, 1, user, lambda fraction: None)
        with timed("Make its parcel"):
            first = sending.parcel_of(user, squadron=squadron.pk).content
        second = sending.parcel_of(user, squadron=squadron.pk).content
        transaction.set_rollback(True)
    sites.trust(user, Site(name="laptop", key=key), [squadron])
    for name, content in (("it", first), ("the next, with no change", second)):
        with timed(f"Preview and accept {name}"):
            parcel = receiving.receive(user, content, "a.parcel")
            receiving.work_on(parcel.pk, user)
            receiving.accept(user, parcel)
            receiving.work_on(parcel.pk, user)
    print(f"The parcel has {len(first) / 1000:.0f} kB, and the log {len(made_up_log()) / 1000:.0f} kB.")


def doubles() -> None:
    from fleet.logs.likeness import probable_doubles
    from fleet.logs.parts import KnownPart

    draw = random.Random(1)
    names = [
        f"{one} {other}" for one in ("FUEL", "OIL", "BLEED", "MAIN") for other in ("PUMP", "VALVE", "FILTER")
    ]
    parts = [
        KnownPart(at, draw.choice(names), "hours", [f"{draw.randrange(10**6, 10**7)}-1"])
        for at in range(CATALOGUE)
    ]
    with timed(f"Probable doubles among {CATALOGUE:,} parts"):
        found = probable_doubles(parts)
    print(f"{len(found)} pairs of these unrelated parts are alike by chance.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(FLEETLIFE_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="fleet.config.settings")
        os.environ.pop("FLEETLIFE_DATABASE_URL", None)
        django.setup()
        parcels()
        doubles()
