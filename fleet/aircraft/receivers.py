"""Stock follows its part through a merge."""

from typing import Any

from django.dispatch import receiver

from fleet.aircraft.models import Stock
from fleet.records.models import Part
from fleet.records.signals import parts_merged, parts_merged_in_wing


@receiver([parts_merged, parts_merged_in_wing])
def move_stock(kept: Part, absorbed: Part, wing_id: int | None = None, **_: Any) -> None:
    moving = Stock.objects.filter(part=absorbed)
    for stock in moving if wing_id is None else moving.filter(squadron__wing=wing_id):
        if other := Stock.objects.filter(part=kept, squadron=stock.squadron_id).first():
            stock.on_hand, stock.counted_on = (
                stock.on_hand + other.on_hand,
                min(stock.counted_on, other.counted_on),
            )
            other.delete()
        stock.part = kept
        stock.save()
