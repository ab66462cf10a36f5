"""Fields that several forms have, and the way that a service's refusal reaches a form."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.logs.limits import MAX_QUANTITY
from fleet.logs.values.amounts import parse_amount
from fleet.logs.values.cells import quoted
from fleet.logs.values.dates import date_parts, order_shown, resolve_date
from fleet.logs.values.units import CLOCK_HOURS
from fleet.records.rules import MAX_AGE, MAX_NOTE_LENGTH, MIN_INTERVAL
from fleet.ui.forms import DateField

_SEVERAL_NUMBERS = re.compile(r"\d[\s;]+\d|\d,\s+\d|\d{4},\d{3}|,\d{4}")


def text_field(label: Any, suggestions: str = "", **options: Any) -> forms.CharField:
    """`suggestions` is the id of a datalist in the page."""
    widget = forms.TextInput({"list": suggestions, "autocomplete": "off"} if suggestions else {})
    return forms.CharField(label=label, widget=widget, **{"max_length": 200, "required": False, **options})


class AmountField(forms.FloatField):
    """Read as a log's cell is. Not a number input: that joins two pasted cells into one number."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and _SEVERAL_NUMBERS.search(value):
            reason = _("“%(value)s” is more than one number. Give one, with no space inside it.")
            raise ValidationError(reason, "several", {"value": quoted(value)})
        amount = parse_amount(value.strip(), "point") if isinstance(value, str) else None
        return amount.value if amount and amount.unit in (None, CLOCK_HOURS) else super().to_python(value)


class PastedDateField(DateField):
    """Also a date as a log has it, such as 13-Jun-65, unless its day and month could be either."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            widget=forms.DateInput({"autocomplete": "off", "placeholder": "yyyy-mm-dd"}, "%Y-%m-%d"),
            **options,
        )

    def to_python(self, value: Any) -> date | None:
        parts = date_parts(value) if isinstance(value, str) else None
        if parts and parts.either_order and parts.day != parts.month and not order_shown(parts):
            raise ValidationError(
                _("The day and the month could be either. Write it as 2021-03-04, or 4 Mar 2021.")
            )
        return (parts and resolve_date(parts, "day-first", timezone.localdate())) or super().to_python(value)


def age_field(**options: Any) -> AmountField:
    return AmountField(label=_("TSO"), min_value=0, max_value=MAX_AGE, **options)


def interval_field(**options: Any) -> AmountField:
    return AmountField(label=_("TBO"), min_value=MIN_INTERVAL, max_value=MAX_AGE, **options)


def count_field(label: Any, **options: Any) -> forms.IntegerField:
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})
    return forms.IntegerField(label=label, widget=widget, min_value=1, max_value=MAX_QUANTITY, **options)


class NoteField(forms.CharField):
    def __init__(self) -> None:
        widget = forms.Textarea({"rows": 2})
        super().__init__(label=_("Note"), required=False, max_length=MAX_NOTE_LENGTH, widget=widget)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class SquadronForm(forms.Form):
    """Whose records these are. An engineer has one squadron, and is not asked."""

    squadron = forms.ModelChoiceField(Squadron.objects.none(), label=_("Squadron"))
    aircraft_type = text_field(_("Aircraft type"), "aircraft-types", max_length=80, required=True)

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        squadron: Any = self.fields["squadron"]
        squadron.queryset = Squadron.objects.editable_by(user)
        if not user.is_administrator:
            self.initial["squadron"] = user.squadron_id
            squadron.disabled = True


@contextmanager
def refusals_shown_in(form: forms.Form) -> Iterator[None]:
    try:
        yield
    except ValidationError as refusal:
        by_field = refusal.error_dict if hasattr(refusal, "error_dict") else {"": refusal.error_list}
        for name, errors in by_field.items():
            form.add_error(name if name in form.fields else None, ValidationError(errors))
