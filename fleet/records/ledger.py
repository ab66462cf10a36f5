"""The transaction in which records and parts change.

Writers take turns on one row. That keeps two uploads of one file from both finding it new, and puts
revisions in the order of their commits, which is how a stored fit knows that it is behind.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Count

from fleet.accounts.models import User
from fleet.jobs.queue import enqueue
from fleet.records.models import Ledger, Part, Record

# Registered by the ranking, which sits above this package.
REFIT_JOB = "refit"
# One job's share of a large refit, so that several workers can take part, each in little memory.
PARTS_A_JOB, RECORDS_A_JOB = 250, 60_000


@dataclass
class Entry:
    revision: int
    part_ids: set[int] = field(default_factory=set)

    def touch(self, part_ids: Iterable[int]) -> None:
        """Name the parts whose fits this change puts out of date."""
        self.part_ids.update(part_ids)


@contextmanager
def changing_records(user: User | None) -> Iterator[Entry]:
    """Lock, let the caller change what it will, then queue the refit of the parts that it touched.

    One may be opened inside another, to hold the lock from a check to the change that it allows.
    """
    with transaction.atomic():
        ledger, _ = Ledger.objects.select_for_update().get_or_create(pk=1)
        entry = Entry(ledger.revision + 1)
        yield entry
        if entry.part_ids:
            Ledger.objects.update(revision=entry.revision)
        for part_ids in batches(entry.part_ids):
            Part.objects.filter(pk__in=part_ids).update(revision=entry.revision)
            enqueue(REFIT_JOB, {"part_ids": part_ids}, owner=user)


def current_revision() -> int:
    return Ledger.objects.values_list("revision", flat=True).first() or 0


def batches(part_ids: Iterable[int]) -> Iterator[list[int]]:
    """The parts in order, a job's share at a time."""
    ordered = sorted(part_ids)
    for start in range(0, len(ordered), PARTS_A_JOB):
        yield from _split_by_records(ordered[start : start + PARTS_A_JOB])


def _split_by_records(part_ids: list[int]) -> Iterator[list[int]]:
    records = Record.objects.filter(part__in=part_ids)
    sizes = dict(records.values_list("part").annotate(size=Count("*"))) if len(part_ids) > 1 else {}
    # Alike in size, so that workers side by side finish together.
    total = sum(sizes.values())
    enough = total / math.ceil(total / RECORDS_A_JOB) if total > RECORDS_A_JOB else math.inf
    share: list[int] = []
    held = 0
    for part_id in part_ids:
        size = sizes.get(part_id, 0)
        if share and (held >= enough or held + size > RECORDS_A_JOB):
            yield share
            share, held = [], 0
        share.append(part_id)
        held += size
    yield share
