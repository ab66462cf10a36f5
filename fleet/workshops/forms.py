import json
from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fleet.accounts.forms import UnitChoices
from fleet.ui.forms import DateField
from fleet.workshops.answering import Entry, storable
from fleet.workshops.catalogue import EXERCISES, LESSONS, Activity
from fleet.workshops.fiscal_year import FIRST_YEAR, LAST_YEAR
from fleet.workshops.models import Stage, Visit, Workshop

_LARGEST_STAMP = 2**53
_CODE_BOX = {
    "autocomplete": "off",
    "autocapitalize": "characters",
    "spellcheck": "false",
    "class": "code-box",
}


def _picks(label: Any, activities: dict[str, Activity]) -> forms.MultipleChoiceField:
    choices = [
        (key, format_lazy("{} ({} {})", each.title, each.minutes, _("minutes")))
        for key, each in activities.items()
    ]
    return forms.MultipleChoiceField(
        label=label, choices=choices, required=False, widget=forms.CheckboxSelectMultiple
    )


class _PlaceForm(UnitChoices, forms.ModelForm[Any]):
    """Something that is held at a wing, or at a school, on a day."""

    date = DateField(
        label=_("Date"),
        validators=[MinValueValidator(date(FIRST_YEAR, 1, 1)), MaxValueValidator(date(LAST_YEAR, 9, 30))],
    )

    def clean_school(self) -> str:
        """Spelt as before, so that a school keeps one row in the calendar."""
        school = " ".join(self.cleaned_data["school"].split())
        for model in (Workshop, Visit):
            others = model.objects.exclude(pk=self.instance.pk if isinstance(self.instance, model) else None)
            if known := others.filter(school__iexact=school).values_list("school", flat=True).first():
                return known
        return school

    def clean(self) -> None:
        if bool(self.cleaned_data.get("wing")) == bool(self.cleaned_data.get("school")) and not self.errors:
            self.add_error("wing", _("Choose a wing or name a school, but not both."))


class WorkshopForm(_PlaceForm):
    lessons = _picks(_("Lessons"), LESSONS)
    exercises = _picks(_("Exercises"), EXERCISES)

    class Meta:
        model = Workshop
        fields = ["wing", "school", "kind", "date", "lessons", "exercises"]
        widgets = {"kind": forms.RadioSelect}
        help_texts = {
            "school": _("Only if the unit is not a wing."),
            "kind": _("Each course ticks its own lessons and exercises, which take half a day."),
        }

    def clean_kind(self) -> str:
        if "kind" in self.changed_data and self.instance.test_stage != Stage.WAITING:
            raise forms.ValidationError(_("The course cannot change once its test has opened."))
        return self.cleaned_data["kind"]


class VisitForm(_PlaceForm):
    class Meta:
        model = Visit
        fields = ["wing", "school", "date", "visitor"]
        help_texts = {"school": _("Only if the unit is not a wing.")}


class JoinForm(forms.Form):
    code = forms.CharField(label=_("Join code"), max_length=40, widget=forms.TextInput(_CODE_BOX))
    name = forms.CharField(
        label=_("Your name"), max_length=60, widget=forms.TextInput({"autocomplete": "name"})
    )

    def clean_name(self) -> str:
        name = "".join(
            letter for letter in " ".join(self.cleaned_data["name"].split()) if letter.isprintable()
        )
        if not name.strip():
            raise forms.ValidationError(self.fields["name"].error_messages["required"])
        return name


class ResumeForm(forms.Form):
    resume_code = forms.CharField(
        label=_("Resume code"),
        max_length=40,
        widget=forms.TextInput(_CODE_BOX),
        help_text=_("It is on your workshop page. If you have lost it, the facilitator can look it up."),
    )


def read_entries(body: bytes) -> dict[str, Entry]:
    """What the page's script sends: by box, its text, stamp and whether it is finished. Or ValueError."""
    try:
        entries = {key: Entry(**sent) for key, sent in json.loads(body).items()}
    except (AttributeError, TypeError, RecursionError) as error:
        raise ValueError("not an object of entries") from error
    for key, (text, stamp, finished) in entries.items():
        if not (isinstance(text, str) and type(stamp) is int and 0 <= stamp <= _LARGEST_STAMP):
            raise ValueError(f"entry {key!r} is malformed")
        entries[key] = Entry(storable(text), stamp, bool(finished))
    return entries
