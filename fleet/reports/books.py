"""Workbooks of what is stored: a ranking, a review, a part or a study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from fleet.jobs.kinds import Progress
from fleet.logs import Row
from fleet.ranking.evidence import load_evidence
from fleet.ranking.models import PartFit, RankedPart, Review
from fleet.ranking.part import FittedPart
from fleet.ranking.review_tables import scope_of
from fleet.ranking.rows import has_data, ranked_rows
from fleet.ranking.selection import Selection
from fleet.ranking.snapshots import DESCRIBING_FIELDS, Snapshot, snapshots, unpack
from fleet.records.ledger import PARTS_A_JOB
from fleet.records.models import Origin, RecordKind
from fleet.reports.workbook import Book, BookPart
from fleet.reports.workbook.writing import dae_fit, notes_of, with_own_sheets
from fleet.results.method import Method
from fleet.results.outcome import analyse
from fleet.studies.selectors import OpenedStudy
from fleet.ui.formats import moment, say


def ranking_book(
    selection: Selection, listed: Sequence[PartFit], progress: Progress, narrowed: bool = False
) -> Book:
    """`listed` gives the parts and their order. Each is fitted again from the records that are written."""
    detailed = _detailed(listed)

    def parts() -> Iterator[BookPart]:
        for start in range(0, len(listed), PARTS_A_JOB):
            part_ids = [row.part_id for row in listed[start : start + PARTS_A_JOB]]
            evidence = load_evidence(selection, part_ids, DESCRIBING_FIELDS)
            rows, records = ranked_rows(evidence), snapshots(evidence)
            for done, part_id in enumerate(part_ids, start):
                progress(0.9 * done / len(listed))
                if part_id in rows and has_data(rows[part_id]):
                    yield _book_part(PartFit(**rows[part_id]), records.get(part_id, []), part_id in detailed)

    notes = [_("Only the parts that match the ranking's search and filter are here.")] if narrowed else []
    return Book(
        _("TCI early-removal ranking"), selection.describe(), parts(), notes=[*notes, *_origin_notes(listed)]
    )


def review_book(review: Review, listed: Sequence[Any], progress: Progress) -> Book:
    """`listed` are the review's rows, which need not have their records loaded."""
    detailed = _detailed(listed)

    def parts() -> Iterator[BookPart]:
        for done, row in enumerate(listed):
            progress(0.9 * done / len(listed))
            records = unpack(review.rows.values_list("records", flat=True).get(pk=row.pk))
            yield _book_part(row, records, row.part_id in detailed)

    frozen = _("The ranking and its records as they were frozen on %(moment)s.") % {
        "moment": moment(review.frozen_at)
    }
    return Book(review.name, scope_of(review), parts(), notes=[frozen, *_origin_notes(listed)])


def part_book(fitted: FittedPart, method: Method) -> Book:
    """Of a part loaded with DESCRIBING_FIELDS. Raises InputError if the method has no result."""
    row = fitted.row
    records = snapshots(fitted.evidence).get(fitted.part.pk, [])
    part = _book_part(row, records, detailed=True)
    part = replace(part, notes=list(dict.fromkeys([*part.notes, *map(say, fitted.gaps)])))
    if not (method.is_dae and not method.failures_only and not method.mode):
        outcome = analyse(fitted.subject, method)
        notes = [say(note) for note in outcome.cautions]
        part = replace(part, fit=outcome.fit, method=method.describe(), notes=notes, is_as_ranked=False)
    other_method = [] if part.is_as_ranked else [_("Items 3 and 4 are by the DAE method.")]
    return Book(
        row.name, fitted.selection.describe(), [part], part.method, [*other_method, *_origin_notes([row])]
    )


def study_book(sheet: OpenedStudy, method: Method) -> Book:
    outcome = analyse(sheet.subject, method)
    part = BookPart(
        sheet.name,
        interval=sheet.subject.interval,
        unit=sheet.unit,
        fit=outcome.fit,
        method=method.describe(),
        notes=[say(note) for note in outcome.cautions],
        marks=_marks(sheet.origin),
    )
    return Book(
        sheet.name, _("Study"), [part], part.method, [sheet.credit] if sheet.credit else [], study=sheet.data
    )


def _detailed(listed: Sequence[Any]) -> set[int]:
    return with_own_sheets((row.part_id, row) for row in listed if row.beta and not row.reported)


def _book_part(row: RankedPart, snapshot: Snapshot, detailed: bool) -> BookPart:
    records = [_log_row(row, record) for record in snapshot]
    return BookPart(
        row.name,
        row.numbers,
        row.interval,
        row.unit,
        records,
        fit=dae_fit(records) if detailed and row.beta and not row.reported else None,
        notes=notes_of(row, row.unit),
        ranked=row,
        reported=row.reported,
        delta=row.delta,
        marks=[*_marks(row.origin), *([_("Reported")] if row.reported else [])],
    )


def _log_row(part: RankedPart, record: dict[str, Any]) -> Row:
    def day(name: str) -> date | None:
        return date.fromisoformat(record[name]) if record[name] else None

    return Row(
        record["part_number"],
        part.name,
        record["age"],
        part.unit,
        record["interval"],
        failed=record["failed"],
        installed=record["kind"] == RecordKind.INSTALLED,
        quantity=record["count"],
        serial=record["serial"],
        position=record["position"],
        aircraft=record["aircraft__number"] or "",
        install_date=day("installed_on"),
        removal_date=day("removed_on"),
        as_of=day("observed_on"),
        mode=record["failure_mode"],
        note=record["note"],
        squadron=record["squadron__name"],
        aircraft_type=record["aircraft_type__name"],
        survivor=record["is_survivor"],
        shop_result=record.get("shop_result", ""),  # an old review has none
    )


def _marks(origin: str) -> list[str]:
    return [] if origin == Origin.REAL else [str(Origin(origin).label)]


def _origin_notes(listed: Sequence[RankedPart]) -> list[str]:
    notes = {
        Origin.SAMPLE: _(
            "Parts marked Sample come from the DAE's published logs. They never pool with your own records."
        ),
        Origin.SIMULATED: _(
            "Parts marked Simulated are made up, for trying the product. They describe no real aircraft."
        ),
    }
    return [note for origin, note in notes.items() if any(row.origin == origin for row in listed)]
