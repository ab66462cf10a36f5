"""Numbers, dates, units and messages as the reader's language writes them."""

import math
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from analysis.messages import Message

MISSING = "–"
BUDDHIST_ERA = 543
# A life more than this many times the oldest age on record is only said to be long.
FAR_PAST_THE_DATA = 10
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
_AGES = {"age", "b_life", "interval", "lower", "oldest", "reach", "suggested"}


def say(message: Message | Mapping[str, Any] | None, unit: str = "") -> str:
    """A Message, or its stored form, in the current language.

    The statistics know no units, so `unit` is written here after each age in a sentence of advice.
    """
    if not message:
        return ""
    found = message if isinstance(message, Message) else Message.from_json(message)
    # A pair of bounds is of β, which has no unit.
    if unit and "upper" not in found.values:
        ages = {name: found.values[name] for name in _AGES & found.values.keys()}
        with_unit = {name: f"{age}\N{NO-BREAK SPACE}{unit_label(unit)}" for name, age in ages.items()}
        found = Message(found.code, found.template, {**found.values, **with_unit})
    return found.render(gettext)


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


def rough(value: float | str | None) -> str:
    """Three significant digits, for a figure that is an estimate."""
    if value is None or isinstance(value, str) or not math.isfinite(value):
        return number(value)
    return number(float(f"{value:.3g}"))


def count(expected: float | None) -> str:
    """An expected number of events: whole, unless it is small."""
    return number(expected, 1 if expected and expected < 9.95 else 0)


def share(fraction: float | str | None) -> str:
    """A percentage that never rounds to none or to all."""
    if fraction is None or isinstance(fraction, str) or math.isnan(fraction):
        return MISSING
    if 0 < fraction < 0.001:
        return "<0.1%"
    if 0.99 < fraction < 1:
        return ">99%"
    return percent(fraction, 1 if 0 < fraction < 0.0995 else 0)


def span(lower: str | None, upper: str | None) -> str:
    """Bounds that are already written as text; either may be open."""
    sides = {"lower": lower, "upper": upper}
    if lower and upper:
        return lower if lower == upper else gettext("%(lower)s to %(upper)s") % sides
    if lower:
        return gettext("at least %(lower)s") % sides
    return gettext("at most %(upper)s") % sides if upper else ""


def sentences(*texts: object) -> str:
    """Thai has no full stop and parts its clauses with a space, so its sentences need a wider one."""
    gap = "\N{EM SPACE}" if get_language() == "th" else " "
    return gap.join(str(text) for text in texts if text)


def unit_label(unit: str) -> str:
    return str(STUDY_UNIT_LABELS.get(unit, unit))


def quantity(value: float | None, unit: str = "", decimals: int | None = None) -> str:
    text = number(value, decimals)
    return f"{text}\N{NO-BREAK SPACE}{unit_label(unit)}" if unit and text != MISSING else text


def far_limit(value: float | None, oldest: float | None) -> float | None:
    """For an age far past the oldest on record, the round figure that it is said to be over."""
    if not oldest or value is None or value <= FAR_PAST_THE_DATA * oldest:
        return None
    step = 10 ** math.floor(math.log10(FAR_PAST_THE_DATA * oldest))
    return FAR_PAST_THE_DATA * oldest // step * step


def life(value: float | None, unit: str = "", oldest: float | None = None) -> str:
    """An estimated age with its unit. Far past `oldest`, the oldest on record, it reads "over 20,000"."""
    if value is None or math.isnan(value):
        return MISSING
    if limit := far_limit(value, oldest):
        return gettext("over %(age)s") % {"age": quantity(limit, unit)}
    return quantity(float(f"{value:.3g}"), unit)


def year(christian_year: int) -> int:
    return christian_year + BUDDHIST_ERA if get_language() == "th" else christian_year


def month(value: date) -> str:
    return f"{str(MONTHS_3[value.month]).capitalize()} {year(value.year)}"


def month_name(value: date) -> str:
    return f"{MONTHS[value.month]} {year(value.year)}"


def day(value: date | None) -> str:
    if not value:
        return MISSING
    if isinstance(value, datetime):
        value = timezone.localtime(value)
    return f"{value.day} {month(value)}"


def moment(value: datetime | None) -> str:
    return f"{day(value)} {timezone.localtime(value):%H:%M}" if value else MISSING
