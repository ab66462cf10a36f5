"""The three short forms. Each can say what saving it would do, and is then shown once more first."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import User
from fleet.counting.usage import DAYS_A_YEAR
from fleet.flying import hours, selectors, services
from fleet.flying.models import LogPeriod
from fleet.flying.periods import OnlyPartsField, PeriodField, period_text, unknown_parts
from fleet.flying.positions import Seen, positions_seen
from fleet.flying.selectors import Fleet
from fleet.logs import FlyingRow, ListedPart
from fleet.records.catalogue import known_aircraft_type
from fleet.records.forms.common import AmountField, SquadronForm, interval_field, text_field
from fleet.records.models import Origin, Part, Record, RecordQuerySet, Source
from fleet.ui import formats

MOST_AIRCRAFT, MOST_ON_AN_AIRCRAFT = 1000, 10_000
MOST_AIRFRAME_HOURS, MOST_YEARS, MOST_COST = 200_000, 100, 1e12
_HOURS_A_YEAR = 8760


class FleetForm(SquadronForm):
    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(user, *args, **options)
        self.user = user

    def remarks(self) -> Iterator[str]:
        """What the user should see before the valid form is saved."""
        raise NotImplementedError

    def save(self) -> None:
        raise NotImplementedError

    @property
    def fleet(self) -> Fleet:
        """A type that is not known yet has nothing stored."""
        known = known_aircraft_type(self.cleaned_data["aircraft_type"])
        squadron = self.cleaned_data["squadron"]
        return Fleet(squadron.pk if squadron else 0, known.pk if known else 0, Origin.REAL)

    @property
    def records(self) -> RecordQuerySet:
        return Record.objects.visible_to(self.user).filter(aircraft_type=self.fleet.aircraft_type_id)


class HoursForm(FleetForm):
    period = PeriodField(label=_("Years"))
    aircraft_count = forms.IntegerField(label=_("How many aircraft?"), min_value=1, max_value=MOST_AIRCRAFT)
    hours_a_year = AmountField(
        label=_("Flying hours a year, of one aircraft"),
        help_text=_("An average. Leave it empty to keep the stored hours, or for calendar items."),
        min_value=0,
        max_value=_HOURS_A_YEAR,
        required=False,
    )
    airframe_hours = AmountField(
        label=_("About how many hours on one airframe?"),
        help_text=_("At the end of these years. Without it you get MTBUR, but no β."),
        min_value=0,
        max_value=MOST_AIRFRAME_HOURS,
        required=False,
    )
    years_in_service = AmountField(
        label=_("About how many years in service?"),
        help_text=_("At the end of these years. Only calendar items need it."),
        min_value=0,
        max_value=MOST_YEARS,
        required=False,
    )

    def clean(self) -> None:
        if self.errors:
            return
        row = self.row
        flown = (row.hours or 0) / self.cleaned_data["aircraft_count"]
        # Both are rough, so only a clear shortfall is refused.
        if row.airframe_hours is not None and row.airframe_hours < 0.8 * flown:
            reason = gettext("One aircraft flies %(hours)s hours in these years, so its airframe has more.")
            self.add_error("airframe_hours", reason % {"hours": formats.number(flown, 0)})
        try:
            services.check_hours([row])
        except ValidationError as error:
            raise ValidationError(error.messages) from None

    @property
    def row(self) -> FlyingRow:
        given = self.cleaned_data
        period, count, a_year = given["period"], given["aircraft_count"], given["hours_a_year"]
        years = round(period.days / DAYS_A_YEAR, 2)
        return FlyingRow(
            period,
            aircraft_count=count,
            hours=None if a_year is None else count * a_year * years,
            airframe_hours=given["airframe_hours"],
            years_in_service=given["years_in_service"],
        )

    def remarks(self) -> Iterator[str]:
        row, fleet = self.row, self.fleet
        values = {"aircraft": formats.number(row.aircraft_count), "period": period_text(row.period)}
        if row.hours is None:
            yield gettext("Aircraft in service in %(period)s: %(aircraft)s, with no flying hours.") % values
        else:
            values["hours"] = formats.number(row.hours, 0)
            yield gettext("In %(period)s, %(aircraft)s aircraft flew %(hours)s hours in all.") % values
        stored = hours.counting_rows(selectors.flying_hours([fleet.squadron_id]).get(fleet, ()))
        if row.hours is not None and hours.EarlierHours(stored).overlapped_by(row):
            before, after = map(hours.total_hours, (stored, hours.counting_rows([stored, [row]])))
            yield gettext(
                "This replaces what is stored for these days. The stored hours go from %(old)s to %(new)s."
            ) % {"old": formats.number(before, 0), "new": formats.number(after, 0)}

    def save(self) -> None:
        given = self.cleaned_data
        services.add_hours(self.user, given["squadron"], given["aircraft_type"], [self.row])


class PeriodForm(FleetForm):
    source = forms.ModelChoiceField(
        Source.objects.none(),
        label=_("Log"),
        required=False,
        empty_label=_("No file: typed in, or nothing was removed"),
    )
    period = PeriodField(label=_("Period of the log"))
    only_parts = OnlyPartsField()

    def __init__(self, user: User, *args: Any, replaces: LogPeriod | None = None, **options: Any) -> None:
        super().__init__(user, *args, **options)
        self.replaces = replaces
        source: Any = self.fields["source"]
        failures = Record.objects.editable_by(user).filter(failed=True).values("source")
        offered = Q(pk__in=failures, origin=Origin.REAL) | Q(pk=self.initial.get("source"))
        source.queryset = services.logs_of(user).filter(offered).order_by("-pk")
        source.label_from_instance = lambda each: f"{each.name} ({formats.day(each.added_at)})"
        for name in ("squadron", "aircraft_type", "source") if replaces else ():
            self.fields[name].disabled = True

    def remarks(self) -> Iterator[str]:
        period, source = self.cleaned_data["period"], self.cleaned_data["source"]
        own = self.records.filter(squadron=self.fleet.squadron_id)
        dated = own.filter(source=source, failed=True).exclude(removed_on=None)
        if outside := dated.exclude(removed_on__range=period).count():
            yield ngettext(
                "%(count)s failure of this log is dated outside %(period)s.",
                "%(count)s failures of this log are dated outside %(period)s.",
                outside,
            ) % {"count": formats.number(outside), "period": period_text(period)}
        known = own.values_list("part_number", "part__name").distinct()
        if unknown := list(unknown_parts(self.cleaned_data["only_parts"], known)):
            yield gettext("The squadron has no record of: %(parts)s. Check the spelling.") % {
                "parts": ", ".join(unknown)
            }

    def save(self) -> None:
        services.give_period(self.user, replaces=self.replaces, **self.cleaned_data)


class ListingForm(FleetForm):
    part_number = text_field(_("P/N"))
    name = text_field(_("Part name"))
    quantity_per_aircraft = forms.IntegerField(
        label=_("Quantity per aircraft"), min_value=1, max_value=MOST_ON_AN_AIRCRAFT
    )
    interval = interval_field(required=False)
    unit = forms.ChoiceField(label=_("Unit"), choices=list(formats.UNIT_LABELS.items()))
    chapter = text_field(_("ATA chapter or work unit code"))
    cost = AmountField(label=_("Cost of one unit"), min_value=0, max_value=MOST_COST, required=False)

    def __init__(self, user: User, *args: Any, part: Part | None = None, **options: Any) -> None:
        super().__init__(user, *args, **options)
        self.part = part
        squadron: Any = self.fields["squadron"]
        if user.reads_all_wings:
            squadron.required, squadron.empty_label = False, _("All wings")
            self.initial["squadron"] = None
        squadron.help_text = _("A squadron's row holds for its whole wing.")
        if part:
            for name in ("part_number", "name", "unit"):
                del self.fields[name]
            self.fields["interval"].help_text = formats.unit_label(part.unit)

    def clean(self) -> None:
        if not (self.errors or self.part or self.cleaned_data["part_number"] or self.cleaned_data["name"]):
            self.add_error("part_number", gettext("Give the P/N, or at least the part's name."))

    def seen(self, type_id: int | None) -> Seen | None:
        records = Record.objects.visible_to(self.user).filter(part=self.part, aircraft_type=type_id)
        return next(iter(positions_seen(records).values()), None) if self.part else None

    @property
    def row(self) -> ListedPart:
        given = {name: value for name, value in self.cleaned_data.items() if name in ListedPart._fields}
        if self.part:
            number = next(iter(self.part.part_numbers), "")
            given |= {"part_number": number, "name": self.part.name, "unit": self.part.unit}
        return ListedPart(**given)

    def remarks(self) -> Iterator[str]:
        seen = self.seen(self.fleet.aircraft_type_id)
        if seen and self.cleaned_data["quantity_per_aircraft"] < (seen.least_quantity or 0):
            yield gettext("The records suggest at least %(count)s on each aircraft.") % {
                "count": seen.least_quantity
            }

    def save(self) -> None:
        given = self.cleaned_data
        services.list_parts(self.user, given["squadron"], given["aircraft_type"], [self.row], self.part)
