"""Numbers, dates, units and messages as the reader's language writes them."""

import math
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.dates import MONTHS_3
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from analysis.messages import Message

MISSING = "–"
BUDDHIST_ERA = 543
UNIT_LABELS = {
    "hours": _("hours"),
    "apu-hours": _("APU hours"),
    "cycles": _("cycles"),
    "starts": _("starts"),
    "landings": _("landings"),
    "days": _("days"),
    "months": _("months"),
}
# A study may also be of a bench test, which no part's TBO is.
STUDY_UNIT_LABELS = UNIT_LABELS | {"minutes": _("minutes")}


def say(message: Message | Mapping[str, Any] | None) -> str:
    """A Message, or its stored form, in the current language."""
    if not message:
        return ""
    return (message if isinstance(message, Message) else Message.from_json(message)).render(gettext)


def number(value: float | str | None, decimals: int | None = None) -> str:
    """With no `decimals`: whole numbers in full, others to four significant digits."""
    if value is None or isinstance(value, str) or math.isnan(value):
        return MISSING
    if math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif abs(value) >= 1e12 or (decimals is None and 0 < abs(value) < 1e-4):
        return f"{value:.3e}"
    elif decimals is not None:
        text = f"{value:z,.{decimals}f}"
    elif value == round(value):
        text = f"{value:z,.0f}"
    else:
        text = f"{value:,.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    return text.replace("-", "−")


def percent(fraction: float | str | None, decimals: int = 1) -> str:
    if fraction is None or isinstance(fraction, str) or math.isnan(fraction):
        return MISSING
    return f"{number(100 * fraction, decimals)}%"


def unit_label(unit: str) -> str:
    return str(STUDY_UNIT_LABELS.get(unit, unit))


def quantity(value: float | None, unit: str = "", decimals: int | None = None) -> str:
    text = number(value, decimals)
    return f"{text}\N{NO-BREAK SPACE}{unit_label(unit)}" if unit and text != MISSING else text


def year(christian_year: int) -> int:
    return christian_year + BUDDHIST_ERA if get_language() == "th" else christian_year


def month(value: date) -> str:
    return f"{str(MONTHS_3[value.month]).capitalize()} {year(value.year)}"


def day(value: date | None) -> str:
    if not value:
        return MISSING
    if isinstance(value, datetime):
        value = timezone.localtime(value)
    return f"{value.day} {month(value)}"


def moment(value: datetime | None) -> str:
    return f"{day(value)} {timezone.localtime(value):%H:%M}" if value else MISSING
