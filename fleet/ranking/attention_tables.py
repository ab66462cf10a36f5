"""The tables of the Attention page."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.ranking import cells
from fleet.ranking.attention import Concern
from fleet.ranking.supply import Wanted
from fleet.ranking.tables import part_url
from fleet.records.models import Origin
from fleet.ui.formats import unit_label
from fleet.ui.tables import NumberColumn, RoughColumn, Table

_RECORDS_LINKED = 8


class ConcernTable(Table):
    terms = {"action": "action", "why": "verdict"}

    part = tables.Column(_("Part name"), accessor="row__name", attrs={"td": {"class": "part-name"}})
    failures_a_year = NumberColumn(_("Failures a year"), 1, accessor="row__failures_a_year")
    cost_a_year = RoughColumn(_("Cost a year"))
    why = tables.Column(_("Why"), attrs={"td": {"class": "why-cell"}})
    action = tables.Column(_("What to do"), attrs={"td": {"class": "action-cell"}})

    class Meta:
        orderable = False

    def __init__(self, name: str, concerns: list[Concern], query: str) -> None:
        self.query = query
        known = {
            "failures_a_year": any(each.row.failures_a_year for each in concerns),
            "cost_a_year": any(each.cost_a_year for each in concerns),
        }
        super().__init__(
            name, concerns, exclude=[column for column, is_known in known.items() if not is_known]
        )

    def render_part(self, record: Concern) -> str:
        row = record.row
        link = format_html('<a href="{}">{}</a>', part_url(row.part_id, self.query), row.name)
        return cells.two_lines(link, record.identity)

    def render_why(self, record: Concern) -> str:
        wing = (
            format_html('<small class="look-first">{}</small>', record.look_first)
            if record.look_first
            else ""
        )
        return format_html("{}{}", cells.two_lines(record.verdict, record.why), wing)

    def render_action(self, record: Concern) -> str:
        address = part_url(record.row.part_id, self.query)
        finding = format_html('<small><a href="{}#findings">{}</a></small>', address, record.finding)
        return format_html(
            "{}{}", cells.two_lines(record.action, record.suggestion), finding if record.finding else ""
        )

    def export_rows(self) -> Iterator[list[Any]]:
        yield [
            *(gettext("Part name"), gettext("P/N"), gettext("Aircraft type")),
            *(gettext("Failures a year"), gettext("Cost a year"), gettext("Verdict"), gettext("Why")),
            *(gettext("Note"), gettext("Action"), gettext("TBO"), gettext("Suggested TBO"), gettext("Unit")),
            gettext("Origin"),
        ]
        for concern in self.data:
            row = concern.row
            yield [
                *(row.name, ", ".join(row.numbers), ", ".join(row.types)),
                *(row.failures_a_year, concern.cost_a_year, cells.verdict_text(row), concern.why),
                *(concern.look_first, cells.action_text(row), row.interval, row.suggested_interval),
                *(unit_label(row.unit), Origin(row.origin).label),
            ]


class WantedTable(Table):
    per_page = 20

    squadron = tables.Column(_("Squadron"))
    aircraft_type = tables.Column(_("Aircraft type"))
    what = tables.Column(_("What to supply"))
    parts = NumberColumn(_("Parts that it helps"))
    button = tables.Column(
        _("Where"),
        empty_values=(),
        attrs={"td": {"class": "d-print-none"}, "th": {"class": "d-print-none"}},
        exclude_from_export=True,
    )

    class Meta:
        orderable = False

    def render_what(self, record: Wanted) -> str:
        return cells.two_lines(record.what, record.why)

    def value_what(self, record: Wanted) -> str:
        return str(record.what)

    def render_button(self, record: Wanted) -> str:
        if record.url:
            return format_html(
                '<a class="btn btn-sm btn-outline-primary" href="{}">{}</a>', record.url, record.button
            )
        linked = record.records[:_RECORDS_LINKED]
        links = format_html_join(
            ", ",
            '<a href="{}">{}</a>',
            (
                (reverse("records:detail", args=[pk]), gettext("Record %(number)s") % {"number": pk})
                for pk in linked
            ),
        )
        more = len(record.records) - len(linked)
        return format_html("{}{}", links, f" +{more}" if more else "")
