"""The tables of the uploads' pages."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableListData

from fleet.flying.periods import periods_text
from fleet.flying.tables import HoursColumns, ListingColumns, unused_columns
from fleet.imports.flying_rows import CHANGED, DUPLICATE, NEW
from fleet.imports.models import Import
from fleet.imports.preview_lists import Entry, PreviewList
from fleet.imports.staleness import is_stale
from fleet.logs import FIELD_LABELS, Field, Period
from fleet.logs.values.cells import text_of
from fleet.ui import formats
from fleet.ui.tables import NUMERIC, DateColumn, DateTimeColumn, MessageColumn, NumberColumn, Table

STATE_LABELS = {
    "failed": _("Failed"),
    "suspended": _("Suspended"),
    "installed": _("Still installed"),
    "reported": _("Reported result"),
}
# A flag of these kinds is most often settled by marking the row S.
_ABOUT_THE_STATE = ("past-interval", "no-failure-note")
_EFFECTS = {NEW: _("New"), CHANGED: _("Corrects what is stored"), DUPLICATE: _("Stored already")}
_NO_WRAP = {"td": {"class": "text-nowrap"}}


class ImportTable(Table):
    added_at = DateTimeColumn(_("Uploaded"), accessor="source__added_at")
    name = tables.Column(_("File"), accessor="source__name", empty_values=())
    squadron = tables.Column(_("Squadron"), order_by="squadron__name")
    aircraft_type = tables.Column(_("Aircraft type"))
    added_by = tables.Column(_("User"), accessor="source__added_by", order_by="source__added_by__username")
    state = tables.Column(_("State"), accessor="state_label", order_by="state")
    rows_read = NumberColumn(_("Rows read"), accessor="summary__rows_read", orderable=False)
    new = NumberColumn(_("New"), accessor="summary__new", orderable=False)
    listed = NumberColumn(_("Rejected"), accessor="summary__listed", orderable=False)

    def render_name(self, value: str, record: Import) -> str:
        link = format_html('<a href="{}">{}</a>', reverse("imports:detail", args=[record.pk]), value or "–")
        if not record.is_sample:
            return link
        return format_html('{} <span class="badge mark-badge">{}</span>', link, gettext("Sample"))

    def value_name(self, value: str) -> str:
        return value

    def render_new(self, value: int, record: Import) -> str:
        return gettext("Out of date") if is_stale(record) else formats.number(value)

    def value_new(self, value: int, record: Import) -> int | None:
        return None if is_stale(record) else value


class _InFileOrder(TableListData):
    def order_by(self, aliases: Any) -> None:
        """The library asks even a table that does not sort, if the address names a column."""


class PreviewTable(Table):
    """A list of the preview, in the file's order. It is read a page at a time, so it does not sort."""

    per_page = 20

    def __init__(self, name: str, entries: PreviewList, exclude: tuple[str, ...] = ()) -> None:
        super().__init__(name, _InFileOrder(entries), orderable=False, exclude=exclude)
        self.entries = entries


class StoredDateColumn(DateColumn):
    def render(self, value: str) -> str:
        return super().render(date.fromisoformat(value))


class AmountColumn(NumberColumn):
    """With its row's unit, and every digit that was read."""

    def render(self, value: float, record: Entry) -> str:  # type: ignore[override]
        return f"{value:,.10g}\N{NO-BREAK SPACE}{formats.unit_label(record['unit'])}".strip()


class PartsTable(PreviewTable):
    name = tables.Column(_("Part name"))
    part_numbers = tables.Column(_("P/N"))
    interval = AmountColumn(_("TBO"))
    is_new = tables.Column(_("In the catalogue"))
    failures = NumberColumn(_("Failures"))
    suspensions = NumberColumn(_("Suspensions"))
    reported = NumberColumn(_("Reported results"))
    new_rows = NumberColumn(_("New rows"))

    def render_part_numbers(self, value: list[str]) -> str:
        return ", ".join(value) or formats.MISSING

    def render_is_new(self, value: bool) -> str:
        return gettext("New part") if value else gettext("Known part")


class RowTable(PreviewTable):
    sheet = tables.Column(_("Sheet"))
    row = tables.Column(_("Row"), attrs=NUMERIC)
    name = tables.Column(_("Part name"))
    part_number = tables.Column(_("P/N"), attrs=_NO_WRAP)
    serial = tables.Column(_("S/N"))
    age = AmountColumn(_("TSO"))


class NewTable(RowTable):
    interval = AmountColumn(_("TBO"))
    state = tables.TemplateColumn(
        template_name="imports/state_cell.html",
        verbose_name=_("State"),
        extra_context={"labels": STATE_LABELS},
    )
    quantity = NumberColumn(_("Quantity"))
    aircraft = tables.Column(_("Aircraft"))
    install_date = StoredDateColumn(_("Install date"))
    removal_date = StoredDateColumn(_("Removal date"))
    beta = NumberColumn("β")
    alpha = AmountColumn("α")

    def value_state(self, record: Entry) -> str:
        return str(STATE_LABELS[record["state"]])


class ChangedTable(RowTable):
    changes = tables.Column(_("What changes"))

    def render_changes(self, value: list[Entry]) -> str:
        return "; ".join(map(_change_text, value))


class MissingTable(RowTable):
    file = tables.Column(_("File"), linkify=lambda record: reverse("records:detail", args=[record["record"]]))

    class Meta:
        sequence = ["file", "..."]


class CorrectedTable(RowTable):
    record = tables.Column(_("Record"), linkify=lambda value: reverse("records:detail", args=[value]))

    def render_record(self) -> str:
        return gettext("See the correction")


class EffectColumn(tables.Column):
    def render(self, value: str) -> str:
        return str(_EFFECTS[value])


class StoredPeriodColumn(tables.Column):
    def render(self, value: list[Any]) -> str:
        """Of one period, or of a list of them."""
        pairs = [value] if isinstance(value[0], str) else value
        return periods_text(Period(*map(date.fromisoformat, pair)) for pair in pairs)


class HoursTable(PreviewTable, HoursColumns):
    sheet = tables.Column(_("Sheet"))
    row = tables.Column(_("Row"), attrs=NUMERIC)
    squadron = tables.Column(_("Squadron"))
    period = StoredPeriodColumn(_("Period"), attrs=_NO_WRAP)
    effect = EffectColumn(_("On accepting"))
    hours_before = NumberColumn(_("Hours stored before"), 1)

    class Meta:
        sequence = ["sheet", "row", "squadron", "aircraft", "period", "...", "effect", "hours_before"]

    def __init__(self, name: str, entries: PreviewList, exclude: tuple[str, ...] = ()) -> None:
        super().__init__(name, entries, (*exclude, *unused_columns(type(self), list(entries))))


class FleetHoursTable(PreviewTable):
    squadron = tables.Column(_("Squadron"))
    aircraft_type = tables.Column(_("Aircraft type"))
    periods = StoredPeriodColumn(_("Period"))
    aircraft = NumberColumn(_("Aircraft"))
    hours = NumberColumn(_("Hours in this file"), 0)
    hours_before = NumberColumn(_("Hours stored before"), 0)
    hours_after = NumberColumn(_("Hours after accepting"), 0)


class ListingTable(PreviewTable, ListingColumns):
    sheet = tables.Column(_("Sheet"))
    row = tables.Column(_("Row"), attrs=NUMERIC)
    aircraft_type = tables.Column(_("Aircraft type"))
    effect = EffectColumn(_("On accepting"))
    before = tables.Column(_("It was"))

    class Meta:
        sequence = ["sheet", "row", "name", "part_number", "aircraft_type", "...", "effect", "before"]

    def render_before(self, value: dict[str, Any]) -> str:
        said = (
            f"{self.columns[name].header}: {text_of(old or formats.MISSING)}" for name, old in value.items()
        )
        return "; ".join(said) or formats.MISSING


OF_LIST: dict[str, type[PreviewTable]] = {
    "parts": PartsTable,
    "new": NewTable,
    "changed": ChangedTable,
    "corrected": CorrectedTable,
    "missing": MissingTable,
    "hours": HoursTable,
    "fleets": FleetHoursTable,
    "listings": ListingTable,
}


class CorrectionColumn(tables.TemplateColumn):
    def __init__(self) -> None:
        super().__init__(
            template_name="imports/correction_cell.html",
            verbose_name=_("Correction"),
            exclude_from_export=True,
        )

    def render(self, record: Entry, table: Any, **more: Any) -> Any:
        is_removal = record.get("state") in ("failed", "suspended")
        shown = {
            "fields": table.context["fields_of_sheet"].get(record["sheet"], ()),
            "switch": is_removal and (record["code"] in _ABOUT_THE_STATE or record["field"] == Field.STATE),
            "only_switch": is_removal and record["code"] == "no-failure-note",
        }
        return super().render(record | shown, table, **more)


class ProblemTable(PreviewTable):
    per_page = 10

    sheet = tables.Column(_("Sheet"))
    row = tables.Column(_("Row"), attrs=NUMERIC)
    name = tables.Column(_("Part name"), attrs={"td": {"class": "part-name"}})
    column = tables.Column(_("Column"))
    message = MessageColumn(_("Remark"))
    correction = CorrectionColumn()

    def export_rows(self) -> Iterator[list[Any]]:
        yield [gettext("Sheet"), gettext("Row"), gettext("Column"), gettext("Remark")]
        for each in self.entries:
            yield [each["sheet"], each["row"], each["column"], formats.say(each["message"])]


class RejectedTable(PreviewTable):
    """Its name, in addresses and the API, is "listed"."""

    sheet = tables.Column(_("Sheet"))
    row = tables.Column(_("Row"), attrs=NUMERIC)
    cells = tables.Column(_("Cells"), attrs={"td": {"class": "row-cells"}})
    message = MessageColumn(_("Why it is rejected"))
    correction = CorrectionColumn()

    def __init__(self, entries: PreviewList, sheets: list[Entry], exclude: tuple[str, ...]) -> None:
        super().__init__("listed", entries, exclude)
        self.sheets = {sheet["name"]: sheet for sheet in sheets}

    def render_cells(self, value: list[str], record: Entry) -> str:
        """Of a wide sheet, only the columns that are read."""
        read = sorted(self.sheets[record["sheet"]]["mapping"]["columns"].values())
        cells = [value[index] for index in read if index < len(value)]
        return " | ".join(cell if len(cell) <= 40 else f"{cell[:39]}…" for cell in cells if cell)

    def export_rows(self) -> Iterator[list[Any]]:
        """Each sheet's rows under its own header, so that the download can be mended and uploaded."""
        sheet = None
        for each in self.entries:
            if each["sheet"] != sheet:
                sheet = each["sheet"]
                yield [*self.sheets[sheet]["headers"], "FleetLife: sheet", "FleetLife: row", "FleetLife: why"]
            yield [*each["cells"], sheet, each["row"], formats.say(each["message"])]


def _change_text(change: Entry) -> str:
    name = Field.STATE if change["field"] == "failed" else Field(change["field"])

    def shown(value: Any) -> str:
        if value in (None, ""):
            return formats.MISSING
        if name == Field.STATE:
            return "F" if value else "S"
        return formats.day(date.fromisoformat(value)) if name.endswith(("_date", "as_of")) else text_of(value)

    return f"{gettext(FIELD_LABELS[name])}: {shown(change['old'])} → {shown(change['new'])}"
