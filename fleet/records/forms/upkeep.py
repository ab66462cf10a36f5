"""Renaming a part, changing its TBO, merging and splitting."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.logs.likeness import label_of
from fleet.logs.parts import number_key
from fleet.records.filters import PartFilter
from fleet.records.forms.common import interval_field, text_field
from fleet.records.models import Part, Record
from fleet.records.upkeep import parts_in_care_of, undivided_survivors
from fleet.rest.fields import MAX_ID
from fleet.ui.formats import MISSING, unit_label

MOST_PARTS_LISTED = 100
_MOST_SURVIVORS_ASKED = 300


def _remark_field(label: Any) -> forms.CharField:
    """Not one line: Enter there would press the form's first button, which makes the change."""
    return forms.CharField(label=label, max_length=500, required=False, widget=forms.Textarea({"rows": 2}))


class ReasonForm(forms.Form):
    """An engineer's form may go to headquarters as a proposal, with this reason."""

    reason = _remark_field(_("Reason, for headquarters"))


class PartForm(ReasonForm):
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


class MergeForm(ReasonForm):
    """It takes any part in the user's care, but lists only the first few that match `search`."""

    def __init__(self, user: User, part: Part, data: Any = None, search: str = "") -> None:
        super().__init__(data, auto_id="id_merge_%s")
        others: Any = parts_in_care_of(user).filter(unit=part.unit, origin=part.origin).exclude(pk=part.pk)
        others = others.prefetch_related("numbers").order_by("known_name")
        field = self.fields["absorbed"] = forms.ModelChoiceField(
            others, label=_("Part to merge into this one")
        )
        listed = list(PartFilter({"search": search}, others).qs[: MOST_PARTS_LISTED + 1])
        self.search, self.is_cut = search, len(listed) > MOST_PARTS_LISTED
        self.has_choices = bool(listed)
        field.widget.choices = [
            ("", MISSING),
            *((each.pk, label_of(each)) for each in listed[:MOST_PARTS_LISTED]),
        ]


class SplitForm(ReasonForm):
    def __init__(self, part: Part, data: Any = None) -> None:
        super().__init__(data, initial={"new_name": part.name}, auto_id="id_split_%s")
        numbers = [(number, number) for number in part.part_numbers]
        self.has_choices = len(numbers) > 1
        self.fields["numbers"] = forms.MultipleChoiceField(
            label=_("Part numbers to move"), choices=numbers, widget=forms.CheckboxSelectMultiple
        )
        self.fields["new_name"] = text_field(_("Name of the new part"), required=True)


class SurvivorsForm(forms.Form):
    """How many of the survivors that were given for the whole part go with the numbers that are split off."""

    divided = forms.CharField(widget=forms.HiddenInput, initial="yes")

    def __init__(self, user: User, part: Part, numbers: Collection[str], data: Any) -> None:
        super().__init__(data if "divided" in data else None)
        keys = set(map(number_key, numbers))
        records = undivided_survivors(user, part).select_related("squadron").order_by("-count", "pk")
        self.records = list(records[:_MOST_SURVIVORS_ASKED])
        self.unasked = records.count() - len(self.records)
        for record in self.records:
            by_number = (
                record.count * (number_key(record.part_number) in keys) if record.part_number else None
            )
            self.fields[f"move-{record.pk}"] = forms.IntegerField(
                min_value=0, max_value=record.count, initial=by_number
            )

    def rows(self) -> list[tuple[Record, forms.BoundField]]:
        return [(record, self[f"move-{record.pk}"]) for record in self.records]

    def is_settled(self) -> bool:
        return not self.records or self.is_valid()

    def shares(self) -> dict[int, int]:
        return {record.pk: self.cleaned_data[f"move-{record.pk}"] for record in self.records}


class DoubleForm(forms.Form):
    """A pair, with the one to keep if they are one part; or a dismissal to take back."""

    first = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    second = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    keep = forms.ChoiceField(choices=[("first", "first"), ("second", "second")], required=False)
    dismissal = forms.IntegerField(min_value=1, max_value=MAX_ID, required=False)


class AnswerForm(forms.Form):
    answer = _remark_field(_("Answer to the squadron"))
