"""Bootstrap's look for `{{ form }}` and `{{ form.field.as_field_group }}`."""

from datetime import date
from typing import Any, TypeVar

from django import forms
from django.forms.renderers import TemplatesSetting

from fleet.ui.formats import BUDDHIST_ERA

Checked = TypeVar("Checked", bound=forms.BaseForm)


class Renderer(TemplatesSetting):
    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"


class DateField(forms.DateField):
    """The browser's date picker. A Buddhist year typed into it means what its writer meant."""

    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    input_formats = ["%Y-%m-%d"]

    def to_python(self, value: Any) -> date | None:
        year = str(value)[:4]
        if isinstance(value, str) and year.isdecimal() and int(year) > 2400:
            value = f"{int(year) - BUDDHIST_ERA}{value[4:]}"
        return super().to_python(value)


def valid(form: Checked) -> Checked:
    """The form, or a ValidationError with its errors, for a caller that has no page to show them on."""
    if not form.is_valid():
        raise forms.ValidationError(form.errors.as_data())
    return form
