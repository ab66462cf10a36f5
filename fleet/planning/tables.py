from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.ranking.cells import marks
from fleet.ui.formats import month, number, say, span, unit_label
from fleet.ui.tables import NUMERIC, MessageColumn, NumberColumn, PercentColumn, Table


def range_text(estimate: dict[str, Any]) -> str:
    lower, upper = shown_range(estimate)
    return span(number(lower), number(upper))


def shown_range(estimate: dict[str, Any]) -> tuple[int, int]:
    """What may happen at all is never "0 to 0", which would flicker with "0 to 1" from month to month."""
    return estimate["lower"], max(estimate["upper"], 1 if estimate["value"] > 0 else 0)


def month_label(row: dict[str, Any]) -> str:
    """A forecast that was made before months had names only numbers them."""
    if "begins" in row:
        return month(date.fromisoformat(row["begins"]))
    return gettext("Month %(number)s") % {"number": row["month"]}


def _expected(label: Any, name: str) -> NumberColumn:
    return NumberColumn(label, 1, accessor=f"{name}__value")


class _RangeColumn(tables.Column):
    def __init__(self, name: str) -> None:
        super().__init__(_("90% range"), accessor=name, attrs=NUMERIC, orderable=False)

    def render(self, value: dict[str, Any]) -> str:
        return range_text(value)


class MonthTable(Table):
    per_page = 36

    month = tables.Column(_("Month"), attrs={"td": {"class": "text-nowrap"}})
    failures = _expected(_("Failures"), "failures")
    failures_range = _RangeColumn("failures")
    scheduled = _expected(_("Scheduled removals"), "scheduled")
    scheduled_range = _RangeColumn("scheduled")
    cumulative = _expected(_("All removals so far"), "cumulative")
    cumulative_range = _RangeColumn("cumulative")

    class Meta:
        orderable = False

    def render_month(self, record: dict[str, Any]) -> str:
        return month_label(record)


class _OfParts(Table):
    """`query` is what a part's link carries: the selection and the plan."""

    part = tables.Column(_("Part name"), accessor="name", attrs={"td": {"class": "part-name"}})

    def __init__(self, name: str, rows: list[dict[str, Any]], query: str = "", **options: Any) -> None:
        self.query = query
        super().__init__(name, rows, **options)

    def render_part(self, record: dict[str, Any]) -> str:
        address = f"{reverse('planning:part', args=[record['part']])}?{self.query}"
        return format_html('<a href="{}">{}</a>{}', address, record["name"], marks(record["origin"]))


class PartDemandTable(_OfParts):
    installed = NumberColumn(_("Installed"))
    failures = _expected(_("Failures"), "failures")
    failures_range = _RangeColumn("failures")
    scheduled = _expected(_("Scheduled removals"), "scheduled")
    spares = NumberColumn(_("Spares needed"))
    fitted_failures = NumberColumn(_("Failures on record"))
    extrapolated = tables.Column(_("Note"))

    class Meta:
        order_by = "-failures"

    def render_extrapolated(self, value: bool) -> str:
        return gettext("Extrapolated") if value else ""


class RiskTable(_OfParts):
    per_page = 10

    record = tables.Column(_("Record"))
    serial = tables.Column(_("S/N"))
    aircraft = tables.Column(_("Aircraft"))
    position = tables.Column(_("Position"))
    squadron = tables.Column(_("Squadron"))
    age = NumberColumn(_("TSO"), 1)
    unit = tables.Column(_("Unit"))
    quantity = NumberColumn(_("Quantity"))
    chance = PercentColumn(_("Chance of failing"))

    def render_record(self, value: int) -> str:
        return format_html('<a href="{}">{}</a>', reverse("records:detail", args=[value]), value)

    def render_unit(self, value: str) -> str:
        return unit_label(value)


class LeftOutTable(_OfParts):
    per_page = 15
    last_reason = None

    reason = MessageColumn(_("What is missing"))

    def render_reason(self, record: dict[str, Any]) -> str:
        """A reason is spelt out once, and stands for the rows below that share it."""
        is_repeat, self.last_reason = record["reason"] == self.last_reason, record["reason"]
        return (
            format_html('<span class="unconfirmed">{}</span>', gettext("As above"))
            if is_repeat
            else say(record["reason"])
        )

    def value_reason(self, record: dict[str, Any]) -> str:
        return say(record["reason"])
