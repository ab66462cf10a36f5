"""Which records a ranking is of. A user's selection is made here, inside their scope."""

from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any, Self
from urllib.parse import urlencode

from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404, QueryDict
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User, Wing
from fleet.records.models import AircraftType, Record, RecordQuerySet, ReportedResult
from fleet.ui.formats import day
from fleet.ui.forms import DateField, valid

INSTALLED, REMOVED = "installed", "removed"
# The wing of a user who reads none; no wing has this id.
NO_WING = 0


@dataclass(frozen=True)
class Selection:
    wing: int | None = None
    squadron: int | None = None
    aircraft_type: int | None = None
    since: date | None = None
    until: date | None = None
    dates: str = INSTALLED
    """Which date `since` and `until` look at."""

    @classmethod
    def everything_of(cls, user: User) -> Self:
        return cls() if user.reads_all_wings else cls(wing=user.wing_id or NO_WING)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        days = {name: date.fromisoformat(stored[name]) for name in ("since", "until") if name in stored}
        values: dict[str, Any] = stored | days
        return cls(**values)

    def to_json(self) -> dict[str, Any]:
        chosen = {name: value for name, value in asdict(self).items() if value not in (None, INSTALLED)}
        return {name: str(value) if isinstance(value, date) else value for name, value in chosen.items()}

    @property
    def query(self) -> str:
        """As the filter form reads it."""
        return urlencode(self.to_json())

    @property
    def is_dated(self) -> bool:
        return bool(self.since or self.until)

    @property
    def date_field(self) -> str:
        return f"{self.dates}_on"

    def is_open_to(self, user: User) -> bool:
        """For a selection made earlier, since when the user may have moved to another wing."""
        return user.reads_all_wings or self.wing == self.everything_of(user).wing

    def undated(self) -> Self:
        return replace(self, since=None, until=None, dates=INSTALLED)

    def records(self) -> RecordQuerySet:
        """Excluded and superseded records too; `counted()` leaves them out."""
        limits = {f"{self.date_field}__gte": self.since, f"{self.date_field}__lte": self.until}
        return Record.objects.filter(self._place(), **{name: on for name, on in limits.items() if on})

    def left_out_for_no_date(self) -> RecordQuerySet:
        undated = self.undated().records().counted().filter(**{self.date_field: None})
        return undated if self.is_dated else undated.none()

    def reported(self) -> QuerySet[ReportedResult]:
        """A reported result has no dates, so no range of dates holds it."""
        results = ReportedResult.objects.filter(self._place())
        return results.none() if self.is_dated else results

    def describe(self) -> str:
        """In the reader's language, for a heading or a workbook."""
        if self.squadron:
            words = list(Squadron.objects.filter(pk=self.squadron).values_list("name", flat=True))
        elif self.wing is not None:
            words = list(Wing.objects.filter(pk=self.wing).values_list("name", flat=True))
        else:
            words = [str(_("All wings"))]
        if self.aircraft_type:
            words += AircraftType.objects.filter(pk=self.aircraft_type).values_list("name", flat=True)
        if self.is_dated:
            span = {
                "since": day(self.since) if self.since else "…",
                "until": day(self.until) if self.until else "…",
            }
            installed, removed = _("installed %(since)s to %(until)s"), _("removed %(since)s to %(until)s")
            words.append((installed if self.dates == INSTALLED else removed) % span)
        return ", ".join(words)

    def _place(self) -> Q:
        place = {"squadron__wing": self.wing, "squadron": self.squadron, "aircraft_type": self.aircraft_type}
        return Q(**{name: value for name, value in place.items() if value is not None})


class SelectionForm(forms.Form):
    """The filters that change a fit. Naming a wing or squadron out of scope is a 404."""

    wing = forms.ModelChoiceField(Wing.objects.none(), label=_("Wing"), required=False, empty_label=_("All"))
    squadron = forms.ModelChoiceField(
        Squadron.objects.none(), label=_("Squadron"), required=False, empty_label=_("All")
    )
    aircraft_type = forms.ModelChoiceField(
        AircraftType.objects.none(), label=_("Aircraft type"), required=False, empty_label=_("All")
    )
    dates = forms.ChoiceField(
        label=_("Dates of"), required=False, choices=[(INSTALLED, _("Installation")), (REMOVED, _("Removal"))]
    )
    since = DateField(label=_("Since"), required=False)
    until = DateField(label=_("Until"), required=False)

    def __init__(self, user: User, query: QueryDict | dict[str, Any]) -> None:
        super().__init__(query)
        self.user = user
        of_type = {"aircraft_type": OuterRef("pk")}
        in_use = Exists(Record.objects.visible_to(user).filter(**of_type)) | Exists(
            ReportedResult.objects.visible_to(user).filter(**of_type)
        )
        choices = {
            "wing": Wing.objects.visible_to(user),
            "squadron": Squadron.objects.visible_to(user),
            "aircraft_type": AircraftType.objects.filter(in_use),
        }
        for name, rows in choices.items():
            self.fields[name].queryset = rows  # type: ignore[attr-defined]
        if self.errors.keys() & choices.keys():
            raise Http404

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The last day comes before the first. Swap them."))

    def selection(self) -> Selection:
        """Only of a valid form."""
        chosen = self.cleaned_data
        ids = {name: chosen[name].pk for name in ("wing", "squadron", "aircraft_type") if chosen[name]}
        selection = replace(Selection.everything_of(self.user), **ids)
        if chosen["since"] or chosen["until"]:
            return replace(
                selection, since=chosen["since"], until=chosen["until"], dates=chosen["dates"] or INSTALLED
            )
        return selection


def selection_of(user: User, query: QueryDict | dict[str, Any]) -> Selection:
    """For a page without the form, or the API: a bad filter raises ValidationError."""
    return valid(SelectionForm(user, query)).selection()
