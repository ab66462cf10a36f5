"""The forms of the squadron's pages."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404, QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.aircraft.fleets import OwnFleet, types_of
from fleet.aircraft.installed_grid import COLUMNS
from fleet.aircraft.month_hours import FIGURES, Figures, FleetMonth
from fleet.logs.values.identifiers import number_key
from fleet.ranking.findings import check_past_day
from fleet.records.forms.common import AmountField
from fleet.records.models import Aircraft, AircraftType
from fleet.records.rules import EARLIEST_DAY, MAX_AGE
from fleet.ui import formats
from fleet.ui.forms import DateField

_MONTHS_OFFERED = 36
_NEW_AIRCRAFT_ROWS = 1


def last_month() -> date:
    return (timezone.localdate().replace(day=1) - timedelta(days=1)).replace(day=1)


class MonthField(forms.DateField):
    """Written 2026-11. It offers the last three years by name, and takes any month up to the present one."""

    input_formats = ["%Y-%m"]
    default_error_messages = {"invalid": _("Write the month as 2026-11.")}

    def __init__(self, *, empty_label: Any = None, **options: Any) -> None:
        def choices() -> Iterator[tuple[str, Any]]:
            if empty_label:
                yield "", empty_label
            month = timezone.localdate().replace(day=1)
            for _place in range(_MONTHS_OFFERED):
                yield f"{month:%Y-%m}", formats.month_name(month)
                month = (month - timedelta(days=1)).replace(day=1)

        widget = forms.Select()
        widget.choices = choices  # type: ignore[assignment]  # called at each rendering
        super().__init__(widget=widget, **options)

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not EARLIEST_DAY <= value <= timezone.localdate():
            raise forms.ValidationError(_("Choose a month that has begun."))


class FleetForm(forms.Form):
    """It starts at the user's own squadron. Naming one out of scope is a 404."""

    squadron = forms.ModelChoiceField(Squadron.objects.none(), label=_("Squadron"), empty_label=None)
    aircraft_type = forms.ModelChoiceField(
        AircraftType.objects.none(), label=_("Aircraft type"), empty_label=None
    )
    month = MonthField(label=_("Month"))

    def __init__(self, user: User, query: QueryDict | dict[str, Any], *, to_edit: bool = False) -> None:
        squadrons = Squadron.objects.editable_by(user) if to_edit else Squadron.objects.visible_to(user)
        given = {name: query.get(name) for name in self.base_fields}
        super().__init__(given)
        self.fields["squadron"].queryset = squadrons  # type: ignore[attr-defined]
        usual = given["squadron"] or _usual_squadron(user, squadrons)
        self.chosen_squadron: Squadron | None = self._chosen("squadron", usual) if usual else None
        self.types = list(types_of(self.chosen_squadron)) if self.chosen_squadron else []
        flown = AircraftType.objects.filter(pk__in=[each.pk for each in self.types])
        self.fields["aircraft_type"].queryset = flown  # type: ignore[attr-defined]
        # The type is kept when another squadron is chosen, which may not fly it.
        named = [each for each in self.types if str(each.pk) == str(given["aircraft_type"])]
        kind = next(iter(named or self.types), None)
        self.fleet = OwnFleet(self.chosen_squadron, kind) if self.chosen_squadron and kind else None
        self.data = {
            "squadron": usual,
            "aircraft_type": kind and kind.pk,
            "month": given["month"] or f"{last_month():%Y-%m}",
        }

    def _chosen(self, name: str, value: Any) -> Any:
        try:
            return self.fields[name].clean(value)
        except forms.ValidationError:
            raise Http404 from None

    @property
    def chosen_month(self) -> date:
        return self.fields["month"].clean(self.data["month"])


def _usual_squadron(user: User, squadrons: QuerySet[Squadron]) -> int | None:
    """The user's own, or else the first that has aircraft."""
    choices = (
        squadrons.filter(pk=user.squadron_id or 0),
        squadrons.filter(pk__in=Aircraft.objects.values("squadron")),
        squadrons,
    )
    return next(filter(None, (each.values_list("pk", flat=True).first() for each in choices)), None)


class MonthForm(forms.Form):
    """A row for each aircraft, and a blank one for a new aircraft."""

    is_complete = forms.BooleanField(label=_("Every early removal of this month is recorded"), required=False)

    def __init__(self, month: FleetMonth, data: QueryDict | None) -> None:
        super().__init__(data, initial={"is_complete": month.is_stated})
        self.month = month
        # Each row carries its aircraft, since another may have been added since the page was made.
        names = [*month.aircraft, *[""] * _NEW_AIRCRAFT_ROWS]
        self.size = len(names) if data is None else sum(name.startswith("aircraft-") for name in data)
        for place in range(self.size):
            name = names[place] if data is None else data.get(f"aircraft-{place}", "")
            attributes = {
                "aria-label": _("Aircraft"),
                "placeholder": _("New aircraft"),
                "readonly": name in month.aircraft,
            }
            self.fields[f"aircraft-{place}"] = forms.CharField(
                required=False, max_length=200, initial=name, widget=forms.TextInput(attributes)
            )
            for unit in month.units:
                entered = month.entered.get(number_key(name), {}).get(FIGURES[unit])
                attributes = {"aria-label": f"{name} {formats.unit_label(unit)}", "inputmode": "decimal"}
                self.fields[f"{FIGURES[unit]}-{place}"] = forms.FloatField(
                    required=False,
                    min_value=0,
                    max_value=MAX_AGE,
                    initial=None if entered is None else f"{entered:.10g}",
                    widget=forms.TextInput(attributes),
                )
        self.places: list[int] = []

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        names = ["aircraft", *(FIGURES[unit] for unit in self.month.units)]
        return [[self[f"{name}-{place}"] for name in names] for place in range(self.size)]

    def clean(self) -> None:
        for place in range(self.size):
            if any(value is not None for value in self._figures(place).values()):
                self.places.append(place)
                if not self.cleaned_data.get(f"aircraft-{place}"):
                    self.add_error(f"aircraft-{place}", _("Give the aircraft's number."))

    def given(self) -> list[tuple[str, Figures]]:
        return [(self.cleaned_data[f"aircraft-{place}"], self._figures(place)) for place in self.places]

    def show_refusal(self, error: forms.ValidationError) -> None:
        for key, reasons in error.message_dict.items():
            self.add_error(f"hours-{self.places[int(key.removeprefix('rows.'))]}", reasons)

    def _figures(self, place: int) -> Figures:
        return {FIGURES[unit]: self.cleaned_data.get(f"{FIGURES[unit]}-{place}") for unit in self.month.units}


class InstalledForm(forms.Form):
    as_of = DateField(label=_("Ages as of"), validators=[check_past_day])
    rows = forms.CharField(widget=forms.HiddenInput, required=False)

    def clean_rows(self) -> list[list[str]]:
        try:
            rows = json.loads(self.cleaned_data["rows"])
        except (ValueError, RecursionError):
            rows = None
        if not (isinstance(rows, list) and all(map(_is_row, rows))):
            raise forms.ValidationError(_("The grid did not arrive whole. Open the page again."))
        if not (rows := [row for row in rows if any(cell.strip() for cell in row)]):
            raise forms.ValidationError(_("Type or paste at least one unit."))
        return rows


def _is_row(row: object) -> bool:
    if not isinstance(row, list) or len(row) != len(COLUMNS):
        return False
    return all(isinstance(cell, str) and cell.encode(errors="ignore").decode() == cell for cell in row)


class ReplacementForm(forms.Form):
    removed_on = DateField(label=_("Removal date"), initial=timezone.localdate, validators=[check_past_day])
    failed = forms.TypedChoiceField(
        label=_("Had it failed?"),
        choices=[("yes", _("Yes, it failed")), ("no", _("No, it was due or was taken for another reason"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    reason = forms.CharField(label=_("Why it came off"), required=False, max_length=200)
    new_serial = forms.CharField(label=_("S/N of the new unit"), required=False, max_length=200)
    age = AmountField(label=_("TSO of the removed unit"), required=False, min_value=0, max_value=MAX_AGE)
    new_age = AmountField(
        label=_("TSO of the new unit, if it is not 0"), required=False, min_value=0, max_value=MAX_AGE
    )
