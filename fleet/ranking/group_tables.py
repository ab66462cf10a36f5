"""Tables that compare wings, squadrons or other groups of a part's units."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.decisions import ALIKE, DIFFERENT, SHORTER
from fleet.counting.comparison import Cell
from fleet.ranking import cells
from fleet.ranking.models import PartFit, RankedPart
from fleet.ranking.part_groups import Comparison, Group
from fleet.ranking.tables import PartsTable
from fleet.ranking.wings import SideBySide, cells_of
from fleet.ui.badges import badge
from fleet.ui.formats import MISSING, life, number, quantity, rough, say, span
from fleet.ui.tables import NUMERIC, DateColumn, NumberColumn, RoughColumn, Table


def difference_name(cell: Cell) -> str:
    return gettext("Shorter life") if cell.direction == SHORTER else gettext("Longer life")


def outcome_name(cell: Cell, outcome: str) -> str:
    if outcome == DIFFERENT:
        return difference_name(cell)
    return gettext("Alike") if outcome == ALIKE else gettext("Cannot be told: too little data")


def _difference_mark(cell: Cell) -> str:
    tone, arrow = ("bad", "▼") if cell.direction == SHORTER else ("good", "▲")
    return badge(f"{arrow} {difference_name(cell)}", tone, say(cell.note))


def _figures(figures: Cell | PartFit, row: PartFit) -> str:
    """Of one cell, or of the whole row. A reported result has no fit to set beside the cells'."""
    beta = None if figures is row and row.reported else figures.beta
    rate = format_html("MTBUR <b>{}</b>", rough(figures.mtbur)) if figures.mtbur else ""
    fit = f"β {number(beta, 2)} · α {life(figures.alpha, '', _oldest_age(row))}" if beta else ""
    count = f"n {number(figures.failures)}{'' if figures.survivors_known else ' †'}"
    return (
        format_html("{} <small>{}</small> <small>{}</small>", rate, fit, count)
        if rate
        else cells.two_lines(fit, count)
    )


def _oldest_age(row: RankedPart) -> float | None:
    return row.life.oldest_age if row.life else None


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
        return format_html("{}{}", _figures(cell, record), mark)


class SideBySideTable(PartsTable):
    per_page = 25
    is_stacked = True

    outcome = tables.Column(_("Comparison"), empty_values=(), order_by=("smallest_p_value",))
    pooled = tables.Column(
        _("Pooled"), empty_values=(), order_by=("beta",), attrs=NUMERIC | {"td": {"class": "numeric pooled"}}
    )

    class Meta:
        exclude = ("interval", "failures")
        order_by = "outcome"

    def __init__(self, name: str, rows: QuerySet[PartFit], table: SideBySide, query: str) -> None:
        self.side_by_side = table
        columns = [
            (f"group_{pk}", _GroupColumn(name, pk, table.threshold)) for pk, name in table.groups.items()
        ]
        super().__init__(name, rows, query, extra_columns=columns)

    def before_render(self, request: Any) -> None:
        """A wing that has none of this page's parts gets no column, nor does an outcome that none has."""
        if all(self.render_outcome(row.record) == MISSING for row in self.paginated_rows):
            self.columns.hide("outcome")
        filled = {group for row in self.paginated_rows for group in cells_of(row.record)}
        for group in self.side_by_side.groups.keys() - filled:
            self.columns.hide(f"group_{group}")

    def render_outcome(self, record: PartFit) -> str:
        table, own = self.side_by_side, cells_of(record)
        marked = [
            table.groups.get(group, "") for group, cell in own.items() if cell.is_different(table.threshold)
        ]
        if marked:
            return format_html("<b>{}</b>", gettext("Differs in %(places)s") % {"places": ", ".join(marked)})
        # The page's answer says once how many parts have too little data.
        return gettext("Alike") if record.alike else MISSING

    def link_to(self, record: Any) -> str:
        return f"{super().link_to(record)}&tab=compare"

    def render_part(self, record: Any) -> str:
        interval = f" · TBO {quantity(record.interval, record.unit)}" if record.interval else ""
        link = format_html('<a href="{}">{}</a>', self.link_to(record), record.name)
        return cells.two_lines(link, cells.identity(record) + interval)

    def render_pooled(self, record: PartFit) -> str:
        return _figures(record, record)

    def export_rows(self) -> Iterator[list[Any]]:
        groups, threshold = self.side_by_side.groups, self.side_by_side.threshold
        figures = ["β", "α", gettext("Removals"), gettext("Note")]
        names = [gettext("Pooled"), *groups.values()]
        yield [
            gettext("Part name"),
            gettext("P/N"),
            *(f"{name}: {each}" for name in names for each in figures),
            *(f"{name}: MTBUR" for name in names),
        ]
        for row in self.data:
            fit = [None, None] if row.reported else [row.beta, row.alpha]
            values = [row.name, ", ".join(row.numbers), *fit, row.failures, _note(row.survivors_known)]
            own = cells_of(row)
            for cell in map(own.get, groups):
                mark = outcome_name(cell, cell.outcome(threshold)) if cell and len(own) > 1 else ""
                values += (
                    [cell.beta, cell.alpha, cell.failures, _note(cell.survivors_known, mark)]
                    if cell
                    else [None] * 4
                )
            yield [*values, row.mtbur, *(cell and cell.mtbur for cell in map(own.get, groups))]


def _note(survivors_known: bool, mark: str = "") -> str:
    return "; ".join(filter(None, [mark, "" if survivors_known else gettext("Survivors missing")]))


class GroupTable(Table):
    terms = {"mtbur": "mtbur", "survivors": "survivors"}
    column_groups = {"beta": _("DAE method"), "mtbur": _("What the records support")}

    group = tables.Column(_("Group"), accessor="name")
    failures = NumberColumn(_("Removals"), accessor="cell__failures")
    suspensions = NumberColumn(_("Suspensions"), accessor="cell__suspensions")
    survivors = tables.Column(_("Survivors"), accessor="cell__survivors_known")
    beta = NumberColumn("β", 2, accessor="cell__beta")
    alpha = NumberColumn("α", accessor="cell__alpha")
    mtbur = RoughColumn(_("MTBUR"), accessor="cell__mtbur")
    ratio = NumberColumn(_("Rate against the others"), 2, accessor="cell__ratio")
    different = tables.Column(_("Against the others"))

    class Meta:
        orderable = False

    def __init__(self, name: str, comparison: Comparison, row: RankedPart) -> None:
        self.unit, self.oldest_age = row.unit, _oldest_age(row)
        super().__init__(name, comparison.groups)

    def render_survivors(self, value: bool) -> str:
        return gettext("Known") if value else gettext("Missing")

    def render_alpha(self, value: float) -> str:
        return life(value, self.unit, self.oldest_age)

    def render_mtbur(self, value: float) -> str:
        return life(value, self.unit)

    def render_ratio(self, record: Group) -> str:
        cell = record.cell
        bounds = (None if side is None else number(side, 2) for side in (cell.ratio_lower, cell.ratio_upper))
        return cells.two_lines(f"× {number(cell.ratio, 2)}", span(*bounds))

    def render_different(self, record: Group) -> str:
        return (
            _difference_mark(record.cell) if record.different else outcome_name(record.cell, record.outcome)
        )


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
