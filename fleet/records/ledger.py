"""The transaction in which records and parts change.

Writers take turns on one row. That keeps two uploads of one file from both finding it new, and puts
revisions in the order of their commits, which is how a stored fit knows that it is behind.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import transaction

from fleet.accounts.models import User
from fleet.jobs.queue import enqueue
from fleet.records.models import Ledger, Part

# Registered by the ranking, which sits above this package.
REFIT_JOB = "refit"
# One job's share of a large refit, so that several workers can take part.
PARTS_A_JOB = 250


@dataclass
class Entry:
    revision: int
    part_ids: set[int] = field(default_factory=set)

    def touch(self, part_ids: Iterable[int]) -> None:
        """Name the parts whose fits this change puts out of date."""
        self.part_ids.update(part_ids)


@contextmanager
def changing_records(user: User | None) -> Iterator[Entry]:
    """Lock, let the caller change what it will, then queue the refit of the parts that it touched."""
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
    ordered = sorted(part_ids)
    for start in range(0, len(ordered), PARTS_A_JOB):
        yield ordered[start : start + PARTS_A_JOB]
