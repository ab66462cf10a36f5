"""Renaming a part, changing its TBO, merging and splitting."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.records.forms.common import interval_field, text_field
from fleet.records.models import Part
from fleet.records.upkeep import part_label, parts_in_care_of
from fleet.ui.formats import unit_label


class PartForm(forms.Form):
    name = text_field(_("Part name"), required=True)
    interval = interval_field(required=False)
    logged_interval_was_wrong = forms.BooleanField(
        label=_("The old TBO was a mistake: correct it in the records too"),
        required=False,
        help_text=_("Otherwise each record keeps the TBO that its unit ran under."),
    )

    def __init__(self, part: Part, data: Any = None) -> None:
        super().__init__(data, initial={"name": part.name, "interval": part.interval})
        self.fields["interval"].help_text = unit_label(part.unit)


class PartChoiceField(forms.ModelChoiceField):
    def label_from_instance(self, part: Any) -> str:
        return part_label(part)


class MergeForm(forms.Form):
    def __init__(self, user: User, part: Part, data: Any = None) -> None:
        super().__init__(data)
        others = parts_in_care_of(user).filter(unit=part.unit, origin=part.origin).exclude(pk=part.pk)
        self.has_choices = others.exists()
        self.fields["absorbed"] = PartChoiceField(
            others.prefetch_related("numbers").order_by("known_name"), label=_("Part to merge into this one")
        )


class SplitForm(forms.Form):
    def __init__(self, part: Part, data: Any = None) -> None:
        super().__init__(data, initial={"new_name": part.name})
        numbers = [(number, number) for number in part.part_numbers]
        self.has_choices = len(numbers) > 1
        self.fields["numbers"] = forms.MultipleChoiceField(
            label=_("Part numbers to move"), choices=numbers, widget=forms.CheckboxSelectMultiple
        )
        self.fields["new_name"] = text_field(_("Name of the new part"), required=True)
