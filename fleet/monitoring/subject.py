"""What a survey is of: a place in the user's scope, one origin, and the month to look up to."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Self
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.aircraft.forms import MonthField
from fleet.counting.periods import DAY
from fleet.flying.models import FlyingHours
from fleet.monitoring.months import month_after
from fleet.ranking.selection import Selection, SelectionForm
from fleet.records.models import Origin, Source
from fleet.ui.forms import valid

_PREFERRED = (Origin.REAL, Origin.SIMULATED, Origin.SAMPLE)


@dataclass(frozen=True)
class Subject:
    selection: Selection
    origin: str
    """Origins are surveyed apart, so that simulated parts can neither raise nor hide a real alert."""
    month: date | None = None
    """None for the last month that a log has seen to its end."""

    @classmethod
    def of(cls, selection: Selection, origin: str = "", month: date | None = None) -> Self:
        """With no origin, the first that has flying hours here."""
        place = selection.undated()
        if not origin:
            hours = FlyingHours.objects.standing().filter(**_within(place))
            flown = set(hours.values_list("origin", flat=True).distinct())
            origin = next((each for each in _PREFERRED if each in flown), Origin.REAL)
        return cls(place, str(origin), month)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        place = {name: value for name, value in stored.items() if name not in ("origin", "month")}
        month = date.fromisoformat(f"{stored['month']}-01") if "month" in stored else None
        return cls(Selection.from_json(place), stored["origin"], month)

    def to_json(self) -> dict[str, Any]:
        month = {"month": f"{self.month:%Y-%m}"} if self.month else {}
        return self.selection.to_json() | {"origin": self.origin} | month

    @property
    def query(self) -> str:
        """As the filter form reads it."""
        return urlencode(self.to_json())

    @property
    def as_of(self) -> date | None:
        return min(month_after(self.month) - DAY, timezone.localdate()) if self.month else None


class SubjectForm(SelectionForm):
    origin = forms.ChoiceField(label=_("Data"), required=False, choices=Origin.choices)
    month = MonthField(label=_("Up to"), required=False, empty_label=_("The latest month"))

    def subject(self) -> Subject:
        """Only of a valid form."""
        return Subject.of(self.selection(), self.cleaned_data["origin"], self.cleaned_data["month"])

    def origins(self) -> list[Origin]:
        """Those to choose from."""
        kept = set(Source.objects.visible_to(self.user).values_list("origin", flat=True).distinct())
        return [each for each in _PREFERRED if each == Origin.REAL or each in kept]


def subject_of(user: User, query: QueryDict | dict[str, Any]) -> Subject:
    """A bad filter raises ValidationError."""
    return valid(SubjectForm(user, query)).subject()


def _within(selection: Selection) -> dict[str, int]:
    place = {
        "squadron__wing": selection.wing,
        "squadron": selection.squadron,
        "aircraft_type": selection.aircraft_type,
    }
    return {name: pk for name, pk in place.items() if pk is not None}
