from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from fleet.exchange.models import Parcel
from fleet.ui.tables import DateTimeColumn, NumberColumn, Table

_TABLE_LABELS = {
    "records": _("Records"),
    "corrections": _("Entries in their history"),
    "reported": _("Reported results"),
    "periods": _("Periods"),
    "hours": _("Flying hours"),
    "published": _("Published parts"),
    "listings": _("Rows of parts lists"),
    "findings": _("Findings"),
    "trainees": _("Trainees"),
    "marks": _("Marks"),
}
COUNTS = ("new", "changed", "removed", "same")


class ParcelTable(Table):
    title = tables.Column(_("Parcel"), linkify=("exchange:parcel", [tables.A("pk")]))
    kind = tables.Column(_("Kind"))
    site = tables.Column(_("Site"), order_by=("site__name",))
    made_at = DateTimeColumn(_("Made"))
    added_at = DateTimeColumn(_("Arrived"))
    state = tables.Column(_("Status"))


class CountTable(Table):
    label = tables.Column(_("What it holds"))
    new = NumberColumn(_("New"))
    changed = NumberColumn(_("Changed"))
    removed = NumberColumn(_("Taken away"))
    same = NumberColumn(_("Here already"))


def counts_of(parcel: Parcel) -> list[dict[str, Any]]:
    counts = parcel.summary.get("counts", {})
    return [
        {"table": table, "label": str(label), **{name: counts[table].get(name, 0) for name in COUNTS}}
        for table, label in _TABLE_LABELS.items()
        if any(counts.get(table, {}).values())
    ]
