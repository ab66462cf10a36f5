"""A period as people type and read it, and the parts that it covers."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.messages import InputError
from fleet.counting.periods import DAY
from fleet.logs import Period, parse_period
from fleet.logs.parts import name_key, part_key
from fleet.ui import formats

EARLIEST_DAY = date(1900, 1, 1)
MOST_PARTS, PART_LENGTH = 500, 200


def _is_whole_years(period: Period) -> bool:
    return (period.start.month, period.start.day, period.end.month, period.end.day) == (1, 1, 12, 31)


def period_text(period: Period) -> str:
    """In years or months where it is made of whole ones."""
    if _is_whole_years(period):
        first, last = (str(formats.year(day.year)) for day in period)
    elif period.start.day == (period.end + DAY).day == 1:
        first, last = map(formats.month, period)
    else:
        first, last = map(formats.day, period)
    return first if first == last else f"{first} – {last}"


def periods_text(periods: Iterable[Period]) -> str:
    return ", ".join(map(period_text, periods))


def until_today(period: Period) -> Period:
    """Nothing was logged or flown in the future, so "2020-2026" in 2026 ends today."""
    today = timezone.localdate()
    if not EARLIEST_DAY <= period.start <= today:
        raise ValidationError(gettext("The period must begin between 1900 and today."))
    if period.end < period.start:
        raise ValidationError(gettext("The period ends before it begins."))
    return Period(period.start, min(period.end, today))


def unknown_parts(only_parts: Iterable[str], known: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Those that are neither the P/N nor the name of a `known` pair."""
    pairs = set(known)
    numbers, names = {part_key(each[0]) for each in pairs}, {name_key(each[1]) for each in pairs}
    return (text for text in only_parts if part_key(text) not in numbers and name_key(text) not in names)


class PeriodField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        example = _("Years, such as 2015-2020 or 2558-2563. Or months, or dates: Oct 2024 - Sep 2025.")
        super().__init__(max_length=100, **{"help_text": example, **options})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, Period):
            return value
        if _is_whole_years(value):
            return "-".join(str(formats.year(day.year)) for day in value)
        return value.text

    def clean(self, value: Any) -> Period | None:
        text = super().clean(value)
        try:
            return until_today(parse_period(text, timezone.localdate())) if text else None
        except InputError as error:
            raise ValidationError(formats.say(error.message)) from None


class OnlyPartsField(forms.CharField):
    """One P/N or name to a line, since a name may hold a comma."""

    def __init__(self) -> None:
        super().__init__(
            label=_("Only for these parts"),
            help_text=_("One P/N on each line. Leave it empty if the log covers all the type's parts."),
            required=False,
            widget=forms.Textarea({"rows": 4, "spellcheck": "false"}),
        )

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        parts = list(dict.fromkeys(filter(None, map(str.strip, super().clean(value).splitlines()))))
        if len(parts) > MOST_PARTS or any(len(each) > PART_LENGTH for each in parts):
            reason = gettext("Give at most %(parts)s parts, one on each line, of up to %(limit)s characters.")
            raise ValidationError(reason % {"parts": MOST_PARTS, "limit": PART_LENGTH})
        return parts
