"""Putting the sheets together."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from analysis import Fit, LifeData, fit
from analysis.decisions import INFANT_MORTALITY, WEAR_OUT
from analysis.messages import InputError, Message, gettext_noop
from fleet.logs import Row
from fleet.logs.export_layout import SHEETS_PROPERTY, sheets_property_value
from fleet.ranking import notes
from fleet.reports.workbook import lists
from fleet.reports.workbook.book import Book
from fleet.reports.workbook.contents import add_contents_sheet, write_contents
from fleet.reports.workbook.part_sheet import write_part_sheet
from fleet.reports.workbook.sheets import Link, Worksheets
from fleet.ui.downloads import TEXT_STAYS_TEXT
from fleet.ui.formats import say
from fleet.ui.marking import mark_workbook

MOST_PART_SHEETS = 100
MOST_RECORDS = 1_000_000


def write_workbook(target: Path | IO[bytes], book: Book) -> None:
    """In the active language."""
    with Workbook(target, TEXT_STAYS_TEXT | {"constant_memory": True}) as workbook:
        sheets = Worksheets(workbook, get_language() or "en")
        contents = add_contents_sheet(sheets)
        links, parts = (
            _write_ranking(sheets, book) if book.study is None else _write_study(sheets, book, book.study)
        )
        write_contents(contents, book, links, parts)
        mark_workbook(workbook)
        workbook.set_properties({"comments": "FleetLife"})
        workbook.set_custom_property(SHEETS_PROPERTY, sheets_property_value([links[0].sheet]))


def require_room_for(records: int) -> None:
    if records > MOST_RECORDS:
        template = gettext_noop(
            "A workbook holds at most %(limit)s records. Take one wing or aircraft type at a time."
        )
        raise InputError(Message("too-many-records", template, {"limit": f"{MOST_RECORDS:,}"}))


def with_own_sheets(ranked: Iterable[tuple[Any, Any]]) -> set[Any]:
    """Of each fitted part's (key, row), the keys that get a sheet: the confirmed first, then by β."""
    order = sorted(
        ranked, key=lambda each: (each[1].verdict not in (INFANT_MORTALITY, WEAR_OUT), each[1].beta)
    )
    return {key for key, _row in order[:MOST_PART_SHEETS]}


def dae_fit(records: Sequence[Row]) -> Fit:
    columns = ([record.age for record in records], [record.failed for record in records])
    return fit(LifeData(*columns, [record.quantity for record in records]), ungroup=True)


def notes_of(ranked: notes.Assessed, unit: str) -> list[str]:
    """The verdict, the reason for the advice, and the cautions."""
    advice = [ranked.life.why] if ranked.life and ranked.verdict else []
    return [say(note, unit) for note in [*notes.verdict_notes(ranked), *advice, *notes.cautions(ranked)]]


def _write_ranking(sheets: Worksheets, book: Book) -> tuple[list[Link], list[lists.Listed]]:
    records = lists.RecordSheets(sheets)
    by_frequency = lists.add_ranking_sheet(sheets, _("3 By frequency"))
    by_beta = lists.add_ranking_sheet(sheets, _("4 By β"))
    parts = []
    for part in book.parts:
        require_room_for(records.all.next_row - 1 + len(part.records))
        ages = records.add(part)
        own = write_part_sheet(sheets, part.name, part, part.fit, ages) if part.fit else None
        parts.append(lists.Listed(replace(part, records=(), fit=None), own))
    lists.write_by_frequency(by_frequency, parts)
    lists.write_by_beta(by_beta, parts)
    links = [
        Link(_("1. All early removals, and the survivors"), records.all.name),
        Link(_("2. Those used for regression"), records.used.name),
        Link(_("3. Parts by frequency"), by_frequency.name),
        Link(_("4. Parts by β"), by_beta.name),
    ]
    return links, parts


def _write_study(sheets: Worksheets, book: Book, data: LifeData) -> tuple[list[Link], list[lists.Listed]]:
    sheet = sheets.add(_("Data"), (12, 8, 10, 15, 10, 24), landscape=False)
    ages = lists.write_study_data(sheet, data)
    parts = [
        lists.Listed(part, write_part_sheet(sheets, part.name, part, part.fit, ages) if part.fit else None)
        for part in book.parts
    ]
    return [Link(_("Data"), sheet.name)], parts
