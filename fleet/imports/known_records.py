"""Stored records in the form in which the reader matches a file's rows with them."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from fleet.imports.columns import LOOKUPS, RECORD_FIELDS, WORDS
from fleet.imports.models import Sighting
from fleet.logs import Row
from fleet.logs.matching import KnownRow
from fleet.records.bulk import chunks
from fleet.records.models import Change, ChangeAction, Record, RecordKind, own_part_name

_ATTRIBUTES = (*LOOKUPS, "installed")
# Words typed on a record add to it, and correct nothing.
_WORDS = [RECORD_FIELDS[name] for name in WORDS]
_checked = attrgetter("age", "failed", "serial", "install_date", "removal_date")


class Facts(NamedTuple):
    part_id: int
    source_id: int | None
    fingerprint: str
    exclusion: str
    from_replacement: bool


@dataclass
class KnownRecords:
    known: list[KnownRow] = field(default_factory=list)
    facts: dict[int, Facts] = field(default_factory=dict)
    # By record and field: the values that it has had before, and whether a user has set it.
    former: dict[tuple[int, str], list[Any]] = field(default_factory=lambda: defaultdict(list))
    set_by_hand: set[tuple[int, str]] = field(default_factory=set)
    corrected: set[int] = field(default_factory=set)

    def is_protected(self, known: KnownRow, attribute: str) -> bool:
        """What a user has entered, corrected or excluded, no file overwrites."""
        facts = self.facts[known.id]
        # The figures of a remove-and-replace were worked out, so a log's are better.
        typed = facts.source_id is None and not facts.from_replacement
        entered = typed and getattr(known.row, attribute) not in ("", None)
        return entered or bool(facts.exclusion) or (known.id, RECORD_FIELDS[attribute]) in self.set_by_hand

    def has_corrected(self, row: Row, mark: str, known: KnownRow) -> bool:
        """Whether the record is this row, whose fingerprint is `mark`, as someone has put it right."""
        facts = self.facts[known.id]
        if facts.exclusion or known.id in self.corrected:
            return True
        return mark == facts.fingerprint and _checked(row) != _checked(known.row)


def other_fingerprints(squadron_id: int, in_file: Container[str]) -> dict[int, str]:
    """Records that an earlier file gave in another version, which this file gives too.

    Where it gives the first version as well, a record answers for the one that has changed it.
    """
    sightings = Sighting.objects.filter(record__squadron=squadron_id).exclude(fingerprint="")
    versions = sightings.order_by("pk").values_list("record", "fingerprint", "record__fingerprint", "changed")
    return {
        pk: mark
        for pk, mark, first, changed in versions
        if mark in in_file and (changed or first not in in_file)
    }


def load_known(record_ids: Iterable[int], also_known_as: dict[int, str]) -> KnownRecords:
    stored = KnownRecords()
    for ids in chunks(sorted(record_ids)):
        edits = Change.objects.filter(record__in=ids, action=ChangeAction.EDITED).order_by("pk")
        for pk, name, old, source_id in edits.values_list("record", "field", "old", "source"):
            stored.former[pk, name].append(old)
            if source_id is None:
                stored.set_by_hand.add((pk, name))
                stored.corrected.update(() if name in _WORDS else [pk])
        records = Record.objects.filter(pk__in=ids).annotate(own_name=own_part_name()).order_by("pk")
        for values in records.values_list(
            "pk", "part", "source", "fingerprint", "exclusion", "from_replacement", *LOOKUPS.values(), "kind"
        ):
            pk, facts = values[0], Facts(*values[1:6])
            stored.facts[pk] = facts
            counts = stored.former[pk, "count"] if (pk, "count") in stored.set_by_hand else [None]
            mark = also_known_as.get(pk, facts.fingerprint)
            stored.known.append(KnownRow(pk, _row_of(values[6:]), mark, counts[0]))
    return stored


def _row_of(values: tuple[Any, ...]) -> Row:
    given = dict(zip(_ATTRIBUTES, values, strict=True))
    given["installed"], given["aircraft"] = (
        given["installed"] == RecordKind.INSTALLED,
        given["aircraft"] or "",
    )
    return Row(**given)
