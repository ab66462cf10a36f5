"""Stock on hand, against the spares that the forecast needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone

from analysis.messages import InputError, Message
from fleet.accounts.models import Squadron, User
from fleet.aircraft.models import Stock
from fleet.planning.forecasts import Plan, days_behind, forecast_of
from fleet.ranking.evidence import Evidence, load_evidence
from fleet.ranking.selection import Selection
from fleet.records.models import Origin, Part, Record

MOST_ON_HAND = 1_000_000
MONTHS = (3, 6, 12)


@dataclass
class Shelf:
    part: Part
    on_hand: int | None = None
    counted_on: date | None = None
    removals: float | None = None
    """Expected, failed or not."""
    spares: int | None = None
    reason: Message | None = None
    """Why there is no forecast."""
    days_behind: int = 0

    @property
    def short(self) -> int | None:
        return None if self.on_hand is None or self.spares is None else max(self.spares - self.on_hand, 0)


def parts_of(squadron: Squadron, search: str = "") -> QuerySet[Part]:
    """Those that it has records or stock of, as its wing knows them."""
    own = {"squadron": squadron, "part": OuterRef("pk")}
    parts = Part.objects.filter(Exists(Stock.objects.filter(**own)) | Exists(Record.objects.filter(**own)))
    parts = parts.known_to(squadron.wing_id)
    for word in search.split():
        numbered = Exists(Record.objects.filter(**own, part_number__icontains=word))
        parts = parts.filter(Q(known_name__icontains=word) | numbered)
    return parts.order_by(F("known_name"), "pk")


def parts_to_count(squadron: Squadron, search: str = "") -> QuerySet[Part]:
    """The samples step aside for the squadron's own parts, unless their stock has been counted."""
    parts = parts_of(squadron, search).prefetch_related("numbers")
    if not parts_of(squadron).exclude(origin=Origin.SAMPLE).exists():
        return parts
    is_counted = Exists(Stock.objects.filter(squadron=squadron, part=OuterRef("pk")))
    return parts.filter(~Q(origin=Origin.SAMPLE) | is_counted)


def shelves(user: User, squadron: Squadron, parts: Sequence[Part], months: int) -> list[Shelf]:
    """A part with stock is forecast for this squadron's units, by the life that the user's scope shows."""
    found = {part.pk: Shelf(part) for part in parts}
    counted = list(Stock.objects.filter(squadron=squadron, part__in=found))
    selection, today = Selection.everything_of(user), timezone.localdate().isoformat()
    key = f"{selection.wing}:{months}"
    for stock in counted:
        made = [found[stock.part_id].part.revision, today]
        if not stock.stored_demands or stock.stored_demands["made"] != made:
            stock.stored_demands = {"made": made}
    if behind := [stock for stock in counted if key not in stock.stored_demands]:
        evidence = load_evidence(selection, [stock.part_id for stock in behind])
        for stock in behind:
            stock.stored_demands[key] = _demand(evidence.of_part(stock.part_id), squadron, months)
        Stock.objects.bulk_update(behind, ["stored_demands"])
    for stock in counted:
        shelf = found[stock.part_id]
        shelf.on_hand, shelf.counted_on = stock.on_hand, stock.counted_on
        shelf.removals, shelf.spares, shelf.days_behind, reason = stock.stored_demands[key]
        shelf.reason = reason and Message.from_json(reason)
    return list(found.values())


def _demand(evidence: Evidence, squadron: Squadron, months: int) -> list[Any]:
    """The expected removals, the spares and how old the ages are; or the reason for having none."""
    plan = Plan({}, months)
    try:
        forecast, service = forecast_of(evidence, plan, squadron=squadron.pk)
    except InputError as error:
        return [None, None, 0, error.message.to_json()]
    return [
        float(forecast.removals.total.value),
        int(forecast.spares(plan.chance)),
        days_behind(service),
        None,
    ]


@transaction.atomic
def count_stock(user: User, squadron: Squadron, on_hand: Mapping[int, int | None]) -> None:
    """By part. None takes the part's figure away."""
    get_object_or_404(Squadron.objects.editable_by(user), pk=squadron.pk)
    if parts_of(squadron).filter(pk__in=on_hand).count() < len(on_hand):
        raise Http404
    Stock.objects.filter(
        squadron=squadron, part__in=[pk for pk, units in on_hand.items() if units is None]
    ).delete()
    Stock.objects.bulk_create(
        (
            Stock(
                squadron=squadron, part_id=pk, on_hand=units, counted_on=timezone.localdate(), counted_by=user
            )
            for pk, units in on_hand.items()
            if units is not None
        ),
        update_conflicts=True,
        unique_fields=["squadron", "part"],
        update_fields=["on_hand", "counted_on", "counted_by"],
    )
