"""Which of a part's failures could take which mode, and storing those that the engineer accepts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db import transaction

from fleet.accounts.models import User
from fleet.modes.words import modes_in
from fleet.records.editing import edit_many
from fleet.records.models import Part, Record, RecordKind, RecordQuerySet

# A form may send 1,000 fields. The rest are offered once these are settled.
MOST_OFFERED = 500


class Offered(NamedTuple):
    record: Record
    word: str
    sure: bool
    """False where the note names several modes, so that the engineer must choose."""


@dataclass(frozen=True)
class Suggestions:
    by_mode: dict[str, list[Offered]]
    """The commonest first."""
    unnamed: int
    """All the failures with no mode."""
    offered: int


def unnamed_failures(user: User, part: Part) -> RecordQuerySet:
    own = Record.objects.editable_by(user).counted()
    return own.filter(part=part, kind=RecordKind.REMOVAL, failed=True, failure_mode="")


def suggest_modes(user: User, part: Part) -> Suggestions:
    failures, by_mode, ticks, offered = unnamed_failures(user, part), defaultdict(list), 0, 0
    for record in failures.exclude(note="").order_by("age", "pk").iterator():
        found = modes_in(record.note)
        if (ticks := ticks + len(found)) > MOST_OFFERED:
            break
        offered += bool(found)
        for name, word in found.items():
            by_mode[name].append(Offered(record, word, len(found) == 1))
    return Suggestions(
        dict(sorted(by_mode.items(), key=lambda each: -len(each[1]))), failures.count(), offered
    )


def accept_modes(user: User, part: Part, chosen: Mapping[str, Sequence[int]], seen_revision: int) -> int:
    """All or none. A failure that has a mode by now keeps it. Returns how many were changed."""
    with transaction.atomic():
        return sum(
            edit_many(
                user, unnamed_failures(user, part).filter(pk__in=ids), {"failure_mode": name}, seen_revision
            ).changed
            for name, ids in chosen.items()
        )
