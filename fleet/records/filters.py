"""The filters of the lists, which pages and the API share."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from fleet.records.models import (
    Aircraft,
    Origin,
    Part,
    PartNumber,
    Record,
    RecordKind,
    RecordQuerySet,
    wing_of,
)
from fleet.records.selectors import of_serial
from fleet.rest.filters import IdFilter
from fleet.ui.formats import UNIT_LABELS

STATES = [("F", _("F: failed")), ("S", _("S: suspended"))]
STANDINGS = [("true", _("Excluded")), ("false", _("Not excluded"))]


@extend_schema_field(bool)
class TruthFilter(filters.ChoiceFilter):
    """Unlike BooleanFilter it refuses a misspelt value, which would otherwise select everything."""

    def __init__(self, matching: Q, **options: Any) -> None:
        super().__init__(choices=options.pop("choices", [("true", "true"), ("false", "false")]), **options)
        self.matching = matching

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        return rows.filter(self.matching if value == "true" else ~self.matching) if value else rows


class RecordFilter(filters.FilterSet):
    search = filters.CharFilter(label=_("Search"), method="containing", max_length=200)
    wing = IdFilter("squadron__wing", label=_("Wing"))
    squadron = IdFilter(label=_("Squadron"))
    aircraft_type = IdFilter(label=_("Aircraft type"))
    state = filters.ChoiceFilter(label=_("State"), choices=STATES, method="in_state", empty_label=_("All"))
    kind = filters.ChoiceFilter(label=_("Kind"), choices=RecordKind.choices, empty_label=_("All"))
    failure_mode = filters.CharFilter(label=_("Failure mode"), lookup_expr="iexact", max_length=200)
    excluded = TruthFilter(~Q(exclusion=""), label=_("Exclusion"), choices=STANDINGS, empty_label=_("All"))
    counted = TruthFilter(Q(exclusion="", superseded=False), widget=forms.HiddenInput)
    part = IdFilter(widget=forms.HiddenInput)
    source = IdFilter(widget=forms.HiddenInput)
    aircraft = IdFilter(widget=forms.HiddenInput)
    serial = filters.CharFilter(method="with_serial", max_length=200, widget=forms.HiddenInput)

    class Meta:
        model = Record
        fields: list[str] = []

    def in_state(self, records: RecordQuerySet, _name: str, state: str) -> RecordQuerySet:
        return records.filter(failed=state == "F")

    def with_serial(self, records: RecordQuerySet, _name: str, serial: str) -> RecordQuerySet:
        return of_serial(records, serial)

    def containing(self, records: RecordQuerySet, _name: str, text: str) -> RecordQuerySet:
        parts: Any = Part.objects.known_to(wing_of(self.request.user))
        return records.filter(
            Q(part__in=parts.filter(known_name__icontains=text).values("pk"))
            | Q(aircraft__in=Aircraft.objects.filter(number__icontains=text))
            | Q(part_number__icontains=text)
            | Q(serial__icontains=text)
            | Q(failure_mode__icontains=text)
            | Q(note__icontains=text)
        )


class PartFilter(filters.FilterSet):
    search = filters.CharFilter(
        label="Text in the name or a part number", method="containing", max_length=200
    )
    unit = filters.ChoiceFilter(choices=list(UNIT_LABELS.items()))
    origin = filters.ChoiceFilter(choices=Origin.choices)

    class Meta:
        model = Part
        fields: list[str] = []

    def containing(self, parts: Any, _name: str, text: str) -> QuerySet[Part]:
        found = parts.filter(pk__in=PartNumber.objects.filter(number__icontains=text).values("part"))
        # Not by a number that only another wing has.
        numbered = [
            part.pk for part in found if any(text.lower() in each.lower() for each in part.part_numbers)
        ]
        return parts.filter(Q(known_name__icontains=text) | Q(pk__in=numbered))


class AircraftFilter(filters.FilterSet):
    wing = IdFilter("squadron__wing")
    squadron = IdFilter()
    aircraft_type = IdFilter()

    class Meta:
        model = Aircraft
        fields = ["number"]


class NoneReachedFilter(filters.FilterSet):
    part = IdFilter()
    wing = IdFilter("squadron__wing")
    squadron = IdFilter()
    aircraft_type = IdFilter()
