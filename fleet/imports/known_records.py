"""Stored records in the form in which the reader matches a file's rows with them."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fleet.imports.models import Sighting
from fleet.logs import Row
from fleet.logs.matching import KnownRow
from fleet.records.bulk import chunks
from fleet.records.models import Change, ChangeAction, Record, RecordKind

# The attributes of a Row that a later file may change, and the fields of a Record that hold them.
RECORD_FIELDS = {
    "part_number": "part_number",
    "name": "part",
    "age": "age",
    "failed": "failed",
    "quantity": "count",
    "serial": "serial",
    "position": "position",
    "aircraft": "aircraft",
    "install_date": "installed_on",
    "removal_date": "removed_on",
    "as_of": "observed_on",
    "mode": "failure_mode",
    "note": "note",
}
# In the order of Row's attributes.
_ROW_COLUMNS = (
    *("part_number", "part__name", "age", "part__unit", "interval", "failed", "kind", "count", "serial"),
    *("position", "aircraft__number", "installed_on", "removed_on", "observed_on", "failure_mode", "note"),
)


class Facts(NamedTuple):
    part_id: int
    source_id: int | None
    fingerprint: str
    exclusion: str


@dataclass
class KnownRecords:
    known: list[KnownRow] = field(default_factory=list)
    facts: dict[int, Facts] = field(default_factory=dict)
    # By record and field: the values that it has had before, and whether a user has set it.
    former: dict[tuple[int, str], list[Any]] = field(default_factory=lambda: defaultdict(list))
    set_by_hand: set[tuple[int, str]] = field(default_factory=set)

    def is_protected(self, known: KnownRow, attribute: str) -> bool:
        """What a user has entered, corrected or excluded, no file overwrites."""
        facts = self.facts[known.id]
        entered = facts.source_id is None and getattr(known.row, attribute) not in ("", None)
        return entered or bool(facts.exclusion) or (known.id, RECORD_FIELDS[attribute]) in self.set_by_hand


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
        records = Record.objects.filter(pk__in=ids).order_by("pk")
        for values in records.values_list("pk", "part", "source", "fingerprint", "exclusion", *_ROW_COLUMNS):
            pk, facts = values[0], Facts(*values[1:5])
            stored.facts[pk] = facts
            counts = stored.former[pk, "count"] if (pk, "count") in stored.set_by_hand else [None]
            mark = also_known_as.get(pk, facts.fingerprint)
            stored.known.append(KnownRow(pk, _row_of(list(values[5:])), mark, counts[0]))
    return stored


def _row_of(values: list[Any]) -> Row:
    installed, aircraft = _ROW_COLUMNS.index("kind"), _ROW_COLUMNS.index("aircraft__number")
    values[installed] = values[installed] == RecordKind.INSTALLED
    values[aircraft] = values[aircraft] or ""
    return Row(*values)
