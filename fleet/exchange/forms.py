from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, SquadronQuerySet
from fleet.exchange.envelope import EXTENSION
from fleet.records.models import Origin
from fleet.rest.fields import MAX_ID


def real_squadrons() -> SquadronQuerySet:
    """Simulated data never travels, so a squadron that has nothing else is not offered."""
    simulated = Squadron.objects.filter(sources__origin=Origin.SIMULATED).exclude(sources__origin=Origin.REAL)
    return Squadron.objects.exclude(pk__in=simulated)


def _file_field(label: Any) -> forms.FileField:
    return forms.FileField(label=label, allow_empty_file=True, widget=forms.FileInput({"accept": EXTENSION}))


class ReceiveForm(forms.Form):
    file = _file_field(_("A parcel from another site"))


class MakeForm(forms.Form):
    """One of the three."""

    squadron = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    workshop = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    site = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)


class IdentityForm(forms.Form):
    name = forms.CharField(
        label=_("Name of this site"), max_length=80, help_text=_("For example: 601 Squadron laptop")
    )


class RightsForm(forms.Form):
    squadrons = forms.ModelMultipleChoiceField(
        real_squadrons(),
        label=_("It sends the records of"),
        help_text=_(
            "If its squadron is not here, first add it under Wings and squadrons, with the same name."
        ),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    sends_workshops = forms.BooleanField(label=_("It sends workshops"), required=False)
    is_headquarters = forms.BooleanField(
        label=_("It is headquarters, and sends the parts list"), required=False
    )

    def rights(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("squadrons", "sends_workshops", "is_headquarters")}


class CardForm(RightsForm):
    file = _file_field(_("The other site's card"))
    fingerprint = forms.CharField(
        label=_("Its fingerprint"),
        max_length=80,
        help_text=_("Get it by telephone or letter, not with the card. It is on that site's own Sites page."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )

    field_order = ["file", "fingerprint"]
