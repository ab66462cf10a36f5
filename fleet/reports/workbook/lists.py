"""Items 1 to 4: the records, those used for regression, and the parts by frequency and by β."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from analysis import LifeData, failure_pattern
from analysis.decisions import verdict_name
from fleet.logs import Field, export_layout
from fleet.ranking.notes import Assessed, action, basis_name, survivor_cautions
from fleet.reports.workbook.book import BookPart
from fleet.reports.workbook.part_sheet import PartSheet
from fleet.reports.workbook.regression import AgeAddress
from fleet.reports.workbook.sheets import Formula, Link, Styled, Worksheet, Worksheets
from fleet.ui.formats import say, unit_label

_AGE_COLUMN = list(export_layout.COLUMNS).index(Field.AGE)
_WIDE = {
    Field.PART_NUMBER: 17,
    Field.NAME: 42,
    Field.NOTE: 50,
    Field.MODE: 18,
    Field.KIND: 16,
    Field.SQUADRON: 22,
}
_LIFE_WIDTHS = (26, 12, 18, *[12] * 12, 16)
_NARROW = {Field.STATE: 7, Field.QUANTITY: 9, Field.POSITION: 10, Field.UNIT: 10, Field.AGE: 10}


class Listed(NamedTuple):
    """A part once its records are written and dropped."""

    part: BookPart
    sheet: PartSheet | None


class RecordSheets:
    """Item 1 is laid out so that it can be uploaded again. Its ages feed every formula."""

    def __init__(self, sheets: Worksheets) -> None:
        self.language = sheets.language
        widths = [(_WIDE | _NARROW).get(name, 14) for name in export_layout.COLUMNS]
        self.all = sheets.add(_("1 All removals"), widths)
        self.all.frozen_header(*export_layout.headers(self.language))
        self.used = sheets.add(_("2 Used for regression"), (17, 42, 16, 11, 11, 7, 9, 22, 12))
        self.used.frozen_header(
            *(_("P/N"), _("Part name"), _("S/N"), _("TSO"), _("Unit"), "F/S", _("Quantity"), _("Squadron")),
            _("Row in item 1"),
        )

    def add(self, part: BookPart) -> AgeAddress:
        first = self.all.next_row
        fitted = part.ranked.beta is not None and not part.reported
        unit = unit_label(part.unit)
        for record in part.records:
            cells: list[Any] = list(export_layout.cells(record, self.language))
            cells[_AGE_COLUMN] = Styled(record.age, "input")
            row = self.all.line(*cells)
            if fitted and not (record.failed and record.age == 0):
                age = Formula(f"={self.all.address(row, _AGE_COLUMN)}", record.age)
                state = Styled("F" if record.failed else "S", "centred")
                about = record.part_number, part.name, record.serial
                self.used.line(*about, age, unit, state, record.quantity, record.squadron, row + 1)
        return lambda index: self.all.address(first + index, _AGE_COLUMN)


def write_study_data(sheet: Worksheet, data: LifeData) -> AgeAddress:
    """Under the headers of a data sheet, so that it opens as a study again."""
    sheet.frozen_header("time", "state", "count", "last_inspected", "entry", "mode")
    modes = [""] * len(data) if data.mode is None else data.mode
    columns = data.time, data.failed, data.count, data.last_inspected, data.entry, modes
    for age, failed, count, inspected, entry, mode in zip(*columns, strict=True):
        sheet.line(
            Styled(age, "input"),
            "F" if failed else "S",
            count,
            inspected if inspected < age else None,
            entry or None,
            mode,
        )
    return lambda index: sheet.address(1 + index, 0)


def add_ranking_sheet(sheets: Worksheets, name: str) -> Worksheet:
    return sheets.add(name, (7, 44, 18, 10, 12, 11, 13, 11, 13, 13, 10, 18, 10, 10, 28, 40, *_LIFE_WIDTHS))


def write_by_frequency(sheet: Worksheet, parts: Sequence[Listed]) -> None:
    _write_ranking(sheet, sorted(parts, key=lambda each: -each.part.ranked.failures))


def write_by_beta(sheet: Worksheet, parts: Sequence[Listed]) -> None:
    """The fits from records, then reported results, then the unfitted."""

    def place(each: Listed) -> tuple[bool, bool, float]:
        beta = each.part.ranked.beta
        return beta is None, each.part.reported, beta or math.inf

    _write_ranking(sheet, sorted(parts, key=place))


def _write_ranking(sheet: Worksheet, parts: Sequence[Listed]) -> None:
    sheet.frozen_header(
        *(
            "ID",
            _("Part name"),
            _("P/N"),
            "TBO",
            _("Unit"),
            _("Removals"),
            _("Suspensions"),
            "β",
            "α",
            "Δ",
            "R²",
        ),
        *(_("Pattern by β"), _("Lower bound on β"), _("Upper bound on β"), _("Verdict"), _("Note")),
        *_life_headers(),
    )
    for place, (part, own_sheet) in enumerate(parts, start=1):
        found, row = part.ranked, sheet.next_row + 1
        # A sheet by another method has other figures than the ranking's.
        live = own_sheet.cells if own_sheet and 5 in own_sheet.items and part.is_as_ranked else {}
        beta, alpha, r_squared = (
            Formula(f"={live[name]}", getattr(found, name)) if name in live else getattr(found, name)
            for name in ("beta", "alpha", "r_squared")
        )
        delta = (
            Formula(f"=I{row}-D{row}", found.alpha - part.interval)
            if found.alpha and part.interval
            else part.delta
        )
        notes = [*part.marks, say(found.reason), *map(say, survivor_cautions(found))]
        sheet.wrapped(
            *(
                place,
                Link(part.name, own_sheet.name) if own_sheet else part.name,
                ", ".join(part.part_numbers),
            ),
            *(part.interval, unit_label(part.unit), found.failures, found.suspensions),
            *(Styled(beta, "four"), Styled(alpha, "two"), Styled(delta, "two"), Styled(r_squared, "four")),
            say(failure_pattern(found.beta).name) if found.beta else None,
            *(Styled(found.beta_lower, "two"), Styled(found.beta_upper, "two")),
            say(verdict_name(found.verdict)) if found.verdict else None,
            " · ".join(filter(None, notes)),
            *([] if part.reported else _life_cells(found)),
        )


def _life_headers() -> list[str]:
    """After the DAE's columns, which keep their places for those who refer to them."""
    figures = _("β by the records"), _("α by the records"), _("Fail before TBO"), "MTBUR"
    with_bounds = [name for figure in figures for name in (figure, _("Lower bound"), _("Upper bound"))]
    return [_("Action"), _("Suggested TBO"), _("Basis"), *with_bounds, _("Aircraft type")]


def _life_cells(found: Assessed) -> list[Any]:
    life = found.life
    if life is None:
        return [say(action(found))]
    styles = {"beta": "two", "alpha": "whole", "fails_before_tbo": "share", "mtbur": "whole"}
    figures = [
        Styled(getattr(getattr(life, name), side, None), style)
        for name, style in styles.items()
        for side in ("value", "lower", "upper")
    ]
    about = say(action(found)), Styled(life.suggested_interval, "whole"), say(basis_name(life.basis))
    return [*about, *figures, ", ".join(found.types)]
