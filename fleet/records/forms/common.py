"""Fields that several forms have, and the way that a service's refusal reaches a form."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.logs.limits import MAX_QUANTITY
from fleet.records.rules import MAX_AGE, MAX_NOTE_LENGTH, MIN_INTERVAL


def text_field(label: Any, suggestions: str = "", **options: Any) -> forms.CharField:
    """`suggestions` is the id of a datalist in the page."""
    widget = forms.TextInput({"list": suggestions, "autocomplete": "off"} if suggestions else {})
    return forms.CharField(label=label, widget=widget, **{"max_length": 200, "required": False, **options})


class AmountField(forms.FloatField):
    def prepare_value(self, value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value


def age_field(**options: Any) -> AmountField:
    return AmountField(label=_("TSO"), min_value=0, max_value=MAX_AGE, **options)


def interval_field(**options: Any) -> AmountField:
    return AmountField(label=_("TBO"), min_value=MIN_INTERVAL, max_value=MAX_AGE, **options)


def count_field(label: Any, **options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=1, max_value=MAX_QUANTITY, **options)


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
