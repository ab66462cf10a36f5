"""A fleet's installed units as a grid. What comes back goes through the preview, as any list does."""

import csv
import io
from datetime import date

from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.aircraft.fleets import OwnFleet
from fleet.aircraft.models import UnitStatus
from fleet.imports import services
from fleet.imports.models import Import
from fleet.records.models import Source

# The header that the reader knows, and the one that the user sees.
COLUMNS = {
    "Part_Number": _("P/N"),
    "Description": _("Part name"),
    "Aircraft": _("Aircraft"),
    "Position": _("Position"),
    "Serial_Number": _("S/N"),
    "Install Date": _("Install date"),
    "TSO": _("TSO"),
    "Interval": _("TBO"),
    "Unit": _("Unit"),
    "Quantity": _("Quantity"),
}
MOST_ROWS = 500


def sheets_of(statuses: QuerySet[UnitStatus]) -> list[list[int]]:
    """The parts of each grid. A list replaces all of a part's units, so no part is split between two."""
    sheets: list[list[int]] = [[]]
    held = 0
    for _name, part_id, rows in (
        statuses.values_list("part_name", "part").annotate(rows=Count("*")).order_by("part_name", "part")
    ):
        if sheets[-1] and held + rows > MOST_ROWS:
            sheets.append([])
            held = 0
        sheets[-1].append(part_id)
        held += rows
    return sheets


def grid_rows(statuses: QuerySet[UnitStatus], today: date) -> list[list[str]]:
    return [
        [
            *(each.part_number, each.part_name, each.aircraft_number, each.position, each.serial),
            *(str(each.installed_on or ""), f"{round(each.age_on(today), 1):.10g}"),
            *(f"{each.interval:.10g}" if each.interval else "", each.unit, str(each.count)),
        ]
        for each in statuses.order_by("part_name", "part", "aircraft_number", "position", "pk")
    ]


def send_list(user: User, fleet: OwnFleet, as_of: date, rows: list[list[str]]) -> Import:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*COLUMNS, "As-of Date"])
    writer.writerows([*row, as_of] for row in rows)
    file = ContentFile(text.getvalue().encode("utf-8-sig"), f"installed-units-{as_of}.csv")
    with transaction.atomic():
        upload = services.start(file, user, fleet.squadron, fleet.aircraft_type.name)
        Source.objects.filter(pk=upload.pk).update(origin=fleet.origin)
    return upload
