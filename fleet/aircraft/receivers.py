"""Stock follows its part through a merge, and a purge leaves no status behind."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from fleet.aircraft.models import StatusMark, Stock, UnitStatus
from fleet.imports.models import Import, ImportState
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


@receiver(post_save, sender=Import)
def forget_statuses(instance: Import, **_: Any) -> None:
    """They may quote the purged file, and would stay until their squadron's page is next read."""
    if instance.state == ImportState.PURGED:
        StatusMark.objects.all().delete()
        UnitStatus.objects.all().delete()
