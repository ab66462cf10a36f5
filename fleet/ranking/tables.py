"""The ranking's tables, for stored fits and for a review's rows alike."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableQuerysetData

from analysis import MINIMUM_FAILURES_TO_RANK
from fleet.ranking import cells, notes
from fleet.ranking.models import FindingStatus, RankedPart
from fleet.records.models import Origin
from fleet.ui.badges import badge
from fleet.ui.formats import number, say, sentences, unit_label
from fleet.ui.tables import NUMERIC, NumberColumn, Table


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

    terms = {
        "interval": "tbo",
        "failures": "early-removal",
        "suspensions": "suspension",
        "r_squared": "r-squared",
        "fails_before_tbo": "fail-before-tbo",
    } | {name: name for name in ("beta", "alpha", "delta", "pattern", "verdict", "mtbur", "action")}

    part = tables.Column(_("Part name"), accessor="name", attrs={"td": {"class": "part-name"}})
    interval = tables.Column(_("TBO"), attrs=NUMERIC)
    failures = NumberColumn(_("Removals"), initial_sort_descending=True)

    def __init__(self, name: str, rows: QuerySet[Any], query: str = "", **options: Any) -> None:
        self.query = query
        super().__init__(name, _BlanksLast(rows), **options)

    def link_to(self, record: Any) -> str:
        return part_url(record.part_id, self.query)

    def render_part(self, record: RankedPart) -> str:
        link = format_html('<a href="{}">{}</a>', self.link_to(record), record.name)
        return cells.two_lines(link, cells.identity(record))

    def render_interval(self, record: RankedPart) -> str:
        return cells.two_lines(number(record.interval), unit_label(record.unit))

    def render_fails_before_tbo(self, record: RankedPart) -> str:
        return cells.failing_share(record)

    def render_action(self, record: Any) -> str:
        status, cause = _finding_of(record)
        html = '<small><a href="{}#findings">{}</a> {}</small>'
        finding = format_html(html, self.link_to(record), status, cause) if status else ""
        return format_html("{}{}", cells.two_lines(cells.action(record), cells.suggestion(record)), finding)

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
            *(
                gettext("Aircraft type"),
                gettext("Action"),
                gettext("Suggested TBO"),
                gettext("Removals a year"),
            ),
            gettext("Basis"),
            *(f"{name}{side}" for name in _supported_names() for side in _sides()),
        ]
        for row in self.data:
            yield [
                *(row.name, ", ".join(row.numbers), row.interval, unit_label(row.unit)),
                *(row.failures, row.suspensions, row.beta, row.alpha, row.delta, row.r_squared),
                say(row.pattern and row.pattern.name),
                *(row.beta_lower, row.beta_upper, cells.verdict_text(row)),
                sentences(
                    say(row.reason), say(row.contradiction, row.unit), *map(say, notes.survivor_cautions(row))
                ),
                Origin(row.origin).label,
                ": ".join(filter(None, _finding_of(row))),
                *(", ".join(row.types), cells.action_text(row), row.suggested_interval, row.failures_a_year),
                say(notes.basis_name(row.life.basis)) if row.life else "",
                *_supported_values(row),
            ]


class _WithParameters(PartsTable):
    beta = NumberColumn("β", 2)
    alpha = NumberColumn("α")
    delta = NumberColumn("Δ")
    r_squared = NumberColumn("R²", 3)
    pattern = tables.Column(_("Pattern by β"), order_by=("beta",), attrs={"td": {"class": "pattern-cell"}})

    def render_alpha(self, record: RankedPart) -> str:
        return cells.dae_age(record, record.alpha)

    def render_delta(self, record: RankedPart) -> str:
        return cells.dae_age(record, record.delta)

    def render_pattern(self, record: RankedPart) -> str:
        return cells.pattern(record)


class ReportedRankingTable(_WithParameters):
    class Meta:
        exclude = ("failures", "r_squared")
        order_by = "beta"


def _share_column() -> tables.Column:
    return tables.Column(_("Fail before TBO"), empty_values=(), attrs=NUMERIC, initial_sort_descending=True)


def _action_column() -> tables.Column:
    return tables.Column(
        _("Action"), empty_values=(), order_by=("advice", "verdict"), attrs={"td": {"class": "action-cell"}}
    )


class RankingTable(_WithParameters):
    column_groups = {"beta": _("DAE method"), "fails_before_tbo": _("What the records support")}

    fails_before_tbo = _share_column()
    verdict = tables.Column(
        _("Verdict"),
        empty_values=(),
        order_by=("verdict", "beta_upper"),
        attrs={"td": {"class": "verdict-cell"}},
    )
    action = _action_column()

    class Meta:
        order_by = "beta"

    def render_verdict(self, record: Any) -> str:
        reason = record.reason or (record.life and (record.life.misfit or record.life.reason))
        grounds = sentences(say(reason, record.unit), say(notes.NONE_REACHED) if record.none_reached else "")
        why = badge(gettext("Why?"), why=grounds) if grounds else ""
        return format_html("{}<br>{}{}", cells.verdict_badge(record), cells.bounds_bar(record), why)


class UnfittedTable(PartsTable):
    suspensions = NumberColumn(_("Suspensions"))
    mtbur = tables.Column(_("MTBUR"), empty_values=(), attrs=NUMERIC)
    fails_before_tbo = _share_column()
    reason = tables.Column(_("Why there is no fit"), orderable=False)
    action = _action_column()

    class Meta:
        order_by = "-failures"

    def render_mtbur(self, record: RankedPart) -> str:
        return cells.mtbur(record)

    def render_reason(self, record: RankedPart) -> str:
        is_too_few = record.failures < MINIMUM_FAILURES_TO_RANK
        return badge(
            gettext("Too few failures") if is_too_few else gettext("Check the ages"), why=say(record.reason)
        )


def _supported_names() -> list[str]:
    return [gettext("Fail before TBO"), gettext("MTBUR"), gettext("Supported β"), gettext("Supported α")]


def _sides() -> list[str]:
    return ["", f": {gettext('Lower bound')}", f": {gettext('Upper bound')}"]


def _supported_values(row: RankedPart) -> list[float | None]:
    estimates = (getattr(row.life, name, None) for name in ("fails_before_tbo", "mtbur", "beta", "alpha"))
    return [getattr(each, side, None) for each in estimates for side in ("value", "lower", "upper")]


def _finding_of(row: Any) -> tuple[str, str]:
    status = getattr(row, "finding_status", None)
    return (str(FindingStatus(status).label), row.finding_cause) if status else ("", "")
