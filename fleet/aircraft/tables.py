"""Aircraft, their installed units and their past removals."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.aircraft.due import PLANNING_AID
from fleet.aircraft.models import UnitStatus
from fleet.aircraft.status import chances_of_failing
from fleet.counting.usage import CALENDAR_RATES
from fleet.ranking.cells import marks
from fleet.records.models import Aircraft, Origin, Record
from fleet.ui import formats
from fleet.ui.badges import badge
from fleet.ui.tables import NUMERIC, DateColumn, NumberColumn, Table

_WORKED_OUT: dict[str, Any] = {"empty_values": (), "orderable": False}


def _link(page: str, pk: int | None, text: object) -> str:
    return format_html('<a href="{}">{}</a>', reverse(page, args=[pk]), text)


def working_of(status: UnitStatus, today: date) -> str:
    """How the age was worked out; "" where it is the list's own."""

    def amount(value: float) -> str:
        return formats.quantity(round(value, 1), status.unit)

    since = status.since_known(today)
    if not (status.flown or since or (status.a_day is None and status.listed_on < today)):
        return ""
    told = {
        "age": amount(status.listed_age),
        "listed": formats.day(status.listed_on),
        "flown": amount(status.flown),
    }
    told |= {"known": formats.day(status.known_on), "since": amount(since)}
    flown = gettext("It then flew %(flown)s, up to %(known)s.")
    averaged = gettext("Where its aircraft has no hours of its own, the fleet's mean is used.")
    by_calendar, estimate = (
        gettext("Since then, %(since)s have passed."),
        gettext("About %(since)s more are estimated up to today."),
    )
    steps = [
        gettext("The list of %(listed)s gave %(age)s."),
        status.flown and flown,
        status.is_averaged and averaged,
        since and (by_calendar if status.unit in CALENDAR_RATES else estimate),
        status.a_day is None and gettext("There are no flying hours to bring it up to today."),
    ]
    return formats.sentences(*(step % told for step in steps if isinstance(step, str)))


class AircraftTable(Table):
    number = tables.Column(_("Aircraft"))
    aircraft_type = tables.Column(_("Aircraft type"), order_by="aircraft_type__name")
    units = NumberColumn(_("Installed units"))
    overdue = NumberColumn(_("Overdue"))
    soon = NumberColumn(_("Due in 90 days"))
    next_due = DateColumn(_("Next due"))

    def render_number(self, record: Aircraft) -> str:
        return _link("aircraft:detail", record.pk, record.number)


class StatusTable(Table):
    aircraft_number = tables.Column(_("Aircraft"), attrs={"td": {"class": "text-nowrap"}})
    part_name = tables.Column(_("Part"), order_by=("part_name", "position"))
    position = tables.Column(_("Position"))
    serial = tables.Column(_("S/N"))
    age = tables.Column(_("TSO today"), attrs=NUMERIC, **_WORKED_OUT)
    interval = NumberColumn(_("TBO"))
    left = tables.Column(_("Left"), attrs=NUMERIC, **_WORKED_OUT)
    due_on = DateColumn(_("Falls due"))
    chance = tables.Column(_("Chance of failing first"), attrs=NUMERIC, **_WORKED_OUT)
    change = tables.Column(
        _("Action"), attrs={"th": {"class": "d-print-none"}, "td": {"class": "d-print-none"}}, **_WORKED_OUT
    )
    terms = {"age": "tso", "interval": "tbo"}

    def __init__(
        self, name: str, statuses: Any, user: User, may_edit: bool, back: str, exclude: tuple[str, ...] = ()
    ) -> None:
        super().__init__(name, statuses, exclude=exclude if may_edit else (*exclude, "change"))
        self.user, self.back, self.today = user, back, timezone.localdate()

    @cached_property
    def chances(self) -> dict[int, float]:
        return chances_of_failing([row.record for row in self.paginated_rows], self.user)

    def render_aircraft_number(self, record: UnitStatus) -> str:
        return _link("aircraft:detail", record.aircraft_id, record.aircraft_number)

    def render_part_name(self, record: UnitStatus) -> str:
        several = f" × {record.count}" if record.count > 1 else ""
        name = _link("ranking:part", record.part_id, record.part_name)
        return format_html(
            '{}{} <small class="text-body-secondary text-nowrap">{}</small>',
            name,
            several,
            record.part_number,
        )

    def render_age(self, record: UnitStatus) -> str:
        age = formats.quantity(record.age_on(self.today), record.unit, 1 if record.unit == "months" else 0)
        if working := working_of(record, self.today):
            return format_html(
                '<button type="button" class="term" data-explain="{}">≈ {}</button>', working, age
            )
        return age

    def render_left(self, record: UnitStatus) -> str:
        return formats.number(record.left_on(self.today), 1 if record.unit == "months" else 0)

    def render_due_on(self, record: UnitStatus) -> str:
        overdue = self._overdue(record)
        return format_html("{} {}", formats.day(record.due_on), badge(overdue, "bad") if overdue else "")

    def render_chance(self, record: UnitStatus) -> str:
        return formats.share(self.chances.get(record.pk))

    def render_change(self, record: UnitStatus) -> str:
        url = f"{reverse('aircraft:replace', args=[record.pk])}?{self.back}"
        return format_html('<a class="text-nowrap" href="{}">{}</a>', url, gettext("Remove and replace"))

    def _overdue(self, status: UnitStatus) -> str:
        if not status.due_on or status.due_on >= self.today:
            return ""
        is_certain = status.unit in CALENDAR_RATES or (status.left_on(status.known_on) or 0) <= 0
        return gettext("Overdue") if is_certain else gettext("Probably overdue")

    def export_rows(self) -> Iterator[list[Any]]:
        yield [
            *(
                gettext("Aircraft"),
                gettext("Part"),
                gettext("P/N"),
                gettext("Position"),
                gettext("S/N"),
                gettext("Quantity"),
            ),
            *(
                gettext("TSO today"),
                gettext("TBO"),
                gettext("Left"),
                gettext("Unit"),
                gettext("Falls due"),
                gettext("Overdue"),
            ),
            *(gettext("Chance of failing first"), gettext("Note")),
        ]
        statuses = list(self.data)
        chances = chances_of_failing(statuses, self.user)
        for each in statuses:
            left, mark = (
                each.left_on(self.today),
                "" if each.origin == Origin.REAL else f"({Origin(each.origin).label})",
            )
            yield [
                *(
                    each.aircraft_number,
                    f"{each.part_name} {mark}".strip(),
                    each.part_number,
                    each.position,
                    each.serial,
                    each.count,
                ),
                *(
                    round(each.age_on(self.today), 2),
                    each.interval,
                    left and round(left, 2),
                    formats.unit_label(each.unit),
                ),
                *(each.due_on, self._overdue(each), chances.get(each.pk), working_of(each, self.today)),
            ]
        yield []
        yield [str(PLANNING_AID)]


class RemovalTable(Table):
    removed_on = DateColumn(_("Removal date"))
    installed_on = DateColumn(_("Install date"))
    part_name = tables.Column(_("Part"))
    position = tables.Column(_("Position"))
    serial = tables.Column(_("S/N"))
    age = NumberColumn(_("TSO"))
    failed = tables.Column(_("Why it came off"))
    shop_result = tables.Column(_("Shop's result"))

    def render_part_name(self, value: str, record: Record) -> str:
        return format_html("{}{}", _link("records:detail", record.pk, value), marks(record.part.origin))

    def render_age(self, record: Record) -> str:
        return formats.quantity(record.age, record.part.unit)

    def value_age(self, value: float) -> float:
        return value

    def render_failed(self, record: Record) -> str:
        if record.failed:
            return ": ".join(filter(None, (gettext("Failed"), record.failure_mode)))
        return record.note or record.get_kind_display()
