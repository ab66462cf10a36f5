"""The ranking's tables, for stored fits and for a review's rows alike."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableQuerysetData

from fleet.ranking import cells, notes
from fleet.ranking.models import FindingStatus, RankedPart
from fleet.records.models import Origin
from fleet.ui.formats import MISSING, quantity, say, unit_label
from fleet.ui.tables import NUMERIC, MessageColumn, NumberColumn, Table


def part_url(part_id: int, query: str = "") -> str:
    return reverse("ranking:part", args=[part_id]) + (f"?{query}" if query else "")


class _BlanksLast(TableQuerysetData):
    """Sorts alike on both databases, with ties in a fixed order so that pages do not overlap."""

    data: QuerySet[Any]

    def order_by(self, aliases: Any) -> None:
        fields = [field for alias in aliases for field in self._fields_of(alias)]
        order = [
            getattr(F(field.bare), "desc" if field.is_descending else "asc")(nulls_last=True)
            for field in fields
        ]
        self.data = self.data.order_by(*order, "name", "pk")

    def _fields_of(self, alias: Any) -> Any:
        column = self.table.columns[alias.bare]
        return column.order_by if alias == column.order_by_alias else column.order_by.opposite


class PartsTable(Table):
    """Rows of RankedPart. `query` is the selection that a part's link carries."""

    part = tables.Column(_("Part name"), accessor="name", attrs={"td": {"class": "part-name"}})
    part_numbers = tables.Column(_("P/N"), attrs={"td": {"class": "part-numbers"}})
    interval = tables.Column(_("TBO"), attrs=NUMERIC)
    failures = NumberColumn(_("Removals"), initial_sort_descending=True)

    def __init__(self, name: str, rows: QuerySet[Any], query: str = "", **options: Any) -> None:
        self.query = query
        super().__init__(name, _BlanksLast(rows), **options)

    def link_to(self, record: Any) -> str:
        return part_url(record.part_id, self.query)

    def render_part(self, record: RankedPart) -> str:
        marks = cells.marks(record.origin, record.reported)
        return format_html('<a href="{}">{}</a>{}', self.link_to(record), record.name, marks)

    def render_part_numbers(self, record: RankedPart) -> str:
        return format_html_join(" ", "<span>{}</span>", ((number,) for number in record.numbers))

    def render_interval(self, record: RankedPart) -> str:
        return quantity(record.interval, record.unit)

    def export_rows(self) -> Iterator[list[Any]]:
        """Each figure in a column of its own, which the page has no room for."""
        yield [
            *(gettext("Part name"), gettext("P/N"), gettext("TBO"), gettext("Unit")),
            *(gettext("Removals"), gettext("Suspensions")),
            *("β", "α", "Δ", "R²"),
            gettext("Failure pattern"),
            gettext("Lower bound on β"),
            gettext("Upper bound on β"),
            gettext("Verdict"),
            gettext("Note"),
            gettext("Origin"),
            gettext("Finding"),
        ]
        for row in self.data:
            yield [
                *(row.name, ", ".join(row.numbers), row.interval, unit_label(row.unit)),
                *(row.failures, row.suspensions, row.beta, row.alpha, row.delta, row.r_squared),
                say(row.pattern and row.pattern.name),
                *(row.beta_lower, row.beta_upper, cells.verdict_text(row)),
                " ".join(filter(None, [say(row.reason), *map(say, notes.survivor_cautions(row))])),
                Origin(row.origin).label,
                ": ".join(filter(None, _finding_of(row))),
            ]


class _WithParameters(PartsTable):
    beta = NumberColumn("β", 2)
    alpha = NumberColumn("α", 1)
    delta = NumberColumn("Δ", 1)
    r_squared = NumberColumn("R²", 3)
    pattern = tables.Column(_("Pattern by β"), order_by=("beta",), attrs={"td": {"class": "text-nowrap"}})

    def render_pattern(self, value: Any) -> str:
        return say(value.name)


class ReportedRankingTable(_WithParameters):
    class Meta:
        exclude = ("failures", "r_squared")
        order_by = "beta"


class RankingTable(_WithParameters):
    bounds = tables.Column(_("90% bounds on β"), empty_values=(), order_by=("beta_upper",))
    verdict = tables.Column(_("Verdict"), empty_values=(), attrs={"td": {"class": "verdict-cell"}})
    finding = tables.Column(_("Finding"), accessor="finding_status")

    class Meta:
        order_by = "beta"

    def render_bounds(self, record: RankedPart) -> str:
        return cells.bounds_bar(record) or MISSING

    def render_verdict(self, record: Any) -> str:
        note = format_html("<small>{}</small>", say(record.reason)) if record.reason else ""
        if notes.survivor_cautions(record):
            note = format_html("{}<small>{}</small>", note, self.survivors_note(record))
        return format_html("{}{}", cells.verdict_badge(record), note)

    def survivors_note(self, record: Any) -> str:
        form = reverse("records:survivors", args=[record.part_id])
        return format_html(
            '{} <a href="{}">{}</a>', say(notes.survivor_cautions(record)[0]), form, gettext("Add them")
        )

    def render_finding(self, record: Any) -> str:
        status, cause = _finding_of(record)
        return format_html(
            '<a href="{}#findings">{}</a><small>{}</small>', self.link_to(record), status, cause
        )


class UnfittedTable(PartsTable):
    suspensions = NumberColumn(_("Suspensions"))
    reason = MessageColumn(_("Why there is no fit"))

    class Meta:
        order_by = "-failures"


def _finding_of(row: Any) -> tuple[str, str]:
    status = getattr(row, "finding_status", None)
    return (str(FindingStatus(status).label), row.finding_cause) if status else ("", "")
