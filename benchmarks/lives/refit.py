"""Refit a site's whole force with its survivors and then without. Run by `speed.py`; prints JSON."""

import json
import sys
import time

from django.db import transaction

from benchmarks.scale.inside import time_surpyval  # first, since it sets Django up
from fleet.imports.undoing import delete_in_shares
from fleet.jobs.running import run_waiting_jobs
from fleet.ranking.models import PartFit
from fleet.records.ledger import changing_records
from fleet.records.models import Part, Record


def refit_seconds() -> float:
    started = time.process_time()
    with changing_records(None) as entry:
        entry.touch(Part.objects.values_list("pk", flat=True))
    run_waiting_jobs()
    seconds = time.process_time() - started
    if PartFit.objects.filter(fit_set__standing=True, revision__lt=entry.revision).exists():
        sys.exit("The refit left a fit behind.")
    return seconds


def main() -> None:
    found = {"with survivors": refit_seconds()}
    if "--peer" in sys.argv:
        # The peer's time is by the clock, so it is scaled to the share of a core that this process had.
        cpu, clock = time.process_time(), time.perf_counter()
        seconds = time_surpyval()["seconds"]
        found["peer"] = seconds * (time.process_time() - cpu) / (time.perf_counter() - clock)
    with transaction.atomic():
        delete_in_shares(Record.objects.filter(failed=False))
    print(json.dumps(found | {"removals alone": refit_seconds()}))


if __name__ == "__main__":
    main()
