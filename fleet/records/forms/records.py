"""Adding a record, correcting one, and changing many."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.records.editing import plain_value
from fleet.records.forms.common import (
    NoteField,
    SquadronForm,
    age_field,
    count_field,
    interval_field,
    text_field,
)
from fleet.records.history import stored_value
from fleet.records.models import Part, Record, RecordKind, ShopResult
from fleet.rest.fields import MAX_ID
from fleet.ui.formats import UNIT_LABELS, unit_label
from fleet.ui.forms import DateField


class StateField(forms.ChoiceField):
    """F or S in the page; `failed` in the record."""

    def __init__(self) -> None:
        super().__init__(label=_("State"), choices=[("F", _("F: failed")), ("S", _("S: suspended"))])

    def prepare_value(self, value: Any) -> Any:
        return ("F" if value else "S") if isinstance(value, bool) else value

    def clean(self, value: Any) -> bool:
        return super().clean(value) == "F"


class RecordFields(forms.Form):
    part_number = text_field(_("P/N"))
    age = age_field()
    interval = interval_field(required=False)
    failed = StateField()
    count = count_field(_("Quantity"), initial=1)
    serial = text_field(_("S/N"))
    aircraft = text_field(_("Aircraft"))
    position = text_field(_("Position"))
    installed_on = DateField(label=_("Install date"), required=False)
    removed_on = DateField(label=_("Removal date"), required=False)
    failure_mode = text_field(_("Failure mode"), "failure-modes")
    shop_result = forms.ChoiceField(
        label=_("Shop's result"), choices=[("", "–"), *ShopResult.choices], required=False
    )
    note = NoteField()

    def name_the_unit(self, part: Part) -> None:
        self.fields["age"].help_text = self.fields["interval"].help_text = unit_label(part.unit)


class AddForm(RecordFields, SquadronForm):
    part_name = text_field(_("Part name"))
    unit = forms.ChoiceField(label=_("Unit"), choices=[("", "–"), *UNIT_LABELS.items()])

    field_order = ["squadron", "aircraft_type", "part_number", "part_name", "age", "unit"]

    def __init__(self, user: User, part: Part | None, *args: Any, **options: Any) -> None:
        super().__init__(user, *args, **options)
        if part:
            del self.fields["part_name"], self.fields["unit"]
            self.initial["interval"] = part.interval
            self.fields["part_number"].widget.attrs["list"] = "part-numbers"
            self.name_the_unit(part)
        else:
            self.fields["interval"].help_text = _("If left empty, the part's own.")


class EditForm(RecordFields):
    aircraft_type = text_field(_("Aircraft type"), "aircraft-types", max_length=80, required=True)
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[each for each in RecordKind.choices if each[0] != "installed"]
    )
    observed_on = DateField(
        label=_("Age as of"),
        required=False,
        help_text=_("A later date starts a new list, in place of this one."),
    )
    exclusion = text_field(
        _("Reason for exclusion"), help_text=_("Give a reason to leave this record out of every fit.")
    )
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=MAX_ID)
    # The values that the user was shown, which tell their own changes from a colleague's.
    shown = forms.JSONField(widget=forms.HiddenInput, required=False)

    field_order = ["age", "interval", "failed", "kind", "count", "part_number", "serial", "aircraft_type"]
    field_order += ["aircraft", "position", "installed_on", "removed_on", "observed_on"]

    def __init__(self, record: Record, data: Any = None, unsaved: Mapping[str, Any] | None = None) -> None:
        super().__init__(data)
        is_installed = record.kind == RecordKind.INSTALLED
        of_a_removal = ("failed", "kind", "removed_on", "failure_mode", "shop_result")
        for name in of_a_removal if is_installed else ("observed_on",):
            del self.fields[name]
        shown = {name: plain_value(record, name) for name in self.fields if name not in ("revision", "shown")}
        self.initial = {**shown, **(unsaved or {}), "revision": record.revision, "shown": shown}
        self.name_the_unit(record.part)

    def own_changes(self) -> dict[str, Any]:
        shown = self.cleaned_data["shown"]
        shown = shown if isinstance(shown, dict) else self.initial["shown"]
        values = {name: self.cleaned_data[name] for name in self.initial["shown"]}
        return {name: value for name, value in values.items() if stored_value(value) != shown.get(name)}


class IdsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[int]:
        return [forms.IntegerField(min_value=1, max_value=MAX_ID).clean(each) for each in value or ()]


class BulkForm(forms.Form):
    ids = IdsField(required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=MAX_ID)
    scope = forms.ChoiceField(
        label=_("Rows to change"),
        choices=[("ticked", _("The ticked rows")), ("all", _("All that match the filter"))],
    )
    change = forms.ChoiceField(
        label=_("Action"),
        choices=[
            ("mode", _("Set the failure mode")),
            ("no-mode", _("Clear the failure mode")),
            ("F", _("Mark F: failed")),
            ("S", _("Mark S: suspended")),
            (_("Shop's result"), ShopResult.choices),
            ("exclude", _("Exclude")),
            ("include", _("Include again")),
        ],
    )
    text = text_field(_("Failure mode, or reason for exclusion"), "failure-modes")

    def clean(self) -> None:
        chosen = self.cleaned_data
        if chosen.get("scope") == "ticked" and not chosen.get("ids"):
            self.add_error("scope", _("Tick at least one row, or choose all that match the filter."))
        if chosen.get("change") in ("mode", "exclude") and chosen.get("text") == "":
            self.add_error("text", _("Type the failure mode, or the reason for exclusion."))

    def values(self) -> dict[str, Any]:
        text = self.cleaned_data["text"]
        values: dict[str, dict[str, Any]] = {
            "mode": {"failure_mode": text},
            "no-mode": {"failure_mode": ""},
            "F": {"failed": True},
            "S": {"failed": False},
            "exclude": {"exclusion": text},
            "include": {"exclusion": ""},
            **{result: {"shop_result": result} for result in ShopResult.values},
        }
        return values[self.cleaned_data["change"]]
