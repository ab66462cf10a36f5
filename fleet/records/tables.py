"""Tables of records, of changes and of serials that keep coming back."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableQuerysetData

from fleet.logs import export_layout
from fleet.logs.fields import Field
from fleet.records.models import Change, Proposal, Record, RecordQuerySet, Source, own_part_name
from fleet.records.none_reached import HISTORY_FIELD
from fleet.records.proposals import describe
from fleet.records.selectors import NAMED, repeat_serials
from fleet.records.survival import with_survival
from fleet.records.wing_parts import with_own_parts
from fleet.records.wording import exact, field_label, value_text
from fleet.ui.formats import unit_label
from fleet.ui.tables import NUMERIC, DateColumn, DateTimeColumn, NumberColumn, Table

_ONE_LINE = {"td": {"class": "text-nowrap"}}
# Any other column of an export is the record's field of that name.
_EXPORTED = {
    Field.NAME: "part_name",
    Field.AIRCRAFT: "aircraft__number",
    Field.INSTALL_DATE: "installed_on",
    Field.REMOVAL_DATE: "removed_on",
    Field.UNIT: "part__unit",
    Field.STATE: "failed",
    Field.QUANTITY: "count",
    Field.AS_OF: "observed_on",
    Field.MODE: "failure_mode",
    Field.SQUADRON: "squadron__name",
    Field.AIRCRAFT_TYPE: "aircraft_type__name",
    Field.SURVIVOR: "stated_survivor",
}
_TRACE = {
    "pk": _("Record"),
    "exclusion": _("Excluded"),
    "superseded": _("Replaced"),
    "source__name": _("File"),
    "sheet": _("Sheet"),
    "row": _("Row"),
}


def serial_link(serial: str, part_id: int) -> str:
    query = urlencode({"serial": serial, "part": str(part_id)})
    return format_html('<a href="{}?{}">{}</a>', reverse("records:serial"), query, serial)


def _cell(name: str, label: Any, order_by: tuple[str, ...]) -> tables.TemplateColumn:
    return tables.TemplateColumn(
        template_name=f"records/cells/{name}.html", verbose_name=label, order_by=order_by
    )


class _SteadyRows(TableQuerysetData):
    """Ties are broken by id, or a row could appear on two pages and another on none."""

    data: RecordQuerySet

    @cached_property
    def _count(self) -> int:
        return self.data.count()

    def __len__(self) -> int:
        # Before paging, as in a download, the library would load every row to count them.
        return self._count

    def order_by(self, aliases: Any) -> None:
        super().order_by(aliases)
        self.data = self.data.order_by(*self.data.query.order_by, "-pk")


class RecordTable(Table):
    """Records, each traced to its row. On a part's own page, pass `exclude=["part"]`.

    `ticked`, even if empty, adds tick boxes that belong to the form with the id "bulk".
    """

    tick = tables.Column(_("Choose"), accessor="pk", orderable=False)
    id = tables.Column(_("Record"), linkify=("records:detail", [tables.A("pk")]))
    part = tables.Column(_("Part"), order_by=("part__name",))
    part_number = tables.Column(_("P/N"), attrs=_ONE_LINE)
    serial = tables.Column(_("S/N"))
    aircraft = _cell("aircraft", _("Aircraft"), ("aircraft_type__name", "aircraft__number"))
    squadron = tables.Column(_("Squadron"), order_by=("squadron__name",), attrs=_ONE_LINE)
    dates = _cell("dates", _("Date"), ("removed_on", "observed_on", "installed_on"))
    age = tables.Column(_("TSO"), attrs=NUMERIC)
    interval = tables.Column(_("TBO"), attrs=NUMERIC)
    state = _cell("state", _("State"), ("failed", "kind"))
    remarks = _cell("remarks", _("Failure mode and note"), ("failure_mode",))
    source = _cell("source", _("Source"), ("source_id", "sheet", "row"))

    def __init__(
        self, name: str, records: RecordQuerySet, ticked: Collection[int] | None = None, **options: Any
    ) -> None:
        options.setdefault("row_attrs", {"class": "small"})
        options["exclude"] = [*options.get("exclude", ()), *(["tick"] if ticked is None else [])]
        ordered = records if records.ordered else records.order_by("-pk")
        # Joins would slow the sorting of a million rows. SQLite can prefetch for under 1,000 rows a page.
        super().__init__(name, _SteadyRows(ordered.prefetch_related(*NAMED)), **options)
        self.ticked = ticked or ()

    def before_render(self, request: Any) -> None:
        with_own_parts([row.record for row in self.paginated_rows])

    def render_tick(self, value: int) -> str:
        return format_html(
            '<input type="checkbox" class="form-check-input" form="bulk" name="ids" '
            'value="{}" aria-label="{}"{}>',
            value,
            gettext("Record %(number)s") % {"number": value},
            " checked" if value in self.ticked else "",
        )

    def render_part(self, record: Record) -> str:
        return format_html('<a href="{}">{}</a>', reverse("ranking:part", args=[record.part_id]), record.part)

    def render_serial(self, record: Record) -> str:
        return serial_link(record.serial, record.part_id)

    def render_age(self, record: Record) -> str:
        return format_html(
            "{}<small class='d-block text-body-secondary'>{}</small>",
            exact(record.age),
            unit_label(record.part.unit),
        )

    def render_interval(self, value: float) -> str:
        return exact(value)

    def export_rows(self) -> Iterator[list[Any]]:
        """Straight from the database, in the columns that an upload reads back."""
        language = get_language() or "en"
        yield [*export_layout.headers(language), *map(str, _TRACE.values())]
        columns = [*(_EXPORTED.get(field, field.value) for field in export_layout.COLUMNS), *_TRACE]
        failed, kind, superseded, survivor = map(
            columns.index, ("failed", "kind", "superseded", "stated_survivor")
        )
        kinds = {name: words[language == "th"] for name, words in export_layout.KINDS.items()}
        yes = gettext("Yes")
        records = self.data.data.prefetch_related(None).annotate(part_name=own_part_name())
        for is_survivor, _tbo, *row in with_survival(records, *columns):
            row[survivor] = export_layout.survivor_cell(row[failed], is_survivor, language)
            row[failed] = "F" if row[failed] else "S"
            row[kind] = kinds[row[kind]]
            row[superseded] = yes if row[superseded] else ""
            yield row


class RepeatSerialTable(Table):
    """The serials that keep coming back among these records, which are of one part."""

    per_page = 10

    serial_number = tables.Column(_("S/N"))
    removals = NumberColumn(_("Early removals"))
    failures = NumberColumn(_("Failures"))
    shortest = NumberColumn(_("Shortest TSO"), decimals=1)
    mean_age = NumberColumn(_("Mean TSO"), decimals=1)
    last_removed = DateColumn(_("Last removal"))

    def __init__(self, name: str, records: RecordQuerySet, **options: Any) -> None:
        options.setdefault("empty_text", _("No serial number has been removed early more than once."))
        super().__init__(name, repeat_serials(records), **options)

    def render_serial_number(self, record: dict[str, Any]) -> str:
        return serial_link(record["serial_number"], record["part"])


def _upload_url(value: Source) -> str | None:
    return None if value.site else reverse("imports:detail", args=[value.pk])


class ProposalTable(Table):
    """Those that wait come first."""

    per_page = 25

    proposed_at = DateColumn(_("Date"))
    squadron = tables.Column(_("Squadron"), order_by=("squadron__name",), attrs=_ONE_LINE)
    kind = tables.Column(_("Proposal"), linkify=("records:proposal", [tables.A("pk")]))
    reason = tables.Column(_("Reason"), orderable=False)
    state = tables.Column(_("Status"))
    answer = tables.Column(_("Answer"), orderable=False)

    def __init__(self, name: str, proposals: QuerySet[Proposal], **options: Any) -> None:
        ordered = proposals.order_by(F("decided_at").desc(nulls_first=True), "pk")
        super().__init__(name, ordered.select_related("part", "squadron"), **options)

    def render_kind(self, record: Proposal) -> str:
        return describe(record)


class ChangeTable(Table):
    per_page = 25

    made_at = DateTimeColumn(_("When"))
    user = tables.Column(_("Who"), order_by=("user__username",))
    subject = tables.Column(_("Record or part"), empty_values=(), orderable=False)
    action = tables.Column(_("Change"))
    field = tables.Column(_("Field"))
    old = tables.Column(_("Old value"), accessor="shown_old", orderable=False, empty_values=())
    new = tables.Column(_("New value"), orderable=False, empty_values=())
    source = tables.Column(_("By upload"), orderable=False, linkify=_upload_url)

    def render_subject(self, record: Change) -> str:
        if record.record_id is None:
            of_the_part = not record.squadron_id or record.field == HISTORY_FIELD
            if not of_the_part:
                return gettext("A record that was undone")
            if record.wing:
                return gettext("The part, for %(wing)s") % {"wing": record.wing}
            return gettext("The part") if record.squadron_id else gettext("The part, for every wing")
        label = gettext("Record %(number)s") % {"number": record.record_id}
        return format_html('<a href="{}">{}</a>', reverse("records:detail", args=[record.record_id]), label)

    def render_field(self, value: str) -> str:
        return field_label(value)

    def render_old(self, record: Any) -> str:
        return value_text(record.field, record.shown_old)

    def render_new(self, record: Change) -> str:
        return value_text(record.field, record.new)
