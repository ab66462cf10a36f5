"""A record's fields and values, as the reader's language writes them."""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet.records.models import Record, RecordKind, ShopResult
from fleet.records.none_reached import HISTORY_FIELD
from fleet.records.rules import DATE_FIELDS
from fleet.ui.formats import MISSING, day

FIELD_LABELS = {field.name: field.verbose_name for field in Record._meta.concrete_fields} | {
    "name": _("Part name"),
    "part": _("Part"),
    "aircraft": _("Aircraft"),
    "failed": _("State"),
    "is_survivor": _("Survivor"),
    HISTORY_FIELD: _("None has reached the TBO"),
}


def exact(value: float | None) -> str:
    """As logged, where `number` would round 4,780.3 to 4,780."""
    return MISSING if value is None else f"{value:,.4f}".rstrip("0").rstrip(".")


def field_label(name: str) -> str:
    return str(FIELD_LABELS.get(name, name))


def value_text(name: str, value: Any) -> str:
    """`value` is as a Change stores it."""
    if value is None or value == "":
        return MISSING
    if name == "failed":
        return str(_("F: failed") if value else _("S: suspended"))
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    if name == "kind":
        return str(RecordKind(value).label)
    if name == "shop_result":
        return str(ShopResult(value).label)
    if name in DATE_FIELDS:
        return day(date.fromisoformat(value))
    return exact(value) if isinstance(value, int | float) else str(value)
