"""Tables of reviews, and of what has moved since one."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from fleet.ranking import cells
from fleet.ranking.models import Review
from fleet.ranking.reviews import Move
from fleet.ranking.tables import RankingTable, ReportedRankingTable, UnfittedTable
from fleet.records.models import RecordKind
from fleet.ui.formats import MISSING, number, share, unit_label
from fleet.ui.tables import NUMERIC, DateTimeColumn, Table

CHANGE_NAMES = {"added": _("Added"), "removed": _("No longer counted"), "changed": _("Changed")}


def scope_of(review: Review) -> str:
    return review.scope.get(get_language()) or review.scope["en"]


def review_part_url(review_id: int, part_id: int) -> str:
    return reverse("ranking:review-part", args=[review_id, part_id])


class ReviewTable(Table):
    review = tables.Column(_("Review"), accessor="name", linkify=("ranking:review", [tables.A("pk")]))
    scope = tables.Column(_("Scope"), orderable=False)
    frozen_at = DateTimeColumn(_("Saved"))
    created_by = tables.Column(_("By"), order_by=("created_by__username",))

    def render_scope(self, record: Review) -> str:
        return scope_of(record)


class _Frozen:
    def link_to(self, record: Any) -> str:
        return review_part_url(record.review_id, record.part_id)


class FrozenRankingTable(_Frozen, RankingTable):
    Meta = RankingTable.Meta


class FrozenReportedTable(_Frozen, ReportedRankingTable):
    Meta = ReportedRankingTable.Meta


class FrozenUnfittedTable(_Frozen, UnfittedTable):
    Meta = UnfittedTable.Meta


class _ThenAndNow(tables.Column):
    """One figure of a Move, as "then → now" where it differs."""

    def __init__(self, name: Any, figure: str, decimals: int | None = None) -> None:
        super().__init__(name, empty_values=(), attrs=NUMERIC)
        self.figure, self.decimals = figure, decimals

    def pair(self, move: Move) -> list[Any]:
        if self.figure == "place":
            return [move.place_then, move.place_now]
        return [getattr(row, self.figure, None) for row in (move.then, move.now)]

    def render(self, record: Move) -> str:
        write = share if self.figure == "fails_before_tbo" else lambda value: number(value, self.decimals)
        change = _arrow(*map(write, self.pair(record)))
        is_age = self.figure in ("interval", "alpha") and change != MISSING
        return (
            cells.two_lines(change, unit_label(getattr(record.now or record.then, "unit", "")))
            if is_age
            else change
        )


class MoveTable(Table):
    part = tables.Column(_("Part name"), accessor="name", attrs={"td": {"class": "part-name"}})
    place = _ThenAndNow(_("Place"), "place")
    failures = _ThenAndNow(_("Removals"), "failures")
    suspensions = _ThenAndNow(_("Suspensions"), "suspensions")
    interval = _ThenAndNow(_("TBO"), "interval")
    beta = _ThenAndNow("β", "beta", 2)
    alpha = _ThenAndNow("α", "alpha")
    fails_before_tbo = _ThenAndNow(_("Fail before TBO"), "fails_before_tbo")
    verdict = tables.Column(_("Verdict"), empty_values=())
    action = tables.Column(_("Action"), empty_values=())

    class Meta:
        orderable = False

    def __init__(self, name: str, moves: list[Move], review: Review, **options: Any) -> None:
        self.review = review
        super().__init__(name, moves, **options)

    def render_part(self, record: Move) -> str:
        return format_html(
            '<a href="{}">{}</a>', review_part_url(self.review.pk, record.part_id), record.name
        )

    def render_verdict(self, record: Move) -> str:
        return _arrow(*_verdicts(record))

    def render_action(self, record: Move) -> str:
        return _arrow(*_actions(record))

    def export_rows(self) -> Iterator[list[Any]]:
        figures = [column for column in self.columns if isinstance(column.column, _ThenAndNow)]
        names = [*(column.header for column in figures), gettext("Verdict"), gettext("Action")]
        sides = [gettext("%(figure)s in the review"), gettext("%(figure)s now")]
        yield [gettext("Part name"), *(side % {"figure": name} for name in names for side in sides)]
        for move in self.data:
            yield [
                move.name,
                *(value for each in figures for value in each.column.pair(move)),
                *_verdicts(move),
                *_actions(move),
            ]


class RecordChangeTable(Table):
    change = tables.Column(_("Change"))
    record_id = tables.Column(_("Record"), accessor="record__id")
    serial = tables.Column(_("S/N"), accessor="record__serial")
    squadron = tables.Column(_("Squadron"), empty_values=())
    age = tables.Column(_("TSO"), empty_values=(), attrs=NUMERIC)
    state = tables.Column(_("State"), empty_values=())
    quantity = tables.Column(_("Quantity"), empty_values=(), attrs=NUMERIC)
    interval = tables.Column(_("TBO"), empty_values=(), attrs=NUMERIC)
    source = tables.Column(_("From"), empty_values=())

    class Meta:
        orderable = False

    def render_change(self, value: str) -> str:
        return str(CHANGE_NAMES[value])

    def render_record_id(self, value: int, record: dict[str, Any]) -> str:
        if not record["exists"]:
            return str(value)
        return format_html('<a href="{}">{}</a>', reverse("records:detail", args=[value]), value)

    def render_squadron(self, record: dict[str, Any]) -> str:
        return record["record"]["squadron__name"]

    def render_age(self, record: dict[str, Any]) -> str:
        return _arrow(*(f"{side['age']:,.10g}" for side in _sides(record)))

    def render_state(self, record: dict[str, Any]) -> str:
        states = (
            "F" if side["failed"] else f"S ({RecordKind(side['kind']).label})" for side in _sides(record)
        )
        return _arrow(*states)

    def render_quantity(self, record: dict[str, Any]) -> str:
        return _arrow(*(number(side["count"]) for side in _sides(record)))

    def render_interval(self, record: dict[str, Any]) -> str:
        return _arrow(*(number(side["interval"]) for side in _sides(record)))

    def render_source(self, record: dict[str, Any]) -> str:
        file, row = record["record"]["source__name"], record["record"]["row"]
        if not file:
            return gettext("Entered by hand")
        return gettext("%(file)s, row %(row)s") % {"file": file, "row": row} if row else file


def _sides(change: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    return change["then"] or change["now"], change["now"] or change["then"]


def _verdicts(move: Move) -> list[str]:
    return [cells.verdict_text(row) if row else MISSING for row in (move.then, move.now)]


def _actions(move: Move) -> list[str]:
    return [(row and cells.action_text(row)) or MISSING for row in (move.then, move.now)]


def _arrow(then: str, now: str) -> str:
    return now if then == now else format_html('<span class="then">{}</span> → <b>{}</b>', then, now)
