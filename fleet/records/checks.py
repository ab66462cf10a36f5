"""What an upload's preview would say of a typed entry. The rules are the reader's; nothing here stores."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Q
from django.db.models.functions import Upper

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.logs import Field, Row
from fleet.logs.flags import flags_of
from fleet.logs.likeness import label_of, probable_doubles
from fleet.logs.matching import KnownRow, match_rows
from fleet.logs.parts import KnownPart, pool_rows
from fleet.logs.values.cells import text_of
from fleet.logs.values.identifiers import part_key
from fleet.records import catalogue
from fleet.records.adding import pooled_in_wing
from fleet.records.models import Origin, Part, Record, RecordKind

Values = Mapping[str, Any]

# A record's fields, and the attributes of a Row that hold them.
_ATTRIBUTES = {
    "part_number": "part_number",
    "age": "age",
    "interval": "interval",
    "failed": "failed",
    "count": "quantity",
    "serial": "serial",
    "position": "position",
    "aircraft": "aircraft",
    "installed_on": "install_date",
    "removed_on": "removal_date",
    "observed_on": "as_of",
    "failure_mode": "mode",
    "note": "note",
}
_FIELDS = {attribute: name for name, attribute in _ATTRIBUTES.items()}
_MOST_LIKE_PARTS = 3


class EntryDoubt(NamedTuple):
    field: str
    message: Message
    place: int = 0  # among the entries
    record_id: int | None = None  # the record that it may repeat
    part: KnownPart | None = None  # the part that it may be of


def doubts_about_entries(
    squadron: Squadron, part: Part | None, entries: Sequence[Values]
) -> list[EntryDoubt]:
    """`part` and the entries are as `adding` takes them."""
    first, wing_id = entries[0], squadron.wing_id
    is_chosen = part is not None
    if part is None:
        name, unit = first.get("part_name", ""), first.get("unit", "")
        pooled = pooled_in_wing(squadron, first.get("part_number", ""), name, unit, first.get("interval"))
        if not pooled.known_id:
            return _about_a_new_part(_row(first, name, unit, None), wing_id)
        part = Part(pk=pooled.known_id)
    part = catalogue.current_part(part.pk, wing_id)
    rows = [_row(values, part.name, part.unit, part.interval) for values in entries]
    return [
        *_flags(rows),
        *_other_intervals(rows, part),
        *_new_numbers(rows if is_chosen else [], part, wing_id),
        *_repeats(rows, part, squadron),
    ]


def doubts_about_edit(record: Record, values: Values) -> list[EntryDoubt]:
    """Only what the edit brings about, so that an oddity in a log is not raised at every correction."""
    part = catalogue.current_part(record.part_id, record.squadron.wing_id)
    stored = _values_of(record)
    before, after = (
        _row(each, part.name, part.unit, part.interval) for each in (stored, stored | dict(values))
    )
    if after == before or values.get("exclusion", record.exclusion):
        return []

    def doubts(row: Row) -> list[EntryDoubt]:
        return [
            *_flags([row]),
            *_other_intervals([row], part),
            *_repeats([row], part, record.squadron, record.pk),
        ]

    known = [doubt.message for doubt in doubts(before)]
    renumbered = [after] if after.part_number != before.part_number else []
    return [
        *(doubt for doubt in doubts(after) if doubt.message not in known),
        *_new_numbers(renumbered, part, record.squadron.wing_id),
    ]


def _values_of(record: Record) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in _ATTRIBUTES}
    return values | {"aircraft": str(record.aircraft or ""), "kind": record.kind}


def _row(values: Values, name: str, unit: str, interval: float | None) -> Row:
    kind = values.get("kind", RecordKind.REMOVAL)
    given = {
        _ATTRIBUTES[field]: value
        for field, value in values.items()
        if field in _ATTRIBUTES and value is not None
    }
    interval = given.get("interval", interval)
    row = Row(
        "", name, interval or 0, unit, interval, kind == RecordKind.REMOVAL, kind == RecordKind.INSTALLED
    )
    return row._replace(**given)


def _flags(rows: Sequence[Row], beside: Sequence[Row] = ()) -> Iterator[EntryDoubt]:
    numbered = [row._replace(row=place + 1) for place, row in enumerate(rows)]
    for row, name, message in flags_of([*numbered, *beside]):
        # A unit that has just been fitted is of age 0, and no fit wants it.
        if row.row and not (row.installed and name == Field.AGE and row.age == 0):
            yield EntryDoubt(_FIELDS.get(name, name), message, row.row - 1)


def _other_intervals(rows: Sequence[Row], part: Part) -> Iterator[EntryDoubt]:
    template = gettext_noop(
        "The TBO is %(interval)s here, but %(stored)s for this part. The record keeps its own."
    )
    for place, row in enumerate(rows):
        if part.interval and row.interval and row.interval != part.interval:
            values = {"interval": text_of(row.interval), "stored": text_of(part.interval)}
            yield EntryDoubt("interval", Message("catalogue-interval", template, values), place)


def _about_a_new_part(row: Row, wing_id: int) -> list[EntryDoubt]:
    known = catalogue.known_parts(Origin.REAL, wing_id)
    # Twice, since the reader flags the unit that fewer rows have.
    in_other_units = 2 * [
        Row(row.part_number, each.name, 1, each.unit)
        for each in known
        if row.part_number and each.unit and part_key(row.part_number) in map(part_key, each.part_numbers)
    ]
    template = gettext_noop("This starts a new part. Is it “%(part)s”? %(reason)s")
    return [
        *_flags([row], in_other_units),
        *(
            EntryDoubt(
                "part_number",
                Message("probable-double", template, {"part": label_of(known[at]), "reason": why}),
                part=known[at],
            )
            for _new, at, why in probable_doubles(pool_rows([row]), known)[:_MOST_LIKE_PARTS]
        ),
    ]


def _new_numbers(rows: Sequence[Row], part: Part, wing_id: int) -> Iterator[EntryDoubt]:
    """A number that no rule gives to the chosen part, and that would be its own from now on."""
    own = [KnownPart(part.pk, part.name, part.unit, part.part_numbers)] if rows else []
    template = gettext_noop("P/N %(number)s is new to this part, which has %(numbers)s. Check it.")
    for number, place in {
        row.part_number: place for place, row in enumerate(rows) if row.part_number
    }.items():
        is_new = own[0].part_numbers and not pool_rows([rows[place]], own)[0].known_id
        if is_new and catalogue.owner_of_number(number, part, wing_id) is None:
            values = {"number": number, "numbers": ", ".join(own[0].part_numbers)}
            yield EntryDoubt("part_number", Message("new-number", template, values), place, part=own[0])


def _repeats(rows: Sequence[Row], part: Part, squadron: Squadron, itself: int = 0) -> Iterator[EntryDoubt]:
    # Under one number, since a part's dash numbers are pooled already.
    pooled = [row._replace(part_number="1", row=place) for place, row in enumerate(rows)]
    known = [
        KnownRow(
            record.pk, _row(_values_of(record), part.name, part.unit, part.interval)._replace(part_number="1")
        )
        for record in _look_alikes(rows, part, squadron).exclude(pk=itself).select_related("aircraft")
    ]
    matches = match_rows(pooled, known)
    pairs = [*matches.duplicates, *((change.row, change.known) for change in matches.changed)]
    template = gettext_noop(
        "Record %(number)s seems to hold this already. Saved again, it would count twice."
    )
    for row, record in pairs:
        if row.quantity == record.row.quantity:
            yield EntryDoubt(
                "age", Message("already-recorded", template, {"number": record.id}), row.row, record.id
            )


def _look_alikes(rows: Collection[Row], part: Part, squadron: Squadron) -> Any:
    records = Record.objects.counted().filter(part=part, squadron=squadron).alias(key=Upper("serial"))
    serials = {row.serial.upper() for row in rows if row.serial}
    if any(row.installed for row in rows):
        # A list counts a serial once by itself.
        return records.filter(kind=RecordKind.INSTALLED, serial="", age__in={row.age for row in rows})
    alike = Q(age__in={row.age for row in rows}) | Q(key__in=serials)
    return records.exclude(kind=RecordKind.INSTALLED).filter(alike)
