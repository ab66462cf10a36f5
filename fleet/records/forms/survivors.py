"""The two short forms for survivors."""

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.records.forms.common import (
    NoteField,
    PastedDateField,
    SquadronForm,
    age_field,
    count_field,
    interval_field,
    text_field,
)
from fleet.records.rules import MAX_TYPED_UNITS
from fleet.ui.forms import DateField


class ReachedForm(SquadronForm):
    count = count_field(_("Units that reached TBO"))
    interval = interval_field()
    note = NoteField()


class InstalledForm(SquadronForm):
    observed_on = DateField(label=_("Age as of"), initial=timezone.localdate)


class UnitForm(forms.Form):
    age = age_field()
    serial = text_field(_("S/N"))
    aircraft = text_field(_("Aircraft"))
    position = text_field(_("Position"))
    installed_on = PastedDateField(label=_("Install date"), required=False)


UnitFormSet = forms.formset_factory(
    UnitForm, extra=3, min_num=1, max_num=MAX_TYPED_UNITS, absolute_max=MAX_TYPED_UNITS + 1, validate_max=True
)
