"""Tables that compare wings, squadrons or other groups of a part's units."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.decisions import SHORTER, difference_note
from fleet.counting.assessment import Cell
from fleet.ranking.models import PartFit
from fleet.ranking.part_groups import Group
from fleet.ranking.tables import PartsTable
from fleet.ranking.wings import SideBySide, cells_of
from fleet.ui.formats import MISSING, number, quantity, say
from fleet.ui.tables import NUMERIC, DateColumn, NumberColumn, Table


def difference_name(cell: Cell) -> str:
    return gettext("Shorter life") if cell.direction == SHORTER else gettext("Longer life")


def _difference_mark(cell: Cell) -> str:
    kind, arrow = ("shorter", "▼") if cell.direction == SHORTER else ("longer", "▲")
    return format_html('<strong class="different {}">{} {}</strong>', kind, arrow, difference_name(cell))


def _figures(beta: float | None, alpha: float | None, failures: int, survivors_known: bool) -> str:
    fit = format_html("β {}<br>α {}<br>", number(beta, 2), number(alpha)) if beta else ""
    return format_html("{}<small>n {}{}</small>", fit, number(failures), "" if survivors_known else " †")


class _GroupColumn(tables.Column):
    def __init__(self, name: str, group: int, threshold: float) -> None:
        super().__init__(name, empty_values=(), orderable=False, attrs=NUMERIC)
        self.group, self.threshold = group, threshold

    def render(self, record: PartFit) -> str:
        stored = (record.cells or {}).get(str(self.group))
        if stored is None:
            return MISSING
        cell = Cell(*stored)
        mark = _difference_mark(cell) if cell.is_different(self.threshold) else ""
        return format_html("{}{}", _figures(cell.beta, cell.alpha, cell.failures, cell.survivors_known), mark)


class SideBySideTable(PartsTable):
    per_page = 25

    pooled = tables.Column(_("Pooled"), empty_values=(), order_by=("beta",), attrs=NUMERIC)

    class Meta:
        exclude = ("part_numbers", "interval", "failures")
        order_by = "pooled"

    def __init__(self, name: str, rows: QuerySet[PartFit], table: SideBySide, query: str) -> None:
        self.side_by_side = table
        columns = [
            (f"group_{pk}", _GroupColumn(name, pk, table.threshold)) for pk, name in table.groups.items()
        ]
        super().__init__(name, rows, query, extra_columns=columns)

    def link_to(self, record: Any) -> str:
        return f"{super().link_to(record)}#compare"

    def render_part(self, record: Any) -> str:
        about = [
            *record.numbers[:1],
            *([f"TBO {quantity(record.interval, record.unit)}"] if record.interval else []),
        ]
        return format_html("{}<small>{}</small>", super().render_part(record), " · ".join(about))

    def render_pooled(self, record: PartFit) -> str:
        beta = None if record.reported else record.beta
        return _figures(beta, record.alpha, record.failures, record.survivors_known)

    def export_rows(self) -> Iterator[list[Any]]:
        groups, threshold = self.side_by_side.groups, self.side_by_side.threshold
        figures = ["β", "α", gettext("Removals"), gettext("Note")]
        names = [gettext("Pooled"), *groups.values()]
        yield [
            gettext("Part name"),
            gettext("P/N"),
            *(f"{name}: {each}" for name in names for each in figures),
        ]
        for row in self.data:
            fit = [None, None] if row.reported else [row.beta, row.alpha]
            values = [row.name, ", ".join(row.numbers), *fit, row.failures, _note(row.survivors_known)]
            cells = cells_of(row)
            for cell in map(cells.get, groups):
                mark = difference_name(cell) if cell and cell.is_different(threshold) else ""
                values += (
                    [cell.beta, cell.alpha, cell.failures, _note(cell.survivors_known, mark)]
                    if cell
                    else [None] * 4
                )
            yield values


def _note(survivors_known: bool, mark: str = "") -> str:
    return "; ".join(filter(None, [mark, "" if survivors_known else gettext("Survivors missing")]))


class GroupTable(Table):
    group = tables.Column(_("Group"), accessor="name")
    failures = NumberColumn(_("Removals"), accessor="cell__failures")
    suspensions = NumberColumn(_("Suspensions"), accessor="cell__suspensions")
    beta = NumberColumn("β", 2, accessor="cell__beta")
    alpha = NumberColumn("α", 1, accessor="cell__alpha")
    survivors = tables.Column(_("Survivors"), accessor="cell__survivors_known")
    different = tables.Column(_("Against the others"))

    class Meta:
        orderable = False

    def render_survivors(self, value: bool) -> str:
        return gettext("Known") if value else gettext("Missing")

    def render_different(self, record: Group) -> str:
        cell = record.cell
        if record.different:
            why = say(difference_note(cell.direction, cell.tested_with_survivors))
            return format_html("{} <small>{}</small>", _difference_mark(cell), why)
        return gettext("Too few failures to test") if cell.p_value is None else gettext("No difference shown")


class LastUploadTable(Table):
    per_page = 100

    wing = tables.Column(_("Wing"))
    squadron = tables.Column(_("Squadron"))
    uploaded_at = DateColumn(_("Last upload"), default=_("Never"))
    days = NumberColumn(_("Days ago"))

    def __init__(self, name: str, uploads: list[dict[str, Any]]) -> None:
        now = timezone.now()
        rows = [each | {"days": each["uploaded_at"] and (now - each["uploaded_at"]).days} for each in uploads]
        super().__init__(name, rows)
