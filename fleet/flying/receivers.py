from typing import Any

from django.dispatch import receiver

from fleet.records.models import Part
from fleet.records.signals import parts_merged


@receiver(parts_merged)
def move_listings(kept: Part, absorbed: Part, **_: Any) -> None:
    absorbed.listings.update(part=kept)
