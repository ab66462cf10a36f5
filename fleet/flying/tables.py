"""The tables of the pages of flying hours and parts lists."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.flying.models import Listing, Statement
from fleet.flying.overview import FleetFigures, ListRow, Unlisted
from fleet.flying.periods import period_text, periods_text
from fleet.logs import Period
from fleet.records.models import Origin
from fleet.ui import formats
from fleet.ui.badges import badge
from fleet.ui.tables import DateTimeColumn, NumberColumn, Table

_NO_WRAP = {"td": {"class": "text-nowrap"}}


def _marked(text: Any, origin: str) -> Any:
    return text if origin == Origin.REAL else format_html("{} {}", text, badge(Origin(origin).label))


class PeriodColumn(tables.Column):
    def render(self, value: Period) -> str:
        return period_text(value)


class ButtonColumn(tables.TemplateColumn):
    def __init__(self, template_name: str, **context: Any) -> None:
        super().__init__(
            template_name=template_name,
            extra_context=context,
            verbose_name=_("Action"),
            orderable=False,
            exclude_from_export=True,
        )


class FleetTable(Table):
    terms = {"periods": "period", "hours": "flying-hours"}

    name = tables.Column(_("Squadron"), accessor="squadron__name")
    aircraft_type = tables.Column(_("Aircraft type"), accessor="aircraft_type__name")
    periods = tables.Column(_("Period of the logs"), orderable=False)
    flown = tables.Column(_("Hours given for"), orderable=False)
    aircraft = NumberColumn(_("Aircraft"), orderable=False)
    hours = NumberColumn(_("Flying hours"), 0, orderable=False)
    next_step = ButtonColumn("flying/cells/next_step.html")

    def render_name(self, value: str, record: FleetFigures) -> Any:
        return _marked(format_html('<a href="{}">{}</a>', record.url, value), record.origin)

    def render_periods(self, value: list[Period]) -> str:
        return periods_text(value) or formats.MISSING

    render_flown = render_periods


class HoursColumns(Table):
    """Of FlyingRows, or of anything with their attributes."""

    terms = {"airframe_hours": "airframe-hours"}

    period = PeriodColumn(_("Period"), attrs=_NO_WRAP, orderable=False)
    aircraft = tables.Column(_("Aircraft"), empty_values=())
    aircraft_count = NumberColumn(_("Number of aircraft"))
    hours = NumberColumn(_("Flying hours"), 1)
    airframe_hours = NumberColumn(_("Airframe hours"), 0)
    years_in_service = NumberColumn(_("Years in service"))
    landings = NumberColumn(_("Landings"))
    cycles = NumberColumn(_("Cycles"))
    starts = NumberColumn(_("Starts"))
    apu_hours = NumberColumn(_("APU hours"))

    def render_aircraft(self, value: str) -> str:
        return value or gettext("All")


class ListingColumns(Table):
    """Of ListedParts, or of anything with their attributes."""

    terms = {"interval": "tbo", "quantity_per_aircraft": "quantity-per-aircraft"}

    name = tables.Column(_("Part name"))
    part_number = tables.Column(_("P/N"), attrs=_NO_WRAP)
    interval = NumberColumn(_("TBO"))
    quantity_per_aircraft = NumberColumn(_("Quantity per aircraft"))
    chapter = tables.Column(_("Chapter"))
    cost = NumberColumn(_("Cost"))

    def render_interval(self, value: float, record: Any) -> str:
        return formats.quantity(value, record["unit"] if isinstance(record, dict) else record.unit)

    def value_interval(self, value: float, record: Any) -> str:
        """With its unit, so that the download can be uploaded."""
        return f"{value:.10g} {record['unit'] if isinstance(record, dict) else record.unit}"


class HistoryColumns(Table):
    """Who gave a row and who withdrew it. `editable` are the ids of the user's own squadrons."""

    added_at = DateTimeColumn(_("Added"))
    added_by = tables.Column(_("User"), order_by="added_by__username")
    source = tables.Column(_("File"), order_by="source__name", empty_values=())
    withdrawn_at = ButtonColumn("flying/cells/standing.html")

    def render_source(self, record: Statement) -> str:
        return record.source.name if record.source else gettext("Typed in")


class HoursHistoryTable(HistoryColumns, HoursColumns):
    class Meta:
        sequence = ["period", "aircraft", "...", "added_at", "added_by", "source", "withdrawn_at"]


class PeriodTable(HistoryColumns):
    period = PeriodColumn(_("Period"), order_by="start", attrs=_NO_WRAP)
    only_parts = tables.Column(_("Parts"), orderable=False, empty_values=())

    class Meta:
        sequence = ["period", "only_parts", "source", "..."]

    def render_only_parts(self, value: list[str]) -> str:
        return ", ".join(value) or gettext("All")


def _holds_for(listing: Listing) -> str:
    return listing.squadron.wing.name if listing.squadron else gettext("All wings")


class ListingHistoryTable(HistoryColumns, ListingColumns):
    aircraft_type = tables.Column(_("Aircraft type"), order_by="aircraft_type__name")
    squadron = tables.Column(_("Holds for"), order_by="squadron__wing__name", empty_values=())

    class Meta:
        sequence = ["name", "part_number", "aircraft_type", "...", "added_at", "added_by", "source"]
        sequence += ["withdrawn_at"]

    def render_squadron(self, record: Listing) -> str:
        return _holds_for(record)


class PartsListTable(ListingColumns):
    aircraft_type = tables.Column(_("Aircraft type"))
    holds_for = tables.Column(_("Holds for"))
    change = ButtonColumn("flying/cells/change_listing.html")

    class Meta:
        sequence = ["name", "part_number", "aircraft_type", "..."]

    def __init__(self, name: str, rows: list[ListRow], **options: Any) -> None:
        entries = [
            row.figures._asdict()
            | {
                "aircraft_type": row.latest.aircraft_type.name,
                "holds_for": _holds_for(row.latest),
                "latest": row.latest,
            }
            for row in rows
        ]
        super().__init__(name, entries, **options)

    def render_name(self, value: str, record: dict[str, Any]) -> Any:
        return _marked(value, record["latest"].origin)

    def value_name(self, value: str) -> str:
        return value


class UnlistedTable(Table):
    name = tables.Column(
        _("Part name"),
        accessor="part__name",
        linkify=lambda record: reverse("ranking:part", args=[record.part.pk]),
    )
    aircraft_type = tables.Column(_("Aircraft type"), accessor="aircraft_type__name")
    positions = tables.Column(_("Positions seen"), accessor="seen__positions", orderable=False)
    suggested = NumberColumn(_("At least"), accessor="seen__least_quantity", orderable=False)
    give = ButtonColumn("flying/cells/give_quantity.html")

    def render_positions(self, record: Unlisted) -> str:
        return ", ".join(record.seen.positions[:12]) or formats.MISSING


def unused_columns(table: type[Table], rows: list[Any], always: tuple[str, ...] = ()) -> list[str]:
    """The figures that no row gives."""
    return [
        name
        for name, column in table.base_columns.items()
        if isinstance(column, NumberColumn) and name not in always
        if all(tables.A(name).resolve(row, quiet=True) is None for row in rows)
    ]
