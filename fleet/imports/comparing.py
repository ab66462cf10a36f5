"""Comparing a file's rows with what is stored, to make its Plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from analysis.messages import Message, gettext_noop
from fleet.accounts.models import Squadron
from fleet.imports.columns import RECORD_FIELDS, WORDS
from fleet.imports.known_records import KnownRecords, load_known, other_fingerprints
from fleet.imports.plan import Flag, PartPlan, Plan, Seen
from fleet.imports.reported import compare_reported
from fleet.imports.usable_rows import UsableRows
from fleet.logs import Field, Row
from fleet.logs.matching import Change, KnownRow, Matches, differences, fingerprint, match_rows
from fleet.logs.parts import pool_rows
from fleet.logs.values.cells import text_of
from fleet.records.catalogue import known_parts
from fleet.records.models import Part, Record
from fleet.records.replacing import logged_replacements

# Parts are matched in rounds of about this many rows, which bounds the memory that matching takes.
_ROWS_A_ROUND = 100_000

Round = dict[PartPlan, list[Row]]

_KEPT = Message(
    "correction-kept",
    gettext_noop(
        "The row differs from a record that was entered, corrected or excluded by hand. "
        "What was set by hand stays as it is."
    ),
)
_NOT_REAL = Message(
    "not-real",
    gettext_noop("The row was exported from sample or simulated data, and is not stored again as real."),
)


def compare(usable: UsableRows, origin: str) -> Plan:
    plan = _pool(usable, origin)
    by_squadron: dict[int, Round] = defaultdict(lambda: defaultdict(list))
    for part in plan.parts:
        for row in part.pooled.rows:
            if isinstance(row, Row):
                by_squadron[usable.squadron_of(row)][part].append(row)
    for squadron_id, rows_of_part in by_squadron.items():
        _compare_squadron(plan, usable, origin, squadron_id, rows_of_part)
    if usable.exported:
        _leave_out_other_origins(plan, usable, origin)
    if usable.reported:
        compare_reported(plan, usable.squadron_id, origin)
    plan.flags += _interval_conflicts(plan)
    return plan


def _pool(usable: UsableRows, origin: str) -> Plan:
    """Each wing's rows against its own catalogue, so that the preview shows nothing of another wing's."""
    wing_of = dict(Squadron.objects.values_list("pk", "wing"))
    rows: dict[int | None, list[Any]] = defaultdict(list)
    for row in usable.rows:
        rows[wing_of.get(usable.squadron_of(row))].append(row)
    for result in usable.reported:
        rows[wing_of.get(usable.squadron_id)].append(result)
    plan = Plan()
    for wing_id, own in rows.items():
        known = plan.catalogues[wing_id] = known_parts(origin, wing_id) if wing_id else []
        pools = pool_rows(own, known)
        parts = Part.objects.known_to(wing_id).in_bulk([each.known_id for each in pools if each.known_id])
        plan.parts += [PartPlan(each, parts.get(each.known_id or 0), wing_id) for each in pools]
    return plan


def _compare_squadron(
    plan: Plan, usable: UsableRows, origin: str, squadron_id: int, rows_of_part: Round
) -> None:
    records = Record.objects.filter(squadron=squadron_id, part__origin=origin)
    if not records.exists():
        for part, rows in rows_of_part.items():
            part.new += rows
        return
    usable.keep_fingerprints(chain.from_iterable(rows_of_part.values()))
    rounds = list(_rounds(rows_of_part))
    round_of_part: dict[int, int] = {}
    round_of_mark: dict[str, int] = {}
    round_of_age: dict[float, int] = {}
    for place, each in enumerate(rounds):
        round_of_part |= {part.part.pk: place for part in each if part.part}
        round_of_mark |= {usable.fingerprint_of(row): place for rows in each.values() for row in rows}
        round_of_age |= {row.age: place for rows in each.values() for row in rows}
    also_known_as = other_fingerprints(squadron_id, round_of_mark)
    # A record of another part may be a row's too: a user moved it, or the file mends its part number.
    record_ids = defaultdict(list)
    for pk, part_id, mark, age in records.values_list("pk", "part", "fingerprint", "age").iterator(10_000):
        likeliest = round_of_part.get(part_id, round_of_age.get(age))
        record_ids[round_of_mark.get(also_known_as.get(pk, mark), likeliest)].append(pk)
    for place, each in enumerate(rounds):
        _Comparison(plan, usable, squadron_id, load_known(record_ids[place], also_known_as)).run(each)


def _rounds(rows_of_part: Round) -> Iterator[Round]:
    current: Round = {}
    size = 0
    for part, rows in rows_of_part.items():
        if current and size + len(rows) > _ROWS_A_ROUND:
            yield current
            current, size = {}, 0
        current[part] = rows
        size += len(rows)
    yield current


class _Comparison:
    """Some parts' rows against one squadron's records of them."""

    def __init__(self, plan: Plan, usable: UsableRows, squadron_id: int, records: KnownRecords) -> None:
        self.plan, self.usable, self.squadron_id, self.records = plan, usable, squadron_id, records

    def run(self, rows_of_part: Round) -> None:
        part_at = {(row.sheet, row.row): part for part, rows in rows_of_part.items() for row in rows}
        removals = [row for rows in rows_of_part.values() for row in rows if not row.installed]
        for row in self._new_removals(removals, part_at):
            part_at[row.sheet, row.row].new.append(row)
        part_of_mark = {
            self.usable.fingerprint_of(row): part
            for part, rows in rows_of_part.items()
            for row in rows
            if row.installed
        }
        part_of_id = {part.part.pk: part for part in rows_of_part if part.part}
        units = defaultdict(list)
        for known in self.records.known:
            if known.row.installed:
                own = part_of_id.get(self.records.facts[known.id].part_id)
                for part in {own, part_of_mark.get(known.fingerprint)}:
                    units[part].append(known)
        for part, rows in rows_of_part.items():
            listed = [row for row in rows if row.installed]
            if listed and not self._is_known_list(listed, units[part]):
                part.new += listed

    def _new_removals(self, rows: list[Row], part_at: dict[tuple[str, int], PartPlan]) -> list[Row]:
        known = [each for each in self.records.known if not each.row.installed]
        matches = match_rows(rows, known)
        self._match_replacements(matches, part_at)
        # A record's unit is its part's, so the same removal in another unit is another part's record.
        apart = [change for change in matches.changed if "unit" in change.fields]
        matches.changed = [change for change in matches.changed if "unit" not in change.fields]
        matches.absent += [change.known for change in apart]
        self._note(matches, rows, known)
        sources = {self.records.facts[each.id].source_id for _row, each in matches.duplicates}
        self.plan.overlapping[self.squadron_id].update(filter(None, sources))
        return matches.new + [change.row for change in apart]

    def _match_replacements(self, matches: Matches, part_at: dict[tuple[str, int], PartPlan]) -> None:
        """A removal made by remove-and-replace comes again in the log, with the age that was really read."""
        made, logged = defaultdict(list), defaultdict(list)
        for record in matches.absent:
            if (facts := self.records.facts[record.id]).from_replacement:
                made[facts.part_id].append(record)
        for row in matches.new if made else ():
            if part := part_at[row.sheet, row.row].part:
                logged[part.pk].append(row)
        paired = {
            logged[part_id][at]: records[place]
            for part_id, records in made.items()
            for at, place in logged_replacements(logged[part_id], [each.row for each in records]).items()
        }
        if paired:
            taken = {record.id for record in paired.values()}
            matches.new = [row for row in matches.new if row not in paired]
            matches.absent = [record for record in matches.absent if record.id not in taken]
            matches.changed += [Change(row, each, differences(row, each.row)) for row, each in paired.items()]

    def _is_known_list(self, rows: list[Row], units: list[KnownRow]) -> bool:
        """A list of installed units replaces the last one whole, so it is either all known or all new.

        An export is not a list as a squadron made it: it mixes lists, and lacks the units removed since.
        """
        lists: dict[int | None, list[KnownRow]] = defaultdict(list)
        for unit in units:
            lists[None if self.usable.exported else self.records.facts[unit.id].source_id].append(unit)
        for known in reversed(lists.values()):
            matches = match_rows(rows, known)
            if not matches.new and (self.usable.exported or not matches.absent):
                self._note(matches, rows, known)
                return True
        return False

    def _note(self, matches: Matches, rows: list[Row], known: list[KnownRow]) -> None:
        told = set()
        for row, record in matches.duplicates:
            # Several rows may stand for one record with a quantity; only the first can change it.
            self._see(row, record, () if record.id in told else self._retold(row, record))
            told.add(record.id)
            mark = self.usable.fingerprint_of(row)
            if self.records.has_corrected(row, mark, record) or self.usable.was_mended_before(row):
                self.plan.corrected.append(Seen(record.id, row))
        for row, record, fields in matches.changed:
            self._see(row, record, (*fields, *self._retold(row, record)))
            told.add(record.id)
        told.update(record.id for record in matches.absent)
        # The rest each make up a share of some row's quantity.
        if shares := [record for record in known if record.id not in told]:
            row_with = {self.usable.fingerprint_of(row): row for row in rows}
            for record in shares:
                self._see(row_with.get(record.fingerprint) or row_with[fingerprint(record.row)], record, ())

    def _retold(self, row: Row, record: KnownRow) -> tuple[str, ...]:
        """Words that are new. An old file, uploaded again, does not bring old words back."""
        return tuple(
            name
            for name in WORDS
            if (text := getattr(row, name))
            and text != getattr(record.row, name)
            and text != text_of(getattr(record.row, name))
            and text not in self.records.former.get((record.id, RECORD_FIELDS[name]), ())
        )

    def _see(self, row: Row, record: KnownRow, differing: Sequence[str]) -> None:
        changes = {
            name: (getattr(record.row, name), getattr(row, name))
            for name in differing
            if not self.records.is_protected(record, name)
        }
        if len(changes) < len(differing):
            self.plan.flags.append(Flag(row, None, _KEPT))
        mark = self.usable.written_fingerprint_of(row)
        own = mark == self.records.facts[record.id].fingerprint
        self.plan.seen.append(Seen(record.id, row, "" if own else mark, changes or None))


def _leave_out_other_origins(plan: Plan, usable: UsableRows, origin: str) -> None:
    """An export does not say which of its rows are samples or simulated, but the records do."""
    for squadron_id in usable.squadrons:
        others = Record.objects.filter(squadron=squadron_id).exclude(part__origin=origin)
        known = load_known(others.values_list("pk", flat=True), {}).known
        new = [row for part in plan.parts for row in part.new if usable.squadron_of(row) == squadron_id]
        copies = {row for row, _record in match_rows(new, known).duplicates}
        plan.flags += [Flag(row, None, _NOT_REAL) for row in copies]
        for part in plan.parts if copies else ():
            part.new = [row for row in part.new if row not in copies]


def _interval_conflicts(plan: Plan) -> Iterator[Flag]:
    template = gettext_noop(
        "The interval is %(interval)s here, but %(stored)s in the catalogue. The record keeps its own; "
        "the part's TBO can be changed on its page."
    )
    for part in plan.parts:
        if part.part and (stored := part.part.interval):
            rows: list[Any] = [*part.new, *part.new_reported]
            messages = {
                interval: Message(
                    "catalogue-interval", template, {"interval": text_of(interval), "stored": text_of(stored)}
                )
                for interval in {row.interval for row in rows} - {None, stored}
            }
            yield from (
                Flag(row, Field.INTERVAL, messages[row.interval]) for row in rows if row.interval in messages
            )
